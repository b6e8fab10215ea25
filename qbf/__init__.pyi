from .calculi.implication import QBF_IMPLIES
from .certificates.aiger import Aiger
from .certificates.expansion import ExpansionProof
from .certificates.qrat import Qrat
from .certificates.resolution_proof import ResolutionProof, ResolutionStep
from .certificates.strategy import And, Countermodel, Ite, Strategy
from .finding import extract_strategy, find_certificate
from .formats.saved import SavedProof
from .formats.table import read_certificate
from .preprocessing import (
    Preprocessed,
    PreprocessingTrace,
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
    prove_preprocessing,
    prove_valid,
    verdict,
)
from .trusted.qdimacs import Block, Formula, read_qdimacs
from .trusted.reading import read_formula
from .trusted.truth_tables import SkolemFunctions, skolem_functions
from .writing import write_certificate, write_qdimacs

__all__ = [
    "QBF_IMPLIES",
    "QBF_TAC",
    "SAT_TAC",
    "Aiger",
    "And",
    "Block",
    "Countermodel",
    "ExpansionProof",
    "Formula",
    "Ite",
    "Preprocessed",
    "PreprocessingTrace",
    "Qrat",
    "ResolutionProof",
    "ResolutionStep",
    "SavedProof",
    "SkolemFunctions",
    "Strategy",
    "check",
    "decide",
    "extract_strategy",
    "find_certificate",
    "preprocess",
    "prove_invalid",
    "prove_preprocessing",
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
