"""Flatten a tree of ∧ over trees of ∨ into a list of clauses, in linear time.

∧ and ∨ are treated alike. A conjunction holds just if its leaves do, and a disjunction fails just
if its leaves do. Each direction is one CUT, with one small lemma for each node.
"""

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.connectives import NOT_ELIM, NOT_INTRO, TRUTH
from derived.rules.lemmas import lemma
from derived.rules.schemas import A, B, Schema
from kernel import (
    ASSUME,
    CCONTR,
    CUT,
    DEDUCT_ANTISYM,
    FALSE,
    TRUE,
    Term,
    Theorem,
    as_binary,
    conj,
    conjunction,
    disj,
    disjunction,
    neg,
)

_JOINING = {"∧": Schema([A, B], conj(A, B)), "∨": Schema([neg(A), neg(B)], neg(disj(A, B)))}
_HALVES = {
    "∧": [Schema([conj(A, B)], side) for side in (A, B)],
    "∨": [Schema([neg(disj(A, B))], neg(side)) for side in (A, B)],
}


class _Tree:
    """The distinct leaves of a tree of ∧ or of ∨, from left to right, and its inner nodes."""

    def __init__(self, operator: str, root: Term) -> None:
        self.root = root
        self.leaves: list[Term] = []
        self._operator = operator
        self._nodes: list[tuple[Term, Term]] = []  # each after those below it
        seen = set()
        stack: list[Term | tuple[Term, Term]] = [root]
        while stack:
            top = stack.pop()
            if isinstance(top, tuple):
                self._nodes.append(top)
            elif top not in seen:
                seen.add(top)
                if parts := as_binary(operator, top):
                    stack += parts, parts[1], parts[0]
                else:
                    self.leaves.append(top)

    def from_leaves(self) -> list[Theorem]:
        """Return the lemmas with which CUT replaces the root, as a hypothesis, by the leaves."""
        return list(map(_JOINING[self._operator], reversed(self._nodes)))

    def from_root(self) -> list[Theorem]:
        """Return the lemmas with which CUT replaces the leaves, as hypotheses, by the root."""
        return [half(node) for node in self._nodes for half in _HALVES[self._operator]]


def FLATTEN(term: Term) -> Theorem:
    """`⊢ term ⇔ C1 ∧ … ∧ Cn`. Repeats, the literal ⊥ and clauses that are always true are dropped.

    >>> FLATTEN(parse("((p ∨ q) ∨ p) ∧ (r ∨ ¬r)"))
    ⊢ ((p ∨ q) ∨ p) ∧ (r ∨ ¬r) ⇔ p ∨ q
    """
    tree = _Tree("∧", term)
    clauses: dict[Term, None] = {}
    forward, backward = [TRUTH()], []
    with phase(Phase.CONVERT_TO_CNF) as progress:
        for leaf in progress.over(tree.leaves):
            nested = _Tree("∨", leaf)
            if proof := _TAUTOLOGY(nested):
                backward.append(proof)
                continue
            flat = disjunction([literal for literal in nested.leaves if literal is not FALSE])
            clauses[flat] = None
            if flat is not leaf:
                forward.append(_SUBSUMES(nested, listed := _Tree("∨", flat)))
                backward.append(_SUBSUMES(listed, nested))
        result = _Tree("∧", conjunction(list(clauses)))
        return DEDUCT_ANTISYM(
            CUT([*tree.from_leaves(), *backward, *result.from_root()], ASSUME(term)),
            CUT([*result.from_leaves(), *forward, *tree.from_root()], ASSUME(result.root)),
        )


def _SUBSUMES(first: _Tree, second: _Tree) -> Theorem:
    """`first ⊢ second`, for disjunctions. Each leaf of the first is ⊥ or a leaf of the second."""
    denied = CUT([*first.from_leaves(), _not_false(), *second.from_root()], ASSUME(neg(first.root)))
    return CCONTR(second.root, NOT_ELIM(denied, ASSUME(first.root)))


def _TAUTOLOGY(clause: _Tree) -> Theorem | None:
    """`⊢ clause`, if it has the leaf ⊤ or a complementary pair."""
    leaves = set(clause.leaves)
    for leaf in clause.leaves:
        if leaf is TRUE or neg(leaf) in leaves:
            true = TRUTH() if leaf is TRUE else ASSUME(neg(leaf))
            absurd = NOT_ELIM(ASSUME(neg(true.conclusion)), true)
            return CCONTR(clause.root, CUT(clause.from_root(), absurd))
    return None


@lemma
def _not_false() -> Theorem:
    return NOT_INTRO(FALSE, ASSUME(FALSE))
