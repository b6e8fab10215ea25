"""The native store does what the plain one does, and keeps its memory in order.

`.ci/sanitised` runs these with the address and undefined-behaviour sanitisers watching.
"""

import gc
import itertools
import os
import random
import signal
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from functools import reduce

import pytest

from kernel import *
from kernel.store import NATIVE, after_cuts, hypotheses_of
from tests.kernel.mutate_native import MUTANTS, ROOT
from tests.kernel.player import RULES, Player
from tests.kernel.random_terms import random_term, subterms
from tests.kernel.transcript import shown
from tests.rounds import rounds
from tests.systems import needs_unix

pytestmark = pytest.mark.skipif(not NATIVE, reason="needs the native store")
p, q = Var("p"), Var("q")


def transcript(store, seed):
    variables = os.environ | {"MINILCF_PLAIN": "1" if store == "plain" else "", "PYTHONUTF8": "1"}
    words = [sys.executable, "-m", "tests.kernel.transcript", str(seed), "4000"]
    run = subprocess.run(words, env=variables, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    used, *lines = run.stdout.splitlines()
    assert used == store
    return lines


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
def test_both_stores_give_the_same_sequents_and_errors(seed):
    lines = transcript("native", seed)
    for native, plain in zip(lines, transcript("plain", seed), strict=True):
        assert native == plain
    outcomes = {tuple(line.split()[:2]) for line in lines}
    assert outcomes >= set(itertools.product(RULES, ["gives", "fails:"]))


@pytest.mark.parametrize("wrong", [p, None, 0, (p,)])
def test_the_store_takes_nothing_for_a_theorem_even_if_no_rule_has_looked(wrong):
    with pytest.raises(RuleError, match="expected a theorem"):
        hypotheses_of(wrong)
    with pytest.raises(RuleError, match="expected a theorem"):
        after_cuts((p,), (wrong,))


@pytest.mark.parametrize("depth", [20_000, pytest.param(1_000_000, marks=pytest.mark.slow)])
def test_deep_values_are_walked_and_freed(depth):
    def tower(x):
        return forall(x, reduce(lambda term, _: conj(neg(term), q), range(depth), x))

    x, y = Var("deep x"), Var("deep y")
    kind = reduce(lambda kind, _: FunctionType(kind, BOOL), range(depth), BaseType("deep"))
    probes = [weakref.ref(value) for value in (x, y, BaseType("deep"))]
    assert alpha_equal(tower(x), tower(y))
    assert is_free(q, tower(x))
    assert occurring(SPEC(p, ASSUME(tower(x))).conclusion) == {p, q}
    del x, y, kind
    assert [probe() for probe in probes] == [None] * 3


def test_values_may_be_freed_in_any_order():
    rng = random.Random(0)
    for turn in rounds(200):
        names = [f"{turn}{letter}" for letter in "abc"]
        held = [part for _ in range(5) for part in subterms(random_term(rng, BOOL, 4, names))]
        held += [REFL(term) for term in held[::3]] + [term.type for term in held[::3]]
        probes = [weakref.ref(x) for x in held if isinstance(x, Var)]
        texts = [shown(value) for value in held]
        while held:
            place = rng.randrange(len(held))
            assert shown(held.pop(place)) == texts.pop(place)
        assert not any(probe() for probe in probes)


def test_a_callback_that_runs_in_a_free_revives_nothing():
    seen = []

    def callback(_):
        seen.append([probe() for probe in probes])
        kept.append(conj(neg(Var("dying")), q))

    kept, x = [], Var("dying")
    parts = [x, neg(x), conj(neg(x), q)]
    parts.append(ASSUME(parts[-1]))
    probes = [weakref.ref(part, callback) for part in parts[2:]]
    del x, parts
    assert seen == [[kept[0], None]]
    assert repr(kept[0]) == "¬dying ∧ q"

    whole = neg(neg(Var("last")))
    probes = [weakref.ref(whole), weakref.ref(whole.argument.argument, callback)]
    del whole
    assert seen[-1] == [None, None]


def play(seed, steps):
    player, results = Player(seed), []
    for rule in itertools.islice(itertools.cycle(RULES), steps):
        with suppress(RuleError):
            results.append(globals()[rule](*getattr(player, rule)()))
    return [shown(theorem) for theorem in results]


def meddle(*_):
    term = forall(p, conj(p, Var("x")))
    assert CUT([ASSUME(term)], INST({q: term}, ASSUME(q))).hypotheses == {term}


def test_a_collection_may_call_the_kernel():
    expected, thresholds = play(0, 200), gc.get_threshold()
    gc.callbacks.append(meddle)
    gc.set_threshold(1, 1 << 30)
    try:
        assert play(0, 200) == expected
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(meddle)


def test_an_observer_may_call_the_kernel():
    def observer(*_):
        if busy.acquire(blocking=False):
            meddle()
            busy.release()

    expected, busy = play(0, 200), threading.Lock()
    with observing(observer):
        assert play(0, 200) == expected


def test_threads_share_the_store():
    def build():
        results.append([INST({p: Var(f"t{i}")}, theorem).conclusion for i in range(20)])

    theorem = ASSUME(reduce(conj, [p] * 5000))
    results, threads = [], [threading.Thread(target=build) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [results[0]] * 4


@needs_unix
@pytest.mark.parametrize(
    "rule",
    [
        lambda theorem: INST({q: p}, theorem),
        lambda theorem: GEN(p, theorem),
        lambda theorem: occurring(conj(theorem.conclusion, q)),
    ],
    ids=["INST", "GEN", "occurring"],
)
def test_a_long_rule_can_be_interrupted(rule):
    def interrupt(_, frame):
        if frame.f_code.co_name == "let_python_run":
            raise KeyboardInterrupt

    theorem = ASSUME(reduce(conj, [q] * 200_000, forall(p, p)))
    before = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
    try:
        with pytest.raises(KeyboardInterrupt):
            [rule(theorem) for _ in range(100)]
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def test_gen_walks_a_chain_of_shared_negations_once():
    chain = itertools.accumulate(range(5000), lambda t, _: neg(t), initial=forall(p, p))
    theorem, calls = ASSUME(conjunction(chain)), []
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name))
    try:
        GEN(p, theorem)
    finally:
        sys.setprofile(None)
    assert 0 < calls.count("let_python_run") < 20  # one for each 4,096 steps


def test_any_allocation_may_fail():
    allocator = pytest.importorskip("_testcapi")

    def work(stem):
        xs = [Var(f"{stem} {i}") for i in range(20)]
        body = reduce(conj, xs)
        theorem = INST({xs[0]: xs[1]}, ASSUME(exists(xs[1], body)))
        assert alpha_equal(theorem.conclusion, theorem.conclusion)
        many = reduce(DEDUCT_ANTISYM, map(ASSUME, xs))
        return len(GEN(p, CUT([many, theorem, *map(ASSUME, xs)], many)).hypotheses)

    expected = work("whole")
    for failing in itertools.count():
        allocator.set_nomemory(failing, failing + 1)
        try:
            result = work(failing)
        except (MemoryError, SystemError):  # CPython's own code has the second
            continue
        finally:
            allocator.remove_mem_hooks()
        assert result == expected
        if failing > 2000:
            break


def test_each_mutant_still_fits_the_source_in_one_place():
    source = (ROOT / "kernel/native.pyx").read_text(encoding="utf-8")
    assert [old for old, _ in MUTANTS if source.count(old) != 1] == []
