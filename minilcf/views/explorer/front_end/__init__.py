"""The explorer's script and style sheet. They are plain files, with no build step."""

from importlib.resources import files


def script(*names: str) -> str:
    """Return the text of these files of the front end, one after the other."""
    return "\n".join((files(__name__) / name).read_text(encoding="utf-8") for name in names)


SCRIPTS = ["dom.js", "terms.js", "steps.js", "sequents.js", "stepper.js", "viewport.js", "tree.js"]
SCRIPTS += ["layout.js", "graph.js", "overview.js", "play.js", "search.js", "explorer.js"]
