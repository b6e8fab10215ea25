"""The store: the types, terms, sets of hypotheses and theorems that the rules work on.

There are two stores with one interface. The plain one is the specification. The native one is
used where it has been built from the present source, unless the variable MINILCF_PLAIN is set.
"""

import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING

from kernel.compiled import load_compiled

RULE_MODULES = "kernel.logic", "kernel.polymorphism", "kernel.rules"
NATIVE = (
    "free-threading" not in sys.version  # only the GIL protects the native store's table
    and all(find_spec(f"{name}_compiled") for name in RULE_MODULES)
    and load_compiled("kernel.native") is not None  # its sources include the rule modules
)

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
    "Abs", "App", "Const", "Term", "Var", "apply", "check_term", "check_variable",
    "alpha_equal", "is_free", "occurring", "substitute", "variant",
    "Hypotheses", "after_cuts", "hypotheses_of", "hypothesis_set", "union", "without",
    "Theorem", "claim_infer",
]
# fmt: on
