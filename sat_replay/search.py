"""Refute clauses with no proof given: ask the SAT solver, and replay its proof in the kernel."""

from collections.abc import Callable, Mapping, Sequence
from typing import cast

import attrs

from derived.errors import CertificateError, SolverError
from derived.resolution import Literals
from kernel import Theorem
from sat_replay.cadical import solve
from sat_replay.cnf import Cnf
from sat_replay.faults import raise_first_fault
from sat_replay.refutation import Refutation
from sat_replay.replay import REPLAY
from sat_replay.traces.record import Lemma, Model


def refute(
    clauses: Sequence[Sequence[int]],
    literals: Literals,
    premise: Callable[[int], Theorem],
    options: Mapping[str, int] | None = None,
) -> Theorem | frozenset[int]:
    """`Γ ⊢ ⊥` if the clauses are unsatisfiable, and otherwise the literals of a model.

    `premise(i)` proves `clauses[i]` in sequent form, under Γ. It is called only if the proof needs
    that clause, and then once. `options` are CaDiCaL's.
    """
    answer = solve(clauses, options)
    if isinstance(answer, frozenset):
        return answer
    try:
        theorem = REPLAY(answer, clauses, literals, premise)
        if not theorem.hypotheses.isdisjoint(literals.values()):
            raise_first_fault(answer, clauses)  # there is none if the literal is part of Γ
    except CertificateError as error:
        raise SolverError(f"the SAT solver's proof is wrong: {error}") from None
    return theorem


def find_answer(cnf: Cnf) -> Refutation | Model:
    """What the SAT solver says of a CNF, unchecked."""
    variables = cnf.variables
    if not variables or variables[-1] <= 2 * len(variables):
        answer = solve(cnf.clauses)
        return answer if isinstance(answer, Refutation) else Model(answer)
    # The solver allocates for every number up to the largest, so it gets dense ones.
    dense = {sign * v: sign * k for k, v in enumerate(variables, 1) for sign in (1, -1)}
    original = {new: old for old, new in dense.items()}.__getitem__
    answer = solve([tuple(map(dense.__getitem__, clause)) for clause in cnf.clauses])
    if isinstance(answer, frozenset):
        return Model(frozenset(map(original, answer)))
    lemmas = cast(Sequence[Lemma], answer.steps)
    steps = [lemma._replace(literals=tuple(map(original, lemma.literals))) for lemma in lemmas]
    return attrs.evolve(answer, steps=steps)
