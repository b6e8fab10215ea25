"""The error for a term that some assignment makes false."""

from collections.abc import Mapping
from types import MappingProxyType

from kernel import RuleError, Term, Theorem


class CounterexampleError(RuleError):
    """The term is not valid, and `counterexample` has values that make it false.

    Terms and theorems cannot leave their process, so a pickled copy keeps only the message.
    """

    counterexample: Mapping[Term, bool] = MappingProxyType({})
    """A value for each atom, under which the term is false.

    From `qbf.decide`, they are the free variables, or the entries of their tables.
    """
    theorem: Theorem | None = None
    """The theorem `⊢ l1 ∧ … ∧ ln ⇒ ¬term`, for the literals of the counterexample.

    From `qbf.decide`, it is `⊢ ¬∀x…. term`, over the free variables.
    """

    def __reduce__(self) -> tuple[type["CounterexampleError"], tuple[object, ...]]:
        return type(self), self.args
