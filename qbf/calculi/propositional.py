"""Replay a SAT solver's kinds of answer on a QBF: a refutation of the matrix, or plain values."""

import warnings
from collections.abc import Callable
from typing import TypeGuard, TypeVar

from derived.trusted.errors import CertificateError, InputError, InputWarning
from kernel import Theorem
from qbf.certificates.qrat import as_qrat
from qbf.certificates.strategy import Countermodel, Strategy
from sat_replay.circuits.gate import And
from sat_replay.proof.elaboration import NoConflictError
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.replay.answers import ANSWER
from sat_replay.trusted.formula import Formula

_Result = TypeVar("_Result")


def replay_refutation(formula: Formula, trace: Trace | Refutation, all_steps: bool) -> Theorem:
    """Return `⊢ ¬ψ`, from a refutation of the matrix or from QRAT that looks like one."""
    if not _may_be_qrat(trace, formula):
        return ANSWER(formula, trace, all_steps)
    from qbf.calculi.qrat.replay import replay_qrat

    return _as_drat_or_qrat(
        trace,
        lambda: ANSWER(formula, trace, all_steps),
        lambda: replay_qrat(formula, as_qrat(trace), all_steps),
    )


def refutation_strategy(formula: Formula, trace: Trace | Refutation, all_steps: bool) -> Strategy:
    """Return Herbrand functions. Any will do if the matrix itself is unsatisfiable."""
    anything = Strategy(False, {}, {})
    if not _may_be_qrat(trace, formula):
        return anything
    from qbf.calculi.qrat.replay import extracted

    def checked_as_drat() -> Strategy:
        refutation_from(trace, formula.clauses, all_steps)
        return anything

    return _as_drat_or_qrat(
        trace, checked_as_drat, lambda: extracted(formula, as_qrat(trace), all_steps)
    )


def _may_be_qrat(trace: Trace | Refutation, formula: Formula) -> TypeGuard[Trace]:
    return bool(formula.universals) and isinstance(trace, Trace) and trace.format == "DRAT"


def _as_drat_or_qrat(
    trace: Trace, check_drat: Callable[[], _Result], check_qrat: Callable[[], _Result]
) -> _Result:
    """Return the result of checking the trace as DRAT, or failing that as QRAT with no `u` step.

    QRAT may end at a universal unit, where DRAT finds no conflict. That is no fault of the file,
    but any other rejection as DRAT is reported.
    """
    try:
        return check_drat()
    except CertificateError as error:
        rejection = error
    lacks_conflict = isinstance(rejection, NoConflictError)
    try:
        result = check_qrat()
    except CertificateError as error:
        names_a_step = error.step is not None
        raise (error if lacks_conflict and names_a_step else rejection) from None
    if not lacks_conflict:
        cause = f"holds only as QRAT, not as DRAT ({rejection})"
        warnings.warn(f"{trace.source} {cause}", InputWarning, stacklevel=2)
    return result


def replay_values(formula: Formula, values: Model | Countermodel, all_steps: bool) -> Theorem:
    """Return `⊢ ψ` or `⊢ ¬ψ`, if the values win whatever the opponent does."""
    if isinstance(values, Model) and not formula.universals:
        return ANSWER(formula, values)
    from qbf.calculi.skolem.replay import replay_strategy

    try:
        return replay_strategy(formula, constant_functions(formula, values))
    except CertificateError:
        player = [block for block in formula.blocks if block.universal != values.verdict]
        if values.literals and player == list(formula.blocks[:1]):
            raise
        lack = (
            "values that cannot decide this formula"
            if values.literals
            else "no proof and no values"
        )
        advice = "have the solver write functions or a proof, as DepQBF does with --trace"
        raise InputError(f"{values.source} has an answer with {lack}: {advice}") from None


def constant_functions(
    formula: Formula, values: Model | Countermodel, all_steps: bool = False
) -> Strategy:
    """Return the values as a strategy. A variable that they leave out is false."""
    true = max(formula.level, default=0) + 1
    player = [v for v in formula.level if (v in formula.universals) != values.verdict]
    witnesses = {v: true if v in values.literals else -true for v in player}
    return Strategy(values.verdict, {true: And(())}, witnesses)
