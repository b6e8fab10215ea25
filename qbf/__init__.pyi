from .certificate import read_certificate
from .formula import Block, Formula
from .proving import prove_invalid, prove_valid
from .qdimacs import read_qdimacs
from .strategy import Strategy

__all__ = [
    "Block",
    "Formula",
    "Strategy",
    "prove_invalid",
    "prove_valid",
    "read_certificate",
    "read_qdimacs",
]
