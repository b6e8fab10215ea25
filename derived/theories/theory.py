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
from derived.syntax.locales import Locale
from derived.syntax.notation import IN_ASCII, SUCCESSOR, ZERO
from derived.syntax.parser import parse, parse_type
from derived.syntax.printer import joined, tokens
from derived.syntax.terms import free_in_order, free_variables, operands
from derived.tactics.calling import flattened
from derived.tactics.goals import Goal, Tactics
from derived.tactics.proofs import Proof, prove
from derived.theories.recursion import UNFOLD, as_equation, definiens
from kernel import ASSUME, TRUE, RuleError, Term, Theorem, Type, Var, as_binary, equals, is_free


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
        for symbol, kind in symbols.items():
            self._declare(Var(_symbol(symbol), parse_type(kind) if isinstance(kind, str) else kind))
        for label, axiom in axioms.items():
            term = self.parse(axiom)
            if strays := self._undeclared(term):
                cause = "quantify it with ∀, or declare it among the symbols"
                raise RuleError(
                    f"the axiom {label} has the free variable {strays[0].name}: {cause}"
                )
            self._assumed[label], self.theorems[label] = term, ASSUME(term)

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
        theorem = prove(Goal((), self.parse(goal), self), flattened(tactics))
        if name is not None:
            self.theorems[name] = theorem
        return theorem

    def define(self, *equations: Term | str) -> Theorem:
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
        recursors = [x for name, x in self.symbols.items() if name.split("_")[0] == "rec"]
        term = definiens(read, recursors)
        if strays := self._undeclared(term):
            raise RuleError(
                f"define: {strays[0].name} is neither an argument nor a symbol of {self.name}"
            )
        if self.definitions.get(symbol) is not term:
            self._make_room(symbol.name)
        definition = ASSUME(equals(symbol, term))
        axioms = [
            self.theorems[x.name] for x in recursors if is_free(x, term) and x.name in self.theorems
        ]
        theorem = LIST_CONJ([UNFOLD(equation, definition, axioms) for equation in read])
        self._declare(symbol)
        self._assumed[f"definition of {symbol.name}"] = definition.conclusion
        self.definitions[symbol] = term
        self._equations[symbol] = self.theorems[symbol.name] = theorem
        return theorem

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

    def _make_room(self, name: str) -> None:
        """A definition may be replaced, with all that rests on it, unless another one uses it."""
        if (old := self.symbols.get(name)) is None:
            return
        users = [x.name for x, term in self.definitions.items() if is_free(old, term)]
        users += [k for k, h in self._assumed.items() if k in self.theorems and is_free(old, h)]
        if old not in self.definitions or users:
            cause = f"it is a symbol of {self.name}"
            cause = f"{users[0]} is stated with it" if old in self.definitions else cause
            raise RuleError(f"define: {name} cannot be defined, for {cause}")
        hypothesis = self._assumed.pop(f"definition of {name}")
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
        for label in {
            *map(_symbol, symbols)
        } & self.symbols.keys() | axioms.keys() & self._assumed.keys():
            raise RuleError(f"{self.name} has {label} already")
        larger = Theory(
            name, {x.name: x.type for x in self.symbols.values()} | dict(symbols), axioms
        )
        larger._assumed = self._assumed | larger._assumed
        larger.theorems = self.theorems | larger.theorems
        larger.definitions, larger._equations = dict(self.definitions), dict(self._equations)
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
        if not parts or not parts[0][0].startswith("theory "):
            raise RuleError("this is no theory: for a theorem, use load_proof")
        theory = cls(parts[0][0].removeprefix("theory ") or "Unnamed")
        for label, value in parts[1:]:
            kind, _, name = label.partition(" ")
            if not (name or " ").isprintable() or not theory._restore(kind, name, value):
                raise RuleError(f"the theory's part {label[:80]!r} is not what it claims to be")
        return theory

    def _restore(self, kind: str, name: str, value: Any) -> bool:
        if kind == "symbol" and isinstance(value, Var) and value.name not in self.symbols:
            self._declare(value)
        elif kind == "assumed" and isinstance(value, Term) and name not in self._assumed:
            if name.startswith("definition of "):
                x, term = as_binary("=", value) or (value, value)
                earlier = term, *self._assumed.values(), ZERO, SUCCESSOR
                if x is not self.symbols.get(name.removeprefix("definition of ")):
                    return False
                if any(is_free(x, other) for other in earlier):
                    return False
                self.definitions[x] = term
            else:
                self.theorems[name] = ASSUME(value)
            self._assumed[name] = value
            return not self._undeclared(value)
        elif not isinstance(value, Theorem) or not value.hypotheses <= self.hypotheses:
            return False
        elif kind == "equations" and self.symbols.get(name) in self.definitions:
            self._equations[self.symbols[name]] = value
        elif kind == "theorem":
            self.theorems.setdefault(name, value)  # and so cannot hide an axiom
        else:
            return False
        return True

    def check_extends(self, base: "Theory") -> None:
        """Raise unless this theory assumes only what `base` does, and new definitions."""
        defining = {equals(x, t): x.name for x, t in self.definitions.items()}
        for label, term in self._assumed.items():
            new = term in defining and defining[term] not in base.symbols
            if term not in base.hypotheses and not new:
                raise RuleError(f"the theory assumes `{label}`, which {base.name} does not")

    def background(self, mentioned: Set[Var]) -> list[Theorem]:
        """The axioms, and the equations of the definitions that these variables lead to."""
        wanted, facts = set(mentioned), []
        for x, theorem in reversed(self._equations.items()):
            if x in wanted:
                wanted |= free_variables(theorem.conclusion)
                facts.append(theorem)
        defining = {equals(x, term) for x, term in self.definitions.items()}
        return facts + [ASSUME(h) for h in self._assumed.values() if h not in defining]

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
        """For the display: what kind of thing, its name, and the printer's tokens."""
        for x in self.symbols.values():
            yield "symbol", x.name, tokens(x.type)
        for name, theorem in self.theorems.items():
            defines = theorem in self._equations.values()
            kind = "axiom" if name in self._assumed else "definition" if defines else "theorem"
            yield kind, name, joined([theorem.conclusion], set(self.symbols.values()))

    def __repr__(self) -> str:
        lines = (f"  {kind} {name} : {''.join(text)}" for kind, name, text in self.rows())
        return "\n".join([f"Theory {self.name}", *lines])


def _symbol(name: str) -> str:
    return next((symbol for symbol, text in IN_ASCII.items() if text == name), name)
