"""What the rules stand on: one interface, from the plain store or from the native one.

The native store is used where it has been built, unless the variable MINILCF_PLAIN is set.
"""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

_BUILT = "native", "logic_compiled", "polymorphism_compiled", "rules_compiled"
NATIVE = not os.environ.get("MINILCF_PLAIN") and all(find_spec(f"kernel.{m}") for m in _BUILT)

if NATIVE and not TYPE_CHECKING:
    from kernel.native import *  # noqa: F403
else:
    from kernel.plain.binding import alpha_equal, is_free, occurring, substitute, variant
    from kernel.plain.terms import (
        Abs,
        App,
        Const,
        Term,
        Var,
        apply,
        check_term,
        check_variable,
        connective_type,
        constant_names,
    )
    from kernel.plain.theorem import (
        Hypotheses,
        Theorem,
        after_cuts,
        claim_infer,
        hypotheses_of,
        hypothesis_set,
        union,
        without,
    )
    from kernel.plain.types import BOOL, BaseType, FunctionType, Type, check_type

# fmt: off
__all__ = [  # noqa: RUF022
    "BOOL", "BaseType", "FunctionType", "Type", "check_type", "connective_type",
    "Abs", "App", "Const", "Term", "Var", "apply", "check_term", "check_variable", "constant_names",
    "alpha_equal", "is_free", "occurring", "substitute", "variant",
    "Hypotheses", "after_cuts", "hypotheses_of", "hypothesis_set", "union", "without",
    "Theorem", "claim_infer",
]
# fmt: on
