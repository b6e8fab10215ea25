"""Read zChaff's traces: Section 2.2.1 of [WA09].

A `CL:` line is a chain. A `VAR:` line is the chain from the antecedent to a unit clause, through
the unit clauses of its other variables, and the `CONF:` line is such a chain to the empty one.
The unit clause of variable v gets the id -v - 1, and the empty clause the id -1.
"""

import re
from collections.abc import Iterator

from derived.ordering import in_postorder
from derived.trusted.errors import CertificateError
from derived.trusted.files import InputFile, shown
from sat_replay.formats.detection import Format, Opening, is_remark
from sat_replay.proof.record import Chain, Trace, cut_short

_CONFLICT = -1
_LITERALS = rb"((?: (?!1\b)[1-9]\d*)*+)"  # 2·variable + negative, and there is no variable 0
_FORMS = {
    b"CL:": ("CL: ID <= ID…", rb"CL: (\d+) <=((?: \d+)++)"),
    b"VAR:": (
        "VAR: VARIABLE L: LEVEL V: VALUE A: ID Lits: LITERAL…",
        rb"VAR: ([1-9]\d*) L: -?\d+ V:( [01]) A:( \d+) Lits:" + _LITERALS,
    ),
    b"CONF:": ("CONF: ID == LITERAL…", rb"CONF: (\d+) ==" + _LITERALS),
}


def parse_zchaff(file: InputFile, all_steps: bool = False) -> Trace:
    chains: dict[int, Chain] = {}
    labels, lines = {_CONFLICT: "the conflict"}, {}
    for line, kind, numbers in _statements(file):
        if kind == b"CL:":
            chain = Chain(numbers[0], tuple(numbers[1:]))
        elif kind == b"VAR:":
            v, value, antecedent, *codes = numbers
            chain = Chain(~v, (antecedent, *_units(codes, v)), literals=(v if value else -v,))
            labels[~v] = f"variable {v}"
        else:
            chain = Chain(_CONFLICT, (numbers[0], *_units(numbers[1:], None)), literals=())
        if chains.setdefault(chain.id, chain) is not chain:
            name = labels.get(chain.id, f"clause {chain.id}")
            raise CertificateError(f"{file.name}, line {line}: {name} is derived a second time")
        lines[chain.id] = line
    if _CONFLICT not in chains and not all_steps:
        last = next(reversed(chains), 0)
        raise cut_short(file.name, f"after {labels.get(last, f'step {last}')}, with no CONF: line")
    trace = Trace(
        "zChaff", steps := list[Chain](), inputs=0, labels=labels, source=file.name, lines=lines
    )
    steps += _in_order(chains, trace, all_steps)
    return trace


def _statements(file: InputFile) -> Iterator[tuple[int, bytes, list[int]]]:
    """Yield each statement's line, its keyword and its numbers."""
    lines = ((number, line.split()) for number, line in file.lines() if not is_remark(line))
    for number, words in lines:
        form, pattern = _FORMS.get(words[0], ("CL:`, `VAR:` or `CONF:", rb"(?!)"))
        if match := re.fullmatch(pattern, text := b" ".join(words)):
            yield number, words[0], file.integers(number, b"".join(match.groups()).split())
        elif words[0] in _FORMS and words[0] != b"CONF:" and next(lines, None) is None:
            raise cut_short(file.name, f"inside the step on line {number}")
        else:
            raise file.error(number, f"expected `{form}`, found {shown(text)}")


def _units(codes: list[int], but: int | None) -> list[int]:
    """Return the ids of the unit clauses for these literals' variables, `but` for one."""
    return [~v for v in dict.fromkeys(code >> 1 for code in codes) if v != but]


def _in_order(chains: dict[int, Chain], trace: Trace, all_steps: bool) -> list[Chain]:
    """Return the chains that the conflict needs, or all, each after those that it uses."""

    def derived(id: int) -> list[int]:
        for hint in chains[id].hints:
            if hint < 0 and hint not in chains:
                raise trace.error(id, f"variable {~hint} has no antecedent")
        return list(filter(chains.__contains__, chains[id].hints))

    roots = [id for id in chains if id != _CONFLICT and all_steps]
    if _CONFLICT in chains:
        roots.append(_CONFLICT)
    return [chains[id] for id in in_postorder(roots, derived, trace.cyclic)]


def _is_zchaff(opening: Opening) -> bool:
    return any(step.split()[0] in _FORMS for step in opening.steps[:1])


ZCHAFF = Format("zChaff", (".zchaff",), _is_zchaff, parse_zchaff)
