"""Read AIGER, ASCII or binary. A certificate is combinational: it has no latches."""

import re
from collections.abc import Iterator
from functools import partial

from derived.host.limits import check_time, current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, shown
from derived.varints import VARINT, natural
from qbf.certificates.aiger import Aiger
from qbf.formats.aiger.writing import MARK, VERSION, print_aiger
from sat_replay.formats.detection import Format

Lines = Iterator[tuple[int, bytes]]
Gates = dict[int, tuple[int, int]]

_SYMBOL = re.compile(rb"([io])(\d{1,18})[ \t]+(\S.*)")


def parse_aiger(file: InputFile) -> Aiger:
    """Return the record for an `aag` or `aig` file. The header says which it is."""
    file.check_fits_memory()
    reader = _Reader(file)
    return reader.binary() if reader.is_binary else reader.text()


class _Reader:
    def __init__(self, file: InputFile) -> None:
        self.is_binary = file.head.startswith(b"aig")
        self._file = file
        self._largest = 0  # the largest literal that the header allows
        self._first_use: dict[int, int] = {}  # the line, by even literal
        self._defined = {0}

    def text(self) -> Aiger:
        lines = ((n, line) for n, line in self._file.lines() if line.strip())
        # Comments belong at the end, but do no harm before the last gate.
        rows = ((n, line) for n, line in lines if not line.lstrip().startswith(b"c"))
        inputs, outputs, gates = self._header(rows, b"aag")
        read = {k: self._row(rows, "input", 1)[0] for k in range(inputs)}
        written = [self._row(rows, "output", 1)[0] for _ in range(outputs)]
        conjunctions = (self._row(rows, "gate", 3) for _ in range(gates))
        operands = {gate: (left, right) for gate, left, right in conjunctions}
        for literal, line in self._first_use.items():
            if literal not in self._defined:
                raise self._file.error(line, f"literal {literal} is neither an input nor a gate")
        return self._named(lines, read, written, operands)

    def binary(self) -> Aiger:
        stream = self._file.stream()
        rows = enumerate(iter(stream.readline, b""), 1)
        inputs, outputs, gates = self._header(rows, b"aig")
        if self._largest != 2 * (inputs + gates) + 1:
            raise self._file.error(1, "the largest variable must be the count of inputs and gates")
        written = [self._row(rows, "output", 1)[0] for _ in range(outputs)]
        start, content = stream.tell(), stream.read()
        operands, offset = self._packed_gates(content, start, 2 * inputs + 2)
        # Inputs take no room in the file, so there may be any number. List those that count.
        symbols = content[offset:].splitlines()
        used = {literal & ~1 for pair in (written, *operands.values()) for literal in pair}
        used.update(2 * int(s[2]) + 2 for s in map(_SYMBOL.match, symbols) if s and s[1] == b"i")
        read = {n // 2 - 1: n for n in sorted(used) if 0 < n <= 2 * inputs}
        first = outputs + 2 + content.count(b"\n", 0, offset)
        return self._named(enumerate(symbols, first), read, written, operands)

    def _packed_gates(self, content: bytes, start: int, first: int) -> tuple[Gates, int]:
        """Decode binary gates, each written as two differences. Return them and their length."""
        operands: Gates = {}
        words, offset = (word[0] for word in VARINT.finditer(content)), 0
        for gate in range(first, self._largest, 2):
            try:
                left = gate - natural(one := next(words, b""))
                right = left - natural(two := next(words, b""))
                if left == gate or right < 0:
                    raise ValueError("its operands are not earlier literals")
            except ValueError as error:
                where = f"{self._file.name}, byte {start + offset}"
                raise InputError(f"{where}: gate {gate}: {error}") from None
            operands[gate] = left, right
            offset += len(one) + len(two)
            if not gate % 4096:
                check_time()
        return operands, offset

    def _header(self, rows: Lines, keyword: bytes) -> tuple[int, int, int]:
        """Return the numbers of inputs, outputs and gates."""
        number, line = next(rows, (1, b""))
        words = line.split()
        counts = self._file.integers(number, words[1:])
        if words[:1] != [keyword] or not 5 <= len(counts) <= 9 or min(counts) < 0:
            expected = f"`{keyword.decode()} VARIABLES INPUTS LATCHES OUTPUTS GATES`"
            raise self._file.error(number, f"expected {expected}, found {shown(line)}")
        largest, inputs, latches, outputs, gates, *properties = counts
        if latches or any(properties):
            raise self._file.error(number, "a certificate has no latches and no properties")
        if inputs > (limits := current_limits()).variable:
            raise limits.exceeded("variable", f"{self._file.name} has {inputs} inputs")
        self._largest = 2 * largest + 1
        return inputs, outputs, gates

    def _row(self, rows: Lines, kind: str, width: int) -> list[int]:
        """Return the literals on the next line, which is an input, an output or a gate."""
        number, line = next(rows, (0, b""))
        if not number:
            raise InputError(f"{self._file.name}: the header declares more {kind}s: is it cut?")
        row = self._file.integers(number, line.split())
        if len(row) != width:
            expected = "three literals" if width == 3 else "one literal"
            raise self._file.error(number, f"expected the {expected} of an AIGER {kind}")
        for literal in row:
            if not 0 <= literal <= self._largest:
                raise self._file.error(number, f"literal {literal} is outside the header's range")
            self._first_use.setdefault(literal & ~1, number)
        if kind != "output":
            if row[0] % 2 or row[0] in self._defined:
                cause = "is defined already" if row[0] > 1 and not row[0] % 2 else "is no variable"
                raise self._file.error(number, f"the {kind}'s literal {row[0]} {cause}")
            self._defined.add(row[0])
        return row

    def _named(self, lines: Lines, read: dict[int, int], outputs: list[int], gates: Gates) -> Aiger:
        """Read the symbol table and the comments, and return the whole record."""
        places = {b"i": read.keys(), b"o": range(len(outputs))}
        names: dict[tuple[bytes, int], str] = {}
        for number, line in lines:
            if (line := line.strip()) == b"c":
                break
            if not line or line.startswith(b"c"):
                continue
            symbol = _SYMBOL.fullmatch(line)
            if not symbol or int(symbol[2]) not in places[symbol[1]]:
                cause = f"expected the name of an input or an output, found {shown(line)}"
                raise self._file.error(number, cause)
            names[symbol[1], int(symbol[2])] = symbol[3].decode(errors="replace")
        return Aiger(
            tuple([(literal, names.get((b"i", k))) for k, literal in read.items()]),
            tuple([(literal, names.get((b"o", k))) for k, literal in enumerate(outputs)]),
            gates,
            source=self._file.name,
            binary=self.is_binary,
            marked=self._is_marked(lines),
        )

    def _is_marked(self, comments: Lines) -> bool:
        number, line = next(comments, (0, b""))
        if not (mark := re.fullmatch(MARK + rb" (\d{1,9})", line.strip())):
            return False
        if int(mark[1]) > VERSION:
            cause = f"this is version {int(mark[1])} of minilcf's certificates: upgrade minilcf"
            raise self._file.error(number, cause)
        return True


AIGER = Format(
    "AIGER",
    (".aag", ".aig"),
    lambda opening: opening.matches(rb"a[ai]g\s+\d"),
    lambda file, _: parse_aiger(file),
    {"aag": partial(print_aiger, binary=False), "aig": partial(print_aiger, binary=True)},
)
