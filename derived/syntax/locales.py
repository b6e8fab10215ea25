"""A name for some hypotheses and for the variables that they speak of, as in Isabelle's locales.

This is the part of a theory that goals and displays need. `derived.theories` has the rest.
"""

from collections.abc import Set
from itertools import count
from weakref import WeakValueDictionary

from kernel import ASSUME, Term, Theorem, Var

_living: "WeakValueDictionary[int, Locale]" = WeakValueDictionary()
_serial = count()


class Locale:
    def __init__(self, name: str) -> None:
        self.name = name
        self.symbols: dict[str, Var] = {}
        """The variables that the hypotheses give a meaning to, by name."""
        self._assumed: dict[str, Term] = {}
        _living[next(_serial)] = self

    @property
    def hypotheses(self) -> frozenset[Term]:
        """The axioms and the definitions."""
        return frozenset(self._assumed.values())

    def induction_principle(self) -> Term | None:
        """The axiom of that name, for INDUCT_TAC."""
        return self._assumed.get("induction")

    def background(self, mentioned: Set[Var]) -> list[Theorem]:
        """What automation may take for granted about a goal with these free variables."""
        return list(map(ASSUME, self._assumed.values()))

    def name_of(self, theorem: Theorem) -> str | None:
        """What the theorem is called here, if anything."""
        return None


def locale_of(hypotheses: Set[Term]) -> Locale | None:
    """The locale that has the most of these hypotheses, if one has any. The latest wins a tie."""
    best = max(
        reversed(list(_living.values())),
        key=lambda locale: len(locale.hypotheses & hypotheses),
        default=None,
    )
    return best if best and best.hypotheses & hypotheses else None
