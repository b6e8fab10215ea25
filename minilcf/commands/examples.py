"""`minilcf examples`: copy the course into a folder."""

from pathlib import Path

import click

from minilcf.commands.running import comment, failure_reported
from minilcf.course import write_course


@click.command()
@click.argument("folder", metavar="DIR", type=Path)
def examples(folder: Path) -> None:
    """Write the course and the sample files into a folder.

    A file that is there already is never overwritten.
    """
    with failure_reported():
        written = dict(write_course(folder))
    for path, is_original in written.items():
        if not is_original:
            comment(f"kept your {path}: remove it to get the original back")
    comment(f"{folder} has the course: open it with `jupyter lab {folder}`")
