"""The record for whatever a user passes as a formula. This is trusted."""

from itertools import groupby

from derived.runtime.errors import InputError
from derived.runtime.files import is_source
from kernel import BOOL, Term
from qbf.formulas.formula import Block, Formula
from qbf.formulas.reading import read_formula
from sat_replay.cnf import Cnf
from sat_replay.objects import (
    CnfLike,
    PysatFormula,
    is_pysat_formula,
    prefix_and_clauses,
    taken_for_a_path,
)

FormulaLike = Formula | Term | CnfLike
Asked = Formula | Term | PysatFormula


def as_formula(given: FormulaLike) -> Asked:
    """What is asked by a file, a term, a record, clauses, or an object of pysat or PyQBF."""
    if is_source(given):
        with taken_for_a_path(given):
            return read_formula(given)
    if isinstance(given, Term) and given.type is not BOOL:
        raise InputError(f"{given} is not a formula: its type is {given.type}")
    if isinstance(given, Formula | Term):
        return given
    if isinstance(given, Cnf):
        return Formula((), given.clauses, given.names)
    if is_pysat_formula(given):
        return PysatFormula(given)
    prefix, clauses = prefix_and_clauses(given)
    runs = groupby(prefix, lambda variable: variable < 0)
    return Formula([Block(universal, map(abs, run)) for universal, run in runs], clauses)
