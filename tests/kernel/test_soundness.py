"""Random rules on random terms: every sequent that comes out is true by `semantics`."""

import random
from collections import Counter
from contextlib import suppress

import pytest

import kernel
from kernel import *
from tests.kernel.player import RULES, Player, size
from tests.kernel.random_terms import THING, random_term
from tests.kernel.semantics import counterexample, nameless, unknowns


@pytest.mark.parametrize("seed", range(2))
def test_every_sequent_is_true(seed):
    player, applied = Player(seed), Counter()
    for rule in RULES * 130:
        with suppress(RuleError):
            arguments = getattr(player, rule)()
            theorem = getattr(kernel, rule)(*arguments)
            if size(theorem) < 70:
                assert counterexample(theorem, player.rng) is None, (rule, arguments, theorem)
                applied[rule] += 1
                if len(theorem.hypotheses) < 3 and size(theorem) < 40:
                    player.pool = [*player.pool[-60:], theorem]
    assert len(RULES) == 18
    assert min(applied[rule] for rule in RULES) >= 10, applied


def test_the_evaluator_sees_a_false_sequent():
    class Claim:
        hypotheses = (exists(Var("x"), Var("x")),)
        conclusion = Var("x")

    assert counterexample(Claim, random.Random(0)) == {Var("x"): False}


def test_binding_agrees_with_de_bruijn_indices():
    player, outcomes = Player(0), Counter()
    for _ in range(2500):
        term = random_term(player.rng, BOOL, 4)
        other, theorem = player.like(player.like(term)), ASSUME(term)
        same = nameless(term) == nameless(other)
        assert alpha_equal(term, other) == same, (term, other)
        outcomes[same, term is other] += 1
        theta = {x: player.term(x.type) for x in [player.part(theorem, Var) for _ in range(3)]}
        assert nameless(INST(theta, theorem).conclusion) == nameless(term, (), theta), (term, theta)
        assert all(is_free(x, term) == (x in unknowns(term)) for x in theta)
    assert min(outcomes[True, False], outcomes[False, False]) > 100


def test_type_instantiation_agrees_with_de_bruijn_indices():
    def retyped(value):
        match value:
            case tuple():
                return tuple(map(retyped, value))
            case FunctionType(domain, codomain):
                return FunctionType(retyped(domain), retyped(codomain))
            case Var(name, kind) | Const(name, kind):
                return type(value)(name, retyped(kind))
        return theta.get(value, value)

    rng = random.Random(0)
    for _ in range(800):
        theta = {THING: rng.choice([BOOL, NOT.type, FunctionType(THING, THING)])}
        term = random_term(rng, BOOL, 4)
        theorem = INST_TYPE(theta, ASSUME(term))
        assert theorem.hypotheses == {theorem.conclusion}
        assert nameless(theorem.conclusion) == retyped(nameless(term)), term
