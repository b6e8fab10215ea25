"""The trusted kernel: simply typed higher-order logic in natural deduction.

Read `plain/`, which defines types, terms and theorems, then `logic`, and then `rules`. The
rules are written once. `store` gives them either that plain store or its native counterpart. Only
the names below are for use outside.
"""

from kernel import sealing  # noqa: F401, I001 (first: it replaces the rules imported below)
from kernel.compiled import load_compiled as load_compiled  # for derived.host.compiled
from kernel.hooks import install_printer, observing
from kernel.errors import MinilcfError, RuleError
from kernel.logic import (
    AND,
    FALSE,
    COND as IF,
    IFF,
    IMPLIES,
    NOT,
    OR,
    TRUE,
    as_binary,
    as_quantified,
    conj,
    conjunction,
    disjunction,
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
from kernel.store import (
    BOOL,
    Abs,
    App,
    BaseType,
    Const,
    FunctionType,
    Term,
    Theorem,
    Type,
    Var,
    alpha_equal,
    is_free,
    occurring,
    variant,
)

# fmt: off
__all__ = [  # noqa: RUF022
    "BOOL", "BaseType", "FunctionType", "Type",
    "Abs", "App", "Const", "Term", "Var", "alpha_equal", "is_free", "occurring", "variant",
    "AND", "FALSE", "IF", "IFF", "IMPLIES", "NOT", "OR", "TRUE", "as_binary", "as_quantified",
    "conj", "conjunction", "disj", "disjunction", "equals", "exists", "forall", "implies", "ite",
    "neg",
    "Theorem", "ASSUME", "BETA", "CCONTR", "CHOOSE", "CUT", "DEDUCT_ANTISYM", "DEFINITION", "DISCH",
    "EQ_MP", "EXISTS", "EXT", "GEN", "INST", "INST_TYPE", "MK_COMB", "MP", "REFL", "SPEC",
    "MinilcfError", "RuleError", "install_printer", "observing",
]
# fmt: on
