"""Our packages have everyday names, so a file or a folder of the user's may hide one."""

import os
from importlib.machinery import ModuleSpec
from importlib.util import find_spec


def refuse_shadows(*packages: str) -> None:
    """Name what Python would import in place of one of ours, without running it.

    A folder with no `__init__.py` hides a package only in an editable install.
    """
    for spec in filter(None, map(find_spec, packages)):
        if not _is_ours(spec):
            hider = spec.origin or next(iter(spec.submodule_search_locations or ()), spec.name)
            raise ImportError(f"{hider} hides minilcf's own package `{spec.name}`: rename it")


def _is_ours(spec: ModuleSpec) -> bool:
    """Each of ours has an `__init__.py`, and lies beside the package `minilcf`."""
    if not (spec.origin and spec.submodule_search_locations):
        return False
    return os.path.isdir(os.path.join(os.path.dirname(spec.origin), "..", "minilcf"))
