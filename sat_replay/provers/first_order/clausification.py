"""Turn formulas into first-order clauses, with Skolem functions and names for subformulas.

Whatever is not first-order is kept whole, as a symbol of its own: a λ, or a formula that is an
argument. Where functions are quantified or compared, their application becomes a symbol too.
"""

import math
from collections.abc import Sequence
from itertools import count, product
from typing import Any, cast

from derived.host.limits import check_time
from derived.syntax.structure import CONNECTIVES, quantifier_of, subterms
from derived.trusted.syntax.terms import as_negation, free_in_order, spine
from kernel import (
    FALSE,
    IFF,
    TRUE,
    Abs,
    App,
    FunctionType,
    Term,
    Type,
    Var,
    as_binary,
    as_quantified,
    conjunction,
    variant,
)
from sat_replay.circuits.skeleton import ConnectiveGate
from sat_replay.provers.first_order.clauses import Clause, DroppedQuantifier, Literal, Symbol
from sat_replay.provers.first_order.terms import Tree, variables

_Scope = dict[Var, Tree]
_Draft = tuple[list[Literal], list[DroppedQuantifier]]  # a clause in the making
_Signed = tuple[Term, bool]


def _one_level_cnf(formula: Term, sign: bool) -> list[list[_Signed]] | None:
    """Return the CNF of a formula or its negation over its own operands, or None for an atom."""
    head, operands = spine(formula)
    if head not in CONNECTIVES:
        return None
    gate = ConnectiveGate(1, head, tuple(range(2, 2 + len(operands))))
    clauses = gate.meaning(1 if sign else -1).values()
    return [[(operands[abs(k) - 2], k > 0) for k in clause] for clause in clauses]


class Clausification:
    """The first-order `clauses` of some facts, the last of which is the negated goal.

    A subformula gets a name if multiplying it out would give more than `most` clauses.
    """

    def __init__(self, facts: Sequence[Term], most: int) -> None:
        self.symbols: list[Symbol] = []
        self.clauses: list[Clause] = []
        self._most = most
        self._numbers: dict[Symbol, int] = {}
        self._plans: dict[_Signed, tuple[int, list[list[tuple[Term, bool, bool]]]]] = {}
        self._defined: set[tuple[int, bool]] = set()
        self._variables = count()
        self._as_values = _types_of_values(facts)
        for place, fact in enumerate(facts, 1):
            self._from_goal = place == len(facts)
            self._add_clauses(self._clauses(fact, True, {}))
        if _HOLDS in self._numbers:
            holds = self._numbers[_HOLDS]
            self._add_clauses(
                [([(t is TRUE, (holds, self._tree(t, {})))], []) for t in (TRUE, FALSE)]
            )

    def _add_clauses(self, drafts: list[_Draft]) -> None:
        for literals, uses in drafts:
            clause = Clause(literals)
            clause.quantifiers, clause.from_goal = uses, self._from_goal
            clause.renaming = {x: x for _, atom in literals for x in variables(atom)}
            self.clauses.append(clause)

    def _plan(self, formula: Term, sign: bool) -> tuple[int, list[list[tuple[Term, bool, bool]]]]:
        """Count the formula's clauses, and mark the operands to name in its `_one_level_cnf`."""
        if (formula, sign) not in self._plans:
            parts = as_quantified("∀", formula) or as_quantified("∃", formula)
            shape = [[(parts[1], sign)]] if parts else _one_level_cnf(formula, sign)
            total, marked = 1 if shape is None else 0, []
            for disjunction in shape or ():
                sizes = [self._plan(*operand)[0] for operand in disjunction]
                named = [False] * len(sizes)
                while len(sizes) > 1 and math.prod(sizes) > self._most:
                    largest = sizes.index(max(sizes))
                    sizes[largest], named[largest] = 1, True
                total += math.prod(sizes)
                marked.append([(*o, name) for o, name in zip(disjunction, named, strict=True)])
            self._plans[formula, sign] = total, marked
        return self._plans[formula, sign]

    def _clauses(self, formula: Term, sign: bool, scope: _Scope) -> list[_Draft]:
        """Return the clauses of the formula, or of its negation if `sign` is false."""
        check_time()
        if quantifier := quantifier_of(formula):
            x, body = cast(tuple[Var, Term], as_quantified(quantifier, formula))
            outer = _within(scope, formula)
            if (quantifier == "∀") == sign:
                use = DroppedQuantifier(formula, outer, value := next(self._variables))
            else:
                use, value = (
                    DroppedQuantifier(formula, outer, None),
                    self._opaque("skolem", formula, scope),
                )
            inner = self._clauses(body, sign, scope | {x: value})
            return [(literals, [use, *uses]) for literals, uses in inner]
        if spine(formula)[0] not in CONNECTIVES:
            return [([(sign, self._atom(formula, scope))], [])]
        found: list[_Draft] = []
        for disjunction in self._plan(formula, sign)[1]:
            choices = [
                (self._named if named else self._clauses)(p, s, scope)
                for p, s, named in disjunction
            ]
            for chosen in product(*choices):
                found.append(([a for c in chosen for a in c[0]], [u for c in chosen for u in c[1]]))
        return found

    def _named(self, formula: Term, sign: bool, scope: _Scope) -> list[_Draft]:
        """Return the unit clause of a name for the formula, and add the name's definition once."""
        while denied := as_negation(formula):
            formula, sign = denied, not sign
        atom = self._opaque("name", formula, scope)
        if (atom[0], sign) not in self._defined:
            self._defined.add((atom[0], sign))
            own = {x: next(self._variables) for x in self.symbols[atom[0]].parameters}
            denial = not sign, (atom[0], *own.values())
            self._add_clauses(
                [([denial, *rest], uses) for rest, uses in self._clauses(formula, sign, own)]
            )
        return [([(sign, atom)], [])]

    def _atom(self, formula: Term, scope: _Scope) -> Tree:
        if type(formula) is Var and formula in scope:
            return self._number(_HOLDS), scope[formula]
        return self._tree(formula, scope)

    def _tree(self, term: Term, scope: _Scope) -> Tree:
        """Translate a term of the logic to one of the search."""
        if type(term) is Var and term in scope:
            return scope[term]
        head, arguments = spine(term)
        equation = head is not IFF and as_binary("=", term)
        if type(term) is App and term.function.type in self._as_values and not equation:
            arguments = [term.function, term.argument]
            holes: tuple[Var, ...] = Var("f", term.function.type), Var("x", term.argument.type)
            symbol = Symbol("plain", holes, App(*holes))
        elif type(head) is Abs or head in CONNECTIVES or quantifier_of(term):
            return self._opaque("plain", term, scope)
        else:
            holes = tuple(variant(Var(f"x{k}", a.type), head) for k, a in enumerate(arguments))
            symbol = Symbol("equality" if equation else "plain", holes, head(*holes))
        return self._number(symbol), *[self._tree(argument, scope) for argument in arguments]

    def _opaque(self, kind: Any, term: Term, scope: _Scope) -> Tree:
        """Return one symbol for the whole term, applied to the bound variables free in it."""
        outer = _within(scope, term)
        return self._number(Symbol(kind, tuple(outer), term)), *outer.values()

    def _number(self, symbol: Symbol) -> int:
        if symbol not in self._numbers:
            self._numbers[symbol] = len(self.symbols)
            self.symbols.append(symbol)
        return self._numbers[symbol]


_HOLDS = Symbol("plain", (Var("p"),), Var("p"))  # makes an atom of a bound Boolean variable


def _within(scope: _Scope, term: Term) -> _Scope:
    """Return the part of the scope whose variables are free in the term."""
    return {x: scope[x] for x in free_in_order(term) if x in scope} if scope else {}


def _types_of_values(facts: Sequence[Term]) -> set[Type]:
    """Return the types of the functions that are bound or are arguments, and of their results."""
    found: set[Type] = set()
    for part in subterms(conjunction(facts)):
        parts = as_quantified("∀", part) or as_quantified("∃", part)
        for value in parts[:1] if parts else spine(part)[1]:
            kind = value.type
            while isinstance(kind, FunctionType):
                found.add(kind)
                kind = kind.codomain
    return found
