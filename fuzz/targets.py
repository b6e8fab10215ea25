"""The fuzzing targets: for each parser, a function of any bytes that raises only on a bug.

Whatever parses goes on to the kernel, and a verdict is compared with brute force.
"""

import bz2
import csv
import gzip
import io
import lzma
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from derived import LimitError, limits, parse, show
from derived.trusted.comparison import decided
from derived.trusted.files import from_bytes, open_input
from derived.trusted.syntax.terms import free_variables
from kernel import BOOL, Abs, App, Const, FunctionType, MinilcfError, Term, Type
from minilcf.batch import Row, read_results
from minilcf.batch.cactus import as_svg
from minilcf.batch.cases import find_cases
from minilcf.batch.rows import encode
from minilcf.batch.spreadsheet import as_csv
from minilcf.batch.summary import describe, summarise
from qbf import Formula
from qbf.trusted.proving import check, decide
from qbf.trusted.reading import read_formula
from sat_replay import prove_equivalent, read_circuit
from sat_replay.formats.cubes import as_cubes
from sat_replay.trusted.aiger import parse_aiger
from tests.kernel.semantics import unknowns, value
from tests.oracle import is_true
from tests.robustness import formulas
from tests.robustness.certificates import MAKERS, Case, cases, qdimacs
from tests.robustness.outcomes import NAME, checked, clear_errors

_BRUTE_FORCE = 20_000  # the steps that it may take


class Target(NamedTuple):
    """A function to fuzz, and one that returns its first inputs."""

    run: Callable[[bytes], None]
    seeds: Callable[[], list[bytes]]


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise AssertionError(fault)


def _values(kind: Type) -> int:
    """Count a type's values, up to `_BRUTE_FORCE`. A base type other than bool has that many."""
    if not isinstance(kind, FunctionType):
        return 2 if kind is BOOL else _BRUTE_FORCE
    return min(_values(kind.codomain) ** min(_values(kind.domain), 20), _BRUTE_FORCE)


def _is_small(whole: Term) -> bool:
    """Tell whether the term can be evaluated by brute force."""
    stack, steps = [(whole, 1)], 0
    while stack and steps < _BRUTE_FORCE:
        term, times = stack.pop()
        steps += times + len(stack) ** 2 // 50  # the evaluator recurses
        if isinstance(term, Abs):
            stack.append((term.body, times * _values(term.variable.type)))
        elif isinstance(term, App):
            head = term.function.function if isinstance(term.function, App) else term.function
            if not (isinstance(head, Const) and head.name in "=∀∃"):
                steps += _values(term.argument.type)
            stack += (term.function, times), (term.argument, times)
    return steps < _BRUTE_FORCE


def _decide(formula: Formula | Term) -> None:
    """Decide a formula that is small enough, and compare the verdict with brute force."""
    if isinstance(formula, Formula):
        term, expected = formula.term, is_true(formula) if len(formula.level) < 12 else None
    else:
        term, expected = formula, value(formula, {}, 2) if _is_small(formula) else None
    if expected is not None:
        try:
            with limits(expansion=20_000):
                found = decided(term, decide(formula, solver="builtin", preprocess=False))
        except MinilcfError as error:
            _require(type(error) is LimitError, f"a well-formed formula is not decided: {error}")
        else:
            _require(found == expected, "the verdict is wrong")


def term(content: bytes) -> None:
    """Parse a term, and check that it parses back from its text and is decided rightly."""
    with clear_errors("the term"):
        parsed = parse(content.decode(errors="surrogateescape"))
        if _is_small(parsed):
            for ascii in False, True:
                _require(parse(show(parsed, ascii=ascii)) is parsed, "it does not parse back")
            if parsed.type is BOOL and not unknowns(parsed):
                _decide(parsed)


def formula(content: bytes) -> None:
    """Read a formula's file, and check that it is written back unchanged and decided rightly."""
    with clear_errors():
        read = read_formula(from_bytes(content, NAME))
        if isinstance(read, Formula):
            again = read_formula(from_bytes(qdimacs(read)))
            _require(again.clauses == read.clauses, "it is not written as it was read")
        else:
            _require(read.type is BOOL and not free_variables(read), "it is no closed formula")
        _decide(read)


def circuit(content: bytes) -> None:
    """Whatever is read has the outputs that a plain simulation of the file's gates gives."""
    with clear_errors(), limits(expansion=1000):
        read = read_circuit(from_bytes(content, NAME))
        graph = parse_aiger(from_bytes(content, NAME))
        if len(read.inputs) > 6 or not all(map(_is_small, read.outputs.values())):
            return
        literals = [
            graph.inputs[k].literal if k in graph.inputs else 0 for k in range(len(read.inputs))
        ]
        for row in product([False, True], repeat=len(literals)):
            wires = dict(zip(literals, row, strict=True)) | {0: False}
            given = dict(zip(read.inputs.values(), row, strict=True))
            found = [value(term, given, 2) for term in read.outputs.values()]
            expected = [_simulated(graph.gates, wires, port.literal) for port in graph.outputs]
            _require(found == expected, "an output has the wrong term")
        prove_equivalent(read, read, by_position=True)


def _simulated(gates: dict[int, tuple[int, int]], inputs: dict[int, bool], literal: int) -> bool:
    if literal % 2:
        return not _simulated(gates, inputs, literal - 1)
    if literal in gates:
        return all(_simulated(gates, inputs, operand) for operand in gates[literal])
    return inputs[literal]


_CIRCUITS = [
    b"aag 7 3 0 3 3\n2\n4\n6\n13\n1\n5\n12 9 11\n8 2 5\n10 3 6\n"
    b"i0 a[0]\ni1 a b\ni2 c\no0 y\no2 c\nc\nx\n",
    b"aag 3 2 0 1 1 0 0 0 0\r\n4\r\n2\r\n7\r\n6 2 1\r\n",
    b"aig 5 3 0 2 2\n11\n8\n\x03\x03\x01\x07i0 a\ni1 b\ni2 c\no0 y\no1 z\ncn\0\0\0\2x\0",
]


def _family(name: str) -> list[Case]:
    """Return the sample cases of a format and of its variants, such as the binary one."""
    return [case for format in MAKERS if format.split("-")[0] == name for case in cases(format)]


def certificate(name: str, content: bytes) -> None:
    """Check a certificate in the named format. The first byte chooses the formula."""
    family = _family(name)
    case = family[sum(content[:1]) % len(family)]
    checked(*case._replace(**{case.subject: content[1:]}))


def _certificates(name: str) -> list[bytes]:
    return [bytes([k]) + getattr(case, case.subject) for k, case in enumerate(_family(name))]


def cubes(content: bytes) -> None:
    """Read cubes, and check that they refute a false formula only if they cover every case."""
    cnf = Formula((), [[1, 2], [1, -2], [-1, 2], [-1, -2]])
    with clear_errors():
        listed = as_cubes(from_bytes(content, NAME), cnf.clauses)
        negated = Formula((), [[-literal for literal in cube] for cube in listed])
        if len(listed) < 20 and len(negated.level) < 12:
            theorem = check(cnf, cubes=listed)
            _require(not decided(cnf.term, theorem) and not is_true(negated), "a case is left out")


_CUBES = [b"a 1 0\na -1 3 0\nc\na -3 -1 0\n", b"p inccnf\n1 2 0\n1\n-2 0\na 2 0\na -2 0\na 0"]


def results(content: bytes) -> None:
    """Read a batch's results, and check each form in which they are written or shown."""
    with clear_errors():
        if rows := read_results(from_bytes(content, NAME)):
            again = read_results(from_bytes(b"".join(map(encode, rows))))
            _require(len(again) == len(rows), "rows are lost when written")
            text = "".join([summarise(rows), *map(describe, rows)]).replace("\n", "")
            _require(text.isprintable(), "a control character reaches the terminal")
            table = csv.reader(io.StringIO(as_csv(rows).decode(), newline=""))
            _require(len(list(table)) == len(rows) + 1, "the CSV has other rows")
            ElementTree.fromstring(as_svg(rows, "title"))


def _results() -> list[bytes]:
    true = Row(formula="a.cnf", verdict=True, seconds=0.5, phases={"read formula": 0.25})
    failed = Row(formula="b.qcir", certificate="b.qrp", reason="timeout", warnings=["cut"])
    return [encode(true), encode(true) + encode(failed), encode(failed) + encode(true)[:70]]


def _on_disk(read: Callable[[str], object], content: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder, clear_errors():
        (path := Path(folder, NAME)).write_bytes(content)
        read(str(path))


def _lines(path: str) -> None:
    """Read a file's lines, and check that no line end is left in them."""
    with limits(file_bytes=1 << 20), open_input(path) as file:
        lines = [line for _, line in file.lines()]
        plain = [line for line in lines if line.lstrip(b" \t")[:1] != b"c"]  # comments keep a CR
        _require(
            b"\n" not in b"".join(lines) and b"\r" not in b"".join(plain), "a line end is left"
        )


def _wrapped() -> list[bytes]:
    """Return one formula in several encodings and compressions."""
    text = "c café\r\np cnf 2 1\n1 −2 0\r"
    encoded = [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")]
    return encoded + [module.compress(encoded[1]) for module in (gzip, bz2, lzma)]


_LISTS = [b"# a comment\na.cnf a.lrat\n'b c.qcir'\n", b'd e.cnf\td.drat.xz\n"f" -\r\n']

TARGETS = {
    "term": Target(term, formulas.TERMS.copy),
    "dimacs": Target(formula, formulas.DIMACS.copy),
    "qcir": Target(formula, formulas.QCIR.copy),
    "hosat": Target(formula, formulas.HOSAT.copy),
    "circuit": Target(circuit, _CIRCUITS.copy),
    **{
        name: Target(partial(certificate, name), partial(_certificates, name))
        for name in (format.split("-")[0] for format in MAKERS)
    },
    "cubes": Target(cubes, _CUBES.copy),
    "results": Target(results, _results),
    "list": Target(partial(_on_disk, find_cases), _LISTS.copy),
    "file": Target(partial(_on_disk, _lines), _wrapped),
}
