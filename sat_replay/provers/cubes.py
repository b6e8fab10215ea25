"""Decide a CNF from one answer for each cube, as cube-and-conquer gives them [HKWB11].

A cube's refutation gives `φ, a1, …, an ⊢ ⊥`, which is the negated cube as a clause in sequent form.
The cubes cover every case just if those clauses are unsatisfiable. So the SAT solver refutes them,
and the replay of that refutation gives `φ ⊢ ⊥`. Only one piece's proof is in memory at a time.
"""

import io
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import nullcontext, suppress
from itertools import chain, repeat
from typing import NamedTuple

from derived.host.phases import Phase
from derived.host.progress import collector_paused, phase
from derived.trusted.errors import CertificateError, InputError
from kernel import Theorem
from sat_replay.formats.cubes import CubesLike, as_cubes, files_by_cube
from sat_replay.formats.table import TraceLike
from sat_replay.naming import clause_text, named, naming
from sat_replay.proof.record import Model, Trace, is_tautology, warn
from sat_replay.proof.trimming import Refutation
from sat_replay.provers.assumptions import Assumptions
from sat_replay.provers.given import check_model
from sat_replay.replay.answers import UNSATISFIABLE
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.solvers.search import find_answer, replayed
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Cnf, Formula

ProofsLike = str | os.PathLike[str] | Iterable[TraceLike | None]
"""A folder with a file for each cube, or the cubes' proofs in their order."""

_NO_LISTS = Mapping, Set, bytes, io.IOBase


class _Piece(NamedTuple):
    """A cube, and what was given for it."""

    number: int
    cube: Clause
    proofs: Sequence[TraceLike | None]
    """A folder may have several, such as a proof and a solver's output. None is for our solver."""

    def __str__(self) -> str:
        return f"cube {self.number} {clause_text(self.cube)}"


@collector_paused()
def answer_by_cubes(
    cnf: object, proofs: ProofsLike | None, cubes: CubesLike, all_steps: bool
) -> Theorem | Model:
    """Return `⊢ ¬∃x…. φ` if the cubes cover every case and each is refuted, or a piece's model.

    With no `proofs`, the SAT solver is asked for each.
    """
    if not isinstance(cnf, Formula) or cnf.universals:
        raise InputError("cubes need a CNF: a DIMACS file, or clauses with no universal variable")
    listed, assumptions = as_cubes(cubes, cnf.clauses), Assumptions(cnf, all_steps)
    negated = Cnf([[-literal for literal in cube] for cube in listed])
    pieces: Iterable[_Piece] = _pieces(listed, proofs)
    missing = []
    if not isinstance(proofs, Iterator):  # so that a gap is reported before hours of work
        pieces = list(pieces)
        missing = [piece for piece in pieces if not piece.proofs]
    with naming(cnf.names):
        if isinstance(cover := find_answer(negated, {}), Model):
            return _model_despite(_uncovered(negated, cover), assumptions, pieces)
        if missing:
            return _model_despite(_lacking(missing), assumptions, pieces)
        refuted = _conquer_all(assumptions, iter(pieces), len(listed))
    if isinstance(refuted, Model):
        return refuted
    return UNSATISFIABLE(cnf, replayed(cover, negated.clauses, cnf.literals, refuted.__getitem__))


def _pieces(cubes: Sequence[Clause], proofs: ProofsLike | None) -> Iterator[_Piece]:
    """Pair each cube with its proofs. An iterator of proofs is not read ahead."""
    given: Iterator[Sequence[TraceLike | None]]
    if proofs is None:
        given = repeat([None], len(cubes))
    elif isinstance(proofs, str | os.PathLike):
        given = iter(files_by_cube(proofs, len(cubes)))
    elif isinstance(proofs, Iterable) and not isinstance(proofs, _NO_LISTS):
        given = ([] if proof is None else [proof] for proof in proofs)
    else:
        kind = type(proofs).__name__
        raise InputError(f"expected a folder, or a list with a proof for each cube, not a {kind}")
    for number, cube in enumerate(cubes, 1):
        yield _Piece(number, cube, next(given, []))
    if next(given, None) is not None:
        warn(f"there are more proofs than the {len(cubes):,} cubes")


def _conquer_all(
    assumptions: Assumptions, pieces: Iterator[_Piece], count: int
) -> list[Theorem] | Model:
    """Return the theorem of each of the `count` pieces, or the first model."""
    refuted = []
    with phase(Phase.CHECK_CUBES, count) as progress:
        for piece in pieces:
            if not piece.proofs:
                return _model_despite(_lacking([piece]), assumptions, pieces)
            try:
                outcome = _conquer(assumptions, piece)
            except (CertificateError, InputError) as error:
                model = _model_despite(error, assumptions, chain([piece], pieces))
                warn(f"{error}. A model makes that piece needless")
                return model
            if isinstance(outcome, Model):
                return outcome
            refuted.append(outcome)
            progress.advance()
    return refuted


def _conquer(assumptions: Assumptions, piece: _Piece) -> Theorem | Model:
    """Return `φ, a1, …, an ⊢ ⊥` for the piece's cube, or a model of φ. An error names the cube."""
    with blaming_the_solver() if piece.proofs[0] is None else nullcontext():
        try:
            traces: list[Trace | Refutation] = []
            for proof in piece.proofs:
                if isinstance(answer := assumptions.read(piece.cube, proof), Model):
                    return _checked_model(assumptions, piece, answer)
                traces.append(answer)
            # A solver's output has no steps, and counts only if there is nothing else.
            first, *others = [trace for trace in traces if trace.steps] or traces[:1]
            for trace in others:
                assumptions.REFUTE(piece.cube, trace)
            return assumptions.REFUTE(piece.cube, first)
        except (CertificateError, InputError) as error:
            error.args = (f"{piece}: {error}",)
            raise


def _checked_model(assumptions: Assumptions, piece: _Piece, model: Model) -> Model:
    """Return the model if it satisfies the formula, and warn if it is not in the piece's cube."""
    check_model(model, assumptions.cnf.clauses)
    if any((abs(a) in model.literals) != (a > 0) for a in piece.cube):
        warn(f"{model.source} is a model of the formula, but lies outside {piece}")
    return model


def _model_despite(fault: Exception, assumptions: Assumptions, pieces: Iterable[_Piece]) -> Model:
    """Return a model that one of the pieces has, or else raise the fault.

    The solvers are usually stopped at the first model, so other proofs are then missing or cut.
    """
    for piece in pieces:
        for proof in piece.proofs:
            with suppress(CertificateError, InputError):
                if isinstance(answer := assumptions.read(piece.cube, proof), Model):
                    return _checked_model(assumptions, piece, answer)
    raise fault


def _lacking(pieces: Sequence[_Piece]) -> CertificateError:
    """Return the error for pieces that have no proof."""
    first, *others = pieces
    more = f", nor have {len(others):,} more, up to cube {others[-1].number}" if others else ""
    return CertificateError(f"{first} has no proof{more}")


def _uncovered(negated: Cnf, model: Model) -> CertificateError:
    """Return the error for an assignment that contradicts each cube, cut down to what does so."""
    if not negated.clauses:
        return CertificateError("there are no cubes, so they cover no case")
    values = [v if v in model.literals else -v for v in negated.variables]
    true = set(values)
    reasons = [true.intersection(clause) for clause in negated.clauses if not is_tautology(clause)]
    containing = defaultdict(list)
    for reason in reasons:
        for literal in reason:
            containing[literal].append(reason)
    for literal in reversed(values):
        if all(len(reason) > 1 for reason in containing[literal]):
            true.remove(literal)
            for reason in containing[literal]:
                reason.remove(literal)
    needed = tuple(literal for literal in values if literal in true)
    text = f"({' '.join(map(named, needed))})"
    cause = f"the cubes do not cover every case: none covers the assignment {text}"
    return CertificateError(cause).at(values=needed)
