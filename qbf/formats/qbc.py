"""Squolem's certificates (QBC): a model, or a refutation by Q-resolution."""

from itertools import chain
from typing import IO

from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import InputFile, shown
from qbf.certificates.resolution_proof import CLAUSE, PackedSteps, ResolutionProof, ResolutionStep
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.formats.detection import Format
from sat_replay.trusted.formula import Formula


def parse_qbc(file: InputFile) -> Strategy | ResolutionProof:
    """Return Skolem functions or a refutation, as the CONCLUDE line says."""
    gates: dict[int, Gate] = {}
    steps: dict[int, ResolutionStep] = {}
    conclusion: Strategy | ResolutionProof | None = None
    lines: dict[int, int] = {}
    opened = False
    for number, line in file.lines():
        words = line.partition(b"//")[0].split()
        if not words or words[0] == b"c":
            continue
        if not opened:
            if words != [b"QBCertificate"]:
                raise file.error(number, f"expected `QBCertificate`, found {shown(line)}")
            opened = True
        elif conclusion is not None:
            raise file.error(number, f"found {shown(words[0])} after the conclusion")
        elif words[0] == b"E":
            variable, gate = _extension(file, number, words)
            if gates.setdefault(variable, gate) is not gate:
                raise _twice(file, number, f"extension {variable} is defined")
        elif words[0] == b"CONCLUDE":
            conclusion = _conclusion(file, number, words, gates, steps, lines)
        else:
            identifier, step = _step(file, number, words)
            if steps.setdefault(identifier, step) is not step:
                raise _twice(file, number, f"clause {identifier} is derived")
            lines[identifier] = number
    if conclusion is None:
        raise InputError(f"{file.name}: there is no CONCLUDE line: is the file cut?")
    return conclusion


def _twice(file: InputFile, line: int, what: str) -> CertificateError:
    return CertificateError(f"{file.name}, line {line}: {what} twice")


def _extension(file: InputFile, line: int, words: list[bytes]) -> tuple[int, Gate]:
    """Read an `E` line: a new variable, and the gate that defines it."""
    kind = words.pop(2) if len(words) > 3 else None
    if kind in (b"A", b"I"):
        variable, *operands = file.integers(line, words[1:])
        if variable > 0 and kind == b"A" and operands.pop() == 0 and all(operands):
            return variable, And(tuple(operands))
        if variable > 0 and kind == b"I" and len(operands) == 3 and all(operands):
            return variable, Ite(*operands)
    raise file.error(line, "expected `E VARIABLE A LITERALS… 0` or `E VARIABLE I IF THEN ELSE`")


def _step(file: InputFile, line: int, words: list[bytes]) -> tuple[int, ResolutionStep]:
    """Read the line of a derived clause: its id, and the step."""
    stated = words[1:2] != [b"*"]
    if not stated:
        words[1] = b"0"
    identifier, *numbers = file.integers(line, words)
    if identifier > 0 and numbers.count(0) == 2 and numbers[-1] == 0:
        end = numbers.index(0)
        parents = tuple(numbers[end + 1 : -1])
        if min(parents, default=1) > 0:
            return identifier, ResolutionStep(tuple(numbers[:end]) if stated else None, parents)
    raise file.error(line, "expected `ID LITERALS… 0 PARENTS… 0` or `ID * PARENTS… 0`")


def _conclusion(
    file: InputFile,
    line: int,
    words: list[bytes],
    gates: dict[int, Gate],
    steps: dict[int, ResolutionStep],
    lines: dict[int, int],
) -> Strategy | ResolutionProof:
    """Read the CONCLUDE line, and return the certificate that it completes."""
    numbers = file.integers(line, words[2:])
    if words[1:2] == [b"INVALID"] and len(numbers) == 1:
        root = numbers[0]
        return ResolutionProof(False, PackedSteps.of(steps, root, CLAUSE, lines), root)
    if words[1:2] != [b"VALID"] or len(numbers) % 2 or not all(numbers):
        cause = "expected `CONCLUDE VALID VARIABLE LITERAL …` or `CONCLUDE INVALID ID`"
        raise file.error(line, cause)
    witnesses: dict[int, int] = {}
    for variable, witness in zip(numbers[::2], numbers[1::2], strict=True):
        if witnesses.setdefault(variable, witness) != witness:
            raise _twice(file, line, f"variable {variable} is given a witness")
    return Strategy(True, gates, witnesses)


def print_qbc(stream: IO[bytes], formula: Formula, record: Strategy | ResolutionProof) -> None:
    """Write Skolem functions or a refutation."""
    if isinstance(record, Strategy):
        print_model(stream, record.normalised(formula))
    else:
        print_refutation(stream, record)


def print_model(stream: IO[bytes], strategy: Strategy) -> None:
    """Write Skolem functions, in which each gate comes after those that it reads."""
    stream.write(b"QBCertificate\n")
    for number, gate in strategy.gates.items():
        row = ("I", *gate) if isinstance(gate, Ite) else ("A", *gate.operands, 0)
        stream.write(_line("E", number, *row))
    stream.write(_line("CONCLUDE VALID", *chain.from_iterable(strategy.witnesses.items())))


def print_refutation(stream: IO[bytes], proof: ResolutionProof) -> None:
    """Write a refutation whose input clauses have their numbers in the formula.

    Reduction is implicit in this format, so a step that only reduces takes its parent's place.
    """
    ids: dict[int, int] = {}
    derived: dict[int, ResolutionStep] = {}
    for identifier, (literals, parents) in proof.steps.items():
        if len(parents) == 1:
            original = ids[identifier] = ids[parents[0]]
            if original in derived:
                derived[original] = derived[original]._replace(literals=literals)
        else:
            ids[identifier] = identifier
            if parents:
                derived[identifier] = ResolutionStep(
                    literals, tuple([ids[parent] for parent in parents])
                )
    stream.write(b"QBCertificate\n")
    for identifier, (literals, parents) in derived.items():
        stream.write(
            _line(identifier, *(["*"] if literals is None else [*literals, 0]), *parents, 0)
        )
    stream.write(_line("CONCLUDE INVALID", ids[proof.root]))


def _line(*words: object) -> bytes:
    return " ".join(map(str, words)).encode() + b"\n"


_OPENING = rb"QBCertificate|CONCLUDE\s|E\s+\d+\s+[AI]\s"
QBC = Format(
    "QBC",
    (".qbc",),
    lambda opening: opening.matches(_OPENING),
    lambda file, _: parse_qbc(file),
    {"qbc": print_qbc},
)
