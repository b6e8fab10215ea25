"""The kernel's rules that take terms, as `minilcf` offers them: they take text as well.

>>> from minilcf import ASSUME, SPEC
>>> SPEC("a", ASSUME("∀x : i. P x"))
∀x : i. (P : i → bool) x ⊢ P (a : i)
"""

import functools
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import kernel
from derived.rules.text import TypeHint, public_rule
from kernel import Term, Theorem, Type, as_quantified

__all__ = ["ASSUME", "BETA", "CCONTR", "CHOOSE", "DEFINITION", "DISCH", "EXISTS", "GEN", "INST"]
__all__ += ["INST_TYPE", "REFL", "SPEC"]


def _bound_type(formula: Term) -> Type | None:
    """Return the type of the variable that a formula's first quantifier binds."""
    parts = as_quantified("∀", formula) or as_quantified("∃", formula)
    return parts[0].type if parts else None


ASSUME = public_rule(kernel.ASSUME)
BETA = public_rule(kernel.BETA)
CCONTR = public_rule(kernel.CCONTR)
CHOOSE = public_rule(kernel.CHOOSE, TypeHint("y", "existence", _bound_type))
DEFINITION = public_rule(kernel.DEFINITION)
DISCH = public_rule(kernel.DISCH)
EXISTS = public_rule(kernel.EXISTS, TypeHint("witness", "goal", _bound_type))
GEN = public_rule(kernel.GEN)
INST = public_rule(kernel.INST)
INST_TYPE = public_rule(kernel.INST_TYPE)
REFL = public_rule(kernel.REFL)
SPEC = public_rule(kernel.SPEC, TypeHint("t", "theorem", _bound_type))

PUBLIC: dict[Callable[..., Theorem], Callable[..., Theorem]] = {
    getattr(kernel, name): public for name, public in list(globals().items()) if name.isupper()
}
"""Each of these rules, by the kernel's own."""


@functools.wraps(kernel.observing)
def observing(
    observer: Callable[[Callable[..., Theorem], tuple[Any, ...], Theorem], None],
) -> AbstractContextManager[None]:
    return kernel.observing(lambda rule, *rest: observer(PUBLIC.get(rule, rule), *rest))
