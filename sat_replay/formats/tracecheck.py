"""Read TraceCheck: clauses with their antecedents. Neither steps nor antecedents are in order.

ID LITERALS… 0 0                 an input clause
ID LITERALS… 0 ANTECEDENTS… 0    a derived clause
ID * ANTECEDENTS… 0              the same, with the literals that occur in one sign only
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import in_postorder
from derived.trusted.errors import CertificateError
from derived.trusted.files import InputFile
from sat_replay.formats.detection import Format, Opening, is_remark
from sat_replay.proof.record import Ids, Lemma, Trace, cut_short
from sat_replay.proof.resolution import in_unit_order
from sat_replay.trusted.clauses import Clause

Row = tuple[Clause | None, Ids]
"""A step's literals, if they are stated, and its antecedents."""
Rows = Mapping[int, Row]


def parse_tracecheck(file: InputFile, all_steps: bool = False) -> Trace:
    file.check_fits_memory()
    rows, lines = read_rows(file, file.lines(), all_steps)
    return resolution_trace(rows, file.name, all_steps, lines)


def read_rows(
    file: InputFile, lines: Iterable[tuple[int, bytes]], all_steps: bool
) -> tuple[Rows, Mapping[int, int]]:
    """Return the steps on these numbered lines, and the line of each, both by id."""
    rows, line_of = {}, {}
    for line, id, row in _numbered_rows(file, lines, all_steps):
        rows[id], line_of[id] = row, line
    return rows, line_of


def _numbered_rows(
    file: InputFile, lines: Iterable[tuple[int, bytes]], all_steps: bool
) -> Iterator[tuple[int, int, Row]]:
    """Yield each step's line, its id and its row."""
    ids, pending, stated = set(), list[int](), True
    for number, line in lines:
        if is_remark(line):
            continue
        words = line.split()
        if not pending and not (stated := words[1:2] != [b"*"]):
            words[1] = b"0"
        pending += file.integers(number, words)
        if (zeros := pending.count(0)) >= 2:
            id, end = pending[0], pending.index(0)
            antecedents = tuple(pending[end + 1 : -1])
            if zeros > 2 or pending[-1] or min((id, *antecedents)) < 1:
                raise file.error(
                    number, "expected `ID LITERALS… 0 ANTECEDENTS… 0` or `ID * ANTECEDENTS… 0`"
                )
            if id in ids:
                raise CertificateError(f"{file.name}, line {number}: there are two steps {id}")
            literals = tuple(dict.fromkeys(pending[1:end])) if stated else None
            yield number, id, (literals, antecedents)
            ids.add(id)
            pending = []
    if pending and not all_steps:
        raise cut_short(file.name, f"inside step {pending[0]}")


def resolution_trace(rows: Rows, name: str, all_steps: bool, lines: Mapping[int, int]) -> Trace:
    """Return the rows as lemmas in order, with their hints in order and the empty clause last."""
    inputs = {id: literals or () for id, (literals, antecedents) in rows.items() if not antecedents}
    trace = Trace("TraceCheck", steps := list[Lemma](), inputs, source=name, lines=lines)
    clauses = dict(inputs)
    empty = [Lemma(max(rows) + 1, (), (id,)) for id, literals in inputs.items() if not literals]
    with phase(Phase.ORDER_STEPS) as progress:
        order = in_postorder(
            sorted(rows), lambda id: filter(rows.__contains__, rows[id][1]), trace.cyclic
        )
        for id in progress.over([id for id in order if id not in inputs]):
            literals, antecedents = rows[id]
            known = [antecedent for antecedent in antecedents if antecedent in clauses]
            if literals is None:
                every = dict.fromkeys(chain.from_iterable(map(clauses.__getitem__, known)))
                literals = tuple([literal for literal in every if -literal not in every])
            clauses[id] = literals
            # Hints that reach no conflict stay as they are, for the replay to reject.
            lemma = Lemma(id, literals, in_unit_order(literals, known, clauses) or antecedents)
            steps.append(lemma)
            if not literals:
                empty.append(lemma)
    if empty:
        steps.append(Lemma(max(rows) + 1, (), (empty[0].id,)) if empty[0].id in rows else empty[0])
    elif not all_steps:
        raise cut_short(name, f"after {len(rows):,} steps, with no empty clause")
    return trace


def _is_tracecheck(opening: Opening) -> bool:
    """Tell TraceCheck from LRAT, which has the same syntax but uses clauses below its first id."""
    if any(re.match(rb"\d+\s+\*", step) for step in opening.steps):
        return True
    rows = [re.fullmatch(rb"(\d{1,18})\s(?:.*\s)?0\s([\d\s]*)0", step) for step in opening.steps]
    ids = [int(row[1]) for row in rows if row]
    if (
        not rows
        or not rows[0]
        or 2 * len(ids) <= len(rows)
        or (ids == sorted(ids) and rows[0][2].strip() and not _has_empty_clause(opening.steps[:-1]))
    ):
        return False
    first, lowest, has_inputs = math.inf, math.inf, False
    for _, line in opening.file.lines():
        if not is_remark(line):
            id, _, rest = b" ".join(line.replace(b"*", b"0").split()).partition(b" ")
            antecedents = (b" " + rest).partition(b" 0 ")[2].split()[:-1]
            if rest[:1] == b"d" or any(word[:1] == b"-" for word in antecedents):
                return False
            has_inputs |= not antecedents
            with suppress(ValueError):
                first, lowest = min(first, int(id)), min([lowest, *map(int, antecedents)])
    return has_inputs and lowest >= first


def _has_empty_clause(steps: list[bytes]) -> bool:
    return any(step.split()[1:2] == [b"0"] for step in steps)


TRACECHECK = Format("TraceCheck", (".trace", ".tracecheck"), _is_tracecheck, parse_tracecheck)
