"""Decide a dependency QBF whose tables are large, from the few entries that matter."""

from collections.abc import Iterable, Mapping
from functools import partial

from derived.host.limits import check_time, seconds_left, time_limit
from derived.host.phases import Phase
from derived.host.processes.runner import isolated, way_to_run
from derived.host.progress import phase
from derived.trusted.errors import LimitError
from derived.trusted.syntax.terms import as_negation, operands, spine
from kernel import FALSE, TRUE, Term, Theorem, Var
from qbf.calculi.dependency_models import file_numbers, replay_dependency_model
from qbf.calculi.dependency_plays import replay_plays
from qbf.certificates.strategy import Strategy
from qbf.solving.entries import Tabled, search_entries
from qbf.translation.dependency_form import DependencyForm

_NARROW = 12  # functions of up to this many arguments are left to whole tables
_PATIENCE = 15.0  # seconds for the search, or half of those that are left if that is less


def decided_by_entries(dqbf: DependencyForm) -> Theorem | None:
    """Return `⊢ ψ` or `⊢ ¬ψ`, or None if whole tables suit better or the search takes too long."""
    widths = {len(reads) for reads in dqbf.dependencies.values()} - {len(dqbf.universals)}
    if max(widths, default=0) <= _NARROW or not dqbf.has_one_universal_block:
        return None
    if dqbf.is_nested:  # moving its universals out leaves no table at all
        return None
    variables = [*dqbf.universals, *dqbf.dependencies]
    by_name = file_numbers(x.name for x in variables)
    try:
        numbers: dict[Term, int] = {x: by_name[x.name] for x in variables}
        tabled = _in_numbers(dqbf, numbers)
    except KeyError:  # a term of that shape, but not that of a file
        return None
    try:
        with phase(Phase.FIND_CERTIFICATE), time_limit(min(_PATIENCE, (seconds_left() or 1e9) / 2)):
            search = partial(search_entries, tabled)
            found = isolated("the search for entries", search, way_to_run())
    except LimitError:
        check_time()
        return None
    if isinstance(found, Strategy):
        return replay_dependency_model(dqbf, found)
    plays = [{x: TRUE if numbers[x] in play else FALSE for x in dqbf.universals} for play in found]
    return replay_plays(dqbf, plays)


def _in_numbers(dqbf: DependencyForm, numbers: Mapping[Term, int]) -> Tabled:
    """Return the formula as the search takes it, with a number for each variable."""

    def number(literal: Term) -> int:
        atom = as_negation(literal)
        return -number(atom) if atom else numbers[spine(literal)[0]]

    def numbered(variables: Iterable[Var]) -> list[int]:
        return [numbers[x] for x in variables]

    everything = len(dqbf.universals)
    reads = {
        numbers[f]: numbered(xs) for f, xs in dqbf.dependencies.items() if len(xs) < everything
    }
    inner = [numbers[y] for y in dqbf.dependencies if numbers[y] not in reads]
    clauses = [tuple(map(number, operands("∨", c))) for c in operands("∧", dqbf.matrix)]
    return Tabled(numbered(dqbf.universals), reads, inner, clauses)
