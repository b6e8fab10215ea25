from .dependencies import dependency_graph
from .explorer import explore
from .gates import strategy_circuit
from .listings import as_text
from .markup import as_latex
from .phases import time_by_phase
from .resolution import resolution_graph
from .tree import proof_tree

__all__ = [
    "as_latex",
    "as_text",
    "dependency_graph",
    "explore",
    "proof_tree",
    "resolution_graph",
    "strategy_circuit",
    "time_by_phase",
]
