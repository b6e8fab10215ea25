"""All that a theory assumes, and the conditions under which it may assume more.

The user answers for the axioms. Every other hypothesis gives a meaning to one symbol or type that
no earlier hypothesis mentions, so each model of the old theory extends to a model of the new.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import attrs

from derived.trusted.syntax.locales import DEFINITION_OF, Locale, register, show_under
from derived.trusted.syntax.notation import SUCCESSOR, ZERO, conditional
from derived.trusted.syntax.parser import parse, parse_type
from derived.trusted.syntax.terms import free_in_order, free_variables, type_variables
from derived.trusted.theories.datatypes import NATURALS, TRUTH_VALUES, Assumption, Datatype, choice
from derived.trusted.theories.symbols import check_declarable, check_definable, symbol_name
from kernel import ASSUME, BOOL, FunctionType, RuleError, Term, Theorem, Type, Var, equals, is_free


class Predicate(NamedTuple):
    """The theorems of an inductive predicate."""

    parameters: int
    """How many of its first arguments stay the same all through the rules."""
    rules: Theorem
    induction: Theorem
    cases: Theorem


@attrs.define
class Declarations:
    """A theory's datatypes, definitions and predicates, as automation and displays use them."""

    datatypes: dict[Type, Datatype] = attrs.field(factory=lambda: {BOOL: TRUTH_VALUES})
    equations: dict[Var, Theorem] = attrs.field(factory=dict)
    """The proved equations of each defined symbol, or the rules of an inductive predicate."""
    predicates: dict[Var, Predicate] = attrs.field(factory=dict)
    assumptions: dict[str, Assumption] = attrs.field(factory=dict)
    """What datatypes, recursors and `if` assume, by the text of the declaration."""
    optional: set[Var] = attrs.field(factory=set)
    """Predefined symbols, such as <, that are dropped if the user takes their name."""

    def other_than_constructors(self, symbols: Iterable[Var]) -> list[Var]:
        """Return the symbols that are not constructors of a declared datatype."""
        kinds = [a.subject for a in self.assumptions.values() if isinstance(a.subject, Type)]
        constructors = {c for kind in kinds for c in self.datatypes[kind].constructors}
        return [x for x in symbols if x not in constructors]

    def copy(self) -> "Declarations":
        return Declarations(*(part.copy() for part in attrs.astuple(self, recurse=False)))


def speaks_of(term: Term, subject: Type | Term) -> bool:
    """Return whether a type occurs in the term, or a variable is free in it."""
    if isinstance(subject, Type):
        return subject in type_variables(term)
    return subject in free_variables(term)


def conditionals_in(term: Term) -> list[Type]:
    """Return the types other than `bool` at which the term has an `if`."""
    kinds = []
    for x in free_in_order(term):
        match x.type:
            case FunctionType(_, FunctionType(kind, _)) if x is conditional(kind):
                kinds.append(kind)
    return kinds


class Foundation(Locale):
    """The hypotheses of a theory, and the only methods that change them. `Theory` extends it."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.theorems: dict[str, Theorem] = {}
        self.definitions: dict[Var, Term] = {}
        self.declarations = Declarations()

    def _add(self, symbols: Mapping[str, Type | str], axioms: Mapping[str, Term | str]) -> None:
        """Add symbols and axioms, and register the theory for displays if all are accepted."""
        for name, kind in symbols.items():
            symbol = Var(symbol_name(name), parse_type(kind) if isinstance(kind, str) else kind)
            check_declarable(symbol)
            self._drop_if_optional(symbol.name)
            if symbol.name in self.symbols:
                raise RuleError(f"{self.name} has {symbol.name} already")
            self.symbols[symbol.name] = symbol
        for label, axiom in axioms.items():
            term = self._read(axiom)
            if label in self._assumed or label.startswith(DEFINITION_OF):
                raise RuleError(f"{self.name} has {label} already, or keeps that name for itself")
            if strays := self._undeclared(term):
                cause = "quantify it with ∀, or declare it among the symbols"
                raise RuleError(
                    f"the axiom {label} has the free variable {strays[0].name}: {cause}"
                )
            self._add_assumed({label: term})
            self.theorems[label] = show_under(self, ASSUME(term))
        self._recognise_numbers()
        register(self)

    def _inherit(self, other: "Foundation") -> None:
        """Give this new theory a copy of all that another has."""
        self._set_assumed(other._assumed)
        self.symbols, self._declared = dict(other.symbols), set(other._declared)
        self.theorems, self.definitions = dict(other.theorems), dict(other.definitions)
        self.declarations = other.declarations.copy()

    def _read(self, text: Term | str) -> Term:
        """Read a term with the theory's symbols, and assume the meaning of each `if` in it."""
        term = text if isinstance(text, Term) else parse(text, context=self.symbols.values())
        for kind in conditionals_in(term):
            self.conditional_law(kind)
        return term

    def _recognise_numbers(self) -> None:
        """Record `nat` as a datatype, if Peano's axioms are among the hypotheses."""
        if set(NATURALS.assumption().statements.values()) <= self.hypotheses:
            self.declarations.datatypes[NATURALS.type] = NATURALS

    def _undeclared(self, term: Term) -> list[Var]:
        """Return the term's free variables that are no symbols of the theory, nor 0 or S."""
        known: set[Type | Term] = {*self.symbols.values(), ZERO, SUCCESSOR}
        known.update(assumption.subject for assumption in self.declarations.assumptions.values())
        return [x for x in free_in_order(term) if x not in known]

    def _fixed_types(self) -> frozenset[Type]:
        """Return the types that the axioms speak of, also through definitions and datatypes."""
        terms = list(self._axioms().values())
        for x, term in reversed(self.definitions.items()):
            if any(is_free(x, other) for other in terms):
                terms.append(term)
        kinds = type_variables(*terms)
        for kind, datatype in reversed(self.declarations.datatypes.items()):
            if kind in kinds:
                kinds |= type_variables(*datatype.constructors)
        return kinds

    # Datatypes, recursion and `if`

    def _assume(self, new: Assumption) -> None:
        """Add the hypotheses of a declaration, unless they are there. Raise if that is not safe."""
        if new.source in self.declarations.assumptions:
            return
        self._check_assumable(new)
        self.declarations.assumptions[new.source] = new
        self._add_assumed(new.statements)
        self._declared |= new.statements.keys()

    def _check_assumable(self, new: Assumption) -> None:
        """Raise if a hypothesis mentions the subject of a declaration, or has one of its labels."""
        for label, term in self._assumed.items():
            if speaks_of(term, new.subject):
                user = label.removeprefix(DEFINITION_OF)
                subject = getattr(new.subject, "name", "")
                cause = f"{subject} is constrained already, for {user} is stated with it"
                raise RuleError(f"in `{new.source}`, {cause}: choose another name, or a new theory")
            if label in new.statements:
                raise RuleError(f"in `{new.source}`, the name {label} is needed, but is taken")

    def _add_datatype(self, datatype: Datatype) -> None:
        """Assume a datatype's axioms, if its type and its constructors are new to the theory."""
        if self.declarations.datatypes.get(datatype.type) == datatype:
            return
        new = datatype.assumption()
        self._check_assumable(new._replace(statements={}))
        constructors = [c for c in datatype.constructors if isinstance(c, Var)]
        for c in constructors:
            check_declarable(c)
            self._drop_if_optional(c.name)
            if c.name in self.symbols:
                raise RuleError(f"in `{new.source}`, {c.name} is a symbol of {self.name} already")
        self._assume(new)
        self.symbols |= {c.name: c for c in constructors}
        self.declarations.datatypes[datatype.type] = datatype
        self.theorems |= {k: show_under(self, ASSUME(term)) for k, term in new.statements.items()}

    def _recursion(self, kind: Type, result: Type) -> Assumption:
        """Return the equations of primitive recursion on one of the theory's datatypes."""
        if kind is BOOL or kind not in self.declarations.datatypes:
            cause = f"the theory has no recursor for values of type {result}"
            raise RuleError(f"define: {cause}: start from `naturals()`")
        return self.declarations.datatypes[kind].recursion(result)

    def conditional_law(self, kind: Type) -> Theorem:
        """Return the equations of `if` at this type, and assume them if they are new."""
        self._assume(new := choice(kind))
        register(self)
        return ASSUME(new.statements[new.source])

    def induction_principle(self, kind: Type | None = None) -> Term | None:
        if kind is not BOOL and kind in self.declarations.datatypes:
            return self.declarations.datatypes[kind].induction()
        return super().induction_principle()

    # Definitions

    def _define(
        self, job: str, symbol: Var, term: Term, recursions: Iterable[tuple[Type, Type]] = ()
    ) -> None:
        """Assume `symbol = term`, and the meaning of the recursors and `if`s in the term.

        `recursions` has the datatype and the result type of each recursor. Untrusted code chooses
        the arguments, and no choice can make a consistent theory inconsistent.
        """
        needed = [self._recursion(kind, result) for kind, result in recursions]
        needed += map(choice, conditionals_in(term))
        explained = {assumption.subject for assumption in needed}
        if strays := [x for x in self._undeclared(term) if x not in explained]:
            cause = f"{strays[0].name} is neither an argument nor a symbol of {self.name}"
            raise RuleError(f"{job}: {cause}")
        if self.definitions.get(symbol) is not term:
            self._make_room(job, symbol, term)
        for assumption in needed:
            self._assume(assumption)
        self._add_definition(symbol, term)
        self.declarations.optional.discard(symbol)
        register(self)

    def _make_room(self, job: str, symbol: Var, term: Term) -> None:
        """Check that the symbol can be defined as `term`, and drop an old definition of its name.

        A definition can be eliminated only if no other hypothesis mentions its symbol. The theorems
        that rest on a dropped definition are dropped with it.
        """
        name, old = symbol.name, self.symbols.get(symbol.name)
        if old is not None and old not in self.definitions:
            raise RuleError(f"{job}: {name} cannot be defined, for it is a symbol of {self.name}")
        own = DEFINITION_OF + name
        users = [k for k, t in {**self._assumed, own: term}.items() if _mentions_name(t, name)]
        users = [label.removeprefix(DEFINITION_OF) for label in users]
        for user in users:
            if user == name or not self._can_drop(user) or _mentions_name(term, user):
                cause = f"{job}: {name} cannot be defined, for {user} is stated with it"
                raise RuleError(
                    f"{cause}: to change it, start again from a new theory" if old else cause
                )
        check_definable(symbol)
        self._check_name(name)
        for user in users:
            self._drop_if_optional(user)
        if old is not None:
            self._forget(old)

    def _can_drop(self, name: str) -> bool:
        """Return whether this names an optional definition that no other hypothesis mentions."""
        others = (t for label, t in self._assumed.items() if label != DEFINITION_OF + name)
        is_optional = self.symbols.get(name) in self.declarations.optional
        return is_optional and not any(_mentions_name(term, name) for term in others)

    def _drop_if_optional(self, name: str) -> None:
        if self._can_drop(name):
            self._forget(self.symbols[name])

    def _forget(self, symbol: Var) -> None:
        """Remove a definition, and the theorems that rest on it."""
        remaining = dict(self._assumed)
        hypothesis = remaining.pop(DEFINITION_OF + symbol.name)
        self._set_assumed(remaining)
        del self.definitions[symbol], self.declarations.equations[symbol], self.symbols[symbol.name]
        self.declarations.predicates.pop(symbol, None)
        self.declarations.optional.discard(symbol)
        self.theorems = {
            k: th for k, th in self.theorems.items() if hypothesis not in th.hypotheses
        }

    def _add_definition(self, symbol: Var, term: Term) -> None:
        self.symbols[symbol.name] = symbol
        self._add_assumed({DEFINITION_OF + symbol.name: equals(symbol, term)})
        self.definitions[symbol] = term
        self.declarations.equations[symbol] = ASSUME(equals(symbol, term))

    def _check_name(self, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise RuleError(f"expected text for the name of a theorem, not {name!r}")
        if name in self._assumed:
            raise RuleError(f"{name} is an axiom of {self.name}: choose another name")


def _mentions_name(term: Term, name: str) -> bool:
    """Return whether the term has a free variable of this name, at any type."""
    return any(x.name == name for x in free_variables(term))
