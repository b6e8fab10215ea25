"""A name for some hypotheses and for the variables that they speak of, as in Isabelle's locales.

This is the part of a theory that goals and displays need. `derived.theories` has the rest. A
display folds hypotheses into a locale's name, so this file is trusted.
"""

from collections.abc import Mapping, Set
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary, WeakValueDictionary, ref

from kernel import ASSUME, Term, Theorem, Type, Var

DEFINITION_OF = "definition of "
"""How the label of a definition starts."""


class Locale:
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
        own = (k for k in self._assumed if not (k.startswith(DEFINITION_OF) or k in self._declared))
        return {label: self._assumed[label] for label in own}

    def induction_principle(self, kind: Type | None = None) -> Term | None:
        """For INDUCT_TAC: that of the datatype, or else the axiom that is called `induction`."""
        return self._assumed.get("induction")

    def case_analysis(self, kind: Type) -> Theorem | None:
        """For CASES_TAC: that each value of a datatype is made by a constructor."""
        return None

    def background(self, mentioned: Set[Var]) -> list[Theorem]:
        """What automation may take for granted about a goal with these free variables."""
        return list(map(ASSUME, self._assumed.values()))

    def name_of(self, theorem: Theorem) -> str | None:
        """What the theorem is called here, if anything."""
        return None


class _Choice(NamedTuple):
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
    """Have the theorem displayed under this locale from now on, unless that is settled."""
    folded = theorem.hypotheses & locale.hypotheses if locale else frozenset()
    _chosen.setdefault(theorem, _Choice(ref(locale) if locale and folded else None, folded))
    return theorem


def folding(theorem: Theorem) -> tuple[Locale | None, frozenset[Term]]:
    """The locale to display, and the hypotheses that it stands for. No later theory changes that.

    A new choice is made only if the locale is gone, or has replaced one of those definitions.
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
    """The locales that have the most of these hypotheses, if any has one. The oldest is first."""
    counts = {locale: len(locale.hypotheses & hypotheses) for locale in _living.values()}
    most = max(counts.values(), default=0)
    return [locale for locale, found in counts.items() if found == most > 0]


def namesakes(locale: Locale) -> int:
    """How many other sets of axioms older locales have under the same name."""
    same_name = (other for other in _living.values() if other.name == locale.name)
    meanings = list(dict.fromkeys(frozenset(o._axioms().values()) for o in (*same_name, locale)))
    return meanings.index(frozenset(locale._axioms().values()))
