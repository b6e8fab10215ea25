"""Prove that the outputs of two circuits agree, or find one that does not and prove that."""

from collections.abc import Mapping

from derived.host.limits import checking_all_steps
from derived.trusted.errors import InternalError
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import spine
from kernel import AND, FALSE, IFF, NOT, TRUE, Term, Theorem, Var, conjunction
from sat_replay.counterexample import CounterexampleError
from sat_replay.formats.table import TraceLike
from sat_replay.provers.tautology import prove_by_certificate, prove_by_sat


def prove_outputs_equal(claim: Term, certificate: TraceLike | None) -> Theorem:
    """Return `⊢ claim`, or raise `CounterexampleError`."""
    if certificate is None:
        return prove_by_sat(claim, options={})  # bounded variable addition slows a miter down
    return prove_by_certificate(claim, certificate, checking_all_steps())


def false_equation(equations: Mapping[str, Term], inputs: Mapping[Var, bool]) -> str:
    """Simulate the circuits, and return the name of the first output at which they differ."""
    values: dict[Term, bool] = {TRUE: True, FALSE: False}
    values.update(inputs.items())
    for term in postorder(conjunction(equations.values()), lambda term: spine(term)[1]):
        connective, parts = spine(term)
        if connective is NOT:
            values[term] = not values[parts[0]]
        elif connective is AND:
            values[term] = values[parts[0]] and values[parts[1]]
        elif connective is IFF:
            values[term] = values[parts[0]] == values[parts[1]]
    for name, equation in equations.items():
        if not values[equation]:
            return name
    raise InternalError("no output differs at the counterexample")


def prove_evaluation(claim: Term) -> Theorem:
    """Prove `⊢ l1 ∧ … ∧ ln ⇒ t`, where the literals fix every atom. Unit propagation does it."""
    try:
        return prove_by_sat(claim)
    except CounterexampleError:
        raise InternalError("the output does not differ at the counterexample") from None
