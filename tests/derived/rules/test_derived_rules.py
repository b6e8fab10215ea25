"""The derived rules give exactly the sequents of their figures."""

import random

import pytest

from derived import *
from derived.rules.elimination import FLAT, Definitions
from kernel import *
from tests.kernel.random_terms import random_term
from tests.kernel.semantics import counterexample, unknowns
from tests.rounds import rounds

p, q, r = map(Var, "pqr")


def given(term, *hypotheses):
    theorem = CONTR(term, ASSUME(FALSE))
    for hypothesis in hypotheses:
        theorem = ADD_ASSUM(hypothesis, theorem)
    return theorem


def test_hypotheses_are_the_union_even_where_terms_coincide():
    rng = random.Random(0)
    terms = [p, q, neg(p), neg(q), conj(p, q), disj(q, p), neg(neg(p)), exists(p, p), TRUE]
    for _ in rounds(150):
        a, b = rng.choices(terms, k=2)
        gamma, delta = rng.sample(terms, 3), rng.sample(terms, 3)
        one, two = {FALSE, *gamma}, {FALSE, *gamma, *delta}
        cases = given(r, a, *delta), given(r, b)
        for theorem, hypotheses, conclusion in [
            (CONJ(given(a, *gamma), given(b, *delta)), two, conj(a, b)),
            (CONJUNCT1(given(conj(a, b), *gamma)), one, a),
            (CONJUNCT2(given(conj(a, b), *gamma)), one, b),
            (DISJ1(given(a, *gamma), b), one, disj(a, b)),
            (DISJ2(a, given(b, *gamma)), one, disj(a, b)),
            (DISJ_CASES(given(disj(a, b), *gamma), *cases), one | (set(delta) - {a}), r),
            (NOT_INTRO(a, given(FALSE, *gamma)), one - {a}, neg(a)),
            (NOT_ELIM(given(neg(a), *gamma), given(a, *delta)), two, FALSE),
            (NOT_NOT_ELIM(given(neg(neg(a)), *gamma)), one, a),
            (CONTR(a, given(FALSE, *gamma)), one, a),
            (
                IFF_INTRO(given(implies(a, b), *gamma), given(implies(b, a), *delta)),
                two,
                equals(a, b),
            ),
            (EQT_ELIM(EQT_INTRO(given(a, *gamma))), one, a),
            (EQF_ELIM(EQF_INTRO(given(neg(a), *gamma))), one, neg(a)),
            (SYM(given(equals(a, b), *gamma)), one, equals(b, a)),
        ]:
            assert (theorem.hypotheses, theorem.conclusion) == (hypotheses, conclusion)


@pytest.mark.parametrize(
    ("rule", "arguments"),
    [
        *((rule, [ASSUME(p)]) for rule in (CONJUNCT1, CONJUNCT2, SYM, UNDISCH, NOT_NOT_ELIM)),
        *((rule, [REFL(p)]) for rule in (EQT_ELIM, EQF_ELIM, EQF_INTRO)),
        (CONTR, [p, ASSUME(q)]),
        (NOT_INTRO, [p, ASSUME(q)]),
        (NOT_ELIM, [ASSUME(neg(p)), ASSUME(q)]),
        (DISJ_CASES, [ASSUME(disj(p, q)), ASSUME(p), ASSUME(q)]),
        (IFF_INTRO, [ASSUME(implies(p, q))] * 2),
        (TRANS, [REFL(p), REFL(q)]),
        (ABS, [p, ASSUME(equals(p, q))]),
        (RESOLVE, [p, CLAUSE(ASSUME(p)), CLAUSE(ASSUME(q))]),
        (MATCH_MP, [ASSUME(implies(p, q)), ASSUME(r)]),
    ],
)
def test_errors_name_the_rule(rule, arguments):
    with pytest.raises(RuleError, match=f"^{rule.__name__}: "):
        rule(*arguments)


def propositional(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice([p, q, p, q, r, TRUE, FALSE])
    build = rng.choice([neg, conj, disj, implies, implies, equals, ite])
    return build(*(propositional(rng, depth - 1) for _ in range({neg: 1, ite: 3}.get(build, 2))))


def test_the_tableau_proves_exactly_the_tautologies():
    rng, proved = random.Random(0), 0
    for _ in range(300):
        term = propositional(rng, 3)
        if counterexample(Goal((), term), rng) is None:
            assert (TAUT(term).conclusion, TAUT(term).hypotheses) == (term, frozenset())
            proved += 1
        else:
            with pytest.raises(RuleError, match="it fails where"):
                TAUT(term)
    assert proved > 30


@pytest.mark.parametrize("length", range(12))
def test_a_clause_of_any_length(length):
    atoms = [Var(f"p{index % 7}") for index in range(length)]  # the lemmas' own names
    literals = [neg(atom) if index % 3 else atom for index, atom in enumerate(atoms)]
    clause = disjunction(literals)
    denied = {
        literal.argument if isinstance(literal, App) else neg(literal) for literal in literals
    }
    theorem = CLAUSE(ASSUME(clause))
    assert (theorem.hypotheses, theorem.conclusion) == ({clause, *denied}, FALSE)


@pytest.mark.parametrize("count", [3, 40])
def test_free_variables_of_a_subterm_that_many_binders_share(count):
    xs = [Var(f"x{k}") for k in range(count)]
    shared = conjunction([*xs, Var("y")])
    scopes = [forall(x, disj(shared, x)) for x in xs]
    assert free_variables(conjunction(scopes)) == {*xs, Var("y")}
    assert free_variables(conj(scopes[0], scopes[0])) == {*xs[1:], Var("y")}
    for x in xs:
        shared = neg(exists(x, shared))
    assert free_variables(shared) == {Var("y")}


def test_free_variables():
    rng = random.Random(0)
    for _ in rounds(300):
        term = random_term(rng, BOOL, 4)
        assert free_variables(term) == {x for x in unknowns(term) if isinstance(x, Var)}


@pytest.mark.parametrize("count", [1, FLAT, FLAT + 1, 333])
def test_elimination_keeps_few_hypotheses(count):
    chain = [Var(f"v{index}") for index in range(count - 1)] + [q]
    terms = dict(zip(chain, [p, *chain], strict=False))
    formula = forall(p, exists(q, equals(q, p)))
    definitions = Definitions(formula, terms)
    theorem = REFL(q)
    for x in reversed(chain):
        theorem = TRANS(theorem, definitions[x])
    assert len(theorem.hypotheses) == (count if count <= FLAT else 1)
    sizes = []
    with observing(lambda rule, arguments, result: sizes.append(len(result.hypotheses))):
        theorem = definitions.PROVE(theorem)
    assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), formula)
    assert max(sizes) <= FLAT


def test_definitions_must_be_in_order():
    with pytest.raises(RuleError, match="q reads p, which is not further out"):
        Definitions(exists(q, forall(p, equals(q, p))), {q: p})
    with pytest.raises(RuleError, match="the definition of q reads r, which is not yet defined"):
        Definitions(p, {q: r, r: p})
