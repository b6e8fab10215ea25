"""The derived rule that proves one quantified Boolean formula from others.

To prove G from F, open F with SPEC and CHOOSE, and close G with GEN and EXISTS. The proof is given
F's existentials and G's universals. It must choose F's universals and G's existentials, and each
choice is a definition `x ⇔ t`. What is left is propositional: G's matrix follows from F's and the
definitions.

The two prefixes need not be alike. They are interleaved in any way that lets each definition read
only what has been given by then. Skolem functions are the case F = ⊤, and Herbrand functions the
case G = ⊥.
"""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import in_postorder
from derived.rules.assumptions import Assumptions
from derived.rules.elimination import ELIMINATE, FLAT
from derived.rules.text import public_rule
from derived.trusted.syntax.terms import free_variables
from kernel import (
    ASSUME,
    CHOOSE,
    CUT,
    DISCH,
    EXISTS,
    GEN,
    MP,
    SPEC,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    as_quantified,
    equals,
    occurring,
)

_CONCLUSION = 0  # its index among the formulas, which the premises follow


@public_rule
def QBF_IMPLIES(
    premise: Term, conclusion: Term, definitions: Mapping[Var, Term], theorem: Theorem
) -> Theorem:
    """Prove one prenex formula from another, given that its matrix follows under definitions.

        x1 ⇔ t1, …, xn ⇔ tn, φ ⊢ ψ
        ──────────────────────────
           ⊢ (Π. φ) ⇒ (Σ. ψ)

    Each xi is a universal of the prefix Π, an existential of the prefix Σ, or a fresh variable.
    The prefixes have no variable in common. It must be possible to interleave them so that each
    definition reads, perhaps through others, only earlier existentials of Π and universals of Σ.

    >>> x, y, u, v = map(Var, "xyuv")
    >>> F, G = parse("∃x. ∀y. x ∨ y"), parse("∀v. ∃u. u ∨ v")
    >>> matrices = TAUT(disj(u, v), [equals(y, v), equals(u, x), disj(x, y)])
    >>> QBF_IMPLIES(F, G, {y: v, u: x}, matrices)
    ⊢ (∃x. ∀y. x ∨ y) ⇒ ∀v. ∃u. u ∨ v
    """
    witnesses = Witnesses([premise], conclusion, definitions)
    return DISCH(premise, witnesses.IMPLY(CUT([witnesses[x] for x in definitions], theorem)))


class _Binding(NamedTuple):
    """Adjacent quantifiers of one formula that are put on together."""

    side: int
    """The formula's index."""
    quantified: dict[Var, Term]
    """For each variable, outermost first, the subformula that begins with its quantifier."""


class Witnesses:
    """Definitions for the universals of the `premises` and the existentials of the `conclusion`.

    The conditions are those of `QBF_IMPLIES`. Free variables may be read by any definition, and a
    variable with no definition is its own witness. `IMPLY` can be called once.
    """

    def __init__(
        self, premises: Sequence[Term], conclusion: Term, definitions: Mapping[Var, Term]
    ) -> None:
        self._terms = definitions
        self._bindings: list[_Binding] = []
        self._bound: set[Var] = set()
        self._given: dict[Var, int] = {}  # the binding of each variable that is not ours to choose
        formulas = [conclusion, *premises]
        # The part of each formula that `IMPLY` has reached. At first that is the matrix.
        self._reached = [self._open(side, formula) for side, formula in enumerate(formulas)]
        for x in definitions:
            is_free = x not in self._bound and any(x in occurring(f) for f in formulas)
            if is_free or x in self._given:
                kinds = "a premise's universal, the conclusion's existential, nor fresh"
                raise RuleError(f"QBF_IMPLIES: {x} is defined, but is neither {kinds}")
        # The definitions by their variables and the bindings by their indices, outermost first.
        roots: list[Var | int] = [*range(len(self._bindings)), *definitions]
        self._order = in_postorder(roots, self._prerequisites, _circular)
        defined = [x for x in self._order if isinstance(x, Var)]
        self._places = {x: place for place, x in enumerate(defined)}
        self._equations = [equals(x, definitions[x]) for x in defined]
        self._assumed = Assumptions(self._equations, FLAT)

    def _open(self, side: int, formula: Term) -> Term:
        """Note the formula's quantifiers, and return its matrix.

        A block of given variables is one binding, so that the formulas seldom take turns.
        """
        given, in_block = "∀" if side == _CONCLUSION else "∃", False
        while parts := as_quantified("∃", formula) or as_quantified("∀", formula):
            x, is_given = parts[0], as_quantified(given, formula) is not None
            if x in self._bound:
                raise RuleError(f"QBF_IMPLIES: {x} is bound twice: rename it in one of the places")
            self._bound.add(x)
            if not (is_given and in_block):
                self._bindings.append(_Binding(side, {}))
            self._bindings[-1].quantified[x] = formula
            if is_given:
                self._given[x] = len(self._bindings) - 1
            formula, in_block = parts[1], is_given
        return formula

    def _prerequisites(self, node: Var | int) -> list[Var | int]:
        """Return the definitions and bindings that must be further out than this one."""
        if isinstance(node, Var):
            term = self._terms[node]
            reads = free_variables(term) if term.has_binder else occurring(term)
            ordered = sorted(reads, key=attrgetter("name"))
            return [self._given.get(v, v) for v in ordered if v in self._given or v in self._terms]
        side, quantified = self._bindings[node]
        previous = [node - 1] if node and self._bindings[node - 1].side == side else []
        return [*previous, *filter(self._terms.__contains__, quantified)]

    def __getitem__(self, x: Var) -> Theorem:
        """Return `D ⊢ x ⇔ t`, where D is the definitions, or just this one."""
        return self._assumed[self._places[x]]

    def IMPLY(self, theorem: Theorem) -> Theorem:
        """From `D, φ1, …, φk ⊢ ψ` about the matrices, derive `F1, …, Fk ⊢ G`."""
        if not alpha_equal(theorem.conclusion, matrix := self._reached[_CONCLUSION]):
            raise RuleError(f"QBF_IMPLIES: the theorem must prove the matrix {matrix}")
        with phase(Phase.ELIMINATE_HYPOTHESES) as progress:
            for node in progress.over(self._order[::-1]):
                if isinstance(node, Var):
                    theorem = self._assumed.SEPARATE_LAST(theorem)
                    if self._equations.pop() in theorem.hypotheses:
                        theorem = ELIMINATE(node, self._terms[node], theorem)
                else:
                    theorem = self._BIND(self._bindings[node], theorem)
        return theorem

    def _BIND(self, binding: _Binding, theorem: Theorem) -> Theorem:
        """Put the binding's quantifiers on the conclusion, or on one of the hypotheses."""
        side, quantified = binding
        x, outermost = next(iter(quantified.items()))
        self._reached[side] = outermost
        if x not in self._given and side == _CONCLUSION:
            return EXISTS(outermost, x, theorem)
        if x not in self._given:
            return CUT([SPEC(x, ASSUME(outermost))], theorem)
        if side == _CONCLUSION:
            for x in reversed(quantified):
                theorem = GEN(x, theorem)
            return theorem
        # CHOOSE compares its formula with each hypothesis up to bound names, which would be
        # quadratic. So the other premises wait in the conclusion.
        others = [p for k, p in enumerate(self._reached) if k not in (_CONCLUSION, side)]
        for other in others:
            theorem = DISCH(other, theorem)
        for x, existence in reversed(quantified.items()):
            theorem = CHOOSE(x, ASSUME(existence), theorem)
        for other in reversed(others):
            theorem = MP(theorem, ASSUME(other))
        return theorem


def _circular(nodes: list[Var | int]) -> RuleError:
    names = ", ".join([str(x) for x in nodes if isinstance(x, Var)][:10])
    cause = "read each other, or variables that are given too late"
    return RuleError(f"QBF_IMPLIES: the definitions of {names} {cause}")
