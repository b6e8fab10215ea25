"""Our packages have everyday names, so a file of the user's may hide one."""

import os
from importlib.util import find_spec


def refuse_shadows(*packages: str) -> None:
    """Name the file that Python would import in place of one of ours, without running it."""
    for package in packages:
        found = getattr(find_spec(package), "origin", None)
        folder = os.path.dirname(found or "")
        ours = os.path.basename(folder) == package and os.path.isdir(
            os.path.join(folder, "..", "minilcf")
        )
        if found and not ours:
            raise ImportError(f"{found} hides minilcf's own package `{package}`: rename that file")
