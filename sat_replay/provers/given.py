"""Check a user's model or refutation of clauses that are not simply the conjuncts of a formula."""

from collections.abc import Callable, Set

from derived.trusted.builders import Literals
from derived.trusted.errors import CertificateError, InputError, InternalError
from kernel import Term, Theorem
from sat_replay.naming import clause_text
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.record import Clauses, Model, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.replay.refutation import REPLAY


def REFUTED(
    proof: Trace | Refutation,
    clauses: Clauses,
    literals: Literals,
    premise: Callable[[int], Theorem],
    hypotheses: Set[Term],
    all_steps: bool,
) -> Theorem:
    """Prove `Γ ⊢ ⊥` with `REPLAY`, where Γ is among the `hypotheses`, or name the wrong step."""
    refutation = refutation_from(proof, clauses, all_steps) if isinstance(proof, Trace) else proof
    theorem = REPLAY(refutation, clauses, literals, premise)
    if not theorem.hypotheses <= hypotheses:
        raise_first_fault(refutation, clauses)
        raise InternalError(f"the replay of a sound trace proved only {theorem}")
    return theorem


def check_model(model: Model, clauses: Clauses) -> None:
    """Check that the model satisfies the clauses, with false for the variables that it lacks."""
    for number, clause in enumerate(clauses, 1):
        if not any((abs(a) in model.literals) == (a > 0) for a in clause):
            if not model.literals:
                cause = "is only an answer, with no model and no values: have the solver print them"
                raise InputError(f"{model.source} {cause}")
            raise CertificateError(f"the model makes clause {number} {clause_text(clause)} false")
