"""Turn a refutation by the first-order search into a theorem, by way of its ground instances.

Going back from the empty clause gives a ground instance of each clause that was used. Each of
these is a propositional consequence of the facts and of some small lemmas: instances of quantified
formulas, and uses of equations. A Skolem term becomes a new variable v, under the hypothesis
`(∃x. p) ⇒ p[v/x]`. The SAT solver refutes the whole, and CHOOSE then takes each such hypothesis
away, the latest first, for no earlier one mentions its variable.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import cast

from derived.host.limits import check_time
from derived.rewriting.matching import left_side
from derived.rules.connectives import LIST_CONJ
from derived.rules.equality import SYM, substituted
from derived.rules.lemmas import trial
from derived.rules.quantifiers import LEIBNIZ
from derived.rules.witnesses import DRINKER, INSTANCE, witness_property
from derived.syntax.names import Names
from derived.trusted.errors import InternalError
from kernel import (
    ASSUME,
    BOOL,
    CHOOSE,
    DEDUCT_ANTISYM,
    DISCH,
    FALSE,
    MP,
    REFL,
    Abs,
    App,
    Term,
    Theorem,
    Type,
    Var,
    conjunction,
    implies,
)
from sat_replay.counterexample import CounterexampleError
from sat_replay.provers.first_order.clauses import HOLE, Clause, Symbol
from sat_replay.provers.first_order.terms import (
    Substitution,
    Tree,
    dereferenced,
    instance,
    replaced,
    variables,
)
from sat_replay.provers.tautology import prove_by_sat

_ANY = -1  # stands for a variable that the refutation leaves open: any value will do


def REFUTE_INSTANCES(facts: Sequence[Theorem], symbols: Sequence[Symbol], empty: Clause) -> Theorem:
    """`Γ ⊢ ⊥`, from the facts and the empty clause that the search has derived from them."""
    lemmas = _Lemmas(
        symbols, Names(*(t for fact in facts for t in (fact.conclusion, *fact.hypotheses)))
    )
    stack: list[tuple[Clause, Substitution]] = [(empty, {})]
    seen = set()
    while stack:
        check_time()
        clause, values = stack.pop()
        if (key := (clause, *sorted(values.items()))) not in seen:
            seen.add(key)
            stack += lemmas.justify(clause, values)
    known = [*facts, *lemmas.proved.values()]
    claim = implies(conjunction([theorem.conclusion for theorem in known]), FALSE)
    try:
        theorem = MP(prove_by_sat(claim), LIST_CONJ(known))
    except CounterexampleError:
        raise InternalError("the first-order search has found a wrong proof") from None
    for v, existence in reversed(lemmas.witnesses.values()):
        theorem = CHOOSE(v, existence, theorem)
    return theorem


class _Lemmas:
    """Collects the lemmas that make the ground inferences of a refutation propositional."""

    def __init__(self, symbols: Sequence[Symbol], names: Names) -> None:
        self.proved: dict[Hashable, Theorem] = {}
        self.witnesses: dict[Hashable, tuple[Var, Theorem]] = {}
        self._symbols, self._names = symbols, names
        self._skolems = {k for k, symbol in enumerate(symbols) if symbol.kind == "skolem"}
        self._terms: dict[tuple[Tree, Type], Term] = {}

    def justify(
        self, clause: Clause, values: Substitution
    ) -> Iterator[tuple[Clause, Substitution]]:
        """Prove the lemmas for one ground inference, and yield the instances of its premises."""
        own = {old: values.get(new, _ANY) for old, new in clause.renaming.items()}

        def ground(term: Tree) -> Tree:
            return instance(term, {x: own.get(x, _ANY) for x in variables(term) if x != HOLE})

        for _, atom in clause.literals:
            self._equality(instance(atom, {x: values.get(x, _ANY) for x in variables(atom)}))
        for formula, outer, value in clause.quantifiers:
            closed = self._filled(formula, {x: ground(term) for x, term in outer.items()})
            if value is None:
                self._witness(closed)
            else:
                t = self._term(ground(value), _bound(formula).type)
                self.proved[closed, t] = INSTANCE(closed, t)
        for atoms, equations in clause.rewritings:
            for atom in atoms:
                for equality, left, right in equations:
                    context = (
                        atom if HOLE in atom[1:] else replaced(atom, left, HOLE, self._skolems)
                    )
                    if HOLE in variables(context):
                        self._leibniz(ground(context), ground((equality, left, right)))
                        atom = instance(context, {HOLE: right})
        for parent, theta, shift in clause.premises:
            images = {
                x: theta[x] if shift is None else dereferenced(x + shift, theta)
                for x in parent.renaming.values()
            }
            yield parent, {x: ground(term) for x, term in images.items()}

    def _leibniz(self, context: Tree, equation: Tree) -> None:
        """`⊢ s = t ⇒ (p[s] ⇔ p[t])`"""
        if (context, equation) not in self.proved:
            stated = self._term(equation, BOOL)
            hole = cast(Var, self._term(HOLE, left_side(stated).type))
            same = LEIBNIZ([hole], self._term(context, BOOL), [ASSUME(stated)])
            self.proved[context, equation] = DISCH(stated, same)
            for atom in equation, *(instance(context, {HOLE: side}) for side in equation[1:]):
                self._equality(atom)

    def _equality(self, atom: Tree) -> None:
        """`⊢ t = t` or `⊢ s = t ⇔ t = s`, if the atom is an equation."""
        if self._symbols[atom[0]].kind == "equality" and atom not in self.proved:
            stated = self._term(atom, BOOL)
            converse = SYM(ASSUME(stated))
            self.proved[atom] = (
                REFL(left_side(stated))
                if atom[1] == atom[2]
                else DEDUCT_ANTISYM(SYM(ASSUME(converse.conclusion)), converse)
            )

    def _witness(self, formula: Term) -> Var:
        """Return the variable that stands for the Skolem term of a closed quantified formula."""
        if formula not in self.witnesses:
            v = self._names.fresh(_bound(formula).name, _bound(formula).type)
            self.witnesses[formula] = v, (existence := DRINKER(formula, v))
            self.proved[formula] = ASSUME(witness_property(existence))
        return self.witnesses[formula][0]

    def _term(self, tree: Tree, kind: Type) -> Term:
        """Translate a ground term of the search to a term of the logic with this type."""
        if (tree, kind) not in self._terms:
            if type(tree) is int:
                term: Term = self._names.fresh("any", kind)
            else:
                symbol = self._symbols[tree[0]]
                term = self._filled(
                    symbol.term, dict(zip(symbol.parameters, tree[1:], strict=True))
                )
                term = self._witness(term) if symbol.kind == "skolem" else term
            self._terms[tree, kind] = term
        return self._terms[tree, kind]

    def _filled(self, term: Term, trees: dict[Var, Tree]) -> Term:
        """Substitute ground terms of the search for variables of a term of the logic."""
        values = {x: self._term(tree, x.type) for x, tree in trees.items()}
        with trial():
            return substituted(values, term)


def _bound(formula: Term) -> Var:
    return cast(Abs, cast(App, formula).argument).variable
