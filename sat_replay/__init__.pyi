from .clausify.conversion import TSEITIN_CONV
from .clausify.naive import NAIVE_CNF_CONV
from .cnf import Cnf
from .counterexample import CounterexampleError
from .first_order.tactic import FOL_TAC
from .formats.table import read_trace
from .objects import read_dimacs
from .proof.record import Model, Trace
from .proving import (
    decide_cnf,
    prove_satisfiable,
    prove_unsatisfiable,
    unsatisfiable_core,
    write_dimacs,
)
from .tautology import prove_tautology

__all__ = [
    "FOL_TAC",
    "NAIVE_CNF_CONV",
    "TSEITIN_CONV",
    "Cnf",
    "CounterexampleError",
    "Model",
    "Trace",
    "decide_cnf",
    "prove_satisfiable",
    "prove_tautology",
    "prove_unsatisfiable",
    "read_dimacs",
    "read_trace",
    "unsatisfiable_core",
    "write_dimacs",
]
