"""The helper that the tests of `minilcf mark` import from here."""

from tests.derived.saved.test_saved import exponential_proof

__all__ = ["exponential_proof"]
