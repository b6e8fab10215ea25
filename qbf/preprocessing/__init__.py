"""Simplify a QBF, and turn a certificate of the result into one of the original.

This follows [JGM13]. The certificate that comes back is replayed against the original formula.
"""

from qbf.preprocessing.reconstruction import reconstruct
from qbf.preprocessing.schedule import ALL, Preprocessed, preprocess
from qbf.preprocessing.trace import PreprocessingTrace
from qbf.preprocessing.trace_file import read_preprocessing_trace, write_preprocessing_trace

__all__ = [
    "ALL",
    "Preprocessed",
    "PreprocessingTrace",
    "preprocess",
    "read_preprocessing_trace",
    "reconstruct",
    "write_preprocessing_trace",
]
