"""Every public function works, or says what it expected, whatever kind of argument it gets."""

import inspect
import io

import pytest

import minilcf
from minilcf import *

p, q = Var("p"), Var("q")
FORMULA = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])
with record() as RECORDING:
    THEOREM = ASSUME(equals(p, q))
VALUES = [
    *(None, 3, 2.5, "p ∧ q", b"p", [], [p], [THEOREM], [[1]], {p: q}, object()),
    *(p, conj(p, q), BOOL, THEOREM, CONJ_TAC, Goal((), p), FORMULA, RECORDING),
    Strategy(True, {}, {2: -1}),
]
# Not functions of the user's values: exceptions, hooks, and what only the library constructs.
NOT_CALLED = {"install_printer", "observing", "Term", "Type", "Theorem", "Recording"}
CONVERSIONS = "_CONV", "THENC", "ORELSEC", "REPEATC"
METHODS = [
    *(Proof.of, Proof.of("p ⇒ p").apply, Goal((), p).assuming, Goal((), p).proving),
    *(Goal((), p).term, Goal((), p).fresh, VALUES[-1].evaluate, VALUES[-1].resolved),
    *(RECORDING.origin, FORMULA.fresh),
]
PUBLIC = [getattr(minilcf, name) for name in minilcf.__all__ if name not in NOT_CALLED]
FUNCTIONS = [f for f in PUBLIC if inspect.isfunction(inspect.unwrap(f)) or inspect.isclass(f)]
FUNCTIONS = [f for f in FUNCTIONS if not (inspect.isclass(f) and issubclass(f, Exception))]


def calls(function):
    """Each value in each place, with the same one or a likely one in the other places."""
    parameters = inspect.signature(function).parameters.values()
    places = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.VAR_POSITIONAL)]
    required = sum(place.default is place.empty for place in places)
    for index in range(len(places)):
        for value in VALUES:
            for other in (value, p, THEOREM, FORMULA) if len(places) > 1 else (value,):
                arguments = [other] * max(required, index + 1)
                arguments[index] = value
                yield arguments, {}
    if not places:
        options = [p.name if p.kind is p.KEYWORD_ONLY else "steps" for p in parameters]
        yield from (([], {option: value}) for option in options for value in VALUES)
        yield [], {}


@pytest.mark.parametrize("function", FUNCTIONS + METHODS, ids=lambda f: f.__qualname__)
def test_no_other_error(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin", io.StringIO())
    tried = list(calls(function))
    assert tried
    for arguments, keywords in tried:
        try:
            result = function(*arguments, **keywords)
            if hasattr(result, "__enter__"):
                with result:
                    pass
            elif inspect.isfunction(result):  # a tactic or a conversion
                result(conj(p, q) if function.__name__.endswith(CONVERSIONS) else Goal((), p))
        except MinilcfError:
            pass
        except Exception as error:
            pytest.fail(f"{arguments}, {keywords}: {error!r}")


def test_the_message_says_what_was_expected():
    with pytest.raises(RuleError, match="CONJ: expected a theorem for `left`, not text"):
        CONJ("p", THEOREM)
    with pytest.raises(RuleError, match="expected a list in which each is a theorem"):
        REWRITE_RULE(THEOREM, THEOREM)


@pytest.mark.parametrize("operator", ["∧", "∨"])
def test_a_long_hypothesis_is_stripped(operator):
    atoms = [f"p{k}" for k in range(1500)] if operator == "∧" else ["p0"] * 1500
    goal = parse(f"{f' {operator} '.join(atoms)} ⇒ p0")
    assert prove(goal, THEN(STRIP_TAC, ASSUMPTION_TAC)).conclusion is goal


def test_many_existentials_and_many_tactics():
    goal = parse(f"(∃{' '.join(f'x{k}' for k in range(1100))}. p) ⇒ p")
    assert prove(goal, THEN(STRIP_TAC, *[ALL_TAC] * 1500, ASSUMPTION_TAC)).conclusion is goal
