from .cnf import Cnf, read_dimacs, write_dimacs
from .proving import decide_cnf, prove_satisfiable, prove_unsatisfiable, unsatisfiable_core
from .traces import Model, Trace, read_trace

__all__ = [
    "Cnf",
    "Model",
    "Trace",
    "decide_cnf",
    "prove_satisfiable",
    "prove_unsatisfiable",
    "read_dimacs",
    "read_trace",
    "unsatisfiable_core",
    "write_dimacs",
]
