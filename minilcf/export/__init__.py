"""Recorded proofs, written out for another prover to check."""

from minilcf.export.hol_light import hol_light_script

__all__ = ["hol_light_script"]
