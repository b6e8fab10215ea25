from .cnf import Cnf, read_dimacs
from .counterexample import CounterexampleError
from .naive_cnf import NAIVE_CNF_CONV
from .proving import (
    decide_cnf,
    prove_satisfiable,
    prove_unsatisfiable,
    unsatisfiable_core,
    write_dimacs,
)
from .tautology import prove_tautology
from .traces.formats import read_trace
from .traces.record import Model, Trace
from .tseitin import TSEITIN_CONV

__all__ = [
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
