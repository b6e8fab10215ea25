"""The trusted base: the kernel, the folders `trusted`, and the files that docs/logic.md adds."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

_PAGE = (ROOT / "docs/logic.md").read_text(encoding="utf-8")
SECTION = _PAGE.partition("## What is trusted\n")[2].partition("\n#")[0]
FILES = [
    *sorted(ROOT.glob("kernel/**/*.py")),
    *sorted(
        path
        for name in ("derived", "sat_replay", "qbf")
        for path in (ROOT / name / "trusted").rglob("*.py")
    ),
    *(ROOT / name for name in re.findall(r"`(minilcf/[\w/]+\.py)`", SECTION)),
]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in FILES
}
