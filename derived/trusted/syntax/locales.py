"""A name for some hypotheses and for the variables that they speak of, as in Isabelle's locales.

This is the part of a theory that goals and displays need. A display writes a locale's name in the
place of its hypotheses. A generic hypothesis is a schema: `origin` is the one check that a term is
an instance of it. The registries of live locales and schemas serve displays and proof search only:
they have no say in how text is read, or in what a locale accepts.
"""

from collections.abc import Iterable, Mapping, Set
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary, WeakValueDictionary, ref

from derived.trusted.syntax.instances import Signature, instance_of, variables_in
from kernel import ASSUME, Term, Theorem, Type, Var, alpha_equal, as_binary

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
        self._schemas: dict[Term, frozenset[Type]] = {}  # the generic hypotheses' type variables
        self._generic: dict[Var, frozenset[Type]] = {}  # and those of the generic symbols
        self._origins: dict[Term, Term] = {}  # the schema of each instance that has been met

    @property
    def hypotheses(self) -> frozenset[Term]:
        """The axioms, the definitions, what declarations assume, and the instances used so far."""
        return self._hypotheses

    @property
    def signature(self) -> Signature:
        """The symbols, as a set that has each instance of a generic one too."""
        return Signature(self.symbols.values(), self._generic, self._reserved_types)

    def _reserved_types(self) -> frozenset[Type]:
        """Return the types that have a meaning here, and so cannot serve as new type variables."""
        return frozenset()

    def origin(self, term: Term) -> Term | None:
        """Return the hypothesis that the term is, or is a coherent instance of, or else None.

        Bound variables may have other names.
        """
        if term in self._hypotheses:
            return self._origins.get(term, term)
        renamed = (h for h in self._assumed.values() if term.has_binder and alpha_equal(h, term))
        if found := _schema_of(term, self._schemas) or next(renamed, None):
            self._origins[term] = found
            self._hypotheses |= {term}
        return found

    def owned(self, hypotheses: Set[Term]) -> frozenset[Term]:
        """Return those of the hypotheses that are the locale's own."""
        if not self._schemas:
            return self._hypotheses.intersection(hypotheses)
        return frozenset(filter(self.origin, hypotheses))

    def _make_generic(
        self, variables: frozenset[Type], hypotheses: Iterable[Term], symbols: Iterable[Var]
    ) -> None:
        """Let hypotheses and symbols stand for their instances at any types for `variables`."""
        if variables:
            self._generic |= dict.fromkeys(symbols, variables)
            self._schemas |= (schemas := dict.fromkeys(hypotheses, variables))
            _live_schemas.update(schemas)
            _rigid.clear()

    def _set_assumed(self, statements: Mapping[str, Term]) -> None:
        own = frozenset(statements.values())
        self._schemas = {h: variables for h, variables in self._schemas.items() if h in own}
        self._origins = {h: schema for h, schema in self._origins.items() if schema in own}
        self._assumed, self._hypotheses = statements, own.union(self._origins)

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
_live_schemas: WeakKeyDictionary[Term, frozenset[Type]] = WeakKeyDictionary()
_rigid: WeakKeyDictionary[Term, frozenset[Type]] = WeakKeyDictionary()


def _schema_of(term: Term, schemas: Mapping[Term, frozenset[Type]]) -> Term | None:
    """Return the first of the schemas of which the term is an instance."""
    if term.has_binder or as_binary("=", term):  # as each schema is, and a SAT clause is not
        for schema, variables in list(schemas.items()):
            if instance_of(schema, term, variables) is not None:
                return schema
    return None


def schematic_types(theorem: Theorem) -> frozenset[Type]:
    """Return the conclusion's type variables that hypotheses mention only as instances of schemas.

    A theory that accepts the theorem's hypotheses accepts them at any types for these.
    """
    found = variables_in(theorem.conclusion)
    for h in theorem.hypotheses:
        if not found:
            break
        if h not in _rigid:
            schema = _schema_of(h, _live_schemas)
            _rigid[h] = variables_in(schema) - _live_schemas[schema] if schema else variables_in(h)
        found -= _rigid[h]
    return found


def register(locale: Locale) -> None:
    """Let displays use a locale, once it has been accepted and has something to fold."""
    if locale.hypotheses and locale not in _living.values():
        _living[next(_serial)] = locale


def show_under(locale: Locale | None, theorem: Theorem) -> Theorem:
    """Return the theorem, and display it under this locale unless one has been chosen already."""
    folded = locale.owned(theorem.hypotheses) if locale else frozenset()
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
    counts = {locale: len(locale.owned(hypotheses)) for locale in list(_living.values())}
    most = max(counts.values(), default=0)
    return [locale for locale, found in counts.items() if found == most > 0]


def namesakes(locale: Locale) -> int:
    """Return how many other sets of axioms older locales have under the same name."""
    same_name = (other for other in _living.values() if other.name == locale.name)
    meanings = list(dict.fromkeys(frozenset(o._axioms().values()) for o in (*same_name, locale)))
    return meanings.index(frozenset(locale._axioms().values()))
