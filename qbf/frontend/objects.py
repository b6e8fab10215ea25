"""The one door by which a formula enters the API, whatever its form. The API trusts this module."""

from itertools import groupby

from derived.runtime.errors import InputError
from derived.runtime.files import is_source
from kernel import BOOL, Term
from qbf.formulas.formula import Block, Formula
from qbf.formulas.reading import read_formula
from sat_replay.objects import (
    CnfLike,
    PysatFormula,
    is_pysat_formula,
    prefix_and_clauses,
    taken_for_a_path,
)

FormulaLike = Formula | Term | CnfLike
Asked = Formula | Term | PysatFormula


def as_formula(given: FormulaLike | Asked) -> Asked:
    """What is asked by a file, a term, a record, clauses, or an object of pysat or PyQBF."""
    if is_source(given):
        with taken_for_a_path(given):
            return read_formula(given)
    if isinstance(given, Term) and given.type is not BOOL:
        raise InputError(f"{given} is not a formula: its type is {given.type}")
    if isinstance(given, Asked):
        return given
    if is_pysat_formula(given):
        return PysatFormula(given)
    prefix, clauses = prefix_and_clauses(given)
    runs = groupby(prefix, lambda variable: variable < 0)
    return Formula([Block(universal, map(abs, run)) for universal, run in runs], clauses)


def term_of(question: Asked) -> Term:
    return question if isinstance(question, Term) else question.term
