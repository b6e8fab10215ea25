"""Recognise the Python objects that stand for a formula.

An object is recognised by its class, and never by how it iterates.
"""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from itertools import groupby, pairwise
from typing import Any

from derived.trusted.builders import Literals, block, quantified
from derived.trusted.errors import InputError
from derived.trusted.files import Source, is_source
from derived.trusted.trampoline import Recursive, run
from kernel import BOOL, FALSE, TRUE, Term, Var, conjunction, disjunction, equals, implies, ite, neg
from sat_replay.trusted.clauses import check_listing, checked_integers, matrix_term
from sat_replay.trusted.dimacs import parse_dimacs
from sat_replay.trusted.formula import Block, Cnf, Formula

CnfLike = Formula | Source | Iterable[Iterable[int]]
"""A `Cnf` or another `Formula` with no prefix, a DIMACS file, a list of clauses, or pysat's."""

# The attributes of pysat's `CNF` that add nothing to the meaning of its clauses.
_PYSAT_FIELDS = {
    "clauses",
    "encoded",
    "comments",
    "auxvars",
    "enclits",
    "inps",
    "outs",
    "_key_cache",
}
_CONSTRAINTS = {"atmosts": "cardinality constraints", "atms": "cardinality constraints"}


class PysatFormula:
    """A formula made of pysat's `Atom`, `And`, `Or`, `Neg`, `Implies`, `Equals`, `XOr` and `ITE`.

    As for pysat's solvers, the question is whether it can be satisfied: `term` is `∃atoms. body`.

    >>> from pysat.formula import Atom
    >>> PysatFormula(Atom("a") >> ~Atom(7)).term
    ∃a x7. a ⇒ ¬x7
    """

    def __init__(self, source: Any) -> None:
        self.source = source
        self.cnfs: list[Any] = []
        self._atoms: dict[object, Var] = {}
        self._names: set[str] = set()
        self._terms: dict[int, tuple[object, Term]] = {}  # by id: pysat's hash walks the formula
        self.body = run(self.meaning(source))
        self.prefix = block("∃", self._atoms.values())
        self.term = quantified(self.prefix, self.body)

    def atom(self, label: object) -> Term:
        """Return the term for an `Atom`'s object. Different objects get different variables."""
        if type(label) is bool:
            return TRUE if label else FALSE
        if label not in self._atoms:
            name = f"x{label}" if type(label) is int else str(label) or "atom"
            while name in self._names:
                name += "'"
            self._names.add(name)
            self._atoms[label] = Var(name)
        return self._atoms[label]

    def meaning(self, node: Any) -> Recursive[Term]:
        """Return the term for a subformula. A shared one is translated once."""
        if id(node) not in self._terms:
            self._terms[id(node)] = node, (yield from self._new_meaning(node))
        return self._terms[id(node)][1]

    def _new_meaning(self, node: Any) -> Recursive[Term]:
        if _is_pysat(node, "Atom"):
            return self.atom(node.object)
        if _is_pysat(node, "CNF"):
            self.cnfs.append(node)
            return matrix_term(as_cnf(node).clauses, Literals(self.atom))
        for kind, (fields, build) in _CONNECTIVES.items():
            if _is_pysat(node, kind):
                terms = []
                for part in [getattr(node, field) for field in fields] or node.subformulas:
                    terms.append((yield self.meaning(part)))
                return build(*terms)
        raise InputError(f"the formula holds a {type(node).__name__}, which is none of pysat's")


# For each class, the attributes with its operands (or else `subformulas`), and its term.
_CONNECTIVES: dict[str, tuple[list[str], Callable[..., Term]]] = {
    "And": ([], lambda *terms: conjunction(terms)),
    "Or": ([], lambda *terms: disjunction(terms)),
    "Equals": ([], lambda *terms: conjunction([equals(p, q) for p, q in pairwise(terms)])),
    "XOr": ([], lambda *terms: reduce(lambda p, q: neg(equals(p, q)), terms)),
    "Neg": (["subformula"], neg),
    "Implies": (["left", "right"], implies),
    "ITE": (["cond", "cons1", "cons2"], ite),
}


def _is_pysat(value: object, kind: str) -> bool:
    """Return whether the value is of this class of pysat's, without the slow import of pysat."""
    return isinstance(value, getattr(sys.modules.get("pysat.formula"), kind, ()))


def is_pysat_formula(value: object) -> bool:
    """Return whether the value is one of pysat's atoms or connectives, and not its `CNF`."""
    return _is_pysat(value, "Formula") and not _is_pysat(value, "CNF")


def _prefix_and_clauses(value: Any) -> tuple[tuple[int, ...], Iterable[Iterable[int]]]:
    """Take apart a `CNF` of pysat or CNFgen, PyQBF's `PCNF` or a list. Universals are negative."""
    kind = type(value).__name__
    if type(value) is getattr(sys.modules.get("cnfgen.formula.cnf"), "CNF", None):
        return (), list(value.clauses())
    if type(value) is getattr(sys.modules.get("pyqbf.formula"), "QCIR", None):
        raise InputError("PyQBF's QCIR is not read: give its file, or what its to_pcnf() returns")
    if _is_pysat(value, "WCNF"):
        raise InputError(f"a {kind} has weights, which are not read: give only its hard clauses")
    if not _is_pysat(value, "CNF"):
        check_listing(type(value), "a formula, a file or a list of clauses")
    has_prefix = _is_pysat(value, "CNF") and "PCNF" in [
        base.__name__ for base in type(value).__mro__
    ]
    for name, field in getattr(value, "__dict__", {}).items():  # what a subclass has added
        known = name in _PYSAT_FIELDS or (has_prefix and name.lstrip("_") in ("prefix", "atoms"))
        if not known and isinstance(field, list | tuple | set) and set(map(type, field)) - {str}:
            what = _CONSTRAINTS.get(name, f"`{name}`")
            raise InputError(f"this {kind} has {what} beside its clauses: give only clauses")
    prefix = checked_integers(value.prefix, "the prefix of a PCNF") if has_prefix else ()
    return prefix, value.clauses if _is_pysat(value, "CNF") else value


@contextmanager
def taken_for_a_path(value: object) -> Iterator[None]:
    """Add advice to the error for a string that names no file, and looks like a formula."""
    try:
        yield
    except InputError as error:
        if isinstance(value, str) and isinstance(error.__cause__, OSError):
            if "\n" in value or re.match(r"p\s+cnf", value):
                hint = "a string is a path: pass the text of a file as io.StringIO(text)"
                raise InputError(f"{value[:40]!r} is no file, and {hint}") from None
            if not re.search(r"\.\w+\Z", value) and not os.path.lexists(value):
                hint = f"a string is a path: for a term, write parse({value[:60]!r})"
                raise InputError(f"{error} ({hint})") from None
        raise


Asked = Formula | Term | PysatFormula
"""A formula once it has been read or recognised."""


def recognised(given: object) -> Asked:
    """Return what is asked by a term, a record, clauses, or an object of pysat or PyQBF."""
    if isinstance(given, Term) and given.type is not BOOL:
        raise InputError(f"{given} is not a formula: its type is {given.type}")
    if isinstance(given, Formula | Term):
        return given
    if is_pysat_formula(given):
        return PysatFormula(given)
    prefix, clauses = _prefix_and_clauses(given)
    runs = groupby(prefix, lambda variable: variable < 0)
    return Formula([Block(universal, map(abs, run)) for universal, run in runs], clauses)


def as_cnf(given: CnfLike) -> Formula:
    """Return the clauses of a DIMACS file or an object, and refuse any other kind of formula."""
    if is_source(given):
        with taken_for_a_path(given):
            return read_dimacs(given)
    if isinstance(given, Term):
        raise InputError("expected clauses, not a term: use prove_tautology or decide")
    formula = recognised(given)
    if not isinstance(formula, Formula):
        kind = type(given).__name__
        raise InputError(f"expected clauses, not pysat's {kind}: pass list(formula)")
    if formula.prefix:
        raise InputError("the formula has quantifiers: use the functions of the package qbf")
    return formula


def as_boolean_term(caller: str, given: Term | str) -> Term:
    """Return a term of type `bool`, from itself or its text. `caller` is named in an error."""
    if isinstance(given, str):
        from derived.trusted.syntax.parser import parse  # only now, since start-up counts

        given = parse(given)
    if not isinstance(given, Term):
        raise InputError(f"{caller}: expected a term, not a {type(given).__name__}: see `parse`")
    if given.type is not BOOL:
        raise InputError(f"{caller}: {given} is not a formula: its type is {given.type}")
    return given


def read_dimacs(source: Source) -> Cnf:
    """Read a DIMACS file, which may be compressed. `-` is standard input."""
    file = parse_dimacs(source)
    if file.prefix:
        cause = "a quantifier makes this a QBF: use the functions of the package qbf"
        raise InputError.at(file.name, file.prefix[0].line, cause)
    return Cnf(file.clauses)
