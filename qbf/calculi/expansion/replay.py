"""Replay an expansion proof in the kernel, without ever copying the matrix.

Each node of the tree has a *statement*: there are values for its existentials such that its
children's statements hold, or at a leaf its axioms. It mentions no universal. In the first half
each is proved from the formula, leaves first and in the formula's own variables. In the second half
the root's is taken apart with a name for each copy, and the SAT proof refutes the axioms.
"""

from functools import cached_property, reduce
from typing import cast

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.assumptions import Assumptions
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ, NOT_INTRO, TRUTH
from derived.rules.equality import ALPHA
from derived.rules.quantifiers import BIND_CONCLUSION, BIND_HYPOTHESIS
from derived.rules.resolution import CLAUSE
from derived.trusted.builders import Literals, Prefix, block, quantified
from derived.trusted.errors import InputError
from derived.trusted.trampoline import Recursive, run
from kernel import (
    ASSUME,
    CHOOSE,
    CUT,
    DISCH,
    FALSE,
    INST,
    MP,
    SPEC,
    TRUE,
    Term,
    Theorem,
    Var,
    as_quantified,
    conjunction,
    implies,
    neg,
)
from qbf.calculi.expansion.tree import Node, Tree
from qbf.certificates.expansion import ExpansionProof
from qbf.certificates.strategy import Strategy
from sat_replay.naming import naming
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.trimming import refutation_from
from sat_replay.replay.refutation import REPLAY
from sat_replay.trusted.formula import Formula

_Names = dict[int, Node]
"""The nodes whose copies stand for these variables. Any other variable stands for itself."""


def replay_expansion(formula: Formula, proof: ExpansionProof, all_steps: bool = False) -> Theorem:
    """Return `⊢ ¬ψ`. With `all_steps`, the axioms that the SAT proof does not use are checked."""
    clauses, tree = [axiom.literals for axiom in proof.axioms], Tree(formula, proof)
    if all_steps:
        whole_tree = Tree(formula, proof)
        for index in range(len(clauses)):
            whole_tree.add(index)
    with naming({}):  # the SAT proof speaks of copies
        refutation = refutation_from(proof.trace, clauses, all_steps)
    with phase(Phase.CHECK_AXIOMS) as progress:
        for index in progress.over(refutation.core):
            tree.add(index)
    expansion = _Expansion(formula, proof, tree)
    with naming({}):
        contradiction = REPLAY(refutation, clauses, Literals(expansion.atom), expansion.PREMISE)
        if not contradiction.hypotheses <= expansion.hypotheses:
            raise_first_fault(refutation, clauses)
    with phase(Phase.EXPAND_UNIVERSALS):
        contradiction, _ = run(expansion.NAME_COPIES(tree.root, {}, contradiction))
        return NOT_INTRO(
            formula.term, CUT([run(expansion.INSTANTIATE(tree.root, 0))], contradiction)
        )


def no_strategy(formula: Formula, proof: ExpansionProof, all_steps: bool = False) -> Strategy:
    """Refuse to extract a strategy, which this calculus does not do."""
    raise InputError(
        "no strategy is extracted from an expansion proof: use a resolution or QRAT proof"
    )


class _Expansion:
    """The terms and derivations for one proof's tree of assignments."""

    def __init__(self, formula: Formula, proof: ExpansionProof, tree: Tree) -> None:
        self._formula = formula
        self._proof = proof
        self._tree = tree
        self._clauses = Conjuncts(ASSUME(formula.matrix), len(formula.clauses))
        self._variables: dict[tuple[int, Node | None], Var] = {}
        self._sequents: dict[int, Theorem] = {}
        self._leaves: dict[Node, _Names] = {}
        run(self._find_leaves(tree.root, {}))
        bodies = [run(self._body(leaf, names)) for leaf, names in self._leaves.items()]
        self._assumed = Assumptions(bodies)
        self._axioms = {
            leaf: Conjuncts(self._assumed[k], len(leaf.axioms))
            for k, leaf in enumerate(self._leaves)
        }
        self._positions = {
            leaf: {index: k for k, index in enumerate(leaf.axioms)} for leaf in self._leaves
        }
        self.hypotheses = self._assumed[0].hypotheses

    # Terms

    def _variable(self, variable: int, node: Node | None) -> Var:
        """Return the node's copy of an existential. With no node or the root, it is itself."""
        if (found := self._variables.get((variable, node))) is None:
            found = self._formula.variable(variable)
            if node and node.number:
                found = self._formula.fresh(f"{found.name}^{node.number}")
            self._variables[variable, node] = found
        return found

    def atom(self, copy: int) -> Term:
        """Return the term for a variable of the SAT proof: a copy, or one new in a RAT step."""
        if copy not in self._tree.homes:
            return self._formula.fresh(f"new{copy}")
        return self._variable(self._proof.copies[copy].variable, self._tree.homes[copy])

    def _denials(self, index: int, names: _Names) -> list[Term]:
        """Return the complements of a clause's existential literals."""
        literals = (
            a
            for a in dict.fromkeys(self._formula.clauses[index])
            if abs(a) not in self._formula.universals
        )
        return [
            neg(self._variable(a, names.get(a))) if a > 0 else self._variable(-a, names.get(-a))
            for a in literals
        ]

    def _prefix(self, node: Node, names: _Names) -> Prefix:
        ordered = sorted(node.variables, key=self._order.__getitem__)
        return block("∃", [self._variable(v, names.get(v)) for v in ordered])

    @cached_property
    def _order(self) -> dict[int, int]:
        return {v: k for k, v in enumerate(self._formula.level)}

    def _body(self, node: Node, names: _Names) -> Recursive[Term]:
        """Return a node's statement less its own quantifiers. An axiom is `~l1 ⇒ … ⇒ ~ln ⇒ ⊥`."""
        parts = [
            reduce(lambda rest, a: implies(a, rest), self._denials(index, names), cast(Term, FALSE))
            for index in node.axioms
        ]
        for child in node.children.values():
            parts.append(quantified(self._prefix(child, names), (yield self._body(child, names))))
        return conjunction(parts)

    def _find_leaves(self, node: Node, outer: _Names) -> Recursive[None]:
        """Note for each leaf below the node which copies its existentials have."""
        names = outer | dict.fromkeys(node.variables, node)
        if not node.children:
            self._leaves[node] = names
        for child in node.children.values():
            yield self._find_leaves(child, names)

    # From the formula to the root's statement

    def INSTANTIATE(self, node: Node, round: int) -> Recursive[Theorem]:
        """Derive the node's statement, from the formula inside its universals and their values."""
        parts = [*map(self._AXIOM, node.axioms)]
        for true, child in node.children.items():
            theorem = yield self.INSTANTIATE(child, round + 1)
            universals = self._tree.rounds[round + 1][0]
            play = {self._formula.variable(v): v in true for v in universals}
            parts.append(self._PLAY(play, theorem))
        theorem = LIST_CONJ(parts)
        for v in reversed(self._tree.rounds[round][1]):
            x = self._formula.variable(v)
            if v in node.variables:
                theorem = BIND_CONCLUSION([("∃", x)], theorem)
            theorem = CHOOSE(x, ASSUME(self._quantified[x]), theorem)
        return theorem

    def _PLAY(self, play: dict[Var, bool], theorem: Theorem) -> Theorem:
        """Quantify a block's universals in the hypothesis, and give them their values at once."""
        if not play:
            return theorem
        inside = ASSUME(self._quantified[next(iter(play))])
        for u in play:
            inside = SPEC(u, inside)
        assumed = theorem.hypotheses
        values = {
            u: TRUE if true else FALSE
            for u, true in play.items()
            if (u if true else neg(u)) in assumed
        }
        truths = [TRUTH(), NOT_INTRO(FALSE, ASSUME(FALSE))]
        return CUT(truths, INST(values, CUT([inside], theorem)))

    @cached_property
    def _quantified(self) -> dict[Var, Term]:
        """The part of the formula that opens with each variable's quantifier."""
        found, term = {}, self._formula.term
        while parts := as_quantified("∃", term) or as_quantified("∀", term):
            found[parts[0]], term = term, parts[1]
        return found

    def _AXIOM(self, index: int) -> Theorem:
        """Derive `φ, the complements of the clause's universal literals ⊢ axiom`."""
        if index not in self._sequents:
            theorem = CLAUSE(self._clauses[index], len(self._formula.clauses[index]))
            for denial in self._denials(index, {}):
                theorem = DISCH(denial, theorem)
            self._sequents[index] = theorem
        return self._sequents[index]

    # From the root's statement to ⊥

    def PREMISE(self, axiom: int) -> Theorem:
        """Derive an axiom in sequent form, from the leaves' statements about the copies."""
        leaf, index = self._tree.places[axiom]
        theorem = self._axioms[leaf][self._positions[leaf][index]]
        for denial in reversed(self._denials(index, self._leaves[leaf])):
            theorem = MP(theorem, ASSUME(denial))
        return theorem

    def NAME_COPIES(
        self, node: Node, outer: _Names, theorem: Theorem
    ) -> Recursive[tuple[Theorem, Term]]:
        """Replace the hypotheses of the leaves below a node by its statement. Return that too."""
        names = outer | dict.fromkeys(node.variables, node)
        body = yield self._body(node, names)
        if not node.children:
            theorem = self._assumed.SEPARATE_LAST(theorem)
        statements = Conjuncts(ASSUME(body), len(node.children))
        for k, child in reversed([*enumerate(node.children.values())]):
            theorem, named = yield self.NAME_COPIES(child, names, theorem)
            theorem = CUT([ALPHA(named, statements[k])], theorem)
        prefix = self._prefix(node, names)
        return BIND_HYPOTHESIS(prefix, body, theorem), quantified(prefix, body)
