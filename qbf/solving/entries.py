"""A counterexample-guided search over just those table entries that matter.

It is for `∃f…. ∀x…. ∃y…. φ`, where each f reads some of the universals, or none. A SAT solver has
φ under each play of the universals so far, and its model fills the entries that those touch. With
all other entries false, what is left is a ∀∃ formula. If that is false, it gives the next play.
"""

import random
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from pysat.solvers import Cadical153, Minisat22

from derived.host.limits import check_time
from qbf.certificates.strategy import Strategy, answers
from qbf.solving.builtin.solver import Style, solve
from qbf.strategies.circuit import Circuit
from sat_replay.clausify.gates import gate_clauses
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Block, Formula

Play = frozenset[int]
"""A literal of each universal."""

_SAMPLES = 100


class Tabled(NamedTuple):
    universals: Sequence[int]
    reads: Mapping[int, Sequence[int]]
    """The universals of each f."""
    inner: Sequence[int]
    clauses: Sequence[Clause]


def search_entries(formula: Tabled) -> Strategy | list[Play]:
    """Skolem functions, or plays under which the matrix cannot be true all at once."""
    instances, sampler = _Instances(formula), _Sampler(formula)
    while instances.solver.solve(list(instances.plays)):
        check_time()
        true_rows = instances.rows()
        if play := sampler.counterexample(true_rows):
            instances.add(play)
            continue
        circuit = Circuit(max((*formula.universals, *formula.reads, *formula.inner), default=0) + 1)
        tables = {f: circuit.any(map(circuit.all, rows)) for f, rows in true_rows.items()}
        rest = _given(formula, circuit, tables)
        found = solve(rest, Style()).normalised(rest)
        if found.verdict:
            inner = {y: found.witnesses[y] for y in formula.inner}
            return Strategy(True, {**circuit.gates, **found.gates}, inner | tables)
        values = answers(found, {})
        instances.add(frozenset(x if values[x] else -x for x in formula.universals))
    return [instances.plays[selector] for selector in instances.solver.get_core()]


def _given(formula: Tabled, circuit: Circuit, tables: Mapping[int, int]) -> Formula:
    """The formula with these functions for its f."""
    clauses = [clause for v, gate in circuit.gates.items() for clause in gate_clauses(v, gate)]
    for f, literal in tables.items():
        is_constant = abs(literal) == circuit.true
        clauses += [(f if literal > 0 else -f,)] if is_constant else [(-f, literal), (f, -literal)]
    existentials = Block(False, [*circuit.gates, *tables, *formula.inner])
    return Formula([Block(True, formula.universals), existentials], [*clauses, *formula.clauses])


class _Sampler:
    """While the tables are still poor, a random play beats them, and costs far less to find."""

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
    def __init__(self, formula: Tabled) -> None:
        self.solver = Cadical153()
        self.plays: dict[int, Play] = {}
        """By the literal that switches the play's clauses on."""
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
        """Where the solver's model makes each f true."""
        true = set(self.solver.get_model() or ())
        return {f: [row for row in rows if rows[row] in true] for f, rows in self._entries.items()}


def find_opening(formula: Formula) -> Strategy | None:
    """Skolem functions for `∃…∀…∃…`, if it is such a formula, and true."""
    if [block.universal for block in formula.blocks] != [False, True, False]:
        return None
    outer, universals, inner = (block.variables for block in formula.blocks)
    found = search_entries(Tabled(universals, dict.fromkeys(outer, ()), inner, formula.clauses))
    return found if isinstance(found, Strategy) else None
