"""A formula in conjunctive normal form, and the term that it stands for."""

import os
from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from operator import index
from typing import Protocol

import attrs

from derived.bounds import current_limits
from derived.errors import InputError
from derived.progress import phase
from derived.resolution import Literals
from derived.syntax import conjunction
from kernel import Term, Var, exists
from sat_replay.dimacs import Clause, parse_dimacs, print_dimacs
from sat_replay.files import InputFile, Source, open_output


def variable_named(number: int) -> Var:
    """The variable that a file calls by this number."""
    return Var(f"x{number}")


def matrix_term(clauses: tuple[Clause, ...], literals: Literals) -> Term:
    """The conjunction of the clauses, with clauses and literals in their order."""
    with phase("build formula") as progress:
        return conjunction([literals.disjunction(clause) for clause in progress.over(clauses)])


def _checked(given: Iterable[Iterable[int]]) -> tuple[Clause, ...]:
    """The clauses as tuples of plain integers, which NumPy's are not."""
    try:
        clauses = tuple(map(tuple, given))
        kinds = set(map(type, chain.from_iterable(clauses)))
        if kinds - {int}:
            clauses = tuple(tuple(map(index, clause)) for clause in clauses)
    except TypeError as error:
        raise InputError(f"a CNF is a list of clauses, each a list of integers: {error}") from None
    literals = set(chain.from_iterable(clauses))
    if bool in kinds:
        raise InputError("a literal is an integer, not True or False")
    if 0 in literals:
        number = next(number for number, clause in enumerate(clauses, 1) if 0 in clause)
        raise InputError(f"clause {number} holds 0, which ends a clause only in a file")
    if max(map(abs, literals), default=0) > (limits := current_limits()).variable:
        raise limits.exceeded("variable", "a variable of the formula is too large")
    return clauses


@attrs.frozen(repr=False)
class Cnf:
    """Clauses over the variables x1, x2, …

    >>> Cnf([[1, -3], [3]]).term
    ∃x1 x3. (x1 ∨ ¬x3) ∧ x3
    """

    clauses: tuple[Clause, ...] = attrs.field(converter=_checked)

    @cached_property
    def variables(self) -> list[int]:
        return sorted(set(map(abs, chain.from_iterable(self.clauses))))

    @cached_property
    def literals(self) -> Literals:
        return Literals(variable_named)

    @cached_property
    def matrix(self) -> Term:
        return matrix_term(self.clauses, self.literals)

    @cached_property
    def term(self) -> Term:
        """`∃x…. φ`, over the variables that occur, in ascending order."""
        term = self.matrix
        for variable in reversed(self.variables):
            term = exists(variable_named(variable), term)
        return term

    def __repr__(self) -> str:
        return f"<Cnf: {len(self.variables):,} variables, {len(self.clauses):,} clauses>"


class HasClauses(Protocol):
    """Such as a `pysat.formula.CNF`."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


CnfLike = Cnf | HasClauses | Source | Iterable[Iterable[int]]


def as_cnf(cnf: CnfLike) -> Cnf:
    """A `Cnf` from a DIMACS file, a `pysat.formula.CNF` or a list of lists of integers."""
    if isinstance(cnf, Cnf):
        return cnf
    if isinstance(cnf, str | os.PathLike | InputFile):
        return read_dimacs(cnf)
    if getattr(cnf, "prefix", None):
        raise InputError("the formula has quantifiers: use the functions of the package qbf")
    if getattr(cnf, "names", None):  # the theorem would be about x1, x2, … instead
        raise InputError("the formula names its variables: use the functions of the package qbf")
    if getattr(cnf, "atmosts", None) or hasattr(cnf, "soft"):
        raise InputError("the formula has cardinality constraints or weights: give only clauses")
    return Cnf(cnf.clauses if hasattr(cnf, "clauses") else cnf)


def read_dimacs(source: Source) -> Cnf:
    """Read a DIMACS file, which may be compressed. `-` is standard input."""
    file = parse_dimacs(source)
    if file.prefix:
        cause = "a quantifier makes this a QBF: use the functions of the package qbf"
        raise InputError.at(file.name, file.prefix[0].line, cause)
    return Cnf(file.clauses)


def write_dimacs(cnf: CnfLike, path: str | os.PathLike[str]) -> None:
    """Write a DIMACS file, which is compressed if its name ends in `.gz`, `.bz2` or `.xz`."""
    clauses = as_cnf(cnf).clauses
    with open_output(path) as stream:
        print_dimacs(stream, clauses)
