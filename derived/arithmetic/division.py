"""Division with remainder. As in HOL Light and Lean, `m / 0 = 0` and `m % 0 = m`."""

from derived.rules.lemmas import lemma
from derived.theories.naturals import peano
from derived.theories.theory import Theory

DEFINITIONS = (
    ("0 % n = 0", "S m % n = if S (m % n) = n then 0 else S (m % n)"),
    ("0 / n = 0", "S m / n = if S (m % n) = n then S (m / n) else m / n"),
)


@lemma
def with_division() -> Theory:
    """Return the shared theory of Peano's axioms with `%` and `/`. Do not add to it."""
    N = peano().extended("Peano")
    for equations in DEFINITIONS:
        N.define(equations)
    return N
