"""Read a file of cubes, and find each cube's proof in a folder.

    a 1 -8 0       one cube on each line, as march_cu writes them

An iCNF file has the same lines, after `p inccnf` and the formula's clauses.
"""

import os
import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, Source, is_source, open_input, shown
from sat_replay.proof.record import Clauses, warn
from sat_replay.trusted.clauses import Clause, checked_clauses

CubesLike = Source | Iterable[Iterable[int]]
"""A file of cubes, an iCNF file, or the literals of each cube."""

_COMPRESSED = re.compile(r"\.(gz|bz2|xz|lzma)\Z")
_NO_PROOFS = ".cnf", ".dimacs", ".icnf", ".cubes"


def as_cubes(given: CubesLike, clauses: Clauses) -> tuple[Clause, ...]:
    """Return the cubes in a file or a list. Warn if an iCNF file has other clauses than these."""
    if is_source(given):
        with open_input(given) as file:
            return _parse_cubes(file, clauses)
    try:
        return checked_clauses(given)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"cubes are given like clauses, or in a file: {error}") from None


def _parse_cubes(file: InputFile, clauses: Clauses) -> tuple[Clause, ...]:
    cubes: list[Clause] = []
    stated: list[int] | None = None  # the numbers of the clauses, after an iCNF header
    for number, line in file.lines():
        words = line.split()
        if not words or words[0].startswith(b"c"):
            continue
        if words[0] == b"a":
            cubes.append(_cube(file, number, words[1:]))
        elif words[:2] == [b"p", b"inccnf"] and stated is None and not cubes:
            stated = []
        elif stated is None:
            raise file.error(number, f"expected a cube such as `a 1 -2 0`, found {shown(line)}")
        elif cubes:
            raise file.error(number, "only cubes may follow a cube: they must split one formula")
        else:
            stated += file.integers(number, words)
    if stated:
        rows = {frozenset(row) for is_clause, row in groupby(stated, bool) if is_clause}
        if rows != {frozenset(clause) for clause in clauses if clause}:
            warn(f"{file.name} has other clauses than the formula: only its cubes are used")
    return tuple(cubes)


def _cube(file: InputFile, line: int, words: list[bytes]) -> Clause:
    numbers = file.integers(line, words)
    if numbers[-1:] != [0] or 0 in numbers[:-1]:
        raise file.error(line, "a cube must end with the only 0 of its line")
    file.check_variables(line, numbers)
    return tuple(numbers[:-1])


def files_by_cube(folder: str | os.PathLike[str], count: int) -> list[list[Path]]:
    """Return the folder's files for each of `count` cubes, by the numbers in their names.

    Formulas, files of cubes, hidden files, folders and names with no number are passed over.
    """
    try:
        paths = sorted(path for path in Path(folder).iterdir() if not path.is_dir())
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{folder}: cannot be read as a folder of proofs: {cause}") from None
    numbers = {path: found for path in paths if (found := _numbers_in(path.name))}
    place = _place_of_cube([*numbers.values()])
    files: list[list[Path]] = [[] for _ in range(count)]
    strays = []
    for path, found in numbers.items():
        if 1 <= found[place] <= count:
            files[found[place] - 1].append(path)
        else:
            strays.append(path)
    if strays:
        more = f", nor do {len(strays) - 1:,} more files" if strays[1:] else ""
        warn(f"{strays[0]} belongs to no cube{more}: the cubes count from 1 to {count}")
    return files


def _numbers_in(name: str) -> list[int]:
    """Return the numbers in a file's name, or none if the name is not that of a proof."""
    name = _COMPRESSED.sub("", name)
    if name.startswith(".") or name.lower().endswith(_NO_PROOFS):
        return []
    return [int(digits) for digits in re.findall(r"[0-9]+", name)]


def _place_of_cube(names: Sequence[list[int]]) -> int:
    """Return the index, from the end, of the last number in which the names differ, or else -1.

    >>> _place_of_cube([_numbers_in("php7-1-of-2.lrat"), _numbers_in("php7-2-of-2.lrat.bz2")])
    -2
    """
    for place in range(-1, -1 - min(map(len, names), default=0), -1):
        if len({numbers[place] for numbers in names}) > 1:
            return place
    return -1
