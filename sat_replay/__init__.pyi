from .clausify.conversion import TSEITIN_CONV
from .clausify.naive import NAIVE_CNF_CONV
from .counterexample import CounterexampleError
from .formats.table import read_trace
from .proof.record import Model, Trace
from .provers.first_order.tactic import FOL_TAC
from .trusted.circuit import Circuit, read_circuit
from .trusted.equivalence import miter, prove_equivalent
from .trusted.formula import Cnf
from .trusted.objects import read_dimacs
from .trusted.proving import (
    decide_cnf,
    prove_implied,
    prove_satisfiable,
    prove_tautology,
    prove_unsatisfiable,
    unsatisfiable_core,
    write_dimacs,
)

__all__ = [
    "FOL_TAC",
    "NAIVE_CNF_CONV",
    "TSEITIN_CONV",
    "Circuit",
    "Cnf",
    "CounterexampleError",
    "Model",
    "Trace",
    "decide_cnf",
    "miter",
    "prove_equivalent",
    "prove_implied",
    "prove_satisfiable",
    "prove_tautology",
    "prove_unsatisfiable",
    "read_circuit",
    "read_dimacs",
    "read_trace",
    "unsatisfiable_core",
    "write_dimacs",
]
