"""Prove the quantified theorem about a CNF from a SAT solver's model or refutation."""

from collections.abc import Sequence

import attrs

from derived.host.progress import announce_replay, collector_paused
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ
from derived.rules.elimination import Definitions
from derived.rules.resolution import CLAUSE
from derived.trusted.errors import InternalError
from kernel import ASSUME, CUT, Theorem
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.replay.models import SATISFIED
from sat_replay.replay.refutation import REPLAY
from sat_replay.trusted.formula import Cnf, Formula


def restricted(cnf: Formula, refutation: Refutation) -> tuple[Cnf, Refutation]:
    """Return the clauses that the refutation uses, and the refutation renumbered for them."""
    positions = {index: k for k, index in enumerate(refutation.core)}
    inputs = {id: positions[index] for id, index in refutation.inputs.items()}
    core = Cnf([cnf.clauses[index] for index in positions], cnf.names)
    return core, attrs.evolve(refutation, inputs=inputs)


@collector_paused()
def CONTRADICTION(cnf: Formula, trace: Trace | Refutation, all_steps: bool = False) -> Theorem:
    """Prove `φ ⊢ ⊥`, where φ is the conjunction of the clauses."""
    clauses = cnf.clauses
    refutation = refutation_from(trace, clauses, all_steps) if isinstance(trace, Trace) else trace
    conjuncts = Conjuncts(ASSUME(cnf.matrix), len(clauses))

    def premise(index: int) -> Theorem:
        return CLAUSE(conjuncts[index], len(clauses[index]))

    theorem = REPLAY(refutation, clauses, cnf.literals, premise)
    if theorem.hypotheses != {cnf.matrix}:
        raise_first_fault(refutation, clauses)
        raise InternalError(f"the replay of a sound trace proved only {theorem}")
    return theorem


def needed_steps(cnf: Formula, trace: Trace | Refutation, all_steps: bool) -> Refutation:
    """Return the trimmed refutation. With `all_steps`, check the whole trace first."""
    if isinstance(trace, Refutation):
        return trace
    if all_steps and trace.hinted:
        CONTRADICTION(cnf, trace, all_steps=True)
    return refutation_from(trace, cnf.clauses, all_steps and not trace.hinted)


def FROM_CORE(cnf: Formula, indices: Sequence[int], contradiction: Theorem) -> Theorem:
    """From `core ⊢ ⊥` to `φ ⊢ ⊥`, where the core has the clauses of these indices."""
    conjuncts = Conjuncts(ASSUME(cnf.matrix), len(cnf.clauses))
    return CUT([LIST_CONJ([conjuncts[index] for index in indices])], contradiction)


def UNSATISFIABLE(cnf: Formula, contradiction: Theorem) -> Theorem:
    """From `φ ⊢ ⊥` to `⊢ ¬∃x…. φ`."""
    return Definitions(cnf.term, {}).REFUTE(contradiction)


def ANSWER(cnf: Formula, answer: Model | Trace | Refutation, all_steps: bool = False) -> Theorem:
    """Prove `⊢ ∃x…. φ` from a model, or its negation from a refutation."""
    announce_replay(cnf, answer)
    if isinstance(answer, Model):
        return SATISFIED(cnf, answer.literals, answer.source)
    return UNSATISFIABLE(cnf, CONTRADICTION(cnf, answer, all_steps))
