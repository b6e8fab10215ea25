"""RAT, PR and SR steps, with no new rule of inference.

Such a clause C need not follow from the others. It comes with a *witness*, a substitution ω, and
any model of the others becomes a model of all if ω is applied wherever C is false. So from this
step on, the number of each literal a that ω changes stands for the term

    a' = if A then ω(a) else a,    where A says that C is false.

For a literal that ω makes true that is `a ∨ A`. Where A is false nothing has changed. Where it is
true, a clause says what ω leaves of it, which holds by the step's hints. The formula itself, a
hypothesis, speaks of the original variables throughout.

RAT is the case of one literal, the pivot, which A can then leave out. See [HKB17] and [CAH24].
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ, NOT_ELIM, NOT_INTRO
from derived.rules.resolution import CLASH, Meanings
from derived.rules.schemas import A, B, C, Schema
from derived.trusted.errors import CertificateError
from derived.trusted.syntax.terms import complement
from kernel import ASSUME, CUT, Term, Theorem, conj, conjunction, disj, ite, neg
from sat_replay.proof.hints import intended_clause
from sat_replay.proof.record import Ids, Lemma
from sat_replay.proof.witness import Witness
from sat_replay.replay.database import ClauseDatabase
from sat_replay.trusted.clauses import Clause


class Redefinitions:
    """Replays the lemmas that are not plainly RUP. Occurrence lists are built on first need."""

    def __init__(self, database: ClauseDatabase) -> None:
        self._database = database
        self._occurrences: dict[int, set[int]] = defaultdict(set)

    def derive(self, lemma: Lemma, spent: Ids) -> tuple[Clause, Theorem]:
        """Return the lemma's clause and its theorem. The clauses in `spent` need not outlive it."""
        clause, witness = intended_clause(lemma, self._database)
        if theorem := self._REFUTE(clause, lemma.hints):
            return clause, theorem
        if not clause:
            raise CertificateError("its hints reach no conflict")
        return clause, self.SR(lemma, clause, witness, spent)

    def _REFUTE(self, literals: Sequence[int], hints: Ids) -> Theorem | None:
        """Return `~l1, …, ~ln ⊢ ⊥`, as a tautology or by the hints, or else None."""
        members = set(literals)
        for literal in literals:
            if -literal in members:
                return CLASH(self._database.meanings, literal)
        return self._database.refute(literals, hints)

    def _touched(self, variables: Collection[int]) -> set[int]:
        """Return the ids of the live clauses that have any of these variables."""
        database = self._database
        if database.recent is None:
            # Input clauses are proved now, while the variables mean what they do in the formula.
            database.recent = {*database.unproved, *database.proved}
        for id in sorted(database.recent):
            for literal in database[id]:
                self._occurrences[abs(literal)].add(id)
        database.recent.clear()
        for variable in variables:
            self._occurrences[variable] = {
                id for id in self._occurrences[variable] if id in database.proved
            }
        return set().union(*(self._occurrences[variable] for variable in variables))

    def SR(self, lemma: Lemma, clause: Clause, witness: Witness, spent: Ids) -> Theorem:
        """Redefine the witness's variables so that the clause holds, and return its theorem.

        Each live clause with one of those variables is proved again for their new meanings.
        """
        database, meanings = self._database, self._database.meanings
        touched = sorted(self._touched({*map(abs, witness.endangered)}).difference(spent))
        denials = [meanings[-c] for c in (clause[1:] if witness.is_rat else clause)]
        falsified = conjunction(denials)
        conjuncts = Conjuncts(ASSUME(falsified), len(denials))
        from_falsified = [conjuncts[k] for k in range(len(denials))]
        change = _Change(meanings, witness, falsified)

        def RESTATE(id: int, literals: Sequence[int], theorem: Theorem) -> Theorem:
            """From a clause's theorem under the old meanings, prove `~l1', …, ~ln' ⊢ ⊥`."""
            changed = CUT([change.kept[a] for a in literals if a in change.kept], theorem)
            if (rest := witness.image(literals)) is None:
                true = next(a for a in literals if a in change.satisfied)
                return CUT([change.satisfied[true]], changed)
            case = self._REFUTE(
                [*clause, *rest], (*lemma.hints, *(lemma.rat_hints or {}).get(id, ()))
            )
            if case is None:
                raise witness.failure(id, literals)
            if witness.is_rat:  # the old clause itself says that the pivot is false
                case = CUT([meanings.UNIT(-clause[0], theorem)], case)
            moves = [change.moved[a] for a in literals if a in change.moved]
            return CUT([NOT_INTRO(falsified, CUT([*moves, *from_falsified], case))], changed)

        restated = []
        for id in touched:
            if not change.kept.keys().isdisjoint(literals := database[id]):
                restated.append((id, literals, RESTATE(id, literals, database.theorem(id))))
        given = NOT_ELIM(ASSUME(neg(falsified)), LIST_CONJ([ASSUME(denial) for denial in denials]))
        theorem = RESTATE(lemma.id, clause, given)
        for changed_clause in restated:
            database.put(*changed_clause)
        for variable, atom in change.atoms.items():
            meanings.redefine(variable, atom)
        return theorem


class _Change:
    """One step's new terms for its variables, and the lemmas that relate them to the old ones."""

    def __init__(self, meanings: Meanings, witness: Witness, falsified: Term) -> None:
        self.atoms: dict[int, Term] = {}
        """The new term for each variable that ω changes."""
        self.kept: dict[int, Theorem] = {}
        """`~a', ¬A ⊢ ~a`"""
        self.satisfied: dict[int, Theorem] = {}
        """`~a' ⊢ ¬A`, if ω makes a true."""
        self.moved: dict[int, Theorem] = {}
        """`~a', A ⊢ ~ω(a)`, if ω moves a."""
        for w in witness.true:
            letters = [meanings[abs(w)], falsified]
            self.atoms[abs(w)] = _new_atom(meanings[abs(w)], falsified, w > 0)
            theorems = [schema(letters) for schema in _schemas(w > 0)]
            self.kept[w], self.kept[-w], self.satisfied[w] = theorems
        for a, image in witness.moved.items():
            letters = [meanings[abs(a)], falsified, meanings[abs(image)]]
            self.kept[a], self.moved[a] = (s(letters) for s in _moving_schemas(a > 0, image > 0))
            if a > 0:
                self.atoms[a] = ite(falsified, meanings[image], meanings[a])


def _new_atom(atom: Term, falsified: Term, positive: bool) -> Term:
    """Return the new term for a variable whose positive, or negative, literal ω makes true."""
    return disj(atom, falsified) if positive else conj(atom, neg(falsified))


@cache
def _schemas(positive: bool) -> tuple[Schema, Schema, Schema]:
    """Return the schemas `~w' ⊢ ~w`, `w', ¬A ⊢ w` and `~w' ⊢ ¬A`, for a w that ω makes true.

    The first letter stands for w's variable, and the second for A.
    """
    atom = _new_atom(A, B, positive)
    old, new = (A, atom) if positive else (neg(A), neg(atom))
    return (
        Schema([complement(new)], complement(old)),
        Schema([new, neg(B)], old),
        Schema([complement(new)], neg(B)),
    )


@cache
def _moving_schemas(positive: bool, positive_image: bool) -> tuple[Schema, Schema]:
    """Return the schemas `~a', ¬A ⊢ ~a` and `~a', A ⊢ ~ω(a)`, for an a that ω moves.

    The letters stand for a's variable, for A, and for the variable of ω(a).
    """
    atom = ite(B, C if positive == positive_image else neg(C), A)
    denial = neg(atom) if positive else atom
    return (
        Schema([denial, neg(B)], neg(A) if positive else A),
        Schema([denial, B], neg(C) if positive_image else C),
    )
