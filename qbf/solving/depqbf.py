"""Run DepQBF, and read its trace."""

import math
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from derived.bounds import current_limits
from derived.errors import CertificateError, InputError, SolverError
from qbf.formula import Block, Formula
from qbf.qdimacs_writer import print_qdimacs
from qbf.qrp.reading import parse_qrp
from qbf.resolution_proof import ResolutionProof, Step
from qbf.solving.race import WIND_DOWN
from sat_replay.files import InputFile
from sat_replay.isolation import die_with_parent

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
    # DepQBF allocates for every number up to the largest, so it gets dense ones.
    dense = {sign * v: sign * k for k, v in enumerate(sorted(formula.level), 1) for sign in (1, -1)}
    prefix = [Block(b.universal, map(dense.__getitem__, b.variables)) for b in formula.blocks]
    clauses = [map(dense.__getitem__, clause) for clause in formula.clauses]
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
    return _renamed(proof, {new: old for old, new in dense.items()})


@contextmanager
def _start(
    command: list[str], given: IO[bytes] | int, errors: IO[bytes] | int
) -> "Iterator[subprocess.Popen[bytes]]":
    with subprocess.Popen(
        command, stdin=given, stdout=subprocess.PIPE, stderr=errors, preexec_fn=die_with_parent
    ) as process:
        handler = signal.signal(WIND_DOWN, lambda number, frame: process.kill())
        try:
            yield process
        finally:
            process.kill()
            process.wait()
            signal.signal(WIND_DOWN, handler)


def _options(program: str) -> tuple[str, ...]:
    with _start([program, "--version"], subprocess.DEVNULL, subprocess.STDOUT) as process:
        found = re.search(rb"DepQBF (\d{1,4})\.\d+", process.communicate()[0])
    if found is None or int(found[1]) not in _OPTIONS:
        what = found[0].decode() if found else "not DepQBF"
        raise SolverError(f"{program} is {what}: version 5 or 6 of DepQBF is needed")
    return _OPTIONS[int(found[1])]


def _run(command: list[str], given: IO[bytes], trace: IO[bytes], trace_bytes: float) -> None:
    """The trace goes through a pipe, so that DepQBF pauses when this process is paused."""
    limits = current_limits()
    with tempfile.TemporaryFile() as errors, _start(command, given, errors) as process:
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


def _renamed(proof: ResolutionProof, names: dict[int, int]) -> ResolutionProof:
    if all(new == old for new, old in names.items()):
        return proof
    steps = {
        number: Step(literals and tuple(map(names.__getitem__, literals)), parents)
        for number, (literals, parents) in proof.steps.items()
    }
    return ResolutionProof(proof.verdict, steps, proof.root)
