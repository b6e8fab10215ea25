"""Hypothesis elimination: from a theorem about a matrix under definitions, to the quantified one.

This is Section 4.3 of Kumar and Weber, "Validating QBF Validity in HOL4". To prove
`Q1 x1 … Qn xn. φ`, give each existential a definition `x ⇔ t`, with further definitions for the
parts of t, and prove φ from those. Then go from the innermost quantifier outwards, adding
quantifiers and removing each definition once nothing else mentions its variable. To refute the
formula, define the universals instead.

INST looks at every hypothesis, so n definitions as n hypotheses would take quadratic time. Past a
handful they are therefore assumed as one balanced conjunction, in the order of their elimination.
Only its right edge is ever split, which leaves O(log n) hypotheses.
"""

from collections.abc import Callable, Iterator, Mapping

from derived.connectives import CONJ, CONJUNCT1, CONJUNCT2, NOT_INTRO
from derived.progress import phase
from derived.syntax import expect_binary
from kernel import (
    ASSUME,
    CHOOSE,
    CUT,
    DISCH,
    EXISTS,
    GEN,
    INST,
    MP,
    REFL,
    SPEC,
    RuleError,
    Term,
    Theorem,
    Var,
    as_quantified,
    conj,
    equals,
    occurring,
)

FLAT = 16  # up to this many definitions are hypotheses of their own, as in the paper


def ELIMINATE(x: Var, t: Term, theorem: Theorem) -> Theorem:
    """Remove a definition that nothing else mentions.

        Γ, x ⇔ t ⊢ p
        ────────────  x not free in Γ, p or t
           Γ ⊢ p

    >>> ELIMINATE(p, neg(q), ADD_ASSUM(equals(p, neg(q)), ASSUME(q)))
    q ⊢ q
    """
    reflexive = REFL(t)
    return MP(DISCH(reflexive.conclusion, INST({x: t}, theorem)), reflexive)


class Definitions:
    """Definitions `x ⇔ t` for some variables of the quantified `formula`, and for fresh ones.

    The bound variables of `formula` are distinct. A fresh variable's definition comes in
    `definitions` before those that read it. That of a bound variable reads, directly or through
    fresh ones, only variables that are free or bound further out.

    >>> definitions = Definitions(forall(p, exists(q, equals(q, p))), {q: p})
    >>> definitions[q]
    q ⇔ p ⊢ q ⇔ p
    >>> definitions.PROVE(definitions[q])
    ⊢ ∀p. ∃q. q ⇔ p
    """

    def __init__(self, formula: Term, definitions: Mapping[Var, Term]) -> None:
        self._formula = formula
        self._terms = definitions
        self._quantified: dict[Var, Term] = {}
        while parts := as_quantified("∀", formula) or as_quantified("∃", formula):
            self._quantified[parts[0]] = formula
            formula = parts[1]
        self._order = self._outermost_first()
        equations = [equals(x, definitions[x]) for x in self._order if x in definitions]
        self._leaves = set(equations)
        self._parents: dict[Term, Term] = {}
        while len(equations) > (1 if self._parents else FLAT):
            equations = list(self._pair_up(equations))
        self._roots = equations
        self._proved = {root: ASSUME(root) for root in equations}

    def _outermost_first(self) -> list[Var]:
        """Each fresh variable comes right after the innermost bound variable that it reads."""
        position = {x: index for index, x in enumerate(self._quantified, 1)}
        groups: list[list[Var]] = [[], *([x] for x in self._quantified)]

        def innermost(x: Var) -> int:
            reads = occurring(self._terms[x])
            for v in reads:
                if v not in position and v in self._terms:
                    raise RuleError(f"the definition of {x} reads {v}, which is not yet defined")
            return max((position.get(v, 0) for v in reads), default=0)

        for x in self._terms:
            if x not in self._quantified:
                position[x] = innermost(x)
                groups[position[x]].append(x)
        for x in self._terms:
            if x in self._quantified and innermost(x) >= position[x]:
                raise RuleError(f"{x} reads {groups[innermost(x)][0]}, which is not further out")
        return [x for group in groups for x in group]

    def _pair_up(self, terms: list[Term]) -> Iterator[Term]:
        for left, right in zip(terms[::2], terms[1::2], strict=False):
            both = self._parents[left] = self._parents[right] = conj(left, right)
            yield both
        if len(terms) % 2:
            yield terms[-1]

    def __getitem__(self, x: Var) -> Theorem:
        """`D ⊢ x ⇔ t`, where D is the definitions, or just this one."""
        path = [equals(x, self._terms[x])]
        while path[-1] not in self._proved:
            path.append(self._parents[path[-1]])
        theorem = self._proved[path.pop()]
        for part in reversed(path):
            left, _ = expect_binary("Definitions", "∧", theorem.conclusion)
            theorem = self._proved[part] = (CONJUNCT1 if part is left else CONJUNCT2)(theorem)
        return theorem

    def PROVE(self, theorem: Theorem) -> Theorem:
        """From `D ⊢ φ` to `⊢ Q1 x1 … Qn xn. φ`, where every existential has a definition."""
        return self._close(theorem, _introduce)

    def REFUTE(self, theorem: Theorem) -> Theorem:
        """From `D, φ ⊢ ⊥` to `⊢ ¬Q1 x1 … Qn xn. φ`, where every universal has a definition."""
        return NOT_INTRO(self._formula, self._close(theorem, _assume))

    def _close(
        self, theorem: Theorem, quantify: Callable[[Var, Term, Theorem], Theorem]
    ) -> Theorem:
        edge = list(self._roots)
        with phase("eliminate hypotheses") as progress:
            for x in progress.over(self._order[::-1]):
                if x in self._quantified:
                    theorem = quantify(x, self._quantified[x], theorem)
                if x in self._terms:
                    while (last := edge.pop()) not in self._leaves:
                        left, right = expect_binary("Definitions", "∧", last)
                        edge += left, right
                        theorem = CUT([CONJ(ASSUME(left), ASSUME(right))], theorem)
                    if last in theorem.hypotheses:
                        theorem = ELIMINATE(x, self._terms[x], theorem)
        return theorem


def _introduce(x: Var, quantified: Term, theorem: Theorem) -> Theorem:
    """Put the quantifier on the conclusion."""
    return GEN(x, theorem) if as_quantified("∀", quantified) else EXISTS(quantified, x, theorem)


def _assume(x: Var, quantified: Term, theorem: Theorem) -> Theorem:
    """Put the quantifier on the hypothesis that is its body."""
    if as_quantified("∀", quantified):
        return CUT([SPEC(x, ASSUME(quantified))], theorem)
    return CHOOSE(x, ASSUME(quantified), theorem)
