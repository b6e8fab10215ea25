"""RAT and PR steps, with no new rule of inference.

Such a clause C need not follow from the others. It comes with a *witness*, some literals ω, and
any model of the others becomes a model of all if ω is made true wherever C is false. So from this
step on, the number of each literal w of ω stands for the term

    w' = w ∨ A,    where A says that C is false.

Where A is false nothing has changed. Where it is true, ω satisfies C and every clause that has some
w. Of a clause with some ~w, the rest is true by the step's hints. The formula itself, a hypothesis,
speaks of the original variables throughout.

RAT is the case of one literal, the pivot, which A can then leave out. See [HKB17].
"""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ, NOT_ELIM, NOT_INTRO
from derived.rules.resolution import CLASH
from derived.rules.schemas import A, B, Schema
from derived.runtime.errors import CertificateError
from derived.syntax.terms import complement
from kernel import ASSUME, CUT, Term, Theorem, conj, conjunction, disj, neg
from sat_replay.matrix import Clause
from sat_replay.proof.record import Ids, Lemma, clause_and_witness, is_tautology
from sat_replay.proof.resolution import not_redundant
from sat_replay.replay.database import ClauseDatabase


class Redefinitions:
    """Replays the lemmas whose hints reach no conflict. A proof with none pays nothing."""

    def __init__(self, database: ClauseDatabase) -> None:
        self._database = database
        self._occurrences: dict[int, set[int]] = defaultdict(set)

    def add(self, lemma: Lemma, spent: Ids) -> None:
        """Put the lemma into the database. The clauses in `spent` need not outlive it."""
        database, (clause, witness) = self._database, clause_and_witness(lemma.literals)
        if not clause:
            raise CertificateError("its hints reach no conflict")
        theorem = self._REFUTE(clause, ())
        if theorem is None and lemma.literals.count(clause[0]) > 1:
            # A solver may also just repeat a literal.
            whole = tuple(dict.fromkeys(lemma.literals))
            if len(witness) == 1 or is_tautology(witness) or self._is_rup(whole, lemma):
                clause, witness = whole, whole[:1]
                theorem = self._REFUTE(clause, lemma.hints)
        database.put(lemma.id, clause, theorem or self.PR(lemma, clause, witness, spent))
        database.steps += 1
        if database.recent is not None:
            database.recent.add(lemma.id)

    def _is_rup(self, literals: Clause, lemma: Lemma) -> bool:
        return bool(lemma.hints and not lemma.rat_hints and self._REFUTE(literals, lemma.hints))

    def _REFUTE(self, literals: Sequence[int], hints: Ids) -> Theorem | None:
        """`~l1, …, ~ln ⊢ ⊥`, as a tautology or by the hints."""
        database, members = self._database, set(literals)
        for literal in literals:
            if -literal in members:
                return CLASH(database.meanings, literal)
        return database.propagate(database.codes(literals), array("q", hints), 0, len(hints))

    def _touched(self, witness: Clause) -> set[int]:
        """The live clauses with a variable of the witness."""
        database = self._database
        if database.recent is None:
            # Input clauses are proved now, while the variables mean what they do in the formula.
            database.recent = {*database.unproved, *database.proved}
        for id in sorted(database.recent):
            for literal in database.literals(id):
                self._occurrences[abs(literal)].add(id)
        database.recent.clear()
        for variable in map(abs, witness):
            self._occurrences[variable] = {
                id for id in self._occurrences[variable] if id in database.proved
            }
        return set().union(*(self._occurrences[abs(literal)] for literal in witness))

    def PR(self, lemma: Lemma, clause: Clause, witness: Clause, spent: Ids) -> Theorem:
        """A RAT or PR step: redefine some variables, so that the new clause holds of them."""
        database, meanings = self._database, self._database.meanings
        touched = sorted(self._touched(witness).difference(spent))
        denials = [meanings[-c] for c in clause if (c,) != witness]
        falsified = conjunction(denials)
        conjuncts = Conjuncts(ASSUME(falsified), len(denials))
        from_falsified = [conjuncts[k] for k in range(len(denials))]
        to_new, satisfied = {}, {}
        for w in witness:
            letters = [meanings[abs(w)], falsified]
            to_new[w], to_new[-w], satisfied[w] = (schema(letters) for schema in _schemas(w > 0))

        def RESTATE(id: int, literals: Sequence[int], theorem: Theorem) -> Theorem:
            """From the old clause to `¬A, ~l1', …, ~ln' ⊢ ⊥`, and then without ¬A."""
            changed = CUT([to_new[a] for a in literals if a in to_new], theorem)
            if true := next((a for a in literals if a in satisfied), 0):
                return CUT([satisfied[true]], changed)
            rest = [a for a in literals if a not in to_new]
            case = self._REFUTE(
                [*clause, *rest], (*lemma.hints, *(lemma.rat_hints or {}).get(id, ()))
            )
            if case is None:
                raise not_redundant(witness, id, literals)
            if len(witness) == 1:  # the old clause itself says that the pivot is false
                case = CUT([meanings.UNIT(-witness[0], theorem)], case)
            return CUT([NOT_INTRO(falsified, CUT(from_falsified, case))], changed)

        restated = []
        for id in touched:
            if not to_new.keys().isdisjoint(literals := database.literals(id)):
                restated.append((id, literals, RESTATE(id, literals, database.theorem(id))))
        given = NOT_ELIM(ASSUME(neg(falsified)), LIST_CONJ([ASSUME(denial) for denial in denials]))
        theorem = RESTATE(lemma.id, clause, given)
        for changed_clause in restated:
            database.put(*changed_clause)
        for w in witness:
            meanings.redefine(abs(w), _new_atom(meanings[abs(w)], falsified, w > 0))
        return theorem


def _new_atom(atom: Term, falsified: Term, positive: bool) -> Term:
    """The term for the variable of w'."""
    return disj(atom, falsified) if positive else conj(atom, neg(falsified))


@cache
def _schemas(positive: bool) -> tuple[Schema, Schema, Schema]:
    """`~w' ⊢ ~w`, `w', ¬A ⊢ w` and `~w' ⊢ ¬A`. The letter a is w's variable, and b is A."""
    atom = _new_atom(A, B, positive)
    old, new = (A, atom) if positive else (neg(A), neg(atom))
    return (
        Schema([complement(new)], complement(old)),
        Schema([new, neg(B)], old),
        Schema([complement(new)], neg(B)),
    )
