"""What `minilcf check` and `minilcf prove` add for a plain CNF: `v` lines, a core, LRAT, cubes."""

from collections.abc import Iterable

from derived.trusted.errors import InternalError
from kernel import Theorem
from minilcf.commands.request import Request
from minilcf.commands.running import comment
from minilcf.saving import read_back
from sat_replay.formats.dimacs_writer import print_dimacs
from sat_replay.formats.lrat import lrat_lines
from sat_replay.proof.record import EndsWithModelError, Model, Trace
from sat_replay.proof.trimming import Refutation
from sat_replay.replay.answers import (
    CONTRADICTION,
    FROM_CORE,
    UNSATISFIABLE,
    needed_steps,
    restricted,
)
from sat_replay.trusted.formula import Formula
from sat_replay.trusted.objects import read_dimacs
from sat_replay.trusted.question import Question


def answer_cnf(
    request: Request,
    cnf: Formula,
    answer: Model | Trace | Refutation,
    core: str | None,
    certificate: str | None = None,
) -> tuple[Theorem, str]:
    """Return the theorem and any `v` lines. Write the core and the certificate to these paths."""
    question, values, theorem = request.question, "", None
    if isinstance(answer, Model):
        theorem, values = request.check(answer), request.value_lines(answer.literals)
        lines: Iterable[bytes] = [f"s SATISFIABLE\n{values}".encode()]
        if core is not None:
            comment("no core is written: the formula is satisfiable")
    elif core is not None or certificate is not None:
        answer = needed_steps(cnf, answer, request.prover.all_steps)
        lines = lrat_lines(answer.renumbered(len(cnf.clauses) + 1))
        if core is not None:
            theorem = _save_core(question, cnf, answer, core)
    if certificate is not None:
        theorem = request.save_certificate(certificate, lambda stream: stream.writelines(lines))
    try:
        return theorem or request.check(answer), values
    except EndsWithModelError as error:
        return answer_cnf(request, cnf, error.model, core)


def answer_cubes(request: Request, folder: str, cubes: str) -> tuple[Theorem, str]:
    """Return the theorem and any `v` lines, from a folder with a proof for each cube."""
    from sat_replay.provers.cubes import answer_by_cubes  # only now, since start-up counts

    question = request.question
    answer = answer_by_cubes(question.formula, folder, cubes, request.prover.all_steps)
    if isinstance(answer, Model):
        return request.check(answer), request.value_lines(answer.literals)
    return question.answer(answer), ""


def _save_core(question: Question, cnf: Formula, refutation: Refutation, path: str) -> Theorem:
    """Write the core, and return the formula's theorem, derived from the file as it was written."""
    core, of_core = restricted(cnf, refutation)
    with read_back(path, lambda stream: print_dimacs(stream, core.clauses)) as file:
        written = read_dimacs(file)
        if not set(written.clauses) <= set(cnf.clauses) or written != core:
            raise InternalError(f"the core for {path} is not a part of the formula")
        contradiction = CONTRADICTION(written, of_core)
        Question(written).answer(UNSATISFIABLE(written, contradiction), False)
        theorem = UNSATISFIABLE(cnf, FROM_CORE(cnf, refutation.core, contradiction))
        question.answer(theorem)
    comment(f"the core has {len(core.clauses):,} of the {len(cnf.clauses):,} clauses")
    return theorem
