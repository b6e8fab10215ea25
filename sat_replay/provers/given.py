"""Check a user's model or refutation of clauses that are not simply the conjuncts of a formula."""

from collections.abc import Callable, Set

import attrs

from derived.trusted.builders import Literals
from derived.trusted.errors import CertificateError, InputError, InternalError
from kernel import Term, Theorem
from sat_replay.naming import clause_text
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.record import Clauses, Lemma, Model, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.replay.refutation import REPLAY
from sat_replay.solvers.cadical import input_indices


def REFUTED(
    proof: Trace | Refutation,
    clauses: Clauses,
    literals: Literals,
    premise: Callable[[int], Theorem],
    hypotheses: Set[Term],
    all_steps: bool,
) -> Theorem:
    """Prove `Γ ⊢ ⊥` with `REPLAY`, where Γ is among the `hypotheses`, or name the wrong step."""
    if isinstance(proof, Refutation):
        refutation = proof
    else:
        refutation = refutation_from(_with_input_ids(proof, clauses), clauses, all_steps)
    theorem = REPLAY(refutation, clauses, literals, premise)
    if not theorem.hypotheses <= hypotheses:
        raise_first_fault(refutation, clauses)
        raise InternalError(f"the replay of a sound trace proved only {theorem}")
    return theorem


def _with_input_ids(trace: Trace, clauses: Clauses) -> Trace:
    """Give the input clauses their ids, if LRAT's first lemma came before the last of them.

    Such a lemma has an id that would be an input's, and cites only lower ones.
    """
    if trace.format == "LRAT" and trace.inputs == 1 and not trace.xors:
        first = next(iter(trace.steps), None)
        if isinstance(first, Lemma) and max(first.hints, default=0) < first.id <= len(clauses):
            indices = input_indices(trace, len(clauses))
            return attrs.evolve(trace, inputs={id: tuple(clauses[k]) for id, k in indices.items()})
    return trace


def check_model(model: Model, clauses: Clauses) -> None:
    """Check that the model satisfies the clauses, with false for the variables that it lacks."""
    for number, clause in enumerate(clauses, 1):
        if not any((abs(a) in model.literals) == (a > 0) for a in clause):
            if not model.literals:
                cause = "is only an answer, with no model and no values: have the solver print them"
                raise InputError(f"{model.source} {cause}")
            raise CertificateError(f"the model makes clause {number} {clause_text(clause)} false")
