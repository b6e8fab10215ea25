from .certificates.resolution_proof import ResolutionProof
from .certificates.strategy import And, Ite, Strategy
from .finding import extract_strategy, find_certificate
from .formats.table import read_certificate
from .preprocessing import (
    Preprocessed,
    preprocess,
    read_preprocessing_trace,
    reconstruct,
    write_preprocessing_trace,
)
from .tactics import QBF_TAC, SAT_TAC
from .trusted.proving import (
    check,
    decide,
    prove_invalid,
    prove_valid,
    verdict,
)
from .trusted.qdimacs import Block, Formula, read_qdimacs
from .trusted.reading import read_formula
from .trusted.truth_tables import SkolemFunctions, skolem_functions
from .writing import write_certificate, write_qdimacs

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
    "check",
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
