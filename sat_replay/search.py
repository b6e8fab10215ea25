"""Refute clauses with no proof given: ask the SAT solver, and replay its proof in the kernel."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, count, filterfalse
from typing import cast

import attrs

from derived.builders import Literals
from derived.errors import CertificateError, SolverError
from kernel import Theorem, Var
from sat_replay.cadical import NEW_VARIABLES, solve
from sat_replay.cnf import Matrix
from sat_replay.faults import raise_first_fault
from sat_replay.refutation import Clauses, Refutation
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
        meanings = _extended(literals, clauses) if options and options.get("factor") else literals
        theorem = REPLAY(answer, clauses, meanings, premise)
        if not theorem.hypotheses.isdisjoint(literals.values()):
            raise_first_fault(answer, clauses)  # there is none if the literal is part of Γ
    except CertificateError as error:
        raise SolverError(f"the SAT solver's proof is wrong: {error}") from None
    return theorem


def _extended(literals: Literals, clauses: Clauses) -> Literals:
    """Any atom will do for a variable of the solver's own: its first RAT step redefines it."""
    largest = max(map(abs, chain.from_iterable(clauses)), default=0)
    return Literals(lambda n: literals[n] if n <= largest else Var(f"new{n}"))


def find_answer(cnf: Matrix, options: Mapping[str, int] = NEW_VARIABLES) -> Refutation | Model:
    """What the SAT solver says of a CNF, unchecked."""
    variables = sorted(cnf.variables)
    if not variables or variables[-1] <= 2 * len(variables):
        answer = solve(cnf.clauses, options)
        return answer if isinstance(answer, Refutation) else Model(answer)
    # The solver allocates for every number up to the largest, so it gets dense ones.
    dense = {sign * v: sign * k for k, v in enumerate(variables, 1) for sign in (1, -1)}
    answer = solve([tuple(map(dense.__getitem__, clause)) for clause in cnf.clauses], options)
    unused = filterfalse(dense.__contains__, count(1))
    numbers = defaultdict(unused.__next__, enumerate(variables, 1))

    def original(literal: int) -> int:
        return numbers[literal] if literal > 0 else -numbers[-literal]

    if isinstance(answer, frozenset):
        return Model(frozenset(map(original, answer)))
    lemmas = cast(Sequence[Lemma], answer.steps)
    steps = [lemma._replace(literals=tuple(map(original, lemma.literals))) for lemma in lemmas]
    return attrs.evolve(answer, steps=steps)
