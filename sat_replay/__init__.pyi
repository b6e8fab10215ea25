from .cnf import Cnf, read_dimacs, write_dimacs
from .naive_cnf import NAIVE_CNF_CONV
from .proving import decide_cnf, prove_satisfiable, prove_unsatisfiable, unsatisfiable_core
from .tautology import CounterexampleError, prove_tautology
from .traces import Model, Trace, read_trace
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
