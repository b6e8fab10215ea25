"""Tell the library's ready-made laws from a user's theorems, so that a sheet can withhold them."""

from weakref import WeakKeyDictionary

from derived.theories.theory import Theory
from derived.trusted.syntax.locales import show_under
from kernel import EQ_MP, REFL, Theorem

LAWS: WeakKeyDictionary[Theorem, str] = WeakKeyDictionary()
"""The name of each law that was handed to a user."""


def handed_out(with_laws: Theory, without: Theory) -> Theory:
    """Return a copy of a theory, whose theorems beyond those of `without` are entered in `LAWS`.

    Those are new theorems, so that the uses which automation makes of the originals do not count.
    """
    theory = with_laws.extended(with_laws.name)
    for name, theorem in with_laws.theorems.items():
        if name not in without.theorems:
            theory.theorems[name] = show_under(theory, EQ_MP(REFL(theorem.conclusion), theorem))
            LAWS[theory.theorems[name]] = name
    return theory
