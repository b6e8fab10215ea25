"""`minilcf examples`"""

import sys
from pathlib import Path

import click

from kernel import MinilcfError
from minilcf.commands.running import comment, explain_failure
from minilcf.course import write_course


@click.command()
@click.argument("folder", metavar="DIR", type=Path)
def examples(folder: Path) -> None:
    """Write the course and the sample files into a folder.

    A file that is there already is never overwritten.
    """
    try:
        written = dict(write_course(folder))
    except MinilcfError as error:
        sys.exit(explain_failure(error))
    for path in (path for path, as_shipped in written.items() if not as_shipped):
        comment(f"kept your {path}: remove it to get the original back")
    comment(f"{folder} has the course: open it with `jupyter lab {folder}`")
