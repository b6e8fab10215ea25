"""What a SAT solver's answer says of a QBF: a refutation of the matrix, or values for one block."""

from contextlib import suppress

from derived.trusted.errors import CertificateError
from kernel import Theorem
from qbf.certificates.qrat import as_qrat
from qbf.certificates.strategy import Countermodel, Strategy
from sat_replay.circuits.gate import And
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation
from sat_replay.replay.answers import ANSWER
from sat_replay.trusted.formula import Formula


def replay_refutation(formula: Formula, trace: Trace | Refutation, all_steps: bool) -> Theorem:
    """DRAT that does not refute the matrix may still be QRAT, which ends at a universal unit."""
    try:
        return ANSWER(formula, trace, all_steps)
    except CertificateError:
        if formula.universals and isinstance(trace, Trace) and trace.format == "DRAT":
            from qbf.calculi.qrat.replay import replay_qrat

            with suppress(CertificateError):
                return replay_qrat(formula, as_qrat(trace), all_steps)
        raise


def any_functions(formula: Formula, trace: Trace | Refutation, all_steps: bool) -> Strategy:
    """The matrix is false whatever the universals are."""
    return Strategy(False, {}, {})


def replay_values(formula: Formula, values: Model | Countermodel, all_steps: bool) -> Theorem:
    if isinstance(values, Model) and not formula.universals:
        return ANSWER(formula, values)
    from qbf.calculi.skolem.replay import replay_strategy

    try:
        return replay_strategy(formula, constant_functions(formula, values))
    except CertificateError:
        player = [block for block in formula.blocks if block.universal != values.verdict]
        if not values.literals or player != list(formula.blocks[:1]):
            cause = "the solver gave an answer but no certificate: this formula needs functions"
            raise CertificateError(f"{cause} or a proof, as from DepQBF's --trace") from None
        raise


def constant_functions(
    formula: Formula, values: Model | Countermodel, all_steps: bool = False
) -> Strategy:
    true = max(formula.level, default=0) + 1
    player = [v for v in formula.level if (v in formula.universals) != values.verdict]
    witnesses = {v: true if v in values.literals else -true for v in player}
    return Strategy(values.verdict, {true: And(())}, witnesses)
