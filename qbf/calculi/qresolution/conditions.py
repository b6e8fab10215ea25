"""The condition of a reduction as a term, and the way between that term and a sequent.

The *denial* of the literals l1, …, ln is the term l1 ⇒ … ⇒ ln ⇒ ⊥. MP takes it apart and DISCH
puts it together, with no lemma. That is still two inferences a literal, and conditions are long
and much alike. So a group of neighbouring literals that many conditions have gets a name, which
stands in for it in all of them.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from itertools import chain

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ
from derived.rules.elimination import Definitions
from derived.rules.equality import SYM
from derived.trusted.builders import Literals
from kernel import ASSUME, CUT, DISCH, EQ_MP, FALSE, MP, Term, Theorem, Var, conjunction, implies
from qbf.calculi.qresolution.decision_lists import Group
from sat_replay.trusted.formula import Formula

_COMMON = 8  # a name pays for itself with about this many uses
_LONG = 64  # groups. Each MP and DISCH copies the hypotheses, so a longer condition gets names


class _Part:
    """An antecedent in denials: one literal, or the name of several."""

    def __init__(self, term: Term, members: list[Term]) -> None:
        self.term = term
        self.members = members
        self.assumed = ASSUME(term)
        self.folding: list[Theorem] = []
        """`D, members ⊢ name`"""
        self.unfolding: list[Theorem] = []
        """`D, name ⊢ member`, for each."""

    def learn(self, definition: Theorem) -> None:
        together = LIST_CONJ([ASSUME(member) for member in self.members])
        self.folding = [EQ_MP(SYM(definition), together)]
        apart = Conjuncts(EQ_MP(definition, self.assumed), len(self.members))
        self.unfolding = [apart[k] for k in range(len(apart))]


class Conditions:
    """The conditions that the decision lists read, by the line of their reduction."""

    def __init__(
        self, formula: Formula, literals: Literals, groups: Mapping[int, list[Group]]
    ) -> None:
        self._literals = literals
        self._formula = formula
        self.names: dict[Var, _Part] = {}
        self._single: dict[int, _Part] = {}
        uses = Counter(chain.from_iterable(groups.values()))
        for long in (found for found in groups.values() if len(found) > _LONG):
            uses.update(dict.fromkeys(long, _COMMON))
        parts = {members: self._parts_of(members, count) for members, count in uses.items()}
        self._parts = {
            line: list(chain.from_iterable(map(parts.__getitem__, found)))
            for line, found in groups.items()
        }

    def _parts_of(self, members: Group, uses: int) -> list[_Part]:
        literals = self._literals
        if len(members) > 1 and uses >= _COMMON:
            name = self._formula.fresh(f"group{len(self.names) + 1}")
            self.names[name] = _Part(name, [literals[literal] for literal in members])
            return [self.names[name]]
        for literal in members:
            if literal not in self._single:
                self._single[literal] = _Part(literals[literal], [])
        return [self._single[literal] for literal in members]

    def definitions(self) -> dict[Var, Term]:
        """What each name stands for."""
        return {name: conjunction(part.members) for name, part in self.names.items()}

    def learn(self, definitions: Definitions) -> None:
        """Take the theorems for the names' definitions. This comes before any other proof."""
        for name, part in self.names.items():
            part.learn(definitions[name])

    def __contains__(self, line: int) -> bool:
        return line in self._parts

    def size(self, line: int) -> int:
        """The number of implications in the denial."""
        return len(self._parts[line])

    @cached_property
    def denials(self) -> dict[int, Term]:
        """Outer literals are deepest in the term, where conditions share them."""
        denials = {}
        for line, parts in self._parts.items():
            denial: Term = FALSE
            for part in parts:
                denial = implies(part.term, denial)
            denials[line] = denial
        return denials

    def VIOLATE(self, line: int) -> Theorem:
        """`D, denial, l1, …, ln ⊢ ⊥`"""
        parts, theorem = self._parts[line], ASSUME(self.denials[line])
        for part in reversed(parts):
            theorem = MP(theorem, part.assumed)
        return CUT([lemma for part in parts for lemma in part.folding], theorem)

    def DENY(self, line: int, theorem: Theorem) -> Theorem:
        """From `Γ, l1, …, ln ⊢ ⊥` to `Γ, D ⊢ denial`."""
        parts = self._parts[line]
        theorem = CUT(chain.from_iterable([part.unfolding for part in parts]), theorem)
        for part in parts:
            theorem = DISCH(part.term, theorem)
        return theorem
