"""Find what a theory knows of a symbol at the type at which it is used."""

from derived.trusted.syntax.instances import RETYPE, Substitution, match_type, variables_in
from derived.trusted.syntax.locales import Locale
from derived.trusted.theories.foundation import Foundation, Predicate
from kernel import Term, Theorem, Var


def _declared(theory: Foundation, x: Term) -> tuple[Var, Substitution] | None:
    """Return the defined symbol of which x is an instance, and the types that make it so."""
    symbol, types = theory.signature.symbol_of(x), Substitution()
    if symbol is None or symbol not in theory.definitions:
        return None
    match_type(symbol.type, x.type, variables_in(symbol), types)
    return symbol, types


def equations_of(theory: Locale | None, x: Term) -> Theorem | None:
    """Return the equations or the rules of x, if it is an instance of a defined symbol."""
    if not isinstance(theory, Foundation) or not (found := _declared(theory, x)):
        return None
    return RETYPE(found[1], theory.declarations.equations[found[0]])


def predicate_of(theory: Locale | None, x: Term) -> Predicate | None:
    """Return the theorems of x, if it is an instance of an inductive predicate."""
    if not isinstance(theory, Foundation) or not (found := _declared(theory, x)):
        return None
    if not (general := theory.declarations.predicates.get(found[0])):
        return None
    theorems = general.rules, general.induction, general.cases
    return Predicate(general.parameters, *(RETYPE(found[1], theorem) for theorem in theorems))
