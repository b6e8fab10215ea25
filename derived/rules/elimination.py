"""Hypothesis elimination: from a theorem about a matrix under definitions, to the quantified one.

This is Section 4.3 of [KW11]. To prove
`Q1 x1 … Qn xn. φ`, give each existential a definition `x ⇔ t`, with further definitions for the
parts of t, and prove φ from those. Then go from the innermost quantifier outwards, adding
quantifiers and removing each definition once nothing else mentions its variable. To refute the
formula, define the universals instead.

Past a handful, the definitions are kept as `Assumptions` in the order of their elimination. That
makes the whole near-linear, where the paper is quadratic.
"""

from collections.abc import Callable, Mapping
from itertools import count

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.assumptions import Assumptions
from derived.rules.connectives import NOT_INTRO
from derived.rules.text import TypeHint
from derived.trusted.syntax.terms import free_variables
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
    equals,
    occurring,
)

FLAT = 16  # up to this many definitions are hypotheses of their own, as in the paper


@TypeHint("t", "x", lambda x: x.type).rule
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
    fresh ones, only variables that are free or bound further out. PROVE or REFUTE can be called
    once.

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
        while parts := as_quantified("∃", formula) or as_quantified("∀", formula):
            self._quantified[parts[0]] = formula
            formula = parts[1]
        self._order = self._outermost_first()
        defined = [x for x in self._order if x in definitions]
        self._places = {x: place for place, x in enumerate(defined)}
        self._equations = [equals(x, definitions[x]) for x in defined]
        self._assumed = Assumptions(self._equations, FLAT)

    def _outermost_first(self) -> list[Var]:
        """Order the variables by the prefix, each fresh one after the innermost that it reads."""
        if not self._terms:
            return list(self._quantified)
        position = dict(zip(self._quantified, count(1), strict=False))

        def innermost(x: Var) -> int:
            term = self._terms[x]
            reads = free_variables(term) if term.has_binder else occurring(term)
            for v in reads:
                if v not in position and v in self._terms:
                    raise RuleError(f"the definition of {x} reads {v}, which is not yet defined")
            return max((position.get(v, 0) for v in reads), default=0)

        for x in self._terms:
            if x not in self._quantified:
                position[x] = innermost(x)
        for x in self._terms:
            if x in self._quantified and innermost(x) >= position[x]:
                late = list(self._quantified)[innermost(x) - 1]
                raise RuleError(f"{x} reads {late}, which is not further out")
        return sorted(position, key=position.__getitem__)

    def __getitem__(self, x: Var) -> Theorem:
        """Return `D ⊢ x ⇔ t`, where D is the definitions, or just this one."""
        return self._assumed[self._places[x]]

    def PROVE(self, theorem: Theorem) -> Theorem:
        """From `D ⊢ φ`, derive `⊢ Q1 x1 … Qn xn. φ`.

        An undefined existential is its own witness.
        """
        return self._close(theorem, _introduce)

    def REFUTE(self, theorem: Theorem) -> Theorem:
        """From `D, φ ⊢ ⊥`, derive `⊢ ¬Q1 x1 … Qn xn. φ`."""
        return NOT_INTRO(self._formula, self._close(theorem, _assume))

    def _close(
        self, theorem: Theorem, quantify: Callable[[Var, Term, Theorem], Theorem]
    ) -> Theorem:
        """Add the quantifiers and eliminate the definitions, from the innermost outwards."""
        with phase(Phase.ELIMINATE_HYPOTHESES) as progress:
            for x in progress.over(self._order[::-1]):
                if x in self._quantified:
                    theorem = quantify(x, self._quantified[x], theorem)
                if x in self._terms:
                    theorem = self._assumed.SEPARATE_LAST(theorem)
                    if self._equations.pop() in theorem.hypotheses:
                        theorem = ELIMINATE(x, self._terms[x], theorem)
        return theorem


def _introduce(x: Var, quantified: Term, theorem: Theorem) -> Theorem:
    """Quantify the theorem's conclusion over x, so that it becomes `quantified`."""
    return GEN(x, theorem) if as_quantified("∀", quantified) else EXISTS(quantified, x, theorem)


def _assume(x: Var, quantified: Term, theorem: Theorem) -> Theorem:
    """Replace the hypothesis that is the body of `quantified` by `quantified` itself."""
    if as_quantified("∀", quantified):
        return CUT([SPEC(x, ASSUME(quantified))], theorem)
    return CHOOSE(x, ASSUME(quantified), theorem)
