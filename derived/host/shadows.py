"""Detect a user's file or folder that hides one of our packages, whose names are common words."""

import os
from importlib.machinery import ModuleSpec
from importlib.util import find_spec


def refuse_shadows(*packages: str) -> None:
    """Raise `ImportError` if Python would import something else for one of these packages.

    A folder with no `__init__.py` hides a package only in an editable install.
    """
    for spec in filter(None, map(find_spec, packages)):
        if not _is_ours(spec):
            hider = spec.origin or next(iter(spec.submodule_search_locations or ()), spec.name)
            raise ImportError(f"{hider} hides minilcf's own package `{spec.name}`: rename it")


def _is_ours(spec: ModuleSpec) -> bool:
    """Return whether the module is a package that lies beside the package `minilcf`."""
    if not (spec.origin and spec.submodule_search_locations):
        return False
    return os.path.isdir(os.path.join(os.path.dirname(spec.origin), "..", "minilcf"))
