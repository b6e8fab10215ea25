"""What a SAT solver prints for a satisfiable formula: `v` lines, or MiniSat's result file."""

from collections.abc import Iterable, Iterator
from itertools import islice

from derived.errors import CertificateError
from sat_replay.files import InputFile
from sat_replay.traces.numbers import is_remark
from sat_replay.traces.record import Model

_PER_LINE = 12


def parse_model(file: InputFile) -> Model:
    """The closing 0 may be missing: if that hides a cut, some clause will turn out false."""
    literals: set[int] = set()
    for number, line in file.lines():
        words = line.split()
        if is_remark(line) or words in ([b"SAT"], [b"SATISFIABLE"]):
            continue
        values = file.integers(number, words[words[0] == b"v" :])
        file.check_variables(number, values)
        for literal in values:
            if not literal:
                return Model(frozenset(literals))
            if -literal in literals:
                cause = f"the model makes variable {abs(literal)} both true and false"
                raise CertificateError(f"{file.name}, line {number}: {cause}")
            literals.add(literal)
    return Model(frozenset(literals))


def value_lines(literals: Iterable[int]) -> Iterator[str]:
    """The `v` lines for an assignment.

    >>> list(value_lines([1, -2]))
    ['v 1 -2 0']
    """
    words = map(str, (*literals, 0))
    while line := list(islice(words, _PER_LINE)):
        yield " ".join(["v", *line])
