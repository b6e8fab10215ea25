import gc
import random
import threading
import weakref

import pytest

from derived.host.limits import limits
from derived.host.progress import phase_named
from derived.host.timing import measuring
from derived.rules.connectives import CONJ, CONJUNCT1, TRUTH, UNDISCH
from derived.tactics.basic import ASSUMPTION_TAC, DISCH_TAC
from derived.tactics.proofs import prove
from derived.tactics.tacticals import REPEAT, THEN
from derived.trusted.errors import InputError, LimitError
from kernel import ASSUME, DISCH, MP, RuleError, Var, conj, implies
from minilcf.recording import record
from qbf import decide
from tests.minilcf.proofs import papers_example
from tests.oracle import random_formula

p, q, r = Var("p"), Var("q"), Var("r")


def shape(steps):
    return [(step.name, shape(step.steps)) if step.steps else step.name for step in steps]


def WEAKEN(term, theorem):
    """A user's own rule."""
    return UNDISCH(_discharge(term, theorem))


def _discharge(term, theorem):
    return DISCH(term, theorem)


def test_an_inference_keeps_its_rule_arguments_and_premises():
    with record() as recording:
        implication, antecedent = ASSUME(implies(p, q)), ASSUME(p)
        theorem = MP(implication, antecedent)
    first, second, last = recording.steps
    assert (last.rule, last.arguments, last.theorem) == (MP, (implication, antecedent), theorem)
    assert last.premises == [first, second]
    assert recording.theorem is theorem
    assert recording.origin(antecedent) is second


def test_steps_are_grouped_under_rules_in_capitals():
    with record() as recording:
        theorem = WEAKEN(r, WEAKEN(q, assumed := ASSUME(p)))
    inner = ["DISCH", ("UNDISCH", ["ASSUME", "MP"])]
    assert shape(recording.steps) == ["ASSUME", ("WEAKEN", inner), ("WEAKEN", inner)]
    start, once, twice = recording.steps
    assert (once.kind, once.rule, once.arguments) == ("derived", WEAKEN, (q, assumed))
    assert (once.premises, twice.premises) == ([start], [once])
    assert (twice.theorem, twice.size, twice.number) == (theorem, 3, 7)


def test_a_recursive_rule_nests_and_a_comprehension_does_not():
    def NESTED(depth):
        return DISCH(p, NESTED(depth - 1)) if depth else next(ASSUME(x) for x in [p])

    with record() as recording:
        NESTED(1)
    assert shape(recording.steps) == [("NESTED", [("NESTED", ["ASSUME"]), "DISCH"])]


def test_phases_and_rules_nest_in_each_other():
    def STAGED():
        ASSUME(p)
        with phase_named("inner"):
            UNDISCH(ASSUME(implies(p, q)))
        with phase_named("no inferences"):
            pass
        return ASSUME(q)

    with record() as recording, phase_named("outer"):
        STAGED()
        ASSUME(r)
    inner = ("inner", ["ASSUME", ("UNDISCH", ["ASSUME", "MP"])])
    assert shape(recording.steps) == [
        ("outer", [("STAGED", ["ASSUME", inner, "ASSUME"]), "ASSUME"])
    ]
    assert recording.inferences_by_phase() == {"outer": 3, "inner": 3}
    assert "no inferences" in recording.statistics.seconds


def test_the_rule_around_a_recording_is_not_part_of_it():
    def OUTER():
        with record() as recording:
            ASSUME(p)
        return recording

    assert shape(OUTER().steps) == ["ASSUME"]


def test_a_justification_is_filed_under_its_tactic():
    with record() as recording:
        prove("p ⇒ q ⇒ p", THEN(REPEAT(DISCH_TAC), ASSUMPTION_TAC))
    assert [step.name for step in recording.steps] == ["ASSUMPTION_TAC", "DISCH_TAC", "DISCH_TAC"]


def test_cached_lemmas_are_proved_again_but_are_no_premises():
    CONJ(ASSUME(p), ASSUME(q))
    with record() as recording:
        right, left = ASSUME(q), ASSUME(p)
        CONJ(CONJ(left, right), TRUTH())
    assert not [step for step in recording.walk() if step.kind == "given"]
    *_, first, truth, second = recording.steps
    assert (first.steps[0].kind, truth.kind) == ("lemma", "lemma")
    assert [step.theorem for step in first.premises] == [left, right]
    assert second.premises == [first, truth]


def test_earlier_theorems_are_given():
    before = ASSUME(conj(p, q))
    with record() as recording:
        CONJUNCT1(before)
    given, step = recording.steps
    assert (given.kind, given.label, given.theorem) == ("given", "g1", before)
    assert step.premises == [given]
    assert recording.replay().conclusion is p


def test_other_threads_are_not_recorded():
    made = []
    with record() as recording:
        thread = threading.Thread(target=lambda: made.append(ASSUME(p)))
        thread.start()
        thread.join()
        DISCH(p, made[0])
    assert shape(recording.steps) == ["given", "DISCH"]


def test_recordings_nest():
    with record() as outer:
        theorem = ASSUME(p)
        with record() as inner:
            DISCH(p, theorem)
    assert (shape(outer.steps), shape(inner.steps)) == (["ASSUME", "DISCH"], ["given", "DISCH"])


def test_a_failed_proof_keeps_its_steps():
    def WRONG():
        return MP(ASSUME(p), ASSUME(q))

    with pytest.raises(RuleError), record() as recording:
        WRONG()
    assert shape(recording.steps) == [("WRONG", ["ASSUME", "ASSUME"])]


def test_nothing_is_kept_once_it_is_off():
    with record() as recording:
        inside = weakref.ref(ASSUME(p))
    outside = weakref.ref(ASSUME(q))
    assert outside() is None
    assert len(recording.inferences) == 1
    del recording
    gc.collect()
    assert inside() is None


def test_the_limit():
    with limits(recording=10), pytest.raises(LimitError, match="`recording` is 10"):
        papers_example()


def test_an_empty_recording_has_no_theorem():
    with record() as recording:
        pass
    with pytest.raises(InputError, match="no inferences"):
        recording.replay()


@pytest.mark.parametrize("seed", range(6))
def test_replay_makes_every_inference_again(seed):
    with record() as recording:
        theorem = decide(random_formula(random.Random(seed)), solver="builtin")
    with measuring() as statistics:
        again = recording.replay()
    assert again is not theorem
    assert (again.hypotheses, again.conclusion) == (frozenset(), theorem.conclusion)
    assert statistics.inferences.total() == len(recording.inferences)
    assert [step for step in recording.walk() if not step.steps] == recording.inferences


def test_replay_notices_a_changed_step():
    with record() as recording:
        DISCH(p, ASSUME(p))
    recording.inferences[0].arguments = (q,)
    with pytest.raises(RuleError, match="step 1: ASSUME gives q ⊢ q"):
        recording.replay()
