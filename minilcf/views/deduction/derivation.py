"""Turn a recording into a tree of a textbook's rules, in which automation is a single step.

The kernel's proof has detours that a textbook's lacks. INST is pushed up to the leaves, and an
implication that is introduced only to be eliminated becomes a cut.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, cast

import attrs

from derived.automation.predicates import RULE_INDUCT_TAC
from derived.host.limits import check_time
from derived.rewriting import matching
from derived.rules import connectives, equality, quantifiers
from derived.rules.equality import substituted
from derived.saved.keeping import theorems_in
from derived.tactics import applying, basic, induction, rewriting
from derived.tactics.goals import VALID
from derived.theories.constructors import exhaustive
from derived.trusted.graphs import postorder
from derived.trusted.syntax.locales import Locale
from derived.trusted.syntax.terms import as_negation, expect_binary
from derived.trusted.trampoline import Recursive, run
from kernel import CUT, EQ_MP, MP, Abs, App, Term, Theorem, Var, as_binary, neg
from minilcf.recording import Recording, Step
from minilcf.rules import ASSUME, CCONTR, CHOOSE, DISCH, EXISTS, GEN, INST, REFL, SPEC
from minilcf.views.tables.outline import is_tactic

# Two nodes that get no line: a hypothesis, and lemmas followed by the proof that assumes them.
ASSUMED, WITH_LEMMAS = "assumed", "with lemmas"

# The textbook's name for each rule, and for those whose premises are subproofs.
_RULES: dict[object, str] = {
    connectives.CONJ: "∧i",
    connectives.CONJUNCT1: "∧e₁",
    connectives.CONJUNCT2: "∧e₂",
    connectives.DISJ1: "∨i₁",
    connectives.DISJ2: "∨i₂",
    connectives.NOT_ELIM: "¬e",
    connectives.CONTR: "⊥e",
    connectives.NOT_NOT_ELIM: "¬¬e",
    connectives.EXCLUDED_MIDDLE: "LEM",
    connectives.IFF_INTRO: "↔i",
    connectives.TRUTH: "⊤i",
    equality.SYM: "symmetry",
    equality.TRANS: "transitivity",
    SPEC: "∀e",
    EXISTS: "∃i",
    REFL: "=i",
    MP: "→e",
    EQ_MP: "↔e",
}
_BOXED: dict[object, str] = {
    DISCH: "→i",
    CCONTR: "PBC",
    GEN: "∀i",
    CHOOSE: "∃e",
    connectives.NOT_INTRO: "¬i",
    connectives.DISJ_CASES: "∨e",
    induction.INDUCTION: "induction",
}
# These are shown as the rules that they call. Any other tactic or rule is one automatic step.
_UNFOLDED: set[object] = {
    basic.ACCEPT_TAC, basic.REFL_TAC, basic.ASSUMPTION_TAC, basic.CONTRADICTION_TAC, basic.CONJ_TAC,
    basic.DISJ1_TAC, basic.DISJ2_TAC, basic.DISCH_TAC, basic.EQ_TAC, basic.GEN_TAC, basic.MP_TAC,
    basic.EXISTS_TAC, basic.STRIP_TAC, basic.CCONTR_TAC, basic.ASSUME_TAC, basic.SUBGOAL_TAC,
    basic.SPECIALISE_TAC, basic.STRIP_ASSUME_TAC, applying.APPLY_TAC, applying.MP_ALL,
    induction.CASES_TAC, induction.INDUCT_TAC, RULE_INDUCT_TAC, VALID, applying.SPEC_EACH,
    equality.ALPHA, connectives.ADD_ASSUM, connectives.UNDISCH, connectives.LIST_CONJ,
    matching.SPECL, matching.SPEC_ALL, matching.MATCH_MP, matching.Match.INSTANTIATE,
    quantifiers.BIND_HYPOTHESIS, quantifiers.BIND_CONCLUSION,
}  # fmt: skip
_AUTOMATIC: dict[object, str] = {
    induction.SUBST: "=e",
    quantifiers.LEIBNIZ: "=e",
    exhaustive: "cases",
}
_REWRITING = rewriting.CONV_TAC, rewriting.RW_TAC, rewriting.REWRITE_TAC, rewriting.ASM_REWRITE_TAC
Substitution = Mapping[Var, Term]


@attrs.frozen(eq=False)
class Node:
    """One application of a rule, with the proofs of its premises."""

    rule: str
    conclusion: Term
    premises: Sequence["Node | Box"] = ()
    theorems: Sequence[str] = ()
    """The names of the theory's theorems that the step cites."""
    inside: Sequence[Step] = ()
    """The inferences of an automatic step."""


class Box(NamedTuple):
    """A subproof, with its assumption or its new variable or both."""

    assumption: Term | None
    variable: Var | None
    proof: Node


def derivation(recording: Recording, theorem: Theorem, theory: Locale | None) -> Node:
    """Return the tree for a recorded theorem. Hypotheses of `theory` are cited by name."""
    return run(_Reader(recording, theory).node(theorem, {}))


def _candidates(inference: Step) -> list[Step]:
    """Return the steps that could be the line for an inference, outermost first.

    They are the groups around it that are not unfolded, and last the inference itself. For an MP
    within CONJ within CONJ_TAC, that is CONJ and then MP.
    """
    groups = reversed([*inference.enclosing()])
    return [*(group for group in groups if group.rule not in _UNFOLDED), inference]


class _Reader:
    """Builds the nodes for a recording's theorems, once for each theorem and substitution."""

    def __init__(self, recording: Recording, theory: Locale | None) -> None:
        self._origins, self._theory = recording._origins, theory
        self._axioms = theory.hypotheses if theory else frozenset()
        self._done: dict[tuple[Theorem, frozenset[tuple[Var, Term]]], Node] = {}

    def node(self, theorem: Theorem, theta: Substitution) -> Recursive[Node]:
        """Return the tree for a theorem, with `theta` applied to all its formulas."""
        if (key := (theorem, frozenset(theta.items()))) not in self._done:
            self._done[key] = yield from self._new_node(theorem, theta)
        return self._done[key]

    def _new_node(self, theorem: Theorem, theta: Substitution) -> Recursive[Node]:
        check_time()
        conclusion = substituted(theta, theorem.conclusion) if theta else theorem.conclusion
        origin = self._origins.get(theorem)
        if origin is None or (
            origin.kind == "given" and theorem.hypotheses != {theorem.conclusion}
        ):
            own = self._assumptions(theorem.hypotheses, theta)
            return Node("theorem", conclusion, own, self._names([theorem]))
        if origin.kind == "given" or origin.rule is ASSUME:
            if theorem.conclusion in self._axioms:
                return Node("axiom", conclusion, (), self._names([theorem]))
            return Node(ASSUMED, conclusion)
        for step in _candidates(origin):
            found = step.theorem is theorem and (yield from self._rule(step, conclusion, theta))
            if found := found or (yield from self._automatic(origin, step, conclusion, theta)):
                break
        return cast(Node, found)

    def _rule(self, step: Step, conclusion: Term, theta: Substitution) -> Recursive[Node | None]:
        """Return the node for a step by one of the textbook's rules, or None for any other step."""
        rule, given = step.rule, list(theorems_in(step.arguments))
        if rule is INST:
            inner = {x: substituted(theta, t) for x, t in step.arguments[0].items()}
            return cast(Node, (yield self.node(given[0], {**theta, **inner})))
        if rule is EQ_MP and step.uses[0].rule is REFL:  # it only renames bound variables
            return cast(Node, (yield self.node(given[1], theta)))
        if rule not in (*_RULES, *_BOXED, CUT):
            return None
        if rule in (GEN, CHOOSE):
            theta = {x: t for x, t in theta.items() if x is not step.arguments[0]}
        if rule is induction.INDUCTION:
            given = given[1:]  # the induction principle gets no line
        premises = []
        for premise in given:
            premises.append((yield self.node(premise, theta)))
        if rule is CUT:
            return Node(WITH_LEMMAS, conclusion, [*premises[-2::-1], premises[-1]])
        if rule is MP:
            return _modus_ponens(premises[0], premises[1], conclusion)
        if rule in _BOXED:
            return Node(_BOXED[rule], conclusion, _boxed(step, conclusion, premises))
        return Node(_RULES[rule], conclusion, premises)

    def _automatic(
        self, origin: Step, group: Step, conclusion: Term, theta: Substitution
    ) -> Recursive[Node | None]:
        """Return one node for all of `group`, citing its given theorems and used hypotheses.

        Return None if the group discharges a hypothesis, which a single line cannot show.
        """
        handed = set(theorems_in(group.arguments)) - {origin.theorem}
        reached = postorder(origin, lambda step: () if step.theorem in handed else step.uses)
        given = (step.theorem for step in reached if step.theorem in handed)
        if group is not origin and any(t.hypotheses - origin.theorem.hypotheses for t in given):
            return None
        inside = [step for step in reached if step.theorem not in handed]
        leaves = [step.theorem for step in inside if step.kind == "given" or step.rule is ASSUME]
        used = origin.theorem.hypotheses & {h for leaf in leaves for h in leaf.hypotheses}
        premises = self._assumptions(used, theta)
        for step in reached:
            if step.theorem in handed and not _is_reflexive(step.theorem.conclusion):
                premises.append((yield self.node(step.theorem, theta)))
        named = [leaf for leaf in leaves if not self._origins[leaf].within("lemma")]
        names = [name for name in self._names(named) if name]
        inferences = sorted((s for s in inside if s.kind != "given"), key=lambda s: s.number)
        return Node(_automatic_name(group, inside), conclusion, premises, names, inferences)

    def _assumptions(self, hypotheses: frozenset[Term], theta: Substitution) -> list[Node | Box]:
        own = sorted(hypotheses - self._axioms, key=repr)
        return [Node(ASSUMED, substituted(theta, hypothesis)) for hypothesis in own]

    def _names(self, theorems: Sequence[Theorem]) -> list[str]:
        names = (self._theory.name_of(theorem) for theorem in theorems) if self._theory else ()
        return list(dict.fromkeys(filter(None, names)))


def _automatic_name(group: Step, inside: Sequence[Step]) -> str:
    """Return the name of an automatic step. Rewriting is named after any tactic that fed it."""
    if group.rule not in _REWRITING:
        return _AUTOMATIC.get(group.rule, group.name)
    outermost = (_candidates(step)[0] for step in inside if not step.within("lemma"))
    others = (step.name for step in outermost if is_tactic(step) and step.rule not in _REWRITING)
    return next(others, "rewriting")


def _modus_ponens(implication: Node, antecedent: Node, conclusion: Term) -> Node:
    """Return the node for →e, or a cut if the implication has only just been introduced."""
    *earlier, last = implication.premises or [implication]
    if implication.rule == WITH_LEMMAS:
        return Node(
            WITH_LEMMAS,
            conclusion,
            [*earlier, _modus_ponens(cast(Node, last), antecedent, conclusion)],
        )
    if implication.rule == _BOXED[DISCH]:
        return Node(WITH_LEMMAS, conclusion, [antecedent, cast(Box, last).proof])
    return Node(_RULES[MP], conclusion, [implication, antecedent])


def _boxed(step: Step, conclusion: Term, premises: list[Node]) -> list[Node | Box]:
    """Return the premises of a rule that has subproofs, with each subproof in its box."""
    first, *others = premises
    if step.rule is DISCH:
        return [Box(expect_binary(step.name, "⇒", conclusion)[0], None, first)]
    if step.rule is connectives.NOT_INTRO:
        return [Box(as_negation(conclusion), None, first)]
    if step.rule is CCONTR:
        return [Box(neg(conclusion), None, first)]
    if step.rule is GEN:
        return [Box(None, step.arguments[0], first)]
    if step.rule is CHOOSE:
        y, binder = step.arguments[0], cast(Abs, cast(App, first.conclusion).argument)
        return [first, Box(substituted({binder.variable: y}, binder.body), y, others[0])]
    if step.rule is connectives.DISJ_CASES:
        cases = zip(expect_binary(step.name, "∨", first.conclusion), others, strict=True)
        return [first, *(Box(case, None, proof) for case, proof in cases)]
    return list(_conjuncts(first))  # the cases of an induction


def _conjuncts(node: Node) -> Iterator[Node]:
    """Yield the proofs that a nest of ∧i joins."""
    while node.rule == _RULES[connectives.CONJ]:
        yield cast(Node, node.premises[0])
        node = cast(Node, node.premises[1])
    yield node


def _is_reflexive(term: Term) -> bool:
    return len(set(as_binary("=", term) or ())) == 1
