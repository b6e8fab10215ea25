"""A damaged certificate, or one for a changed formula, gives a clear error or the right verdict."""

import random

import pytest

from tests.oracle import is_true
from tests.robustness.certificates import MAKERS, cases
from tests.robustness.mutations import change_clause, change_quantifier, damaged
from tests.robustness.outcomes import checked


def mutant(rng, case):
    if rng.random() < 0.3:
        change = rng.choice([change_quantifier, change_clause])
        return case._replace(formula=change(rng, case.formula))
    return case._replace(**{case.subject: damaged(rng, getattr(case, case.subject))})


@pytest.mark.parametrize("format", MAKERS)
def test_the_clean_certificates_are_accepted(format):
    assert all(checked(*case) == is_true(case.formula) for case in cases(format))


@pytest.mark.parametrize("rounds", [12, pytest.param(150, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("format", MAKERS)
def test_mutants(format, rounds):
    rng = random.Random(rounds)
    verdicts = [checked(*mutant(rng, case)) for case in cases(format) for _ in range(rounds)]
    # Some mutations are harmless. Were all or none, this test would show little.
    assert 0.1 < verdicts.count(None) / len(verdicts) < 1


@pytest.mark.parametrize("format", MAKERS)
def test_a_certificate_fails_once_the_formula_has_the_other_value(format):
    rng = random.Random(0)
    for case in cases(format):
        formula = case.formula
        for _ in range(10):
            formula = rng.choice([change_quantifier, change_clause])(rng, formula)
            if is_true(formula) != is_true(case.formula):
                # These claim no verdict, so one may come to be right for the other side.
                if not format.startswith(("aiger", "qrat")):
                    assert checked(*case._replace(formula=formula)) is None
                break
            if not (formula.clauses and all(formula.clauses)):
                break


def test_a_damaged_simplified_formula():
    rng = random.Random(0)
    mutants = (c._replace(simplified=damaged(rng, c.simplified)) for c in cases("chain") * 12)
    assert None in [checked(*case) for case in mutants]


@pytest.mark.parametrize("format", MAKERS)
def test_a_cut_at_every_byte(format):
    case = min(cases(format), key=lambda case: abs(len(getattr(case, case.subject)) - 99))
    whole = getattr(case, case.subject)
    cuts = (case._replace(**{case.subject: whole[:end]}) for end in range(len(whole) + 1))
    verdicts = [checked(*cut) for cut in cuts]
    assert None in verdicts or checked(case.formula, b"") is False  # propagation may suffice
    assert verdicts[-1] == is_true(case.formula)
