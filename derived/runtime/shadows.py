"""Our packages have everyday names, so a file or a folder of the user's may hide one."""

import os
from importlib.util import find_spec


def refuse_shadows(*packages: str) -> None:
    """Name what Python would import in place of one of ours, without running it.

    A folder with no `__init__.py` hides a package only in an editable install.
    """
    for spec in filter(None, map(find_spec, packages)):
        found = next(iter(spec.submodule_search_locations or ()), spec.origin or spec.name)
        package = spec.origin and spec.submodule_search_locations
        if not (package and os.path.isdir(os.path.join(found, "..", "minilcf"))):
            hider = spec.origin or found
            raise ImportError(f"{hider} hides minilcf's own package `{spec.name}`: rename it")
