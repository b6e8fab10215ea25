"""Find the course's notebooks and sample files, and copy them to a user's folder."""

from collections.abc import Iterator
from pathlib import Path

from derived.trusted.output import make_folder, open_output

_SUFFIXES = ".ipynb", ".py", ".cnf", ".lrat", ".qdimacs", ".qbc"


def course_files() -> list[Path]:
    """Return the course's files. A wheel has them inside the package, and a checkout beside it."""
    folder = Path(__file__).parent / "examples"
    if not folder.is_dir():
        folder = Path(__file__).parents[1] / "examples"
    return sorted(path for path in folder.iterdir() if path.suffix in _SUFFIXES)


def write_course(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Copy the course into a folder, and never overwrite a file.

    Yield each file's path, and whether it has the original content.
    """
    make_folder(folder)
    for source in course_files():
        target, content = folder / source.name, source.read_bytes()
        if not target.exists():
            with open_output(target) as stream:
                stream.write(content)
        yield target, target.is_file() and target.read_bytes() == content
