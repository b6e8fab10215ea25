"""Remember on request how each theorem was proved, which a theorem itself does not."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any
from weakref import WeakKeyDictionary

from derived.rules.lemmas import forget_lemmas
from derived.trusted.graphs import postorder
from kernel import Theorem, observing

Rule = Callable[..., Theorem]
Inference = tuple[Rule, tuple[Any, ...]]

_kept: WeakKeyDictionary[Theorem, Inference] = WeakKeyDictionary()
_keeping: list[ExitStack] = []
kept = _kept.get


def keep_proofs() -> ExitStack:
    """From now on, keep the proof of each new theorem, so that `save_proof` can save it later.

    Call it at the top of a notebook, or use it in a `with` statement. A theorem then keeps all its
    proof in memory for as long as it lives. For a solver's proof, `saving_proof` is cheaper.
    """
    if _keeping:
        return ExitStack()
    _keeping.append(stack := ExitStack())
    stack.callback(_keeping.clear)
    stack.enter_context(observing(_keep))
    forget_lemmas()
    return stack


def _keep(rule: Rule, arguments: tuple[Any, ...], theorem: Theorem) -> None:
    _kept[theorem] = rule, arguments


def rests_on(theorem: Theorem) -> list[Theorem]:
    """Return the theorem and all that its kept proof goes through."""
    return postorder(theorem, lambda th: theorems_in(_kept[th][1]) if th in _kept else ())


def theorems_in(arguments: tuple[Any, ...]) -> Iterator[Theorem]:
    """Yield the theorems among a rule's arguments, some of which may be in a tuple."""
    for argument in arguments:
        if type(argument) is Theorem:
            yield argument
        elif type(argument) is tuple:
            yield from (item for item in argument if type(item) is Theorem)
