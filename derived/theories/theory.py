"""A theory is a named set of hypotheses, so the kernel needs no axioms and no definitions.

The symbols of a theory are free variables, and its axioms are hypotheses about them. A theorem
`Groups ⊢ p` thus says that p holds of every group, and INST turns it into one about yours.

A definition is one more hypothesis `c = t`, for a new variable c. It adds nothing that could not be
proved before, because `ELIMINATE` can put t for c and remove it.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import suppress
from difflib import get_close_matches
from types import MappingProxyType
from typing import Any

from derived.advice.arguments import check_arguments, checked
from derived.rewriting.matching import type_instances
from derived.rules.connectives import LIST_CONJ
from derived.rules.elimination import ELIMINATE
from derived.rules.equality import ALPHA
from derived.rules.text import flattened
from derived.tactics.goals import Goal, Tactics, as_goal
from derived.tactics.proofs import Proof, prove
from derived.theories.constructors import constructor_laws, exhaustive
from derived.theories.fuel import Fuelled
from derived.theories.inductive import Inductive, check_known, read_rule
from derived.theories.instances import equations_of
from derived.theories.patterns import Equation, is_constructor, read_equation
from derived.theories.reading import read_lines
from derived.theories.recursion import Definition
from derived.trusted.syntax.instances import RETYPE
from derived.trusted.syntax.locales import register, show_under
from derived.trusted.syntax.notation import SUCCESSOR, ZERO, if_equations
from derived.trusted.syntax.printer import title
from derived.trusted.syntax.terms import free_variables, operands, spine
from derived.trusted.theories.datatypes import NATURALS, Datatype, Datatypes, read_datatype
from derived.trusted.theories.display import rows_of
from derived.trusted.theories.foundation import Foundation, conditionals_in
from derived.trusted.theories.marking import check_extends
from derived.trusted.theories.parts import parts_of, restore
from kernel import ASSUME, Abs, RuleError, Term, Theorem, Type, Var, alpha_equal, equals, is_free

Lines = Term | str | Sequence[Term | str]


class Theory(Foundation):
    """Symbols with their types, axioms about them, and the definitions and theorems made since.

    Each axiom, and each theorem that was given a name, is an attribute.

    >>> orders = Theory(
    ...     "Orders", {"⊑": "a → a → bool"}, {"trans": "∀x y z. x ⊑ y ∧ y ⊑ z ⇒ x ⊑ z"}
    ... )
    >>> orders.define("top x ⇔ ∀y. y ⊑ x")
    Orders ⊢ ∀x : a. top x ⇔ ∀y : a. y ⊑ x
    >>> orders.trans
    Orders ⊢ ∀x y z : a. x ⊑ y ∧ y ⊑ z ⇒ x ⊑ z
    """

    @checked
    def __init__(
        self,
        name: str,
        symbols: Mapping[str, Type | str] = MappingProxyType({}),
        axioms: Mapping[str, Term | str] = MappingProxyType({}),
    ) -> None:
        super().__init__(name)
        self.theorems: dict[str, Theorem]
        """By name: the axioms, the equations of the definitions, and the named theorems."""
        self.definitions: dict[Var, Term]
        """For each defined symbol c, the t of its hypothesis `c = t`."""
        self._add(symbols, axioms)

    @checked
    def parse(self, text: Term | str) -> Term:
        """Read a term in which names mean the theory's symbols."""
        return self._read(text)

    @checked
    def proof(self, goal: Term | str) -> Proof:
        """Start a proof that may use the theory. The goal may be a sequent."""
        return Proof(self._goal(goal))

    def _goal(self, goal: Term | str) -> Goal:
        check_arguments(Theory.proof, goal=goal)
        read = as_goal(goal, self)
        for term in *read.hypotheses, read.conclusion:
            self._read(term)
        return read

    def prove(self, goal: Term | str, *tactics: Tactics, name: str | None = None) -> Theorem:
        """Prove a goal with these tactics, as `Proof.apply` takes them, and keep it as `name`."""
        if name is not None:
            self._check_name(name)
        theorem = show_under(self, prove(self._goal(goal), flattened(tactics)))
        if name is not None:
            self.keep(name, theorem)
        return theorem

    def keep(self, name: str, theorem: Theorem) -> None:
        """Keep a theorem under a name, as `theory.name = theorem` does, so that it is saved."""
        self._check_name(name)
        self.theorems[name] = theorem

    def __setattr__(self, name: str, value: object) -> None:
        if not isinstance(value, Theorem):
            if name in vars(self).get("theorems", ()) or isinstance(value, Proof):
                found = "a proof: call its qed()" if isinstance(value, Proof) else repr(value)
                raise RuleError(f"expected a theorem to keep as {name}, not {found}")
            vars(self)[name] = value
        elif name in vars(self) or hasattr(type(self), name):
            raise RuleError(f"every theory has a `{name}` of its own: choose another name")
        else:
            self.keep(name, value)

    @checked
    def datatype(self, declaration: str) -> Theorem:
        """Add a type. Its constructors are *assumed* injective and distinct, with induction.

        The result says when two constructors are equal. `INDUCT_TAC` and `CASES_TAC` know the type.

        >>> N = naturals()
        >>> N.datatype("maybe = nothing | just nat")  # doctest: +ELLIPSIS
        Peano ⊢ (∀n : nat. just n ≠ nothing) ∧ ... ∧ ∀m n : nat. just m = just n ⇔ m = n
        >>> N.maybe_cases
        Peano ⊢ ∀x : maybe. x = nothing ∨ ∃n : nat. x = just n
        """
        self._add_datatype(datatype := read_datatype(declaration))
        register(self)
        name = datatype.name
        return self._keep_derived(
            {name: constructor_laws(datatype), f"{name}_cases": exhaustive(datatype)}
        )

    def _keep_derived(self, theorems: Mapping[str, Theorem]) -> Theorem:
        """Store theorems by name, except under the name of an axiom, and return the first."""
        shown = {name: show_under(self, theorem) for name, theorem in theorems.items()}
        self.theorems |= {name: th for name, th in shown.items() if name not in self._assumed}
        return next(iter(shown.values()))

    def define(
        self, *equations: Lines, measure: Term | str | None = None, tactic: Tactics = ()
    ) -> Theorem:
        """Define a new symbol by equations, with patterns and recursion, and prove them.

        Recursion is structural, or else makes the number `measure` smaller. Automation proves that
        of each call, and where it fails `tactic` does. Then `NAME_induction` follows the recursion.

        >>> N = naturals()
        >>> N.define("double 0 = 0", "double (S n) = S (S (double n))")
        Peano ⊢ double 0 = 0 ∧ ∀n : nat. double (S n) = S (S (double n))
        >>> N.define("small 0 ⇔ ⊤", "small 1 ⇔ ⊤", "small _ ⇔ ⊥")
        Peano ⊢ (small 0 ⇔ ⊤) ∧ (small 1 ⇔ ⊤) ∧ ∀n : nat. small (S (S n)) ⇔ ⊥
        >>> N.define("half n = if n < 2 then 0 else S (half (n - 2))", measure="n")
        Peano ⊢ ∀n : nat. half n = if n < 2 then 0 else S (half (n - 2))
        """
        check_arguments(Theory.define, measure=measure, tactic=tactic)
        terms = read_lines("define", equations, self.signature, self.definitions)
        recursors, datatypes = _Recursors(self), self._datatypes_and_numbers()
        read = [read_equation(term, datatypes, self.signature) for term in terms]
        symbol, more = read[0].head, {}
        if measure is not None:
            from derived.automation.measures import Termination  # automation works on a Theory

            fuelled = Fuelled(read, datatypes, recursors)
            size = fuelled.read_measure(measure, self.signature.minus(symbol.name))
            term = fuelled.in_terms_of(fuelled.definition.term, size)
            self._check_definition("define", symbol, term, recursors.needed.values())
            proofs = Termination(self, fuelled, size, flattened([tactic]))
            more[f"{symbol.name}_induction"] = proofs.INDUCTION_RULE()
            theorem = self._without_aids(proofs.EQUATIONS(recursors.laws(term)))
        elif tactic:
            raise RuleError("define: `tactic` is for proving that a `measure` decreases: give both")
        else:
            definition = Definition(read, datatypes, recursors)
            term = definition.term
            theorem = LIST_CONJ(
                definition.UNFOLD(ASSUME(equals(symbol, term)), recursors.laws(term))
            )
        self._define("define", symbol, term, recursors.needed.values())
        self.declarations.equations[symbol] = theorem
        return self._keep_derived({symbol.name: theorem} | more)

    def _datatypes_and_numbers(self) -> Datatypes:
        """Return the datatypes, with `nat` even if it is none, so that a numeral is a pattern."""
        datatypes = self.declarations.datatypes
        return datatypes if NATURALS.type in datatypes else datatypes.plus(NATURALS)

    def _without_aids(self, theorem: Theorem) -> Theorem:
        """Eliminate the definitions that only a theorem's proof needs, so they may be replaced."""
        for symbol in reversed(self.definitions):
            for x, term in self._definitions_in(theorem, symbol):
                others = theorem.conclusion, *(theorem.hypotheses - {equals(x, term)})
                if not any(is_free(x, other) for other in others):
                    theorem = ELIMINATE(x, term, theorem)
        return theorem

    def inductive(self, *rules: Lines) -> Theorem:
        """Define the least predicate that obeys these rules, and prove them. Nothing is assumed.

        `RULE_INDUCT_TAC` and `INVERSION_TAC` use the two further theorems that it proves.

        >>> N = naturals()
        >>> N.inductive("even 0", "even n ⇒ even (S (S n))")
        Peano ⊢ even 0 ∧ ∀n : nat. even n ⇒ even (S (S n))
        >>> N.even_cases
        Peano ⊢ ∀a1 : nat. even a1 ⇒ a1 = 0 ∨ ∃n : nat. a1 = S (S n) ∧ even n
        """
        terms = read_lines("inductive", rules, self.signature, self.definitions)
        read = [read_rule(term, self._known()) for term in terms]
        definition = Inductive(read)
        for written, rule in zip(terms, read, strict=True):
            check_known(written, rule)
        symbol, term, name = definition.symbol, definition.term, definition.symbol.name
        predicate = definition.DERIVE(ASSUME(equals(symbol, term)))
        self._define("inductive", symbol, term)
        self.declarations.equations[symbol] = predicate.rules
        self.declarations.predicates[symbol] = predicate
        derived = {f"{name}_induction": predicate.induction, f"{name}_cases": predicate.cases}
        return self._keep_derived({name: predicate.rules} | derived)

    @checked
    def eliminate(self, theorem: Theorem, *names: str) -> Theorem:
        """Return the theorem with the named symbols, or all, replaced by their definitions.

        >>> N = naturals()
        >>> N.eliminate(N.define("square n = n * n"), "square")
        ⊢ ∀n : nat. (λn : nat. n * n) n = n * n
        """
        for name in set(names) - {x.name for x in self.definitions}:
            raise RuleError(f"eliminate: {self.name} has no definition of {name}")
        for symbol in reversed(self.definitions):
            if symbol.name in names or not names:
                for x, term in self._definitions_in(theorem, symbol):
                    theorem = ELIMINATE(x, term, theorem)
        return theorem

    @checked
    def extended(
        self,
        name: str,
        symbols: Mapping[str, Type | str] = MappingProxyType({}),
        axioms: Mapping[str, Term | str] = MappingProxyType({}),
    ) -> "Theory":
        """Return a new theory with all that this one has, and more symbols and axioms."""
        larger = Theory(name)
        larger._inherit(self)
        larger._add(symbols, axioms)
        return larger

    def parts(self) -> Iterator[tuple[str, Term | Theorem]]:
        """Yield the theory's terms and theorems, each labelled with its kind and its name."""
        return parts_of(self)

    @classmethod
    def from_parts(cls, parts: Sequence[tuple[str, Any]]) -> "Theory":
        """Rebuild a theory from its `parts`. They may be forged, so each is checked."""
        register(theory := unregistered(parts))
        return theory

    def check_extends(self, base: "Theory") -> None:
        """Raise unless this theory assumes only what `base` does, and declarations of its own."""
        check_extends(self, base)

    def case_analysis(self, kind: Type) -> Theorem | None:
        datatype = self.declarations.datatypes.get(kind)
        return exhaustive(datatype) if datatype else None

    def background(self, mentioned: Set[Var]) -> list[Theorem]:
        """Return the axioms, and the facts about the symbols that these variables depend on."""
        wanted, facts = set(mentioned), []
        for symbol in reversed(self.declarations.equations):
            for x in sorted((x for x in wanted if x.name == symbol.name), key=repr):
                if theorem := equations_of(self, x):
                    wanted |= free_variables(theorem.conclusion)
                    facts.append(theorem)
        present = sorted(wanted, key=repr)
        for assumption in self.declarations.assumptions.values():
            for general in map(ASSUME, assumption.statements.values()):
                instances = (RETYPE(types, general) for types in type_instances(general, present))
                facts += (th for th in instances if free_variables(th.conclusion) <= wanted)
        return facts + list(map(ASSUME, self._axioms().values()))

    def name_of(self, theorem: Theorem) -> str | None:
        return next((name for name, known in self.theorems.items() if known is theorem), None)

    def __getattr__(self, name: str) -> Theorem:
        theorems: dict[str, Theorem] = vars(self).get("theorems", {})
        if name not in theorems:
            near = " or ".join(get_close_matches(name, theorems, 3))
            raise AttributeError(
                f"the theory has no theorem {name}" + (f": {near}?" if (near) else "")
            )
        return theorems[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self.theorems)]

    def rows(self) -> Iterator[tuple[str, str, list[str]]]:
        """Yield the lines of the theory's display: a kind, a name, and the printer's tokens."""
        return rows_of(self)

    def __repr__(self) -> str:
        lines = (f"  {kind} {name} : {''.join(text)}" for kind, name, text in self.rows())
        return "\n".join([f"Theory {title(self)}", *lines])


def unregistered(parts: Sequence[tuple[str, Any]]) -> Theory:
    """Rebuild a theory from its parts, but keep it from displays, since it may yet be refused."""
    if not parts or not parts[0][0].startswith("theory "):
        raise RuleError("this is no theory: for a theorem, use load_proof")
    (heading, _), *rest = parts
    theory = Theory(heading.removeprefix("theory ") or "Unnamed")
    for symbol, theorem, is_inductive in restore(theory, rest):
        with suppress(RuleError, RecursionError):  # then the definition itself is shown
            (_adopt_rules if is_inductive else _adopt_equations)(theory, symbol, theorem)
    return theory


def _adopt_equations(theory: Theory, symbol: Var, theorem: Theorem) -> None:
    """Take the theorem as the symbol's equations, if they are complete and determine it.

    That is so if they are structural, or if the definition is the one that a measure makes of them.
    """
    datatypes, term = theory._datatypes_and_numbers(), theory.definitions[symbol]
    read = [
        read_equation(e, datatypes, theory.signature) for e in operands("∧", theorem.conclusion)
    ]
    if read[0].head is not symbol or not _is_definition(read, datatypes, term, _Recursors(theory)):
        return
    allowed = {symbol, ZERO, SUCCESSOR, *free_variables(term)}
    strays = free_variables(theorem.conclusion) - allowed
    if all(is_constructor(x, datatypes) for x in strays):
        theory.declarations.equations[symbol] = theorem


def _is_definition(
    read: list[Equation], datatypes: Datatypes, term: Term, recursors: "_Recursors"
) -> bool:
    """Return whether equations are structural, or `term` is their function with fuel, applied."""
    with suppress(RuleError):
        return bool(Definition(read, datatypes, lambda datatype, result: datatype.recursor(result)))
    while isinstance(term, Abs):
        term = term.body
    return alpha_equal(spine(term)[0], Fuelled(read, datatypes, recursors).definition.term)


class _Recursors:
    """Gives a definition the recursors that it asks for, and notes what they need."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._equations: dict[Term, Term] = {}
        self.needed: dict[Term, tuple[Type, Type]] = {}
        """The datatype and the result type of each recursor that no axiom describes."""

    def __call__(self, datatype: Datatype, result: Type) -> Term:
        theory, symbol = self._theory, datatype.recursor(result)
        for name, x in theory.symbols.items():
            if name.split("_")[0] == "rec" and x.type is symbol.type and name in theory._assumed:
                self._equations[x] = theory._assumed[name]
                return x
        if symbol not in self._equations:
            theory._recursion(datatype.type, result)  # which raises if the theory cannot have it
            self._equations[symbol] = datatype.recursor_equations(result)
            self.needed[symbol] = datatype.type, result
        return symbol

    def laws(self, term: Term) -> list[Theorem]:
        """Return the equations of the recursors, and of the `if`s in a term."""
        return list(
            map(ASSUME, [*self._equations.values(), *map(if_equations, conditionals_in(term))])
        )


def _adopt_rules(theory: Theory, symbol: Var, theorem: Theorem) -> None:
    """Take the theorem as the symbol's rules, if its definition is the least such predicate."""
    symbols = theory._known()
    definition = Inductive([read_rule(rule, symbols) for rule in operands("∧", theorem.conclusion)])
    if definition.symbol is symbol and alpha_equal(definition.term, theory.definitions[symbol]):
        predicate = definition.DERIVE(
            ALPHA(equals(symbol, definition.term), theory.declarations.equations[symbol])
        )
        theory.declarations.predicates[symbol] = predicate._replace(rules=theorem)
        theory.declarations.equations[symbol] = theorem
