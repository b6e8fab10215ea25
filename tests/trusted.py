"""The trusted base, as docs/logic.md lists it."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def rows():
    """The job and the files of each row of the table."""
    page = (ROOT / "docs/logic.md").read_text(encoding="utf-8")
    section = page.partition("## What is trusted\n")[2].partition("\n#")[0]
    for line in section.splitlines():
        if line.startswith("|") and (names := re.findall(r"`([\w/]+(?:\.py|/))`", line)):
            found = [
                sorted((ROOT / n).rglob("*.py")) if n[-1] == "/" else [ROOT / n] for n in names
            ]
            yield line.split("|")[1].strip(), [path for paths in found for path in paths]


FILES = [path for _, files in rows() for path in files]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in FILES
}
