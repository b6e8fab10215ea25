"""The trusted kernel: simply typed higher-order logic in natural deduction.

Read it in this order: `types`, `terms`, `logic`, `binding`, `theorem`, `rules`. `_sealed` has the
Python that stands in for ML's abstract types. Only the names below are for use outside.
"""

from kernel._sealed import install_printer
from kernel.binding import alpha_equal, is_free, occurring, variant
from kernel.errors import MinilcfError, RuleError
from kernel.logic import (
    AND,
    FALSE,
    IF,
    IFF,
    IMPLIES,
    NOT,
    OR,
    TRUE,
    as_binary,
    as_quantified,
    conj,
    disj,
    equals,
    exists,
    forall,
    implies,
    ite,
    neg,
)
from kernel.rules import (
    ASSUME,
    BETA,
    CCONTR,
    CHOOSE,
    CUT,
    DEDUCT_ANTISYM,
    DEFINITION,
    DISCH,
    EQ_MP,
    EXISTS,
    EXT,
    GEN,
    INST,
    INST_TYPE,
    MK_COMB,
    MP,
    REFL,
    SPEC,
)
from kernel.terms import Abs, App, Const, Term, Var
from kernel.theorem import Theorem, observing
from kernel.types import BOOL, BaseType, FunctionType, Type

# fmt: off
__all__ = [  # noqa: RUF022
    "BOOL", "BaseType", "FunctionType", "Type",
    "Abs", "App", "Const", "Term", "Var", "alpha_equal", "is_free", "occurring", "variant",
    "AND", "FALSE", "IF", "IFF", "IMPLIES", "NOT", "OR", "TRUE", "as_binary", "as_quantified",
    "conj", "disj", "equals", "exists", "forall", "implies", "ite", "neg",
    "Theorem", "ASSUME", "BETA", "CCONTR", "CHOOSE", "CUT", "DEDUCT_ANTISYM", "DEFINITION", "DISCH",
    "EQ_MP", "EXISTS", "EXT", "GEN", "INST", "INST_TYPE", "MK_COMB", "MP", "REFL", "SPEC",
    "MinilcfError", "RuleError", "install_printer", "observing",
]
# fmt: on
