"""Where the course and the sample files are, and how to hand them out."""

from collections.abc import Iterator
from pathlib import Path

from derived.trusted.output import make_folder, open_output

_SUFFIXES = ".ipynb", ".py", ".cnf", ".lrat", ".qdimacs", ".qbc"


def course_files() -> list[Path]:
    """A wheel has them inside the package, and a checkout beside it."""
    package = Path(__file__).parent
    folder = (
        package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    )
    return sorted(path for path in folder.iterdir() if path.suffix in _SUFFIXES)


def write_course(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it is now as we ship it. One that someone has worked in is kept."""
    make_folder(folder)
    for source in course_files():
        target, content = folder / source.name, source.read_bytes()
        if not target.exists():
            with open_output(target) as stream:
                stream.write(content)
        yield target, target.is_file() and target.read_bytes() == content
