"""Everything that is built on the kernel's rules and knows nothing of solvers or files."""

from derived.bounds import limits, time_limit
from derived.connectives import (
    ADD_ASSUM,
    CONJ,
    CONJUNCT1,
    CONJUNCT2,
    CONTR,
    DISJ1,
    DISJ2,
    DISJ_CASES,
    EQF_ELIM,
    EQF_INTRO,
    EQT_ELIM,
    EQT_INTRO,
    EXCLUDED_MIDDLE,
    IFF_INTRO,
    LIST_CONJ,
    NOT_ELIM,
    NOT_INTRO,
    NOT_NOT_ELIM,
    TRUTH,
    UNDISCH,
)
from derived.elimination import ELIMINATE
from derived.equality import ABS, ALPHA, AP_TERM, AP_THM, SYM, TRANS
from derived.errors import CertificateError, InputError, InputWarning, LimitError, SolverError
from derived.parser import parse, parse_type
from derived.printer import abbreviate, show
from derived.resolution import CLAUSE, RESOLVE, UNIT
from derived.syntax import conjunction, disjunction, free_variables
from derived.tableau import TAUT
from derived.timing import Statistics, measuring
from kernel import install_printer

__all__ = [
    "ABS",
    "ADD_ASSUM",
    "ALPHA",
    "AP_TERM",
    "AP_THM",
    "CLAUSE",
    "CONJ",
    "CONJUNCT1",
    "CONJUNCT2",
    "CONTR",
    "DISJ1",
    "DISJ2",
    "DISJ_CASES",
    "ELIMINATE",
    "EQF_ELIM",
    "EQF_INTRO",
    "EQT_ELIM",
    "EQT_INTRO",
    "EXCLUDED_MIDDLE",
    "IFF_INTRO",
    "LIST_CONJ",
    "NOT_ELIM",
    "NOT_INTRO",
    "NOT_NOT_ELIM",
    "RESOLVE",
    "SYM",
    "TAUT",
    "TRANS",
    "TRUTH",
    "UNDISCH",
    "UNIT",
    "CertificateError",
    "InputError",
    "InputWarning",
    "LimitError",
    "SolverError",
    "Statistics",
    "conjunction",
    "disjunction",
    "free_variables",
    "limits",
    "measuring",
    "parse",
    "parse_type",
    "show",
    "time_limit",
]

install_printer(abbreviate)
