"""From a recording to a tree of the textbook's rules. Automation stays one step of it.

The kernel's proof has detours that a textbook's lacks. INST is pushed up to the leaves, and an
implication that is introduced only to be eliminated becomes a cut.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, cast

import attrs

from derived.rules.equality import substituted
from derived.saved.keeping import theorems_in
from derived.trusted.graphs import postorder
from derived.trusted.syntax.locales import Locale
from derived.trusted.syntax.terms import as_negation, expect_binary
from derived.trusted.trampoline import Recursive, run
from kernel import Abs, App, Term, Theorem, Var, as_binary, neg
from minilcf.recording import Recording, Step

ASSUMED, CUT = "assumed", "cut"
_RULES = {"CONJ": "∧i", "CONJUNCT1": "∧e₁", "CONJUNCT2": "∧e₂", "DISJ1": "∨i₁", "DISJ2": "∨i₂"}
_RULES |= {"NOT_ELIM": "¬e", "CONTR": "⊥e", "NOT_NOT_ELIM": "¬¬e", "EXCLUDED_MIDDLE": "LEM"}
_RULES |= {"SPEC": "∀e", "EXISTS": "∃i", "REFL": "=i", "IFF_INTRO": "↔i", "TRUTH": "⊤i"}
_RULES |= {"MP": "→e", "EQ_MP": "↔e", "SYM": "symmetry", "TRANS": "transitivity"}
_BOXED = {"DISCH": "→i", "NOT_INTRO": "¬i", "CCONTR": "PBC", "GEN": "∀i", "CHOOSE": "∃e"}
_BOXED |= {"DISJ_CASES": "∨e", "INDUCTION": "induction"}
_MADE_OF_RULES = {
    "ACCEPT_TAC", "REFL_TAC", "ASSUMPTION_TAC", "CONTRADICTION_TAC", "CONJ_TAC", "DISJ1_TAC",
    "DISJ2_TAC", "DISCH_TAC", "EQ_TAC", "GEN_TAC", "EXISTS_TAC", "STRIP_TAC", "CCONTR_TAC",
    "ASSUME_TAC", "MP_TAC", "SPECIALISE_TAC", "CASES_TAC", "STRIP_ASSUME_TAC", "SUBGOAL_TAC",
    "APPLY_TAC", "INDUCT_TAC", "RULE_INDUCT_TAC", "VALID", "ALPHA", "ADD_ASSUM", "UNDISCH",
    "LIST_CONJ", "SPECL", "SPEC_ALL", "MATCH_MP", "MP_ALL", "SPEC_EACH", "INSTANTIATE",
    "BIND_HYPOTHESIS", "BIND_CONCLUSION",
}  # fmt: skip
_AUTOMATIC = {"SUBST": "=e", "LEIBNIZ": "=e", "exhaustive": "cases"}
_REWRITING = "CONV_TAC", "RW_TAC", "REWRITE_TAC", "ASM_REWRITE_TAC"
Substitution = Mapping[Var, Term]


@attrs.frozen(eq=False)
class Node:
    rule: str
    conclusion: Term
    premises: Sequence["Node | Box"] = ()
    theorems: Sequence[str] = ()
    """The names of those that it uses."""
    inside: Sequence[Step] = ()
    """The inferences of an automatic step."""


class Box(NamedTuple):
    """A subproof, with its assumption or its new variable or both."""

    assumption: Term | None
    variable: Var | None
    proof: Node


def derivation(recording: Recording, theorem: Theorem, theory: Locale | None) -> Node:
    return run(_Reader(recording, theory).node(theorem, {}))


def _groups(step: Step) -> list[Step]:
    """Those around an inference that are rules of their own or are automatic, and then itself."""
    return [*(g for g in reversed([*step.enclosing()]) if g.name not in _MADE_OF_RULES), step]


class _Reader:
    def __init__(self, recording: Recording, theory: Locale | None) -> None:
        self._origins, self._theory = recording._origins, theory
        self._axioms = theory.hypotheses if theory else frozenset()
        self._done: dict[tuple[Theorem, frozenset[tuple[Var, Term]]], Node] = {}

    def node(self, theorem: Theorem, theta: Substitution) -> Recursive[Node]:
        if (key := (theorem, frozenset(theta.items()))) not in self._done:
            self._done[key] = yield from self._new_node(theorem, theta)
        return self._done[key]

    def _new_node(self, theorem: Theorem, theta: Substitution) -> Recursive[Node]:
        conclusion = substituted(theta, theorem.conclusion) if theta else theorem.conclusion
        origin = self._origins.get(theorem)
        if origin is None or (
            origin.kind == "given" and theorem.hypotheses != {theorem.conclusion}
        ):
            own = self._assumptions(theorem.hypotheses, theta)
            return Node("theorem", conclusion, own, self._names([theorem]))
        if origin.kind == "given" or origin.name == "ASSUME":
            if theorem.conclusion in self._axioms:
                return Node("axiom", conclusion, (), self._names([theorem]))
            return Node(ASSUMED, conclusion)
        for step in _groups(origin):
            found = step.theorem is theorem and (yield from self._rule(step, conclusion, theta))
            if found := found or (yield from self._automatic(origin, step, conclusion, theta)):
                break
        return cast(Node, found)

    def _rule(self, step: Step, conclusion: Term, theta: Substitution) -> Recursive[Node | None]:
        name, given = step.name, list(theorems_in(step.arguments))
        if name == "INST":
            inner = {x: substituted(theta, t) for x, t in step.arguments[0].items()}
            return cast(Node, (yield self.node(given[0], {**theta, **inner})))
        if name == "EQ_MP" and step.uses and step.uses[0].name == "REFL":  # only renames
            return cast(Node, (yield self.node(given[1], theta)))
        if name not in (*_RULES, *_BOXED, "CUT"):
            return None
        if name in ("GEN", "CHOOSE"):
            theta = {x: t for x, t in theta.items() if x is not step.arguments[0]}
        premises = []
        for premise in given[1:] if name == "INDUCTION" else given:  # without the principle
            premises.append((yield self.node(premise, theta)))
        if name == "CUT":
            return Node(CUT, conclusion, [*premises[-2::-1], premises[-1]])
        if name == "MP":
            return _eliminated(premises[0], premises[1], conclusion)
        if name in _BOXED:
            return Node(_BOXED[name], conclusion, _boxed(step, conclusion, premises))
        return Node(_RULES[name], conclusion, premises)

    def _automatic(
        self, origin: Step, group: Step, conclusion: Term, theta: Substitution
    ) -> Recursive[Node | None]:
        """It cites the theorems that it was given, and the hypotheses that it uses itself.

        One line cannot show that a hypothesis is discharged, so the result is then None.
        """
        handed = set(theorems_in(group.arguments)) - {origin.theorem}
        reached = postorder(origin, lambda step: () if step.theorem in handed else step.uses)
        given = (step.theorem for step in reached if step.theorem in handed)
        if group is not origin and any(t.hypotheses - origin.theorem.hypotheses for t in given):
            return None
        inside = [step for step in reached if step.theorem not in handed]
        leaves = [step.theorem for step in inside if step.kind == "given" or step.name == "ASSUME"]
        used = origin.theorem.hypotheses & {h for leaf in leaves for h in leaf.hypotheses}
        premises = self._assumptions(used, theta)
        for step in reached:
            if step.theorem in handed and not _is_reflexive(step.theorem.conclusion):
                premises.append((yield self.node(step.theorem, theta)))
        named = [leaf for leaf in leaves if not self._origins[leaf].within("lemma")]
        names = [name for name in self._names(named) if name]
        tactics = (_groups(step)[0].name for step in inside if not step.within("lemma"))
        rule = _AUTOMATIC.get(group.name, group.name)
        if rule in _REWRITING:
            rule = next(
                (t for t in tactics if t.endswith("_TAC") and t not in _REWRITING), "rewriting"
            )
        inferences = sorted((s for s in inside if s.kind != "given"), key=lambda s: s.number)
        return Node(rule, conclusion, premises, names, inferences)

    def _assumptions(self, hypotheses: frozenset[Term], theta: Substitution) -> list[Node | Box]:
        own = sorted(hypotheses - self._axioms, key=repr)
        return [Node(ASSUMED, substituted(theta, hypothesis)) for hypothesis in own]

    def _names(self, theorems: Sequence[Theorem]) -> list[str]:
        names = (self._theory.name_of(theorem) for theorem in theorems) if self._theory else ()
        return list(dict.fromkeys(filter(None, names)))


def _eliminated(implication: Node, antecedent: Node, conclusion: Term) -> Node:
    """→e, unless the implication has only just been introduced."""
    *earlier, last = implication.premises or [implication]
    if implication.rule == CUT:
        return Node(
            CUT, conclusion, [*earlier, _eliminated(cast(Node, last), antecedent, conclusion)]
        )
    if implication.rule == "→i":
        return Node(CUT, conclusion, [antecedent, cast(Box, last).proof])
    return Node("→e", conclusion, [implication, antecedent])


def _boxed(step: Step, conclusion: Term, premises: list[Node]) -> list[Node | Box]:
    first, *others = premises
    match step.name:
        case "DISCH":
            return [Box(expect_binary("DISCH", "⇒", conclusion)[0], None, first)]
        case "NOT_INTRO":
            return [Box(as_negation(conclusion), None, first)]
        case "CCONTR":
            return [Box(neg(conclusion), None, first)]
        case "GEN":
            return [Box(None, step.arguments[0], first)]
        case "CHOOSE":
            y, binder = step.arguments[0], cast(Abs, cast(App, first.conclusion).argument)
            return [first, Box(substituted({binder.variable: y}, binder.body), y, others[0])]
        case "DISJ_CASES":
            cases = zip(expect_binary("DISJ_CASES", "∨", first.conclusion), others, strict=True)
            return [first, *(Box(case, None, proof) for case, proof in cases)]
    return list(_conjuncts(first))  # the cases of an induction


def _conjuncts(node: Node) -> Iterator[Node]:
    while node.rule == "∧i":
        yield cast(Node, node.premises[0])
        node = cast(Node, node.premises[1])
    yield node


def _is_reflexive(term: Term) -> bool:
    return len(set(as_binary("=", term) or ())) == 1
