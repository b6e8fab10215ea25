"""Take consecutive RAT lemmas on a new variable as its definition, as in extended resolution.

If the lemmas are `v ∨ C1, …, v ∨ Cm` and `¬v ∨ D1, …, ¬v ∨ Dn`, and each Ci clashes with each Dj,
then all of them hold where the number v stands for the term

    D1 ∧ … ∧ Dn ∧ ⊤.

That is proved once for each shape of definition, so that a lemma costs one INST. No other clause
has v, so none needs a new proof, as it would in `rat`.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ, NOT_ELIM, TRUTH
from derived.rules.lemmas import lemma
from derived.rules.resolution import CLAUSE
from derived.rules.tableau import TAUT
from derived.trusted.builders import Literals
from kernel import ASSUME, INST, TRUE, Theorem, Var, conjunction, neg
from sat_replay.proof.blocks import HEADER, KIND, LEMMA, LITERALS
from sat_replay.proof.packed import Block
from sat_replay.proof.record import Clauses, is_tautology
from sat_replay.replay.database import ClauseDatabase
from sat_replay.trusted.clauses import Clause

_Shape = tuple[Clause, ...]
"""A definition's clauses, with the variables renumbered from 1 in the order in which they come.

So each clause opens with 1 or -1.
"""


class _Schema(NamedTuple):
    """The theorems for one shape, about `letters` in the place of its variables from 2 on."""

    letters: list[Var]
    definition: Theorem
    """`t ⊢ t`, for the term t that the new variable stands for."""
    clauses: list[Theorem]


class Definer:
    """Puts definitions into a clause database."""

    def __init__(
        self, database: ClauseDatabase, clauses: Clauses, inputs: Mapping[int, int]
    ) -> None:
        self._database = database
        self._clauses = clauses
        self._inputs = inputs

    @cached_property
    def _input_variables(self) -> set[int]:
        used = map(self._clauses.__getitem__, self._inputs.values())
        return set(map(abs, chain.from_iterable(used)))

    def take(self, block: Block, start: int) -> int:
        """Take the definition at `start`, where the database has just stopped. Return its end.

        That is `start` if no definition begins there.
        """
        database, meanings = self._database, self._database.meanings
        if block[start + KIND] != LEMMA or block[start + LITERALS] == 0:
            return start
        pivot = block[start + HEADER]
        if not database.is_new(pivot) or abs(pivot) in self._input_variables:
            return start
        if not (lemmas := list(_lemmas_on_one_variable(block, start))):
            return start
        numbers: dict[int, int] = {}
        variables = dict.fromkeys([abs(a) for _, literals, _ in lemmas for a in literals])
        for number, variable in enumerate(variables, 1):
            numbers[variable], numbers[-variable] = number, -number
        schema = _schema(
            tuple([tuple([numbers[a] for a in literals]) for _, literals, _ in lemmas])
        )
        if not schema.clauses:
            return start
        defined, *others = variables
        instances = dict(zip(schema.letters, map(meanings.__getitem__, others), strict=True))
        meanings.redefine(defined, INST(instances, schema.definition).conclusion)
        for (id, literals, end), theorem in zip(lemmas, schema.clauses, strict=False):
            database.put(id, literals, INST(instances, theorem))
            start = end
        return start


def _lemmas_on_one_variable(block: Block, start: int) -> Iterator[tuple[int, Block, int]]:
    """Yield the id, literals and end of consecutive lemmas that open with the same variable.

    Their only hints are empty cases that name each other.
    """
    variable, cases = 0, set[int]()
    while start < len(block) and block[start + KIND] == LEMMA:
        _, id, _, literal_count, hint_count = block[start : start + HEADER]
        middle = start + HEADER + literal_count
        literals, end = block[start + HEADER : middle], middle + hint_count
        if not literals or not cases.issuperset(block[middle:end]):
            return
        if variable and abs(literals[0]) != variable:
            return
        yield id, literals, end
        cases.add(-id)
        variable, start = abs(literals[0]), end


@lemma
def _schema(shape: _Shape) -> _Schema:
    """Prove the shape's clauses in sequent form, as far as they are a definition."""
    clauses = _defining_part(shape)
    letters = [Var(f"p{k}") for k in range(2, max(map(abs, chain.from_iterable(shape))) + 1)]
    literals = Literals(lambda number: letters[number - 2])
    conjuncts = [rest for pivot, *rest in clauses if pivot < 0]
    term = conjunction([*map(literals.disjunction, conjuncts), TRUE])
    assumed, taken, theorems = Conjuncts(ASSUME(term), len(conjuncts) + 1), 0, []
    for pivot, *rest in clauses:
        if pivot < 0:
            theorems.append(CLAUSE(assumed[taken], len(rest)))
            taken += 1
        else:
            denials = [literals[-literal] for literal in rest]
            proofs = [TAUT(literals.disjunction(conjunct), denials) for conjunct in conjuncts]
            theorems.append(NOT_ELIM(ASSUME(neg(term)), LIST_CONJ([*proofs, TRUTH()])))
    return _Schema(letters, ASSUME(term), theorems)


def _defining_part(shape: _Shape) -> _Shape:
    """Return the longest prefix of the clauses in which every resolvent on 1 is a tautology."""
    for count, (pivot, *rest) in enumerate(shape):
        denials = {-literal for literal in rest}
        opposite = (other for other_pivot, *other in shape[:count] if other_pivot != pivot)
        if 1 in map(abs, rest) or is_tautology(rest) or any(map(denials.isdisjoint, opposite)):
            return shape[:count]
    return shape
