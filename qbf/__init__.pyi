from .certificates.resolution_proof import ResolutionProof
from .certificates.strategy import And, Ite, Strategy
from .formats.table import read_certificate
from .formulas.formula import Block, Formula
from .formulas.qdimacs import read_qdimacs
from .formulas.reading import read_formula
from .preprocessing import (
    Preprocessed,
    preprocess,
    read_preprocessing_trace,
    reconstruct,
    write_preprocessing_trace,
)
from .proving import (
    check,
    decide,
    extract_strategy,
    find_certificate,
    prove_invalid,
    prove_valid,
    verdict,
)
from .tactics import QBF_TAC, SAT_TAC
from .truth_tables import SkolemFunctions, skolem_functions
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
