"""Read FERAT and FERP, proofs by universal expansion. Both open with the existentials' copies.

    x COPIES… 0 EXISTENTIALS… 0 ANNOTATION… 0

FERAT goes on with `o ORIGINS… 0`, axioms `e LITERALS… 0`, and DRAT or LRAT. FERP goes on in the
syntax of TraceCheck, where an axiom has its origin as its one antecedent.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from derived.trusted.errors import CertificateError
from derived.trusted.files import InputFile, from_bytes
from qbf.certificates.expansion import Annotated, Axiom, ExpansionProof
from sat_replay.formats.detection import Format, Opening, detect
from sat_replay.formats.drat import DRAT
from sat_replay.formats.lrat import LRAT
from sat_replay.formats.tracecheck import read_rows, resolution_trace
from sat_replay.trusted.clauses import Clause


def parse_expansion(file: InputFile, all_steps: bool) -> ExpansionProof:
    """Return the proof in a FERAT file, or in a FERP file if there is no `e` line."""
    file.check_fits_memory()
    copies: dict[int, Annotated] = {}
    origins: list[int] = []
    stated: list[tuple[Clause, int]] = []
    rest = []  # the SAT proof, with the other lines blank so that it keeps its line numbers
    for number, line in file.lines():
        letter, *words = line.split() or [b""]
        rest.append(b"" if letter in (b"x", b"o", b"e") else line)
        if letter == b"x":
            new, old, annotation = _number_lists(
                file, number, words, "x COPIES… 0 EXISTENTIALS… 0 ANNOTATION… 0"
            )
            if len(new) != len(old) or min((*new, *old), default=1) < 0:
                raise file.error(number, "expected one existential for each copy")
            for copy, variable in zip(new, old, strict=True):
                if copies.setdefault(copy, found := Annotated(variable, annotation)) != found:
                    raise CertificateError(
                        f"{file.name}, line {number}: the copy {copy} is given twice"
                    )
        elif letter == b"o":
            origins += _number_lists(file, number, words, "o ORIGINS… 0")[0]
        elif letter == b"e":
            stated.append((_number_lists(file, number, words, "e LITERALS… 0")[0], number))
    if not stated:
        return _parse_ferp(file, copies, rest, all_steps)
    known: Sequence[int | None] = origins
    if len(origins) != len(stated):
        known = [None] * len(stated)
        if origins:
            counts = f"{len(origins):,} origins for {len(stated):,} axioms"
            file.warn(stated[0][1], f"the `o` line is ignored, since it has {counts}")
    axioms = [
        Axiom(clause, origin, line) for (clause, line), origin in zip(stated, known, strict=True)
    ]
    proof = from_bytes(b"\n".join([*rest, b""]), file.name)
    return ExpansionProof(
        copies, axioms, detect(proof, [LRAT, DRAT]).read(proof, all_steps), file.name
    )


def _parse_ferp(
    file: InputFile, copies: Mapping[int, Annotated], lines: list[bytes], all_steps: bool
) -> ExpansionProof:
    """Return the proof for FERP's lines, of which those with under two antecedents are axioms."""
    stated, line_of = read_rows(file, enumerate(lines, 1), all_steps)
    rows, axioms = dict(stated), []
    for id, (literals, antecedents) in stated.items():
        if len(antecedents) < 2:
            origin = antecedents[0] if antecedents else None
            axioms.append(Axiom(literals or (), origin, line_of[id]))
            rows[id] = literals, ()
    trace = resolution_trace(rows, file.name, all_steps, line_of)
    return ExpansionProof(copies, axioms, trace, file.name)


def _number_lists(file: InputFile, line: int, words: list[bytes], form: str) -> list[Clause]:
    """Split the numbers on a line into as many lists, each ended by 0, as `form` shows."""
    numbers = file.integers(line, words)
    file.check_variables(line, numbers)
    ends = [k for k, number in enumerate(numbers) if not number]
    if len(ends) != form.count(" 0") or ends[-1] + 1 != len(numbers):
        raise file.error(line, f"expected `{form}`")
    return [tuple(numbers[start + 1 : end]) for start, end in pairwise([-1, *ends])]


def _is_expansion(opening: Opening) -> bool:
    return opening.is_text and opening.matches(rb"x(\s+\d+)*\s+0\s")


EXPANSION = Format("FERAT and FERP", (".ferat", ".ferp"), _is_expansion, parse_expansion)
