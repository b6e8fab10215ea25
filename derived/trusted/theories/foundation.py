"""All that a theory assumes, and the conditions under which it may assume more.

The user answers for the axioms. Every other hypothesis gives a meaning to one symbol or type that
no earlier hypothesis mentions, so each model of the old theory extends to a model of the new.

A generic declaration does so for all instances at once. Its subject shows each of its generic type
variables, so no two instances speak of one thing. And no earlier hypothesis has the subject's name
at any type, so no instance depends on itself.
"""

from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

import attrs

from derived.trusted.syntax.instances import Signature, variables_in
from derived.trusted.syntax.locales import DEFINITION_OF, Locale, register, show_under
from derived.trusted.syntax.notation import NAT, SUCCESSOR, ZERO, if_equations, if_variable
from derived.trusted.syntax.parser import parse, parse_type
from derived.trusted.syntax.terms import free_in_order, free_variables, type_variables
from derived.trusted.theories.datatypes import (
    CHOICE,
    LABEL_OF,
    NATURALS,
    Assumption,
    Datatype,
    Datatypes,
    occurs,
)
from derived.trusted.theories.symbols import check_declarable, check_definable, symbol_name
from kernel import (
    ASSUME,
    BOOL,
    FunctionType,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    as_binary,
    equals,
)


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

    datatypes: Datatypes = attrs.field(factory=Datatypes)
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


def speaks_of(term: Term, subject: Type | Term, generic: Set[Type] = frozenset()) -> bool:
    """Return whether the term has the subject at any instance. Its `generic` types do not count."""
    if isinstance(subject, Type):
        return occurs(subject, type_variables(term) - generic)
    return isinstance(subject, Var) and mentions_name(term, subject.name)


def conditionals_in(term: Term) -> list[Type]:
    """Return the types at which the term has the variable `if`."""
    kinds = []
    for x in free_in_order(term):
        match x.type:
            case FunctionType(_, FunctionType(kind, _)) if x is if_variable(kind):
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
        self._schemas, self._origins = dict(other._schemas), dict(other._origins)
        self._generic = dict(other._generic)
        self._set_assumed(other._assumed)
        self.symbols, self._declared = dict(other.symbols), set(other._declared)
        self.theorems, self.definitions = dict(other.theorems), dict(other.definitions)
        self.declarations = other.declarations.copy()

    def _read(self, text: Term | str) -> Term:
        """Read a term with the theory's symbols, and assume the meaning of each `if` in it."""
        term = text if isinstance(text, Term) else parse(text, context=self.signature)
        for kind in conditionals_in(term):
            self.conditional_law(kind)
        return term

    def _recognise_numbers(self) -> None:
        """Record `nat` as a datatype, if Peano's axioms are among the hypotheses."""
        if set(NATURALS.assumption().statements.values()) <= self.hypotheses:
            self.declarations.datatypes = self.declarations.datatypes.plus(NATURALS)

    def _known(self, new: Iterable[Assumption] = ()) -> Signature:
        """Return the symbols, 0 and S, and the recursors and `if`, also of `new` assumptions."""
        every = *self.declarations.assumptions.values(), *new
        hidden = {a.subject: a.generic for a in every if isinstance(a.subject, Var)}
        return Signature([*self.symbols.values(), *hidden, ZERO, SUCCESSOR], self._generic | hidden)

    def _undeclared(self, term: Term, new: Iterable[Assumption] = ()) -> list[Var]:
        """Return the term's free variables that are not `_known`."""
        known = self._known(new)
        return [x for x in free_in_order(term) if x not in known]

    def _speaks_of(self, subject: Type | Term) -> str | None:
        """Return the label of a hypothesis that speaks of a type or a symbol, if one does."""
        for label, term in self._assumed.items():
            if speaks_of(term, subject, self._schemas.get(term, frozenset())):
                return label
        return None

    def _fixed_types(self) -> frozenset[Type]:
        """Return the types that the axioms speak of, also through definitions and datatypes."""
        terms = list(self._axioms().values())
        kinds = type_variables(*terms)
        for x, term in reversed(self.definitions.items()):
            if any(mentions_name(other, x.name) for other in terms):
                terms.append(term)
                kinds |= variables_in(term) - self._generic.get(x, frozenset())
        for datatype in reversed(list(self.declarations.datatypes.values())):
            if occurs(datatype.type, kinds | type_variables(*terms)):
                terms += datatype.constructors
                kinds |= variables_in(*datatype.constructors).difference(datatype.parameters)
        return kinds

    def _reserved_types(self) -> frozenset[Type]:
        of_symbols = (self._rigid_types(x) for x in self.symbols.values())
        return self._fixed_types().union(self.declarations.datatypes, *of_symbols)

    def _rigid_types(self, symbol: Var) -> frozenset[Type]:
        """Return the types in a symbol's own type that are the same at each use."""
        return variables_in(symbol) - self._generic.get(symbol, frozenset())

    # Datatypes, recursion and `if`

    def _assume(self, new: Assumption) -> None:
        """Add the hypotheses of a declaration, unless they are there. Raise if that is not safe."""
        if new.source in self.declarations.assumptions:
            return
        self._check_assumable(new)
        self.declarations.assumptions[new.source] = new
        self._add_assumed(new.statements)
        self._declared |= new.statements.keys()
        symbols = {x for term in new.statements.values() for x in free_variables(term)}
        if isinstance(new.subject, Var):
            symbols = {new.subject}
        self._make_generic(new.generic, new.statements.values(), symbols)

    def _check_assumable(self, new: Assumption) -> None:
        """Raise if a hypothesis mentions the subject of a declaration, or has one of its labels."""
        if label := self._speaks_of(new.subject):
            user = label.removeprefix(DEFINITION_OF)
            subject = new.subject.name if isinstance(new.subject, Var) else new.subject
            cause = f"{subject} is constrained already, for {user} is stated with it"
            raise RuleError(f"in `{new.source}`, {cause}: choose another name, or a new theory")
        for label in new.statements.keys() & self._assumed.keys():
            raise RuleError(f"in `{new.source}`, the name {label} is needed, but is taken")

    def _add_datatype(self, datatype: Datatype) -> None:
        """Assume a datatype's axioms, if its type and its constructors are new to the theory."""
        if self.declarations.datatypes.get(datatype.type) == datatype:
            return
        new = datatype.assumption()
        self._check_assumable(new._replace(statements={}))
        for kind in self.declarations.datatypes.keys() & datatype.parameters:
            raise RuleError(
                f"in `{new.source}`, {kind} is a datatype, and so cannot be a parameter"
            )
        constructors = [c for c in datatype.constructors if isinstance(c, Var)]
        for c in constructors:
            check_declarable(c)
            self._drop_if_optional(c.name)
            if c.name in self.symbols:
                raise RuleError(f"in `{new.source}`, {c.name} is a symbol of {self.name} already")
        self._assume(new)
        self.symbols |= {c.name: c for c in constructors}
        self.declarations.datatypes = self.declarations.datatypes.plus(datatype)
        for label, term in new.statements.items():
            if (name := label.partition(LABEL_OF)[0]) == label or name not in self._assumed:
                self.theorems[name] = show_under(self, ASSUME(term))

    def _recursion(self, kind: Type, result: Type) -> Assumption:
        """Return the equations of primitive recursion on one of the theory's datatypes."""
        if kind is BOOL or not (datatype := self.declarations.datatypes.declaration_of(kind)):
            cause = f"the theory has no recursor for values of type {result}"
            raise RuleError(f"define: {cause}: start from `naturals()`")
        return datatype.recursion(result)

    def conditional_law(self, kind: Type) -> Theorem:
        """Return the equations of `if` at this type, and assume them if they are new."""
        self._assume(CHOICE)
        register(self)
        return show_under(self, ASSUME(if_equations(kind)))

    def induction_principle(self, kind: Type | None = None) -> Term | None:
        if kind and kind is not BOOL and kind in self.declarations.datatypes:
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
        needed = self._check_definition(job, symbol, term, recursions)
        if self.definitions.get(symbol) is not term:
            old = [symbol.name] if symbol.name in self.symbols else []
            for name in *reversed(self._users(symbol.name)), *old:
                self._forget(self.symbols[name])
        for assumption in needed:
            self._assume(assumption)
        if self.definitions.get(symbol) is not term:
            self._add_definition(symbol, term)
        self.declarations.optional.discard(symbol)
        register(self)

    def _check_definition(
        self, job: str, symbol: Var, term: Term, recursions: Iterable[tuple[Type, Type]]
    ) -> list[Assumption]:
        """Check that the symbol can be defined as `term`, and return the assumptions that it needs.

        A definition can be eliminated only if no other hypothesis mentions its symbol. So those
        that do must be optional, and are dropped with the theorems that rest on them.
        """
        needed = [self._recursion(kind, result) for kind, result in recursions]
        needed += [CHOICE] if conditionals_in(term) else []
        if strays := self._undeclared(term, needed):
            cause = f"{strays[0].name} is neither an argument nor a symbol of {self.name}"
            raise RuleError(f"{job}: {cause}")
        if self.definitions.get(symbol) is not term:
            self._check_replaceable(job, symbol, term)
        return needed

    def _check_replaceable(self, job: str, symbol: Var, term: Term) -> None:
        name, old = symbol.name, self.symbols.get(symbol.name)
        if old is not None and old not in self.definitions:
            raise RuleError(f"{job}: {name} cannot be defined, for it is a symbol of {self.name}")
        users = [name] if mentions_name(term, name) else self._users(name)
        for user in users:
            if user == name or not self._is_optional(user) or mentions_name(term, user):
                cause = f"{job}: {name} cannot be defined, for {user} is stated with it"
                raise RuleError(
                    f"{cause}: to change it, start again from a new theory" if old else cause
                )
        check_definable(symbol, self._generic_types(symbol, term))
        self._check_name(name)

    def _users(self, name: str) -> list[str]:
        """Return the names of the hypotheses that mention a symbol, also through definitions."""
        names = [name]
        for label, term in self._assumed.items():
            if label != DEFINITION_OF + name and any(mentions_name(term, each) for each in names):
                names.append(label.removeprefix(DEFINITION_OF))
        return names[1:]

    def _is_optional(self, name: str) -> bool:
        return self.symbols.get(name) in self.declarations.optional

    def _drop_if_optional(self, name: str) -> None:
        """Drop a definition with those that use it, if all of them are optional."""
        if self._is_optional(name) and all(map(self._is_optional, users := self._users(name))):
            for user in *reversed(users), name:
                self._forget(self.symbols[user])

    def _forget(self, symbol: Var) -> None:
        """Remove a definition, and the theorems that rest on it."""
        theorems = self.theorems.items()
        self.theorems = {k: th for k, th in theorems if not self._definitions_in(th, symbol)}
        label = DEFINITION_OF + symbol.name
        self._set_assumed({k: term for k, term in self._assumed.items() if k != label})
        del self.definitions[symbol], self.declarations.equations[symbol], self.symbols[symbol.name]
        self._generic.pop(symbol, None)
        self.declarations.predicates.pop(symbol, None)
        self.declarations.optional.discard(symbol)

    def _definitions_in(self, theorem: Theorem, symbol: Var) -> list[tuple[Var, Term]]:
        """Return the two sides of each hypothesis that is an instance of a definition."""
        definition, found = self._assumed[DEFINITION_OF + symbol.name], []
        for hypothesis in theorem.hypotheses:
            match as_binary("=", hypothesis):
                case Var(symbol.name) as x, term if self.origin(hypothesis) is definition:
                    found.append((x, term))
        return sorted(found, key=lambda sides: repr(sides[0].type))

    def _generic_types(self, symbol: Var, term: Term) -> frozenset[Type]:
        """Return the variables of a symbol's type that neither an axiom nor `term` fixes."""
        if not (variables := variables_in(symbol) - {NAT, *self.declarations.datatypes}):
            return variables
        used = filter(None, map(self._known().symbol_of, free_variables(term)))
        return variables.difference(self._fixed_types(), *map(self._rigid_types, used))

    def _add_definition(self, symbol: Var, term: Term) -> None:
        generic, definition = self._generic_types(symbol, term), equals(symbol, term)
        self.symbols[symbol.name] = symbol
        self._add_assumed({DEFINITION_OF + symbol.name: definition})
        self._make_generic(generic, [definition], [symbol])
        self.definitions[symbol] = term
        self.declarations.equations[symbol] = ASSUME(definition)

    def _check_name(self, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise RuleError(f"expected text for the name of a theorem, not {name!r}")
        if name in self._assumed:
            raise RuleError(f"{name} is an axiom of {self.name}: choose another name")


def mentions_name(term: Term, name: str) -> bool:
    """Return whether the term has a free variable of this name, at any type."""
    return any(x.name == name for x in free_variables(term))
