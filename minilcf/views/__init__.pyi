from .deduction.fitch import fitch
from .explorer.page import explore
from .pictures.dependencies import dependency_graph
from .pictures.gates import strategy_circuit
from .pictures.phases import time_by_phase
from .pictures.resolution import resolution_graph
from .pictures.tree import proof_tree
from .tables.listings import as_text
from .tables.markup import as_latex

__all__ = [
    "as_latex",
    "as_text",
    "dependency_graph",
    "explore",
    "fitch",
    "proof_tree",
    "resolution_graph",
    "strategy_circuit",
    "time_by_phase",
]
