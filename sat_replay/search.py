"""Refute clauses with no proof given: ask the SAT solver, and replay its proof in the kernel."""

from collections.abc import Callable, Mapping, Sequence

from derived.errors import SolverError
from derived.progress import phase
from derived.resolution import Literals
from kernel import CUT, Theorem
from sat_replay.cadical import HintedProof, solve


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
    return _replay(answer, clauses, literals, premise)


def _replay(
    proof: HintedProof,
    clauses: Sequence[Sequence[int]],
    literals: Literals,
    premise: Callable[[int], Theorem],
) -> Theorem:
    last_use = {hint: k for k, (_, hints) in enumerate(proof.steps) for hint in hints}
    live: dict[int, tuple[frozenset[int], Theorem, dict[int, Theorem]]] = {}
    with phase("replay resolution") as progress:
        for k, (clause, hints) in enumerate(progress.over(proof.steps)):
            false, lemmas = set(clause), []
            for hint in hints:
                if hint not in live:
                    live[hint] = frozenset(clauses[~hint]), premise(~hint), {}
                members, theorem, units = live[hint]
                if not (rest := members - false):
                    break
                (unit,) = rest
                if (lemma := units.get(unit)) is None:
                    lemma = units[unit] = literals.UNIT(unit, theorem)
                lemmas.append(lemma)
                false.add(-unit)
            else:
                raise SolverError(f"step {k} of the SAT solver's proof reaches no conflict")
            live[k] = frozenset(clause), CUT(reversed(lemmas), theorem), {}
            for hint in hints:
                if last_use[hint] == k:
                    live.pop(hint, None)
    return live[k][1]
