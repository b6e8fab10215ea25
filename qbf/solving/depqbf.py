"""Run DepQBF, and read its trace."""

import math
import re
import shutil
import signal
import subprocess
import tempfile
from typing import IO

from derived.runtime.errors import CertificateError, InputError, SolverError
from derived.runtime.files import InputFile
from derived.runtime.limits import current_limits
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.formats.qrp.reading import parse_qrp
from qbf.formulas.formula import Block, Formula
from qbf.formulas.qdimacs_writer import print_qdimacs
from sat_replay.solvers.dense import Dense
from sat_replay.solvers.runner import program_started

# With any of these missing, DepQBF gives right answers with invalid proofs.
_VERSION_5 = ("--trace=bqrp", "--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic")
_VERSION_6 = (*_VERSION_5, "--no-dynamic-nenofex", "--no-trivial-falsity", "--no-trivial-truth")
_OPTIONS = {5: _VERSION_5, 6: _VERSION_6}
_ANSWERS = (10, 20)  # the exit codes for true and false


def find_depqbf() -> str | None:
    """The path of the `depqbf` on PATH."""
    return shutil.which("depqbf")


def run_depqbf(program: str, formula: Formula, trace_bytes: float = math.inf) -> ResolutionProof:
    """DepQBF's proof. Call this in a child process: DepQBF ends when its caller does.

    Its input and its trace are files with no name, which the system removes whatever happens. It
    is given up once its trace has more than `trace_bytes`.
    """
    dense = Dense(formula.level)
    prefix = [Block(block.universal, dense.forth(block.variables)) for block in formula.blocks]
    clauses = map(dense.forth, formula.clauses)
    try:
        command = [program, *_options(program)]
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as trace:
            print_qdimacs(given, Formula(prefix, clauses))
            given.seek(0)
            _run(command, given, trace, trace_bytes)
            proof = parse_qrp(InputFile("its trace", trace))
    except OSError as error:
        raise SolverError(f"running {program} failed: {error.strerror}") from None
    except (CertificateError, InputError) as error:
        raise SolverError(f"DepQBF gave no proof: {error}") from None
    return _renamed(proof, dense) if dense.changes else proof


def _options(program: str) -> tuple[str, ...]:
    with program_started([program, "--version"], subprocess.DEVNULL, subprocess.STDOUT) as process:
        found = re.search(rb"DepQBF (\d{1,4})\.\d+", process.communicate()[0])
    if found is None or int(found[1]) not in _OPTIONS:
        what = found[0].decode() if found else "not DepQBF"
        raise SolverError(f"{program} is {what}: version 5 or 6 of DepQBF is needed")
    return _OPTIONS[int(found[1])]


def _run(command: list[str], given: IO[bytes], trace: IO[bytes], trace_bytes: float) -> None:
    """The trace goes through a pipe, so that DepQBF pauses when this process is paused."""
    limits = current_limits()
    with tempfile.TemporaryFile() as errors, program_started(command, given, errors) as process:
        while process.stdout and (chunk := process.stdout.read(1 << 20)):
            trace.write(chunk)
            if trace.tell() > limits.file_bytes:
                raise limits.exceeded("file_bytes", "DepQBF's trace is too large")
            if trace.tell() > trace_bytes:
                raise SolverError("DepQBF was given up: its trace is too large to be of use")
        if (code := process.wait()) not in _ANSWERS:
            errors.seek(0)
            said = errors.readline(200).decode(errors="replace").strip()
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            raise SolverError(f"DepQBF stopped with no answer ({cause}){said and ': '}{said}")


def _renamed(proof: ResolutionProof, dense: Dense) -> ResolutionProof:
    steps = {
        number: ResolutionStep(literals and dense.back(literals), parents)
        for number, (literals, parents) in proof.steps.items()
    }
    return ResolutionProof(proof.verdict, steps, proof.root)
