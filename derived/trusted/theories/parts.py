"""A theory as labelled terms and theorems, to be saved. A mark rests on this file.

What a datatype, a recursion or an `if` assumes is never among the parts. They have only its
declaration, from which it is made again, under the same conditions as at first.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from derived.rules.equality import ALPHA
from derived.theories.inductive import Inductive, read_rule
from derived.theories.patterns import read_equation
from derived.theories.recursion import Definition
from derived.trusted.errors import InputError
from derived.trusted.syntax.locales import DEFINITION_OF
from derived.trusted.syntax.notation import SUCCESSOR, ZERO
from derived.trusted.syntax.parser import parse_type
from derived.trusted.syntax.terms import free_variables, operands
from derived.trusted.theories.datatypes import NATURALS, Assumption, read_datatype
from derived.trusted.theories.foundation import Foundation, speaks_of
from kernel import (
    ASSUME,
    BOOL,
    TRUE,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    as_binary,
    equals,
    is_free,
)


def parts_of(theory: Foundation) -> Iterator[tuple[str, Term | Theorem]]:
    declared = theory.declarations
    sources = {label: a.source for a in declared.assumptions.values() for label in a.statements}
    yield f"theory {theory.name}", TRUE
    yield from (("symbol ", x) for x in declared.other_than_constructors(theory.symbols.values()))
    for label, term in theory._assumed.items():
        if label not in sources:
            yield f"assumed {label}", term
        elif label == next(iter(declared.assumptions[sources[label]].statements)):
            yield f"declared {sources[label]}", TRUE
    for x, theorem in declared.equations.items():
        yield f"{'rules' if x in declared.predicates else 'equations'} {x.name}", theorem
    yield from ((f"theorem {name}", theorem) for name, theorem in theory.theorems.items())


def restore(theory: Foundation, label: str, value: Any) -> bool:
    """Add one part, if it is what its label says."""
    kind, _, name = label.partition(" ")
    if kind == "symbol":
        if not isinstance(value, Var) or value.name in (*theory.symbols, "if"):
            return False
        theory.symbols[value.name] = value
        return True
    if kind == "declared":
        return _declared(theory, name)
    if kind == "assumed":
        return (
            isinstance(value, Term)
            and name not in theory._assumed
            and _assumed(theory, name, value)
        )
    if not isinstance(value, Theorem) or not value.hypotheses <= theory.hypotheses:
        return False
    if kind == "theorem":
        theory.theorems.setdefault(name, value)  # and so cannot hide an axiom
        return True
    if kind not in ("equations", "rules") or theory.symbols.get(name) not in theory.definitions:
        return False
    with suppress(RuleError, RecursionError):  # then the definition itself is shown
        (_equations if kind == "equations" else _rules)(theory, theory.symbols[name], value)
    return True


def _declared(theory: Foundation, source: str) -> bool:
    datatypes = theory.declarations.datatypes
    try:
        if source.startswith("datatype "):
            theory._add_datatype(read_datatype(source.removeprefix("datatype ")))
        elif source.startswith("if at "):
            theory.conditional_law(parse_type(source.removeprefix("if at ")))
        elif found := re.fullmatch(r"recursion from (\S+) to (.*)", source):
            kind, result = map(parse_type, found.groups())
            if kind is BOOL or kind not in datatypes:
                return False
            theory._assume(datatypes[kind].recursion(result))
        else:
            return False
    except InputError:
        return False
    return True


def _assumed(theory: Foundation, label: str, term: Term) -> bool:
    if label.startswith(DEFINITION_OF):
        x, right = as_binary("=", term) or (term, term)
        earlier = right, *theory._assumed.values(), ZERO, SUCCESSOR
        if not isinstance(x, Var) or x is not theory.symbols.get(label.removeprefix(DEFINITION_OF)):
            return False
        if any(is_free(x, other) for other in earlier):
            return False
        theory._add_definition(x, right, ASSUME(term))
    else:
        theory._assumed[label], theory.theorems[label] = term, ASSUME(term)
        theory._recognise_numbers()
    return not theory._undeclared(term)


def _equations(theory: Foundation, symbol: Var, theorem: Theorem) -> None:
    """They are shown as the definition only if they leave no doubt about the function."""
    datatypes = {NATURALS.type: NATURALS} | theory.declarations.datatypes
    symbols = list(theory.symbols.values())
    read = [read_equation(e, datatypes, symbols) for e in operands("∧", theorem.conclusion)]
    definition = Definition(read, datatypes, lambda datatype, result: datatype.recursor(result))
    allowed: set[Term] = {symbol, ZERO, SUCCESSOR, *free_variables(theory.definitions[symbol])}
    allowed.update(c for datatype in datatypes.values() for c in datatype.constructors)
    if definition.symbol is symbol and free_variables(theorem.conclusion) <= allowed:
        theory.declarations.equations[symbol] = theorem


def _rules(theory: Foundation, symbol: Var, theorem: Theorem) -> None:
    symbols = [*theory.symbols.values(), ZERO, SUCCESSOR]
    definition = Inductive([read_rule(rule, symbols) for rule in operands("∧", theorem.conclusion)])
    if definition.symbol is symbol and alpha_equal(definition.term, theory.definitions[symbol]):
        predicate = definition.DERIVE(
            ALPHA(equals(symbol, definition.term), theory.declarations.equations[symbol])
        )
        theory.declarations.predicates[symbol] = predicate._replace(rules=theorem)
        theory.declarations.equations[symbol] = theorem


def in_base(base: Foundation, hypothesis: Term) -> bool:
    return any(alpha_equal(hypothesis, own) for own in base.hypotheses)


def own_declarations(theory: Foundation, base: Foundation) -> list[Assumption]:
    """Those that the base lacks."""
    every = theory.declarations.assumptions.values()
    return [a for a in every if not all(in_base(base, term) for term in a.statements.values())]


def check_extends(theory: Foundation, base: Foundation) -> None:
    for assumption in own_declarations(theory, base):
        if any(speaks_of(term, assumption.subject) for term in base.hypotheses):
            cause = (
                f"the theory declares `{assumption.source}`, which {base.name} constrains otherwise"
            )
            raise RuleError(cause)
    fixed = {x.name for x in base.symbols.values() if x not in base.declarations.optional}
    for label, term in theory._assumed.items():
        new = label.startswith(DEFINITION_OF) and label.removeprefix(DEFINITION_OF) not in fixed
        if not (new or label in theory._declared or in_base(base, term)):
            raise RuleError(f"the theory assumes `{label}`, which {base.name} does not")
