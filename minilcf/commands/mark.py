"""`minilcf mark`: mark students' saved theories against a sheet of statements."""

import csv
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click

from derived.host.limits import limits
from derived.trusted.errors import InputError, InputWarning
from derived.trusted.output import open_output
from minilcf.batch.exercises import Exercises, mark_file, read_exercises
from minilcf.batch.launch import Unwanted, run_here, supervised
from minilcf.batch.rows import Settings, printable
from minilcf.batch.spreadsheet import cell
from minilcf.commands.arguments import check_paths
from minilcf.commands.options import limit_option
from minilcf.commands.row_options import exit_code, jobs_option, memory_option, timeout_option
from minilcf.commands.running import comment, failure_reported, warnings_shown


class _Marks(NamedTuple):
    """The result for one hand-in."""

    file: str
    proved: list[str]
    reason: str | None
    """A key of `REASONS`, as in a row of `batch`. None if every statement is proved."""
    notes: list[str]


@click.command()
@click.argument("folder")
@click.argument("statements")
@click.option("--csv", "table", metavar="FILE", help="Also write a column for each statement.")
@timeout_option
@memory_option
@jobs_option
@limit_option
def mark(
    folder: str,
    statements: str,
    table: str | None,
    timeout: float,
    memory: int,
    jobs: int | None,
    limit: dict[str, int],
) -> None:
    """Mark a folder of hand-ins, each in its own process.

    \b
    FOLDER      theories from save_proof, also in the folders below it
    STATEMENTS  what they were to prove, and from what, in TOML:
                    base = "naturals"
                    [statements]
                    zero_add = "∀n. 0 + n = n"

    The exit code is 0 if every hand-in proves every statement, else 1 if one does not, else 2 if a
    file cannot be read, else 3.
    """
    settings = Settings(timeout=timeout, memory=memory, limits=limit)
    with failure_reported(), warnings_shown(strict=False), limits(**limit):
        files = _hand_ins(folder, [statements, table])
        exercises = read_exercises(statements)
        for slip in exercises.slips():
            warnings.warn(slip, InputWarning, stacklevel=1)
        check_paths([statements, *files], {"csv": table})
        with closing(run_here(partial(_marks, exercises, settings), files, jobs)) as marking:
            rows = sorted(marking)
        rows = [row._replace(file=os.path.relpath(row.file, folder)) for row in rows]
        _report(rows, list(exercises.statements), table)
    sys.exit(exit_code({row.reason for row in rows}))


def _hand_ins(folder: str, ours: Sequence[str | None]) -> list[str]:
    """Return every file that is neither hidden nor `ours`, so that a wrong format is noticed."""
    if not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder: the folder of hand-ins comes first")
    top, passed_over = Path(folder).absolute(), {os.path.realpath(path) for path in ours if path}
    files = [
        str(path)
        for path in sorted(top.rglob("*"))
        if not any(part.startswith(".") for part in path.relative_to(top).parts)
        and not path.is_dir()
        and os.path.realpath(path) not in passed_over
    ]
    if not files:
        raise InputError(f"{folder}: there are no hand-ins in it")
    return files


def _marks(exercises: Exercises, settings: Settings, path: str, unwanted: Unwanted) -> _Marks:
    report = supervised(partial(mark_file, exercises, path), settings, unwanted)
    if "reason" in report:
        message = report["message"].replace(path, os.path.basename(path))
        return _Marks(path, [], report["reason"], [message])
    faults = report["faults"]
    proved = [name for name in exercises.statements if name not in faults]
    return _Marks(path, proved, "rejected" if faults else None, list(faults.values()))


def _report(rows: Sequence[_Marks], names: Sequence[str], table: str | None) -> None:
    """Print the marks, and write them as CSV to the path `table` if there is one."""
    for row in rows:
        outcome = "" if row.reason in (None, "rejected") else f"  ({row.reason})"
        lines = [f"{len(row.proved)} of {len(names)}  {row.file}{outcome}"]
        comment("\n".join(map(printable, lines + [f"    {note}" for note in row.notes])))
    comment(f"complete: {sum(row.reason is None for row in rows)} of {len(rows)}")
    if table is not None:
        writer = csv.writer(text := io.StringIO(), quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(map(cell, ["file", "proved", *names, "outcome", "notes"]))
        for file, proved, reason, notes in rows:
            each = [int(name in proved) for name in names]
            writer.writerow([cell(file), len(proved), *each, reason or "complete", cell(notes)])
        with open_output(table) as stream:
            stream.write(text.getvalue().encode("utf-8-sig"))  # Excel needs the BOM to show ∀
