"""Run an outside program such as DepQBF or Qute, and read its trace."""

import math
import re
import shutil
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from subprocess import DEVNULL, PIPE, STDOUT
from typing import IO, Any, Generic, NamedTuple, TypeVar, cast

import attrs

from derived.host.limits import current_limits
from derived.host.processes.job import ending
from derived.host.processes.runner import program_started
from derived.host.scratch import temporary_file
from derived.trusted.errors import CertificateError, InputError, SolverError
from derived.trusted.files import InputFile
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.formats.qdimacs_writer import print_qdimacs
from qbf.formats.qrp.reading import parse_qrp
from qbf.formats.qute import parse_qute
from sat_replay.solvers.dense import Dense
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Block, Formula

# With any of these missing, DepQBF gives right answers with invalid proofs.
_DEPQBF = ("--trace=bqrp", "--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic")
_DEPQBF_6 = ("--no-dynamic-nenofex", "--no-trivial-falsity", "--no-trivial-truth")
ANSWERS = (10, 20)  # the exit codes for true and false
STDERR = "/dev/stderr"  # in an option, it means that the trace is not on standard output

Result = TypeVar("Result", covariant=True)


class Outputs(NamedTuple):
    """What a program has written about a formula whose variables `dense` has renumbered."""

    trace: InputFile
    printed: InputFile
    """The one of standard output and standard error that is not the trace."""
    code: int
    dense: Dense


@attrs.frozen
class Outside(Generic[Result]):
    """How to run a program that takes QDIMACS on its standard input, and writes a trace."""

    name: str
    options: Callable[[str], Sequence[str]]
    """Gives the options that make the program at this path write a trace."""
    read: Callable[[Outputs], Result]
    codes: Collection[int] = ANSWERS
    """The exit codes with which it has not failed."""

    @property
    def program(self) -> str:
        return self.name.split()[0].lower()

    def find(self) -> str | None:
        """Return the program's path, or None if it is not on PATH."""
        return shutil.which(self.program)


def _output_of(*command: str) -> bytes:
    with program_started(list(command), DEVNULL, PIPE, STDOUT) as process:
        return process.communicate()[0]


def _depqbf_options(program: str) -> Sequence[str]:
    found = re.search(rb"DepQBF (\d{1,4})\.\d+", _output_of(program, "--version"))
    if found is None or int(found[1]) not in (5, 6):
        what = found[0].decode() if found else "not DepQBF"
        raise SolverError(f"{program} is {what}: version 5 or 6 of DepQBF is needed")
    return _DEPQBF + _DEPQBF_6 if int(found[1]) == 6 else _DEPQBF


def _long_distance_options(program: str) -> Sequence[str]:
    return *_depqbf_options(program), "--long-dist-res"


def _qute_options(program: str) -> Sequence[str]:
    """Return `--trace` as this Qute takes it. Only its help tells: the version is always 1.1.

    Before March 2026 it is a switch, and a path after it is taken for the formula's.
    """
    found = re.search(rb"--trace\b([ =]<)?", _output_of(program, "--help"))
    if found is None:
        raise SolverError(f"{program} has no option --trace: a Qute from 2020 or later is needed")
    return ("--trace", STDERR) if found[1] else ("--trace",)


def _read_proof(parse: Callable[[InputFile], ResolutionProof], outputs: Outputs) -> ResolutionProof:
    """Return the proof in the trace, with the formula's own variable numbers."""
    proof, dense = parse(outputs.trace), outputs.dense
    if not dense.changes:
        return proof
    steps = {
        number: ResolutionStep(literals and dense.back(literals), parents)
        for number, (literals, parents) in proof.steps.items()
    }
    return ResolutionProof(proof.verdict, steps, proof.root)


_read_qrp = partial(_read_proof, parse_qrp)
DEPQBF = Outside("DepQBF", _depqbf_options, _read_qrp)
LONG_DISTANCE = Outside("DepQBF with long-distance resolution", _long_distance_options, _read_qrp)
QUTE = Outside("Qute", _qute_options, partial(_read_proof, parse_qute))


def run_outside(solver: Outside[Result], formula: Formula, trace_bytes: float = math.inf) -> Result:
    """Run the program, and return its proof. It is stopped if its trace exceeds `trace_bytes`.

    Call this in a child process: the program ends when its caller does. Its input and its outputs
    are files with no name, which the system removes whatever happens.
    """
    program, dense = solver.find() or solver.name, Dense(formula.level)
    try:
        with temporary_file() as given, temporary_file() as trace, temporary_file() as other:
            print_qdimacs(given, renumbered(formula, dense.forth) if dense.changes else formula)
            given.seek(0)
            command = [program, *solver.options(program)]
            code = _run(solver, command, (given, trace, other), trace_bytes)
            files = InputFile("its trace", trace), InputFile("its output", other)
            return solver.read(Outputs(*files, code, dense))
    except OSError as error:
        raise SolverError(f"running {program} failed: {error.strerror}") from None
    except (CertificateError, InputError) as error:
        raise SolverError(f"{solver.name} gave no proof: {error}") from None


def renumbered(formula: Formula, numbers: Callable[[Iterable[int]], Clause]) -> Formula:
    prefix = [Block(block.universal, numbers(block.variables)) for block in formula.blocks]
    return Formula(prefix, [*map(numbers, formula.clauses)])


def _run(
    solver: Outside[object], command: list[str], files: Sequence[IO[bytes]], trace_bytes: float
) -> int:
    """Run the command, and return its exit code.

    The `files` are its input, its trace and its other output. The trace is copied from a pipe, so
    that its size can be watched.
    """
    given, trace, other = files
    limits, traces_on_stderr = current_limits(), any(word.endswith(STDERR) for word in command)
    streams: tuple[Any, Any] = (other, PIPE) if traces_on_stderr else (PIPE, other)
    with program_started(command, given, *streams) as process:
        while chunk := cast(IO[bytes], process.stdout or process.stderr).read(1 << 20):
            trace.write(chunk)
            if trace.tell() > limits.file_bytes:
                raise limits.exceeded("file_bytes", f"{solver.name}'s trace is too large")
            if trace.tell() > trace_bytes:
                raise SolverError(
                    f"{solver.name} was given up: its trace is too large to be of use"
                )
        if (code := process.wait()) not in solver.codes:
            errors = trace if traces_on_stderr else other
            errors.seek(0)
            said = errors.readline(200).decode(errors="replace").strip()
            cause = f"{solver.name} stopped with no answer ({ending(code)})"
            raise SolverError(f"{cause}: {said}" if said else cause)
    return code
