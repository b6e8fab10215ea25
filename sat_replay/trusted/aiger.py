"""Parse combinational AIGER, as text (`aag`) or binary (`aig`), for circuits and certificates.

The literal 2n is the variable n, and 2n + 1 its negation. 0 is false and 1 is true. A file has a
header, inputs, outputs, AND gates, symbols and comments, in that order. The binary form leaves out
the literals of inputs and gates, which count up, and gives each gate's operands as differences.
"""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from derived.host.limits import check_time, current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, shown
from sat_replay.advice.circuit_faults import refuse_other_language, why_not_combinational

_Lines = Iterator[tuple[int, bytes]]
_Gates = dict[int, tuple[int, int]]

_SYMBOL = re.compile(rb"([io])(\d{1,18})(?:[ \t]|\xc2\xa0)++(\S.*)")  # also a no-break space
_ABC_EXTENSION = re.compile(rb"c[a-zA-Z]")  # its `&w` puts binary data right behind the `c`


class Port(NamedTuple):
    """An input or an output."""

    literal: int
    symbol: str | None


class AndInverterGraph(NamedTuple):
    """The content of an AIGER file. Each variable is defined once, but gates may form cycles."""

    source: str
    binary: bool
    input_count: int
    inputs: dict[int, Port]
    """By position. A binary file's inputs take no room, so only those used or named are listed."""
    outputs: list[Port]
    gates: _Gates
    """The two operands of each gate, by its literal."""
    comment: tuple[int, bytes]
    """The number and the text of the first line of comment, if there is one."""


def parse_aiger(file: InputFile) -> AndInverterGraph:
    """Return the graph in an `aag` or `aig` file. The header says which it is."""
    parser = _Parser(file)
    return parser.binary() if file.head.startswith(b"aig") else parser.text()


class _Parser:
    def __init__(self, file: InputFile) -> None:
        self._file, self._content = file, file.read()
        self._line = 1  # the last that was read
        self._inputs = self._outputs = self._gates = self._largest_literal = 0
        self._first_use: dict[int, int] = {}  # the line, by even literal
        self._defined = {0}

    def text(self) -> AndInverterGraph:
        # Comments belong at the end, but do no harm before the last gate.
        rows = ((n, line) for n, line in self._file.lines() if line.lstrip()[:1] not in b"c")
        self._header(rows, b"aag")
        inputs = {k: self._row(rows, "input", 1)[0] for k in range(self._inputs)}
        outputs = [self._row(rows, "output", 1)[0] for _ in range(self._outputs)]
        conjunctions = (self._row(rows, "gate", 3) for _ in range(self._gates))
        gates = {gate: (left, right) for gate, left, right in conjunctions}
        for literal, line in self._first_use.items():
            if literal not in self._defined:
                raise self._file.error(line, f"literal {literal} is neither an input nor a gate")
        rest = islice(enumerate(self._content.splitlines(), 1), self._line, None)
        return self._with_symbols(rest, False, inputs, outputs, gates)

    def binary(self) -> AndInverterGraph:
        stream = io.BytesIO(self._content)
        rows = enumerate(stream, 1)
        self._header(rows, b"aig")
        if self._largest_literal != 2 * (self._inputs + self._gates) + 1:
            raise self._file.error(1, "the largest variable must be the count of inputs and gates")
        outputs = [self._row(rows, "output", 1)[0] for _ in range(self._outputs)]
        literals = range(2 * self._inputs + 2, self._largest_literal, 2)
        gates = {gate: self._operands(stream, gate) for gate in literals}
        used = {literal // 2 for some in (outputs, *gates.values()) for literal in some}
        inputs = {n - 1: 2 * n for n in used if 0 < n <= self._inputs}
        line = 1 + self._content.count(b"\n", 0, stream.tell())
        rest = enumerate(stream.read().splitlines(), line)
        return self._with_symbols(rest, True, inputs, outputs, gates)

    def _header(self, rows: _Lines, keyword: bytes) -> None:
        self._line, line = next(rows, (1, b""))
        words = line.split()
        if words[:1] != [keyword]:
            refuse_other_language(self._file)
        if words[:1] != [keyword] or not 6 <= len(words) <= 10 or b"-" in line:
            expected = f"`{keyword.decode()} VARIABLES INPUTS LATCHES OUTPUTS GATES`"
            raise self._file.error(self._line, f"expected {expected}, found {shown(line)}")
        counts = self._file.integers(self._line, words[1:])
        largest, self._inputs, latches, self._outputs, self._gates, *properties = counts
        self._largest_literal = 2 * largest + 1
        if latches or any(properties):
            raise self._file.error(self._line, why_not_combinational(latches, properties))
        if self._inputs > (limits := current_limits()).variable:
            raise limits.exceeded("variable", f"{self._file.name} has {self._inputs} inputs")

    def _row(self, rows: _Lines, kind: str, width: int) -> list[int]:
        """Return the literals on the next line, which is an input, an output or a gate."""
        self._line, line = next(rows, (0, b""))
        if not self._line:
            raise InputError(f"{self._file.name}: the header declares more {kind}s: is it cut?")
        row = self._file.integers(self._line, line.split())
        if len(row) != width:
            expected = "three literals" if width == 3 else "one literal"
            raise self._file.error(self._line, f"expected the {expected} of an AIGER {kind}")
        for literal in row:
            if not 0 <= literal <= self._largest_literal:
                raise self._file.error(
                    self._line, f"literal {literal} is outside the header's range"
                )
            self._first_use.setdefault(literal & ~1, self._line)
        if kind != "output":
            if row[0] % 2 or row[0] in self._defined:
                cause = "is defined already" if row[0] > 1 and not row[0] % 2 else "is no variable"
                raise self._file.error(self._line, f"the {kind}'s literal {row[0]} {cause}")
            self._defined.add(row[0])
        return row

    def _operands(self, stream: io.BytesIO, gate: int) -> tuple[int, int]:
        """Decode a binary gate, which is written as `gate - left` and `left - right`."""
        if not gate % 4096:
            check_time()
        start = stream.tell()
        try:
            left = gate - _varint(stream)
            right = left - _varint(stream)
            if left == gate or right < 0:
                raise ValueError("its operands are not earlier literals")
        except ValueError as error:
            raise InputError(f"{self._file.name}, byte {start}: gate {gate}: {error}") from None
        return left, right

    def _with_symbols(
        self, lines: _Lines, binary: bool, inputs: dict[int, int], outputs: list[int], gates: _Gates
    ) -> AndInverterGraph:
        """Read the symbol table up to the comments, and return the whole graph."""
        symbols: dict[bytes, dict[int, str]] = {b"i": {}, b"o": {}}
        for number, line in lines:
            if line.strip() == b"c" or (binary and _ABC_EXTENSION.match(line)):
                break
            if line.lstrip()[:1] not in b"c":
                kind, position, name = self._symbol(number, line.strip())
                if symbols[kind].setdefault(position, name) != name:
                    raise self._file.error(number, f"{kind.decode()}{position} has two names")
        named = {k: 2 * k + 2 for k in symbols[b"i"]}  # a binary file may not have listed these
        return AndInverterGraph(
            self._file.name,
            binary,
            self._inputs,
            {k: Port(n, symbols[b"i"].get(k)) for k, n in sorted((named | inputs).items())},
            [Port(literal, symbols[b"o"].get(k)) for k, literal in enumerate(outputs)],
            gates,
            next(lines, (0, b"")),
        )

    def _symbol(self, number: int, line: bytes) -> tuple[bytes, int, str]:
        """Return the kind of port, its position and its name."""
        symbol = _SYMBOL.fullmatch(line)
        if not symbol or int(symbol[2]) >= (self._inputs if symbol[1] == b"i" else self._outputs):
            cause = f"expected the name of an input or an output, found {shown(line)}"
            raise self._file.error(number, cause)
        try:
            return symbol[1], int(symbol[2]), symbol[3].decode()
        except UnicodeDecodeError:
            raise self._file.error(number, "the name is not in UTF-8") from None


def _varint(stream: io.BytesIO) -> int:
    """Read a number with seven bits to a byte, lowest first. Only its last byte is below 128."""
    number = 0
    for shift in range(0, 63, 7):
        if not (byte := stream.read(1)):
            break
        number |= (byte[0] & 127) << shift
        if byte[0] < 128:
            return number
    raise ValueError("a number is missing, cut or too large")
