"""Rules and conversions take text, and read it with their arguments alone."""

import pytest

import derived
import kernel
from derived.rules.text import public_rule
from minilcf import *


def test_observers_and_recordings_name_the_public_rule():
    seen = []
    with record() as recording, observing(lambda rule, *_: seen.append(rule)):
        kernel.ASSUME(TRUE)
    assert seen == [recording.inferences[0].rule] == [ASSUME]


def test_rules_take_text():
    general = GEN("x", DISCH("P (x : i)", ASSUME("P (x : i)")))
    assert SPEC("a", general).conclusion is parse("P (a : i) ⇒ P a")
    assert INST({"P": "λy. y = b"}, general).conclusion.has_binder
    assert INST_TYPE({"i": "nat"}, general).conclusion is parse("∀x : nat. P x ⇒ P x")
    assert EXISTS("∃n. n = 0", "0", REFL("0")).conclusion is parse("∃n. n = 0")
    assert TAUT("q", ["p", "p ⇒ q"]).hypotheses == {parse("p"), parse("p ⇒ q")}
    assert prove_tautology("p ∨ ¬p").conclusion is parse("p ∨ ¬p")
    assert DEPTH_CONV(BETA)("(λx. ¬x) p").conclusion is parse("(λx. ¬x) p ⇔ ¬p")


READINGS = {
    "DISJ1": lambda th: DISJ1(th, "z = z"),
    "DISCH": lambda th: DISCH("z = z", th),
    "GEN": lambda th: GEN("z", th),
    "SPEC": lambda th: SPEC("z = z", th),
    "SPECL": lambda th: SPECL(["z = z"], th),
    "INST": lambda th: INST({"w": "z = z"}, SPEC("w", th)),
    "keyword": lambda th: DISJ2(theorem=th, p="z = z"),
}


@pytest.mark.parametrize("name", READINGS)
def test_a_live_theory_has_no_say_in_what_is_read(name):
    theorem = ASSUME("∀b : bool. b ∨ some_axiom")
    alone = READINGS[name](theorem).conclusion
    theory = Theory("Other", {"some_axiom": "bool", "z": "thing"}, {"a": theorem.conclusion})
    assert theory.hypotheses == theorem.hypotheses
    assert READINGS[name](theorem).conclusion is alone


def test_the_other_arguments_say_which_type_to_read():
    general, equation = ASSUME("∀x : a. P x"), ASSUME("f = (g : a → b)")
    assert SPEC(theorem=general, t="y").conclusion is parse("P (y : a)")
    assert AP_THM(equation, "y").conclusion is parse("f y = (g : a → b) y")
    assert not ELIMINATE(parse("(x : a)"), "y", DISCH("p", ASSUME("p"))).hypotheses
    chosen = CHOOSE("y", ASSUME("∃x : a. P x"), EXISTS("∃z : a. P z", "y", ASSUME("P (y : a)")))
    assert chosen.hypotheses == {parse("∃x : a. P x")}


def test_a_rule_runs_once_and_only_on_arguments_that_fit():
    calls = []

    @public_rule
    def BROKEN(p: Term, theorem: Theorem) -> Theorem:
        calls.append(p)
        raise AttributeError("its own fault")

    with pytest.raises(AttributeError, match="its own fault"):
        BROKEN("q", TRUTH())
    with pytest.raises(RuleError, match="expected a term for `p`"):
        BROKEN(TRUTH(), TRUTH())
    assert calls == [Var("q")]


CONVERSIONS = {
    "ALL_CONV": (ALL_CONV, "p"),
    "SUB_CONV": (SUB_CONV(REFL), "¬p"),
    "ABS_CONV": (ABS_CONV(BETA), "λy. (λx. ¬x) y"),
    "DEPTH_CONV": (DEPTH_CONV(BETA), "(λx. ¬x) p"),
    "ONCE_DEPTH_CONV": (ONCE_DEPTH_CONV(BETA), "(λx. ¬x) p"),
    "ORELSEC": (ORELSEC(kernel.BETA), "(λx. ¬x) p"),
    "RAND_CONV": (RAND_CONV(BETA), "¬(λx. x) p"),
    "RATOR_CONV": (RATOR_CONV(BETA), "(λx y. x ∧ y) p q"),
    "REPEATC": (REPEATC(kernel.BETA), "(λx. ¬x) p"),
    "REWRITE_CONV": (REWRITE_CONV(), "p ∧ ⊤"),
    "REWR_CONV": (REWR_CONV(TAUT("¬¬p ⇔ p")), "¬¬q"),
    "THENC": (THENC(kernel.BETA), "(λx. ¬x) p"),
}


@pytest.mark.parametrize(
    "name", [n for n in derived.__all__ if n.endswith(("_CONV", "C")) and not n.endswith("_TAC")]
)
def test_each_conversion_takes_text(name):
    conversion, text = CONVERSIONS[name]
    assert conversion(text).conclusion is conversion(parse(text)).conclusion
    with pytest.raises(RuleError, match="takes a term or its text"):
        conversion(TRUTH())


@pytest.mark.parametrize("container", [list, tuple, set, iter])
def test_taut_takes_text_in_any_container(container):
    assert len(TAUT("q", container(["p", "p ⇒ q"])).hypotheses) == 2
