"""Recognise the term of a DQDIMACS file, and find the universals that each existential may read."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple, cast

from derived.trusted.syntax.terms import as_negation, operands, spine, split_prefix
from kernel import BOOL, Term, Var, occurring


class DependencyForm(NamedTuple):
    """A dependency QBF, `∃f…. ∀x…. ∃y…. matrix`, taken apart."""

    term: Term
    matrix: Term
    universals: list[Var]
    dependencies: dict[Var, tuple[Var, ...]]
    """The universals that each existential may read. A function that is not used is left out."""
    arguments: dict[Var, tuple[Var, ...]]
    """The entries of `dependencies` for functions, which are applied to just those universals."""
    names: set[str]
    """The names of all existentials, used or not."""

    @property
    def has_one_universal_block(self) -> bool:
        """Whether each Boolean existential comes before all universals or after them all."""
        plain = (xs for y, xs in self.dependencies.items() if y not in self.arguments)
        return all(len(xs) in (0, len(self.universals)) for xs in plain)

    @property
    def is_nested(self) -> bool:
        """Whether each set of dependencies includes the smaller ones, as in an ordinary QBF."""
        ascending = sorted(self.dependencies.values(), key=len)
        return all(set(larger).issuperset(smaller) for smaller, larger in pairwise(ascending))

    def has_symbols(self, inputs: Iterable[str | None], outputs: Iterable[str | None]) -> bool:
        """Return whether a circuit's inputs name universals, and its outputs existentials."""
        universals = {x.name for x in self.universals}
        return {f"x{n}" for n in inputs} <= universals and {f"x{n}" for n in outputs} <= self.names


def dependency_form(term: Term) -> DependencyForm | None:
    """Take apart a closed prenex CNF with functions, or return None for any other term.

    Each function must be existential, and always be applied to the same list of universals.
    """
    prefix, matrix = split_prefix(term)
    bound = {x for _, x in prefix}
    if all(x.type is BOOL for x in bound) or matrix.has_binder or len(bound) < len(prefix):
        return None
    universals, dependencies = list[Var](), dict[Var, tuple[Var, ...]]()
    outer: tuple[Var, ...] = ()
    for quantifier, x in prefix:
        if x.type is not BOOL and (quantifier == "∀" or universals):
            return None
        if quantifier == "∀":
            universals.append(x)
        elif x.type is BOOL:
            if len(outer) < len(universals):  # a block shares one tuple, which may be long
                outer = tuple(universals)
            dependencies[x] = outer
    arguments = _arguments(matrix, bound, set(universals))
    if arguments is None or not occurring(matrix) <= bound:
        return None
    names = {x.name for quantifier, x in prefix if quantifier == "∃"}
    return DependencyForm(term, matrix, universals, arguments | dependencies, arguments, names)


def _arguments(
    matrix: Term, bound: set[Var], universals: set[Var]
) -> dict[Var, tuple[Var, ...]] | None:
    """Return the one list of universals that each function is applied to, or else None."""
    literals = dict.fromkeys(a for clause in operands("∧", matrix) for a in operands("∨", clause))
    found: dict[Var, tuple[Var, ...]] = {}
    for literal in literals:
        head, given = spine(as_negation(literal) or literal)
        if given:
            if head not in bound or len(universals.intersection(given)) < len(given):
                return None
            arguments = cast(tuple[Var, ...], tuple(given))
            if found.setdefault(head, arguments) != arguments:
                return None
    return found
