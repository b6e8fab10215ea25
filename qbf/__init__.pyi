from .certificate import read_certificate
from .extraction import extract_strategy
from .formula import Block, Formula
from .higher_order.truth_tables import SkolemFunctions, skolem_functions
from .preprocessing import (
    Preprocessed,
    preprocess,
    read_preprocessing_trace,
    reconstruct,
    write_preprocessing_trace,
)
from .problem import write_qdimacs
from .proving import decide, find_certificate, prove_invalid, prove_valid, verdict
from .qdimacs import read_qdimacs
from .reading import read_formula
from .resolution_proof import ResolutionProof
from .strategy import And, Ite, Strategy
from .tactics import QBF_TAC, SAT_TAC
from .writing import write_certificate

__all__ = [
    "QBF_TAC",
    "SAT_TAC",
    "And",
    "Block",
    "Formula",
    "Ite",
    "Preprocessed",
    "ResolutionProof",
    "SkolemFunctions",
    "Strategy",
    "decide",
    "extract_strategy",
    "find_certificate",
    "preprocess",
    "prove_invalid",
    "prove_valid",
    "read_certificate",
    "read_formula",
    "read_preprocessing_trace",
    "read_qdimacs",
    "reconstruct",
    "skolem_functions",
    "verdict",
    "write_certificate",
    "write_preprocessing_trace",
    "write_qdimacs",
]
