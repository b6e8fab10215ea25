"""There is one object for one term, whatever other code runs while terms are made and freed."""

import gc
import sys
import threading
import weakref

import pytest

from kernel import *
from kernel.store import NATIVE

p = Var("p")
BUILDERS = [
    lambda: Var("short-lived"),
    lambda: Const("short-lived"),
    lambda: BaseType("short-lived"),
    lambda: FunctionType(BaseType("short-lived"), BOOL),
    lambda: neg(neg(neg(conj(p, neg(p))))),
    lambda: Abs(p, Var("short-lived")),
]
each_kind = pytest.mark.parametrize("build", BUILDERS, ids=range(len(BUILDERS)))


@each_kind
@pytest.mark.parametrize("in_a_cycle", [False, True])
def test_a_callback_may_build_the_value_that_is_dying(build, in_a_cycle):
    holder, built = [build()], []
    if in_a_cycle:
        holder.append(holder)
    probe = weakref.ref(holder[0], lambda _: built.extend([build(), build()]))
    del holder
    gc.collect()
    assert probe() is None
    assert built[0] is built[1] is build()


@each_kind
def test_another_thread_may_build_the_value_that_is_dying(build):
    built = []
    thread = threading.Thread(target=lambda: built.append(build()))

    def let_the_thread_run(_):
        thread.start()
        thread.join()

    value = build()
    probe = weakref.ref(value, let_the_thread_run)
    del value
    assert probe() is None
    assert built == [build()]


def test_a_variable_from_a_callback_is_not_generalised_while_it_is_assumed():
    x, built = Var("short-lived"), []
    probe = weakref.ref(x, lambda _: built.append(Var("short-lived")))
    del x
    assert probe() is None
    with pytest.raises(RuleError, match="is free in"):
        GEN(Var("short-lived"), ASSUME(built[0]))


def test_threads_that_build_and_drop_the_same_values_never_get_two():
    def work():
        for _ in range(500):
            twins.extend(build for build in BUILDERS if build() is not build())

    twins, interval = [], sys.getswitchinterval()
    threads = [threading.Thread(target=work) for _ in range(4)]
    sys.setswitchinterval(1e-6)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert not twins


@pytest.mark.skipif(NATIVE, reason="no Python code runs between its search and its entry")
def test_a_term_that_is_built_twice_at_once_is_still_one_object():
    """As another thread could, build the same term just before the first is entered."""
    c = Const("raced")
    first_use = conj(p, c)
    for build in (lambda: Var("raced")), (lambda: neg(c)):
        rivals = []

        def interrupt(frame, event, function, build=build, rivals=rivals):
            if event == "c_call" and function.__name__ == "setdefault" and not rivals:
                rivals.append(build())

        sys.setprofile(interrupt)
        try:
            term = build()
        finally:
            sys.setprofile(None)
        assert rivals == [term]
    assert conj(p, c) is first_use


def kept_by_a_finalizer(name):
    """Return a variable that only a collected cycle held, until its `__del__` handed it on."""
    kept = []

    class Holder:
        def __del__(self):
            kept.append(self.variable)

    holder = Holder()
    holder.variable, holder.cycle = Var(name), holder
    del holder
    gc.collect()
    return kept[0]


def test_a_variable_that_a_finalizer_kept_can_be_used():
    x = kept_by_a_finalizer("kept")
    assert neg(x) is neg(Var("kept"))


def test_a_variable_that_a_finalizer_kept_never_stands_beside_a_twin():
    old, new = kept_by_a_finalizer("twin"), Var("twin")
    for x, y in (old, new), (new, old):
        with pytest.raises(RuleError, match=r"is free in|after it was collected"):
            GEN(x, ASSUME(y))
