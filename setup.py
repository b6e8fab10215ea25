"""Compiles what can be compiled, and puts the course into the package.

With no C compiler each build fails, which `optional` forgives. The plain modules are then used.
"""

import ast
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

FLAGS = ["-O2", "-g0"] if os.name == "posix" else []


def compiled(source: Path, declarations: str) -> Extension:
    """A copy of a Python module, with these declarations for Cython, as `NAME_compiled`."""
    name = source.with_name(f"{source.stem}_compiled")
    copy = Path("build", "compiled", name)
    copy.parent.mkdir(parents=True, exist_ok=True)
    for suffix, content in (".py", source.read_bytes()), (".pxd", declarations.encode()):
        if not (path := copy.with_suffix(suffix)).exists() or path.read_bytes() != content:
            path.write_bytes(content)
    return Extension(".".join(name.parts), [f"{copy.as_posix()}.py"], extra_compile_args=FLAGS)


def sealed(source: Path) -> str:
    """Declares all but the module's public functions to be C's: see kernel/sealing.py."""
    lines = []
    for node in ast.parse(source.read_bytes()).body:
        if isinstance(node, ast.ImportFrom):
            lines += (f"cdef object {alias.name}" for alias in node.names)
        elif isinstance(node, ast.Assign):
            lines += (f"cdef object {target.id}" for target in node.targets)
        elif isinstance(node, ast.FunctionDef) and node.name.startswith("_"):
            lines.append(f"cdef {node.name}({', '.join(a.arg for a in node.args.args)})")
    return "\n".join(lines) + "\n"


def extensions() -> list[Extension]:
    rules = [Path("kernel", f"{name}.py") for name in ("logic", "polymorphism", "rules")]
    typed = [
        path for name in ("derived", "sat_replay", "qbf") for path in Path(name).rglob("*.pxd")
    ]
    built = cythonize(
        [
            Extension("kernel.native", ["kernel/native.pyx"], extra_compile_args=FLAGS),
            *(compiled(path, sealed(path)) for path in rules),
            *(compiled(path.with_suffix(".py"), path.read_text("utf-8")) for path in sorted(typed)),
        ],
        build_dir="build/c",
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
    for extension in built:
        extension.optional = True
    return built


ours = find_packages(include=["kernel*", "derived*", "sat_replay*", "qbf*", "minilcf*"])
setup(
    packages=[*ours, "minilcf.examples"],
    package_dir={"minilcf.examples": "examples"},
    ext_modules=[] if os.environ.get("MINILCF_PLAIN") else extensions(),
    options={"build_ext": {"parallel": True}},
)
