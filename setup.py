"""Compiles the modules of derived/runtime/compiled.py, and puts the course into the package."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup


def compiled(types: Path) -> Extension:
    """With no compiler its build fails, which `optional` forgives."""
    name = types.with_name(f"{types.stem}_compiled")
    copy = Path("build", "compiled", name)
    copy.parent.mkdir(parents=True, exist_ok=True)
    for suffix in ".py", ".pxd":
        shutil.copy2(types.with_suffix(suffix), copy.with_suffix(suffix))
    flags = ["-O2", "-g0"] if os.name == "posix" else []
    return Extension(".".join(name.parts), [f"{copy.as_posix()}.py"], extra_compile_args=flags)


typed = [path for package in ("sat_replay", "qbf") for path in sorted(Path(package).rglob("*.pxd"))]
extensions = cythonize(
    [] if os.environ.get("MINILCF_PLAIN") else list(map(compiled, typed)),
    include_path=["build/compiled"],
    quiet=True,
    compiler_directives={
        "language_level": 3,
        "annotation_typing": False,
        "boundscheck": True,
        "wraparound": False,  # a negative index is then out of bounds
        "initializedcheck": False,  # and so is any index of an array that was never set
    },
)
for extension in extensions:
    extension.optional = True
ours = find_packages(include=["kernel*", "derived*", "sat_replay*", "qbf*", "minilcf*"])
setup(
    packages=[*ours, "minilcf.examples"],
    package_dir={"minilcf.examples": "examples"},
    ext_modules=extensions,
    options={"build_ext": {"parallel": True}},
)
