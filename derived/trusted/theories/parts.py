"""Take a theory apart into labelled terms and theorems for saving, and rebuild it from them.

What a datatype, a recursor or an `if` assumes is never saved. Only its declaration is, from which
it is made again, under the same conditions as at first.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from derived.trusted.errors import InputError
from derived.trusted.syntax.locales import DEFINITION_OF
from derived.trusted.syntax.notation import SUCCESSOR, ZERO
from derived.trusted.syntax.parser import parse_type
from derived.trusted.theories.datatypes import CHOICE, read_datatype
from derived.trusted.theories.foundation import Foundation, mentions_name
from kernel import (
    ASSUME,
    BOOL,
    TRUE,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
)


def parts_of(theory: Foundation) -> Iterator[tuple[str, Term | Theorem]]:
    """Yield the parts of a theory, each with a label of its kind and its name."""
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


def restore(
    theory: Foundation, parts: Iterable[tuple[str, Any]]
) -> list[tuple[Var, Theorem, bool]]:
    """Add saved parts to an empty theory. Raise `RuleError` if one is not what its label says.

    Return the theorems that are offered as a defined symbol's equations, or as its rules, each with
    the symbol and with whether they are rules. They add nothing to what the theory assumes.
    """
    offered = []
    for label, value in parts:
        kind, _, name = label.partition(" ")
        if not _restore_part(theory, kind, name, value):
            raise RuleError(f"the theory's part {label[:80]!r} is not what it claims to be")
        if kind in ("equations", "rules"):
            offered.append((theory.symbols[name], value, kind == "rules"))
    return offered


def _restore_part(theory: Foundation, kind: str, name: str, value: Any) -> bool:
    """Add one part, and return whether it is what its label says."""
    if kind == "symbol":
        if not isinstance(value, Var) or value.name in (*theory.symbols, "if"):
            return False
        theory.symbols[value.name] = value
        return True
    if kind == "declared":
        return _restore_declaration(theory, name)
    if kind == "assumed":
        is_new = isinstance(value, Term) and name not in theory._assumed
        return is_new and _restore_hypothesis(theory, name, value)
    if not isinstance(value, Theorem):
        return False
    if kind == "theorem":  # which may have hypotheses of its own: displays and marking see them
        theory.theorems.setdefault(name, value)  # and so cannot hide an axiom
        return True
    is_defined = theory.symbols.get(name) in theory.definitions
    return (
        kind in ("equations", "rules") and is_defined and all(map(theory.origin, value.hypotheses))
    )


def _restore_declaration(theory: Foundation, source: str) -> bool:
    """Make a declaration again from its text, and return whether the text is one.

    Up to version 3 of the format, `if` and a recursion were declared at each type on its own.
    """
    try:
        if source.startswith("datatype "):
            theory._add_datatype(read_datatype(source.removeprefix("datatype ")))
        elif source == "if" or source.startswith("if at "):
            theory._assume(CHOICE)
        else:
            return _restore_recursion(theory, source)
    except InputError:
        return False
    return True


def _restore_recursion(theory: Foundation, source: str) -> bool:
    """Assume `recursion from T` or `recursion from T to R`, and return whether it is that."""
    for kind in theory.declarations.datatypes.keys() - {BOOL}:
        start = f"recursion from {kind}"
        if source == start or source.startswith(f"{start} to "):
            result = source.removeprefix(start).removeprefix(" to ") or "r"
            theory._assume(theory._recursion(kind, parse_type(result)))
            return True
    return False


def _restore_hypothesis(theory: Foundation, label: str, term: Term) -> bool:
    """Add an axiom or a definition, and return whether it is well formed."""
    if label.startswith(DEFINITION_OF):
        x, right = as_binary("=", term) or (term, term)
        if not isinstance(x, Var) or x is not theory.symbols.get(label.removeprefix(DEFINITION_OF)):
            return False
        if mentions_name(right, x.name) or theory._speaks_of(x):
            return False
        theory._add_definition(x, right)
        if x in map(theory.signature.symbol_of, (ZERO, SUCCESSOR)):
            return False
    else:
        theory._add_assumed({label: term})
        theory.theorems[label] = ASSUME(term)
        theory._recognise_numbers()
    return not theory._undeclared(term)
