"""A name for some hypotheses and for the variables that they speak of, as in Isabelle's locales.

This is the part of a theory that goals and displays need. A display writes a locale's name in the
place of its hypotheses. The registry of live locales serves displays and messages only: it has no
say in how text is read, or in what is proved.
"""

from collections.abc import Mapping, Set
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary, WeakValueDictionary, ref

from kernel import ASSUME, Term, Theorem, Type, Var

DEFINITION_OF = "definition of "
"""How the label of a definition starts."""


class Locale:
    """A named set of hypotheses, with the symbols that they speak of."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.symbols: dict[str, Var] = {}
        """The variables that the hypotheses give a meaning to, by name."""
        self._assumed: Mapping[str, Term] = {}  # by label. Only `_set_assumed` changes it
        self._hypotheses: frozenset[Term] = frozenset()
        self._declared: set[str] = set()  # the labels of what datatypes, recursion and `if` assume

    @property
    def hypotheses(self) -> frozenset[Term]:
        """The axioms, the definitions, and what declarations assume."""
        return self._hypotheses

    def _set_assumed(self, statements: Mapping[str, Term]) -> None:
        self._assumed, self._hypotheses = statements, frozenset(statements.values())

    def _add_assumed(self, statements: Mapping[str, Term]) -> None:
        self._set_assumed({**self._assumed, **statements})

    def _axioms(self) -> dict[str, Term]:
        """Return by label the hypotheses that are neither definitions nor from declarations."""
        own = (k for k in self._assumed if not (k.startswith(DEFINITION_OF) or k in self._declared))
        return {label: self._assumed[label] for label in own}

    def induction_principle(self, kind: Type | None = None) -> Term | None:
        """Return a datatype's induction axiom, or else the axiom that is called `induction`."""
        return self._assumed.get("induction")

    def case_analysis(self, kind: Type) -> Theorem | None:
        """Return the theorem that the constructors of a datatype are exhaustive, if it is one."""
        return None

    def background(self, mentioned: Set[Var]) -> list[Theorem]:
        """Return the facts that automation may use for a goal with these free variables."""
        return list(map(ASSUME, self._assumed.values()))

    def keep(self, name: str, theorem: Theorem) -> None:
        """Keep a theorem under a name."""
        raise NotImplementedError

    def name_of(self, theorem: Theorem) -> str | None:
        """Return the theorem's name in this locale, if it has one."""
        return None


class _Choice(NamedTuple):
    """The locale under which a theorem is displayed, and the hypotheses that its name replaces."""

    locale: "ref[Locale] | None"
    folded: frozenset[Term]


_living: WeakValueDictionary[int, Locale] = WeakValueDictionary()  # the oldest first
_serial = count()
_chosen: WeakKeyDictionary[Theorem, _Choice] = WeakKeyDictionary()


def register(locale: Locale) -> None:
    """Let displays use a locale, once it has been accepted and has something to fold."""
    if locale.hypotheses and locale not in _living.values():
        _living[next(_serial)] = locale


def show_under(locale: Locale | None, theorem: Theorem) -> Theorem:
    """Return the theorem, and display it under this locale unless one has been chosen already."""
    folded = theorem.hypotheses & locale.hypotheses if locale else frozenset()
    _chosen.setdefault(theorem, _Choice(ref(locale) if locale and folded else None, folded))
    return theorem


def folding(theorem: Theorem) -> tuple[Locale | None, frozenset[Term]]:
    """Return the locale under which to display a theorem, and the hypotheses that it stands for.

    The first choice stays, unless the locale is gone or has replaced one of those definitions.
    """
    if theorem in _chosen:
        reference, folded = _chosen[theorem]
        locale = reference() if reference else None
        if not folded or (locale and folded <= locale.hypotheses):
            return locale, folded
        del _chosen[theorem]
    candidates = locales_with(theorem.hypotheses)
    show_under(min(candidates, key=lambda c: len(c._axioms()), default=None), theorem)
    return folding(theorem)


def locales_with(hypotheses: Set[Term]) -> list[Locale]:
    """Return the live locales that have the most of these hypotheses, if any, oldest first."""
    counts = {locale: len(locale.hypotheses & hypotheses) for locale in _living.values()}
    most = max(counts.values(), default=0)
    return [locale for locale, found in counts.items() if found == most > 0]


def namesakes(locale: Locale) -> int:
    """Return how many other sets of axioms older locales have under the same name."""
    same_name = (other for other in _living.values() if other.name == locale.name)
    meanings = list(dict.fromkeys(frozenset(o._axioms().values()) for o in (*same_name, locale)))
    return meanings.index(frozenset(locale._axioms().values()))
