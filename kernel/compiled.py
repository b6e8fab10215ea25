"""Loading a compiled module, but only if the files that it was built from have not changed.

setup.py gives each compiled module a dictionary `__sources__`, from the path of each such file to
the hash of its content. Without this check, an edit of `rules.py` would silently do nothing.
"""

import os
import warnings
from functools import cache
from importlib import import_module
from importlib.util import source_hash
from types import ModuleType

_ROOT = os.path.dirname(os.path.dirname(__file__))


def load_compiled(name: str) -> ModuleType | None:
    """Return the compiled module of this name, or None if Python source must run in its place."""
    if os.environ.get("MINILCF_PLAIN"):
        return None
    try:
        module = import_module(name)
    except ImportError:  # it was not built, or this is a subinterpreter, which cannot load it
        return None
    if not hasattr(module, "__sources__"):  # it was left behind by an earlier release
        _warn_of_change("minilcf")
        return None
    for path, built_from in module.__sources__.items():
        if _has_changed(path := os.path.join(_ROOT, path), built_from):
            _warn_of_change(os.path.normpath(path))
            return None
    return module


def _has_changed(path: str, built_from: str) -> bool:
    try:
        with open(path, "rb") as source:
            return source_hash(source.read()).hex() != built_from
    except (FileNotFoundError, NotADirectoryError):  # a frozen application has no source files
        return False


@cache  # several modules may be built from one file
def _warn_of_change(what: str) -> None:
    warnings.warn(
        f"{what} has changed since it was compiled, so plain Python runs in its place, more "
        "slowly. To compile it again, run `pip install -e .` in your clone, or reinstall minilcf. "
        "To go on without this warning, set MINILCF_PLAIN=1.",
        RuntimeWarning,
        stacklevel=1,
    )
