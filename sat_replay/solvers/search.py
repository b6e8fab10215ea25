"""Refute clauses with no proof given: ask the SAT solver, and replay its proof in the kernel."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from typing import cast

import attrs

from derived.trusted.builders import Literals
from derived.trusted.errors import CertificateError, SolverError
from kernel import Theorem, Var
from sat_replay.naming import naming
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Clauses, Deletion, Lemma, Model
from sat_replay.proof.trimming import Refutation
from sat_replay.replay.refutation import REPLAY
from sat_replay.solvers.cadical import BOUNDED_VARIABLE_ADDITION, solve
from sat_replay.solvers.dense import Dense
from sat_replay.trusted.formula import Formula


def refute(
    clauses: Clauses,
    literals: Literals,
    premise: Callable[[int], Theorem],
    options: Mapping[str, int] | None = None,
) -> Theorem | frozenset[int]:
    """Return `Γ ⊢ ⊥` if the clauses are unsatisfiable, and otherwise the literals of a model.

    `premise(i)` proves `clauses[i]` in sequent form, under Γ. It is called only if the proof needs
    that clause, and then once. `options` are CaDiCaL's.
    """
    answer = solve(clauses, options)
    return answer if isinstance(answer, frozenset) else replayed(answer, clauses, literals, premise)


@naming({})
def replayed(
    proof: Refutation, clauses: Clauses, literals: Literals, premise: Callable[[int], Theorem]
) -> Theorem:
    """Return `Γ ⊢ ⊥` from our SAT solver's refutation. The arguments are as for `refute`."""
    try:
        theorem = REPLAY(proof, clauses, _extended(literals, clauses), premise)
        if not theorem.hypotheses.isdisjoint(literals.values()):
            raise_first_fault(proof, clauses)  # finds none if that literal belongs to Γ
    except CertificateError as error:
        raise SolverError(f"the SAT solver's proof is wrong: {error}") from None
    return theorem


def _extended(literals: Literals, clauses: Clauses) -> Literals:
    """Add an atom for each variable that the solver has added. Its first RAT step defines it."""
    largest = max(map(abs, chain.from_iterable(clauses)), default=0)
    return Literals(lambda n: literals[n] if n <= largest else Var(f"new{n}"))


def find_answer(
    cnf: Formula, options: Mapping[str, int] = BOUNDED_VARIABLE_ADDITION
) -> Refutation | Model:
    """Return the SAT solver's refutation or model of a CNF, unchecked."""
    if max(cnf.variables, default=0) <= 2 * len(cnf.variables):
        answer = solve(cnf.clauses, options)
        return answer if isinstance(answer, Refutation) else Model(answer)
    dense = Dense(cnf.variables)
    answer = solve(list(map(dense.forth, cnf.clauses)), options)
    if isinstance(answer, frozenset):
        return Model(frozenset(dense.back(answer)))
    every = cast(Iterator[Lemma | Deletion], answer.steps.every())
    steps = (step._replace(literals=dense.back(step.literals)) for step in every)
    return attrs.evolve(answer, steps=Packed.of(steps))
