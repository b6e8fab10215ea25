"""QCIR-G14 files, prenex or not. This reader is trusted.

A gate's term is made once, so a shared gate is a shared subterm.
"""

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from derived.errors import InputError, InputWarning
from derived.progress import phase
from derived.syntax import conjunction, disjunction, free_variables
from kernel import Term, Var, equals, ite, neg
from qbf.shapes.structure import block, postorder, quantified
from sat_replay.files import InputFile, Source, open_input, shown

_STATEMENT = re.compile(r"(?:(\w++)\s*+=\s*+)?(\w++)\s*+\(([^()]*+)\)\s*+", re.ASCII)
_QUANTIFIERS = {"forall": "∀", "exists": "∃"}
_ARITIES = {"and": None, "or": None, "xor": 2, "ite": 3, "forall": 1, "exists": 1}


class _Gate(NamedTuple):
    kind: str
    bound: list[str]
    operands: list[str]
    line: int


def read_qcir(source: Source) -> Term:
    """The closed formula of a QCIR file. Its `free` variables are existential."""
    with open_input(source) as file, phase("read formula"):
        circuit = _Circuit(file)
        for line, name, kind, inside in _statements(file):
            if name:
                circuit.define(line, name, kind, inside)
            else:
                circuit.declare(line, kind, inside)
        return circuit.term()


def _statements(file: InputFile) -> Iterator[tuple[int, str | None, str, str]]:
    """Each `[name =] kind(inside)`, with its line."""
    text = re.sub(r"#.*", "", file.text())
    start, position, line = 0, len(text) - len(text.lstrip()), 1
    while position < len(text):
        line += text.count("\n", start, position)
        if (found := _STATEMENT.match(text, position)) is None:
            rest = shown(text[position : position + 40].partition("\n")[0].encode())
            raise file.error(line, f"expected `KIND(…)` or `GATE = KIND(…)`, found {rest}")
        yield line, found[1], found[2].lower(), found[3]
        start, position = position, found.end()


class _Circuit:
    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.prefix: dict[str, tuple[str, int]] = {}  # each variable's statement and its line
        self.gates: dict[str, _Gate] = {}
        self.output: _Gate | None = None
        self.repeats = False

    def items(self, line: int, text: str, what: str) -> list[str]:
        """The variables or literals in a list with commas."""
        items = [item.strip() for item in text.split(",")] if text.strip() else []
        for item in items:
            if not re.fullmatch(r"-?\w+" if what == "literal" else r"\w+", item, re.ASCII):
                raise self.file.error(line, f"expected a {what}, found {shown(item.encode())}")
        return items

    def declare(self, line: int, kind: str, inside: str) -> None:
        if kind == "output":
            if self.output is not None:
                raise self.file.error(
                    line, f"a second output: there is one on line {self.output.line}"
                )
            self.output = _Gate("and", [], self.items(line, inside, "literal"), line)
            if len(self.output.operands) != 1:
                raise self.file.error(line, "the output must be one literal")
            return
        if kind not in ("free", *_QUANTIFIERS):
            cause = f"expected free, forall, exists, output or a gate, found {shown(kind.encode())}"
            raise self.file.error(line, cause)
        for name in self.items(line, inside, "variable"):
            if name in self.prefix:
                cause = f"variable {name} is declared already, on line {self.prefix[name][1]}"
                raise self.file.error(line, cause)
            self.prefix[name] = kind, line

    def define(self, line: int, name: str, kind: str, inside: str) -> None:
        if kind not in _ARITIES:
            cause = f"{shown(kind.encode())} is no gate: the gates are {', '.join(_ARITIES)}"
            raise self.file.error(line, cause)
        bound = ""
        if kind in _QUANTIFIERS:
            bound, semicolon, inside = inside.partition(";")
            if not semicolon:
                raise self.file.error(line, f"expected `{kind}(VARIABLES; LITERAL)`")
        operands = self.items(line, inside, "literal")
        if _ARITIES[kind] not in (None, len(operands)):
            cause = f"the number of inputs of `{kind}` is {_ARITIES[kind]}, not {len(operands)}"
            raise self.file.error(line, cause)
        gate = _Gate(kind, self.items(line, bound, "variable"), operands, line)
        if (first := self.gates.setdefault(name, gate)) is gate:
            return
        if first._replace(line=line) != gate:  # nothing says which of the two a use means
            cause = f"gate {name} has another definition, on line {first.line}"
            advice = "the formula is ambiguous until each definition has a name of its own"
            raise self.file.error(line, f"{cause}: {advice}, so rename one and its uses")
        if not self.repeats:
            self.warn(
                line, f"gate {name} is defined again, in the same way as on line {first.line}"
            )
        self.repeats = True

    def warn(self, line: int, cause: str) -> None:
        warnings.warn(f"{self.file.name}, line {line}: {cause}", InputWarning, stacklevel=2)

    def variables(self) -> dict[str, Var]:
        """Variable 7 is called x7, as in QDIMACS, unless the file has an x7 of its own."""
        for name, (kind, line) in list(self.prefix.items()):
            if kind == "free" and name in self.gates:
                self.warn(line, f"{name} is not free: it is read as the gate")
                del self.prefix[name]
        lines = {name: line for name, (_, line) in self.prefix.items()}
        lines |= {name: gate.line for gate in self.gates.values() for name in gate.bound}
        for name, line in lines.items():
            if name in self.gates:
                cause = f"{name} is a gate here, but a variable on line {line}"
                raise self.file.error(self.gates[name].line, cause)
        return {n: Var(f"x{n}" if n.isdigit() and f"x{n}" not in lines else n) for n in lines}

    def inputs(self, name: str) -> list[str]:
        gate = self.gates.get(name)
        return [literal.lstrip("-") for literal in gate.operands] if gate else []

    def term(self) -> Term:
        if self.output is None:
            raise InputError(f"{self.file.name}: there is no `output(…)`: is the file cut?")
        variables = self.variables()
        terms: dict[str, Term] = dict(variables.items())
        used = postorder(self.output.operands[0].lstrip("-"), self.inputs)
        for name in used:
            if name in self.gates:
                terms[name] = self.gate_term(self.gates[name], terms, variables)
        declared = sorted(self.prefix.items(), key=lambda item: item[1][0] != "free")
        prefix = [(_QUANTIFIERS.get(kind, "∃"), variables[name]) for name, (kind, _) in declared]
        term = quantified(prefix, self.gate_term(self.output, terms, variables))
        if escaped := free_variables(term):
            name = next(name for name in used if terms[name] in escaped and name in variables)
            line = next(gate.line for gate in self.gates.values() if name in gate.bound)
            raise self.file.error(line, f"variable {name} is bound here, but also used outside")
        return term

    def gate_term(self, gate: _Gate, terms: dict[str, Term], variables: dict[str, Var]) -> Term:
        inputs = []
        for literal in gate.operands:
            if (name := literal.lstrip("-")) not in terms:
                cycle, unknown = "depends on itself", "is neither a declared variable nor a gate"
                raise self.file.error(
                    gate.line, f"{name} {cycle if name in self.gates else unknown}"
                )
            inputs.append(terms[name] if name == literal else neg(terms[name]))
        match gate.kind:
            case "and":
                return conjunction(inputs)
            case "or":
                return disjunction(inputs)
            case "xor":
                return neg(equals(*inputs))
            case "ite":
                return ite(*inputs)
        return quantified(
            block(_QUANTIFIERS[gate.kind], map(variables.__getitem__, gate.bound)), *inputs
        )
