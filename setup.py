"""Compiles the kernel and the hot loops, and puts the course into the package.

Without a C compiler each build fails, which `optional` forgives. The plain modules are then used.
"""

import ast
import os
from importlib.util import source_hash
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

FLAGS = ["-O2", "-g0"] if os.name == "posix" else []
COPIES = Path("build", "compiled")
NATIVE_STORE = Path("kernel", "native.pyx")
RULE_MODULES = [Path("kernel", f"{name}.py") for name in ("logic", "polymorphism", "rules")]
HOT_LOOPS = sorted(
    path.with_suffix(".py")
    for package in ("derived", "sat_replay", "qbf")
    for path in Path(package).rglob("*.pxd")
)


def write_if_changed(path: Path, content: bytes) -> None:
    """Write a file, but leave an equal one alone, so that it is not compiled again."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_bytes() != content:
        path.write_bytes(content)


def extension(source: Path, target: Path, watched: list[Path]) -> Extension:
    """Return the extension built from a copy of `source`, which is named `target`.

    The copy ends with the hashes of the watched files. kernel/compiled.py refuses the module once
    one of them has changed.
    """
    hashes = {path.as_posix(): source_hash(path.read_bytes()).hex() for path in watched}
    write_if_changed(COPIES / target, source.read_bytes() + f"\n__sources__ = {hashes}\n".encode())
    name = ".".join(target.with_suffix("").parts)
    return Extension(name, [(COPIES / target).as_posix()], extra_compile_args=FLAGS)


def compiled_copy(source: Path, declarations: bytes, watched: list[Path]) -> Extension:
    """Return the extension `NAME_compiled` for a Python module, with declarations for Cython."""
    target = source.with_stem(f"{source.stem}_compiled")
    write_if_changed(COPIES / target.with_suffix(".pxd"), declarations)
    return extension(source, target, watched)


def sealing_declarations(source: Path) -> bytes:
    """Declare every name of a module but its public functions in C: see kernel/sealing.py."""
    lines = []
    for node in ast.parse(source.read_bytes()).body:
        if isinstance(node, ast.ImportFrom):
            lines += (f"cdef object {alias.name}" for alias in node.names)
        elif isinstance(node, ast.Assign):
            lines += (f"cdef object {target.id}" for target in node.targets)
        elif isinstance(node, ast.FunctionDef) and node.name.startswith("_"):
            lines.append(f"cdef {node.name}({', '.join(a.arg for a in node.args.args)})")
    return "".join(f"{line}\n" for line in lines).encode()


def cimports(user: Path, used: Path) -> bool:
    """Whether one module, or its `.pxd` file, names the compiled copy of another."""
    text = user.read_bytes() + user.with_suffix(".pxd").read_bytes()
    return f"{used.stem}_compiled".encode() in text


def linked_sources(source: Path) -> list[Path]:
    """Return the `.py` and `.pxd` files of a module and of all that are joined to it by cimports.

    Such modules hand C objects to each other, so they run compiled either all or not at all.
    """
    group = [source]
    for member in group:  # which grows on the way
        others = [other for other in HOT_LOOPS if other not in group]
        group += [other for other in others if cimports(member, other) or cimports(other, member)]
    return [member.with_suffix(suffix) for member in sorted(group) for suffix in (".py", ".pxd")]


def extensions() -> list[Extension]:
    modules = [extension(NATIVE_STORE, NATIVE_STORE, [NATIVE_STORE, *RULE_MODULES])]
    for source in RULE_MODULES:
        modules.append(compiled_copy(source, sealing_declarations(source), [source]))
    for source in HOT_LOOPS:
        declarations = source.with_suffix(".pxd").read_bytes()
        modules.append(compiled_copy(source, declarations, linked_sources(source)))
    built = cythonize(
        modules,
        build_dir="build/c",
        include_path=[COPIES.as_posix()],
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "boundscheck": True,
            "wraparound": False,  # a negative index is then out of bounds
            "initializedcheck": False,  # and so is any index of an array that was never set
        },
    )
    for module in built:
        module.optional = True
    return built


ours = find_packages(include=["kernel*", "derived*", "sat_replay*", "qbf*", "minilcf*"])
setup(
    packages=[*ours, "minilcf.examples"],
    package_dir={"minilcf.examples": "examples"},
    ext_modules=[] if os.environ.get("MINILCF_PLAIN") else extensions(),
    options={"build_ext": {"parallel": True}},
)
