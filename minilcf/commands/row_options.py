"""The options and the exit code of `batch` and `mark`, which run each row in its own process."""

import re
from collections.abc import Set

import click

from minilcf.batch.rows import Settings
from minilcf.commands.options import SECONDS

_UNITS = {"K": 2**10, "M": 2**20, "": 2**20, "G": 2**30, "T": 2**40}


def _parse_size(_: click.Context, __: click.Parameter, text: str) -> int:
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?(?:([KMGT])(?:I?B)?)?", text.upper())
    if not match or not (size := int(float(match[1]) * _UNITS[match[2] or ""])):
        raise click.BadParameter("write a size such as 500M or 4G")
    return size


def _finite_seconds(_: click.Context, __: click.Parameter, seconds: float) -> float:
    return min(seconds, 1e9)  # JSON has no infinity


timeout_option = click.option(
    "--timeout",
    type=SECONDS,
    default=Settings().timeout,
    show_default=True,
    callback=_finite_seconds,
    metavar="SECONDS",
    help="Wall time for each row.",
)
memory_option = click.option(
    "--memory",
    default=f"{Settings().memory >> 30}G",
    show_default=True,
    callback=_parse_size,
    metavar="SIZE",
    help="Memory for each row, its solvers included.",
)
jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Rows at once.  [default: one for each core, or thread of a cluster]",
)


def exit_code(reasons: Set[str | None]) -> int:
    """Return the exit code for the rows' reasons, among which None is a success."""
    if "rejected" in reasons:
        return 1
    if "unreadable" in reasons or "missing" in reasons:
        return 2
    return 3 if reasons - {None} else 0
