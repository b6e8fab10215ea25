"""Refute a dependency QBF `∃f…. ∀x…. ∃y…. φ` by some plays: assignments of its universals.

Under a play, each `f x1 … xk` is an entry such as `f ⊤ … ⊥`, and each y gets a name of its own.
Those instances of φ contradict each other propositionally.
"""

from collections.abc import Mapping, Sequence

from derived.rules.conjunctions import FROM_CONJUNCTS
from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.quantifiers import BIND_HYPOTHESIS
from derived.trusted.builders import block, quantified
from derived.trusted.syntax.terms import split_prefix
from kernel import ASSUME, CUT, INST, Term, Theorem, Var, neg
from qbf.translation.dependency_form import DependencyForm
from sat_replay.provers.tautology import prove_by_sat


def replay_plays(formula: DependencyForm, plays: Sequence[Mapping[Var, Term]]) -> Theorem:
    """Return `⊢ ¬formula.term`, from plays that give ⊤ or ⊥ to each of its universals.

    The formula must have just one universal block.
    """
    prefix, matrix = split_prefix(formula.term)
    first = prefix.index(("∀", formula.universals[0]))
    outer, inner = prefix[:first], prefix[first + len(formula.universals) :]
    names = [{y: Var(f"{y.name}^{k}") for _, y in inner} for k in range(len(plays))]
    instances = [
        INST({**play, **own}, ASSUME(matrix)).conclusion
        for play, own in zip(plays, names, strict=True)
    ]
    together = FROM_CONJUNCTS(instances)
    theorem = NOT_ELIM(prove_by_sat(neg(together.conclusion)), together)
    existence = quantified(inner, matrix)
    for_all = BIND_HYPOTHESIS(block("∀", formula.universals), existence, ASSUME(existence))
    for play, own, instance in zip(plays, names, instances, strict=True):
        named = BIND_HYPOTHESIS(block("∃", own.values()), instance, theorem)
        theorem = CUT([INST(play, for_all)], named)
    [body] = for_all.hypotheses
    return NOT_INTRO(formula.term, BIND_HYPOTHESIS(outer, body, theorem))
