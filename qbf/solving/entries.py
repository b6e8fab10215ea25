"""Solve a dependency QBF by a counterexample-guided search over the table entries that matter.

The formula is `∃f…. ∀x…. ∃y…. φ`, where each f reads some of the universals, or none. A SAT solver
has φ under each play of the universals so far, and its model fills the entries that those touch.
With all other entries false, a ∀∃ formula is left. If that is false, it gives the next play.
"""

import random
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from pysat.solvers import Cadical153, Minisat22

from derived.host.limits import check_time
from qbf.certificates.strategy import Strategy, answers
from qbf.solving.builtin.solver import Style, solve
from qbf.strategies.builder import StrategyBuilder
from sat_replay.circuits.gate_clauses import gate_clauses
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Block, Formula

Play = frozenset[int]
"""A literal of each universal."""

_SAMPLES = 100


class Tabled(NamedTuple):
    """The formula `∃f…. ∀universals. ∃inner. clauses`, in which each f is to be a table."""

    universals: Sequence[int]
    reads: Mapping[int, Sequence[int]]
    """The universals that each f reads."""
    inner: Sequence[int]
    clauses: Sequence[Clause]


def search_entries(formula: Tabled) -> Strategy | list[Play]:
    """Return Skolem functions, or plays of the universals that no tables can all answer."""
    instances, sampler = _Instances(formula), _Sampler(formula)
    while instances.solver.solve(list(instances.plays)):
        check_time()
        true_rows = instances.rows()
        if play := sampler.counterexample(true_rows):
            instances.add(play)
            continue
        circuit = StrategyBuilder(
            max((*formula.universals, *formula.reads, *formula.inner), default=0) + 1
        )
        tables = {f: circuit.any(map(circuit.all, rows)) for f, rows in true_rows.items()}
        rest = _with_tables(formula, circuit, tables)
        found = solve(rest, Style()).normalised(rest)
        if found.verdict:
            inner = {y: found.witnesses[y] for y in formula.inner}
            return Strategy(True, {**circuit.gates, **found.gates}, inner | tables)
        values = answers(found, {})
        instances.add(frozenset(x if values[x] else -x for x in formula.universals))
    return [instances.plays[selector] for selector in instances.solver.get_core()]


def _with_tables(formula: Tabled, circuit: StrategyBuilder, tables: Mapping[int, int]) -> Formula:
    """Return the ∀∃ formula that is left when each f is the circuit's literal in `tables`."""
    clauses = [clause for v, gate in circuit.gates.items() for clause in gate_clauses(v, gate)]
    for f, literal in tables.items():
        is_constant = abs(literal) == circuit.true
        clauses += [(f if literal > 0 else -f,)] if is_constant else [(-f, literal), (f, -literal)]
    existentials = Block(False, [*circuit.gates, *tables, *formula.inner])
    return Formula([Block(True, formula.universals), existentials], [*clauses, *formula.clauses])


class _Sampler:
    """Tries random plays against the tables. While those are poor, that is the cheaper search."""

    def __init__(self, formula: Tabled) -> None:
        self._formula, self._rng = formula, random.Random(0)
        self._solver = Minisat22(bootstrap_with=filter(None, formula.clauses))

    def counterexample(self, true_rows: Mapping[int, list[Clause]]) -> Play | None:
        for _ in range(_SAMPLES):
            play = frozenset([x * self._rng.choice((1, -1)) for x in self._formula.universals])
            values = [f if any(map(play.issuperset, rows)) else -f for f, rows in true_rows.items()]
            if not self._solver.solve([*values, *play]):
                return play
        return None


class _Instances:
    """A SAT solver that has a copy of the matrix for each play so far."""

    def __init__(self, formula: Tabled) -> None:
        self.solver = Cadical153()
        self.plays: dict[int, Play] = {}
        """Each play, under the selector literal that switches its clauses on."""
        self._formula = formula
        self._numbers = count(1)
        self._entries: dict[int, dict[Clause, int]] = {f: {} for f in formula.reads}

    def add(self, play: Play) -> None:
        copies = dict(zip(self._formula.inner, self._numbers, strict=False))
        for f, universals in self._formula.reads.items():
            row = tuple([x if x in play else -x for x in universals])
            copies[f] = self._entries[f].setdefault(row, next(self._numbers))
        copies |= {-v: -copy for v, copy in copies.items()}
        self.plays[selector := next(self._numbers)] = play
        for clause in filter(play.isdisjoint, self._formula.clauses):
            self.solver.add_clause([-selector, *(copies[a] for a in clause if a in copies)])

    def rows(self) -> dict[int, list[Clause]]:
        """Return the rows of each table that are true in the solver's model."""
        true = set(self.solver.get_model() or ())
        return {f: [row for row in rows if rows[row] in true] for f, rows in self._entries.items()}


def find_opening(formula: Formula) -> Strategy | None:
    """Return Skolem functions if the formula is true and its prefix is ∃∀∃, and else None."""
    if [block.universal for block in formula.blocks] != [False, True, False]:
        return None
    outer, universals, inner = (block.variables for block in formula.blocks)
    found = search_entries(Tabled(universals, dict.fromkeys(outer, ()), inner, formula.clauses))
    return found if isinstance(found, Strategy) else None
