"""Check clauses that are given as Python lists, and build the term that they stand for."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sized
from itertools import chain
from operator import index

from derived.host.limits import current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.builders import Literals
from derived.trusted.errors import InputError, InputWarning
from kernel import Term, Var, conjunction, disjunction

Clause = tuple[int, ...]


# A class from one of these modules means no more than the items that it yields.
_LIBRARIES = "builtins", "itertools", "collections", "array", "numpy"
# These can be iterated, but are not meant as lists of numbers.
_NO_LISTS = Mapping, str, bytes, bytearray, memoryview


def variable_named(number: int) -> Var:
    """Return the variable xn, which stands for the number n of a file."""
    return Var(f"x{number}")


def matrix_term(clauses: tuple[Clause, ...], literals: Literals) -> Term:
    """Return the conjunction of the clauses, with clauses and literals in their order."""
    with phase(Phase.BUILD_FORMULA):
        term_of = literals.__getitem__
        return conjunction([disjunction(map(term_of, clause)) for clause in clauses])


def named_literals(names: Mapping[int, str]) -> Literals:
    """Return the term for each literal. A variable n that has no name is called xn."""
    if not names:
        return Literals(variable_named)
    return Literals(lambda n: Var(names[n]) if n in names else variable_named(n))


def checked_names(given: Mapping[int, str]) -> Mapping[int, str]:
    """Return a copy of a mapping from numbers to names, and refuse anything else."""
    if not isinstance(given, Mapping) or not all(isinstance(n, str) for n in given.values()):
        raise InputError("`names` is a dict with a str for each number")
    return dict(given)


def check_listing(kind: type, what: str) -> None:
    """Refuse a class that may mean more, or something else, than the items that it yields."""
    plain = kind.__module__.partition(".")[0] in _LIBRARIES or issubclass(kind, list | tuple | set)
    if not (plain and issubclass(kind, Iterable)) or issubclass(kind, _NO_LISTS):
        raise InputError(f"expected {what}, not an object of the class {kind.__name__}")


def doubt_if_spent(given: object, items: Sized, what: str) -> None:
    """Warn if `given` is an iterator that yielded no items, since it may be used up."""
    if isinstance(given, Iterator) and not items:
        cause = "is it used up? If nothing is meant, pass []"
        warnings.warn(
            f"{what} is an iterator that gave nothing: {cause}", InputWarning, stacklevel=2
        )


def checked_integers(given: Iterable[int], what: str) -> tuple[int, ...]:
    """Return the items as plain `int`s, which NumPy's are not. An error calls them `what`."""
    check_listing(type(given), f"{what} as a list of integers")
    try:
        numbers = tuple(given)
        doubt_if_spent(given, numbers, what)
        if bool in map(type, numbers):
            raise TypeError("True and False are not read as numbers")
        return tuple(map(index, numbers))
    except TypeError as error:
        raise InputError(f"expected {what} as a list of integers: {error}") from None


def checked_clauses(given: Iterable[Iterable[int]]) -> tuple[Clause, ...]:
    """Return the clauses as tuples of non-zero `int`s, and refuse anything else."""
    check_listing(type(given), "a list of clauses")
    # Each is copied as it comes, since a generator may change a list that it has yielded.
    clauses = tuple(
        tuple(row) if type(row) in (tuple, list) else checked_integers(row, "a clause")
        for row in given
    )
    doubt_if_spent(given, clauses, "the list of clauses")
    if set(map(type, chain.from_iterable(clauses))) - {int}:
        clauses = tuple(checked_integers(clause, "a clause") for clause in clauses)
    if not all(chain.from_iterable(clauses)):
        number = next(number for number, clause in enumerate(clauses, 1) if 0 in clause)
        raise InputError(f"clause {number} holds 0, which ends a clause only in a file")
    largest = max(map(abs, chain.from_iterable(clauses)), default=0)
    if largest > (limits := current_limits()).variable:
        raise limits.exceeded("variable", "a variable of the formula is too large")
    return clauses
