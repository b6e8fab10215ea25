"""A theory is a named set of hypotheses, so the kernel needs no axioms and no definitions.

The symbols of a theory are free variables, and its axioms are hypotheses about them. A theorem
`Groups ⊢ p` thus says that p holds of every group, and INST turns it into one about yours.

A definition is one more hypothesis `c = t`, for a new variable c. It adds nothing that could not be
proved before, because `ELIMINATE` can put t for c and remove it.
"""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from difflib import get_close_matches
from types import MappingProxyType
from typing import Any, cast

from derived.rules.connectives import LIST_CONJ
from derived.rules.elimination import ELIMINATE
from derived.runtime.arguments import checked
from derived.syntax.locales import DEFINITION_OF, Locale, register, show_under
from derived.syntax.notation import OPERATORS, SUCCESSOR, ZERO
from derived.syntax.parser import parse, parse_type
from derived.syntax.printer import joined, title, tokens, written_name
from derived.syntax.terms import free_in_order, free_variables, operands
from derived.tactics.calling import flattened
from derived.tactics.goals import Goal, Tactics
from derived.tactics.proofs import Proof, prove
from derived.theories.recursion import UNFOLD, as_equation, defines, definiens
from derived.theories.symbols import check_declarable, check_definable, symbol_name
from kernel import (
    ASSUME,
    TRUE,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    alpha_equal,
    as_binary,
    equals,
    is_free,
)


class Theory(Locale):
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
        self.theorems: dict[str, Theorem] = {}
        """The axioms, the equations of the definitions, and the theorems that have a name."""
        self.definitions: dict[Var, Term] = {}
        """For each defined symbol c, the t of its hypothesis `c = t`."""
        self._equations: dict[Var, Theorem] = {}
        self._add(symbols, axioms)

    def _add(self, symbols: Mapping[str, Type | str], axioms: Mapping[str, Term | str]) -> None:
        """Only a theory that gets through this is known to displays."""
        for name, kind in symbols.items():
            symbol = Var(symbol_name(name), parse_type(kind) if isinstance(kind, str) else kind)
            check_declarable(symbol)
            if symbol.name in self.symbols:
                raise RuleError(f"{self.name} has {symbol.name} already")
            self._declare(symbol)
        for label, axiom in axioms.items():
            term = self.parse(axiom)
            if label in self._assumed or label.startswith(DEFINITION_OF):
                raise RuleError(f"{self.name} has {label} already, or keeps that name for itself")
            if strays := self._undeclared(term):
                cause = "quantify it with ∀, or declare it among the symbols"
                raise RuleError(
                    f"the axiom {label} has the free variable {strays[0].name}: {cause}"
                )
            self._assumed[label] = term
            self.theorems[label] = show_under(self, ASSUME(term))
        register(self)

    def _undeclared(self, term: Term) -> list[Var]:
        known = {*self.symbols.values(), ZERO, SUCCESSOR}  # of which numerals are made
        return [x for x in free_in_order(term) if x not in known]

    def _declare(self, symbol: Var) -> None:
        self.symbols[symbol.name] = symbol

    @checked
    def parse(self, text: Term | str) -> Term:
        """Read a term in which names mean the theory's symbols."""
        return text if isinstance(text, Term) else parse(text, context=self.symbols.values())

    @checked
    def proof(self, goal: Term | str) -> Proof:
        """Start a proof that may use the theory."""
        return Proof(Goal((), self.parse(goal), self))

    def prove(self, goal: Term | str, *tactics: Tactics, name: str | None = None) -> Theorem:
        """Prove a goal with these tactics, as `Proof.apply` takes them, and keep it as `name`."""
        if name is not None:
            self._check_name(name)
        theorem = show_under(self, prove(Goal((), self.parse(goal), self), flattened(tactics)))
        if name is not None:
            self.theorems[name] = theorem
        return theorem

    def _check_name(self, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise RuleError(f"expected text for the name of a theorem, not {name!r}")
        if name in self._assumed:
            raise RuleError(f"{name} is an axiom of {self.name}: choose another name")

    def define(self, *equations: Term | str | Sequence[Term | str]) -> Theorem:
        """Define a new symbol by one equation, or by two of primitive recursion, and prove those.

        >>> N = naturals()
        >>> N.define("double 0 = 0", "double (S n) = S (S (double n))")
        Peano ⊢ double 0 = 0 ∧ ∀n : nat. double (S n) = S (S (double n))
        """
        given = flattened(equations)
        if not given or not all(isinstance(equation, Term | str) for equation in given):
            raise RuleError("define: expected one or two equations, as text or as terms")
        read = [as_equation(term) for term in self._read_together(given)]
        symbol = cast(Var, read[0].head)
        term = definiens(read, self._recursors())
        if strays := self._undeclared(term):
            raise RuleError(
                f"define: {strays[0].name} is neither an argument nor a symbol of {self.name}"
            )
        definition = ASSUME(equals(symbol, term))
        used = [x.name for x in self._recursors() if is_free(x, term) and x.name in self._assumed]
        axioms = [ASSUME(self._assumed[name]) for name in used]
        theorem = LIST_CONJ([UNFOLD(equation, definition, axioms) for equation in read])
        if self.definitions.get(symbol) is not term:
            self._make_room(symbol, term)
        self._declare(symbol)
        self._assumed[DEFINITION_OF + symbol.name] = definition.conclusion
        self.definitions[symbol] = term
        self._equations[symbol] = self.theorems[symbol.name] = show_under(self, theorem)
        register(self)
        return theorem

    def _recursors(self) -> list[Var]:
        return [x for name, x in self.symbols.items() if name.split("_")[0] == "rec"]

    def _read_together(self, equations: tuple[Term | str, ...]) -> list[Term]:
        """One equation may be all that tells the type of a name in another."""
        if not all(isinstance(equation, str) for equation in equations):
            return list(map(self.parse, equations))
        text = " ∧ ".join(f"({equation})" for equation in equations)
        name = re.match(r"\(\s*(?:∀[^.]*\.)?\s*([^\s(]*)", text)
        context = [
            x
            for x in self.symbols.values()
            if not (x in self.definitions and name and x.name == name[1])
        ]
        return operands("∧", parse(text, context=context))

    def _make_room(self, symbol: Var, term: Term) -> None:
        """A definition can be eliminated only if nothing else that is assumed mentions its symbol.

        An older one of that name is replaced, and takes along the theorems that rest on it.
        """
        name, old = symbol.name, self.symbols.get(symbol.name)
        if old is not None and old not in self.definitions:
            raise RuleError(f"define: {name} cannot be defined, for it is a symbol of {self.name}")
        for label, assumed in (self._assumed | {DEFINITION_OF + name: term}).items():
            if any(x.name == name for x in free_variables(assumed)):
                user = label.removeprefix(DEFINITION_OF)
                raise RuleError(f"define: {name} cannot be defined, for {user} is stated with it")
        check_definable(symbol)
        self._check_name(name)
        if old is None:
            return
        hypothesis = self._assumed.pop(DEFINITION_OF + name)
        del self.definitions[old], self._equations[old]
        self.theorems = {
            k: th for k, th in self.theorems.items() if hypothesis not in th.hypotheses
        }

    @checked
    def eliminate(self, theorem: Theorem, *names: str) -> Theorem:
        """The theorem without these definitions, or without any: each symbol gives way to its term.

        >>> N = naturals()
        >>> N.eliminate(N.define("square n = n * n"), "square")
        ⊢ ∀n : nat. (λn : nat. n * n) n = n * n
        """
        for name in set(names) - {x.name for x in self.definitions}:
            raise RuleError(f"eliminate: {self.name} has no definition of {name}")
        for x, term in reversed(self.definitions.items()):
            if (x.name in names or not names) and equals(x, term) in theorem.hypotheses:
                theorem = ELIMINATE(x, term, theorem)
        return theorem

    @checked
    def extended(
        self,
        name: str,
        symbols: Mapping[str, Type | str] = MappingProxyType({}),
        axioms: Mapping[str, Term | str] = MappingProxyType({}),
    ) -> "Theory":
        """A new theory with all that this one has, and more symbols and axioms."""
        larger = Theory(name)
        larger.symbols, larger._assumed = dict(self.symbols), dict(self._assumed)
        larger.theorems, larger.definitions = dict(self.theorems), dict(self.definitions)
        larger._equations = dict(self._equations)
        larger._add(symbols, axioms)
        return larger

    def parts(self) -> Iterator[tuple[str, Term | Theorem]]:
        """All that the theory is made of, each with a label of a kind and a name."""
        yield f"theory {self.name}", TRUE
        yield from (("symbol ", x) for x in self.symbols.values())
        yield from ((f"assumed {label}", term) for label, term in self._assumed.items())
        yield from ((f"equations {x.name}", theorem) for x, theorem in self._equations.items())
        yield from ((f"theorem {name}", theorem) for name, theorem in self.theorems.items())

    @classmethod
    def from_parts(cls, parts: Sequence[tuple[str, Any]]) -> "Theory":
        """The converse of `parts`. What it is given may be forged, so it checks everything."""
        register(theory := unregistered(parts))
        return theory

    def _restore(self, kind: str, name: str, value: Any) -> bool:
        if kind == "symbol" and isinstance(value, Var) and value.name not in self.symbols:
            self._declare(value)
        elif kind == "assumed" and isinstance(value, Term) and name not in self._assumed:
            if name.startswith(DEFINITION_OF):
                x, term = as_binary("=", value) or (value, value)
                earlier = term, *self._assumed.values(), ZERO, SUCCESSOR
                if x is not self.symbols.get(name.removeprefix(DEFINITION_OF)):
                    return False
                if any(is_free(x, other) for other in earlier):
                    return False
                self.definitions[x], self._equations[x] = term, ASSUME(value)
            else:
                self.theorems[name] = ASSUME(value)
            self._assumed[name] = value
            return not self._undeclared(value)
        elif not isinstance(value, Theorem) or not value.hypotheses <= self.hypotheses:
            return False
        elif kind == "equations" and self.symbols.get(name) in self.definitions:
            if defines(
                value.conclusion, x := self.symbols[name], self.definitions[x], self._recursors()
            ):
                self._equations[x] = value
        elif kind == "theorem":
            self.theorems.setdefault(name, value)  # and so cannot hide an axiom
        else:
            return False
        return True

    def check_extends(self, base: "Theory") -> None:
        """Raise unless this theory assumes only what `base` does, and new definitions."""
        for label, term in self._assumed.items():
            symbol = label.removeprefix(DEFINITION_OF)
            new = label.startswith(DEFINITION_OF) and symbol not in base.symbols
            if not new and not any(alpha_equal(term, other) for other in base.hypotheses):
                raise RuleError(f"the theory assumes `{label}`, which {base.name} does not")

    def background(self, mentioned: Set[Var]) -> list[Theorem]:
        """The axioms, and the equations of the definitions that these variables lead to."""
        wanted, facts = set(mentioned), []
        for x, theorem in reversed(self._equations.items()):
            if x in wanted:
                wanted |= free_variables(theorem.conclusion)
                facts.append(theorem)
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
        """For the display: what kind of thing, its name, and the printer's tokens.

        All that is assumed has a row, whatever has become of `theorems`.
        """

        def row(kind: str, name: str, *parts: Term | str) -> tuple[str, str, list[str]]:
            return kind, _label(name), joined(parts, set(self.symbols.values()))

        for x in self.symbols.values():
            yield "symbol", _label(x.name), tokens(x.type)
        for label, axiom in self._axioms().items():
            yield row("axiom", label, axiom)
        for x, equations in self._equations.items():
            yield row("definition", self.name_of(equations) or x.name, equations.conclusion)
        for name, theorem in self.theorems.items():
            if (
                self._assumed.get(name) is not theorem.conclusion
                and theorem not in self._equations.values()
            ):
                others = (part for h in theorem.hypotheses - self.hypotheses for part in (", ", h))
                given = list(others)[1:]
                yield row("theorem", name, *given, " ⊢ " if given else "", theorem.conclusion)

    def __repr__(self) -> str:
        lines = (f"  {kind} {name} : {''.join(text)}" for kind, name, text in self.rows())
        return "\n".join([f"Theory {title(self)}", *lines])


def unregistered(parts: Sequence[tuple[str, Any]]) -> Theory:
    """`Theory.from_parts`, for a theory that may yet be refused: no display knows of it."""
    if not parts or not parts[0][0].startswith("theory "):
        raise RuleError("this is no theory: for a theorem, use load_proof")
    (heading, _), *rest = parts
    theory = Theory(heading.removeprefix("theory ") or "Unnamed")
    for label, value in rest:
        kind, _, name = label.partition(" ")
        if not theory._restore(kind, name, value):
            raise RuleError(f"the theory's part {label[:80]!r} is not what it claims to be")
    return theory


def _label(name: str) -> str:
    """Quoted unless it is plain, so that no name can forge a row."""
    return name if name in OPERATORS or name.isdecimal() else str(written_name(name))
