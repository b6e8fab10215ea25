"""Decide a dependency QBF whose tables are large, from the few entries that matter."""

import io
from collections.abc import Sequence
from functools import partial
from typing import cast

from derived.host.limits import check_time, seconds_left, time_limit
from derived.host.phases import Phase
from derived.host.processes.runner import isolated, way_to_run
from derived.host.progress import phase
from derived.trusted.errors import LimitError
from derived.trusted.files import from_bytes
from derived.trusted.syntax.terms import as_negation, operands, spine
from kernel import FALSE, TRUE, Term, Theorem, Var
from qbf.calculi.dependency_models import replay_dependency_model
from qbf.calculi.dependency_plays import replay_plays
from qbf.certificates.aiger import Aiger
from qbf.certificates.strategy import Strategy
from qbf.formats.aiger.reading import parse_aiger
from qbf.formats.aiger.writing import print_aiger
from qbf.solving.entries import Tabled, search_entries
from qbf.translation.dependency_form import DependencyForm
from sat_replay.trusted.formula import Block, Formula

_NARROW = 12  # functions of up to this many arguments are left to whole tables
_PATIENCE = 15.0  # seconds, or half of those that are left


def decided_by_entries(formula: DependencyForm) -> Theorem | None:
    """None if the formula is better left to whole tables, or the search takes too long."""
    everything = len(formula.universals)
    widths = {len(reads) for reads in formula.dependencies.values()} - {everything}
    if max(widths, default=0) <= _NARROW or not formula.has_one_universal_block:
        return None
    if formula.is_nested:  # moving its universals out leaves no table at all
        return None
    try:
        numbers = {
            x: int(x.name.removeprefix("x")) for x in (*formula.universals, *formula.dependencies)
        }
        tabled = _tabled(formula, numbers)
    except (ValueError, KeyError):  # a term of that shape, but not that of a file
        return None
    try:
        with phase(Phase.FIND_CERTIFICATE), time_limit(min(_PATIENCE, (seconds_left() or 1e9) / 2)):
            found = isolated(
                "the search for entries", partial(search_entries, tabled), way_to_run()
            )
    except LimitError:
        check_time()
        return None
    if isinstance(found, Strategy):
        return replay_dependency_model(formula, _circuit(tabled, found))
    plays = [
        {x: TRUE if numbers[x] in play else FALSE for x in formula.universals} for play in found
    ]
    return replay_plays(formula, plays)


def _tabled(formula: DependencyForm, numbers: dict[Var, int]) -> Tabled:
    def number(literal: Term) -> int:
        atom = as_negation(literal)
        return -number(atom) if atom else numbers[cast(Var, spine(literal)[0])]

    def numbered(variables: Sequence[Var]) -> list[int]:
        return [numbers[x] for x in variables]

    everything = len(formula.universals)
    reads = {
        numbers[f]: numbered(xs) for f, xs in formula.dependencies.items() if len(xs) < everything
    }
    inner = [numbers[y] for y in formula.dependencies if numbers[y] not in reads]
    clauses = [tuple(map(number, operands("∨", c))) for c in operands("∧", formula.matrix)]
    return Tabled(numbered(formula.universals), reads, inner, clauses)


def _circuit(tabled: Tabled, strategy: Strategy) -> Aiger:
    prefix = [Block(True, tabled.universals), Block(False, [*tabled.reads, *tabled.inner])]
    formula, stream = Formula(prefix, []), io.BytesIO()
    print_aiger(stream, formula, strategy.normalised(formula), binary=False)
    return parse_aiger(from_bytes(stream.getvalue()))
