"""The trusted base, as docs/logic.md lists it."""

import ast
import io
import re
import tokenize
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def lines_of_code(path):
    """Without blank lines, comments and docstrings."""
    source = path.read_text(encoding="utf-8")
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    code = {t.start[0] for t in tokens if t.string.strip() and t.type != tokenize.COMMENT}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            code -= {node.lineno}
    return len(code)


def rows(heading):
    """The files of each row of the table under this heading, and the row's last cell."""
    page = (ROOT / "docs/logic.md").read_text(encoding="utf-8")
    section = page.partition(f"### {heading}\n")[2].partition("\n#")[0]
    for line in section.splitlines():
        if line.startswith("|") and (names := re.findall(r"`([\w/]+(?:\.py|/))`", line)):
            found = [sorted((ROOT / n).glob("*.py")) if n[-1] == "/" else [ROOT / n] for n in names]
            yield [path for paths in found for path in paths], line.split("|")[-2].strip()


def modules(heading):
    paths = (path.relative_to(ROOT) for files, _ in rows(heading) for path in files)
    return {".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths}


VERDICT = "The command's verdict"
FURTHER = "Other results"
