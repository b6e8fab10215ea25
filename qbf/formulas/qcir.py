"""QCIR-G14 files, prenex or not. This reader is trusted.

A gate's term is made once, so a shared gate is a shared subterm.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from derived.runtime.errors import InputError
from derived.runtime.files import InputFile, Source, open_input, shown
from derived.runtime.graphs import postorder
from derived.runtime.progress import phase
from derived.syntax.builders import block, conjunction, disjunction, quantified
from kernel import Term, Var, equals, ite, neg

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
    text = file.text()
    if hidden := re.search(r"(?m)^[^#\n]*+#[^\r\n]*+\r[ \t\r]*+[^#\n]", text):
        cause = "a lone CR does not end this comment, so what follows it is lost"
        file.warn(text.count("\n", 0, hidden.start()) + 1, cause)
    text = re.sub(r"#.*", "", text)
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
        self.quantified = self.repeats = False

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
        if kind == "free" and (self.quantified or self.output or self.gates):
            self.file.warn(line, "`free` belongs first: its variables are read as the outermost")
        elif self.output or self.gates:
            cause = f"`{kind}` belongs before the output and the gates"
            self.file.warn(line, f"{cause}: it is read as the next block of the prefix")
        self.quantified |= kind != "free"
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
            self.file.warn(
                line, f"gate {name} is defined again, in the same way as on line {first.line}"
            )
        self.repeats = True

    def variables(self) -> dict[str, Var]:
        """Variable 7 is called x7, as in QDIMACS, unless the file has an x7 of its own."""
        for name, (kind, line) in list(self.prefix.items()):
            if kind == "free" and name in self.gates:
                self.file.warn(line, f"{name} is not free: it is read as the gate")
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
        unbound = {name: {name} for name in variables if name not in self.prefix}
        for name in filter(self.gates.__contains__, used):
            gate = self.gates[name]
            terms[name] = self.gate_term(gate, terms, variables)
            if below := [unbound[n] for n in self.inputs(name) if unbound.get(n)]:
                passed_on = len(below) == 1 and not gate.bound  # a copy would be quadratic
                unbound[name] = below[0] if passed_on else set().union(*below) - set(gate.bound)
        for name in sorted(unbound.get(used[-1], ())):
            line = next(gate.line for gate in self.gates.values() if name in gate.bound)
            raise self.file.error(line, f"variable {name} is bound here, but also used outside")
        declared = sorted(self.prefix.items(), key=lambda item: item[1][0] != "free")
        prefix = [(_QUANTIFIERS.get(kind, "∃"), variables[name]) for name, (kind, _) in declared]
        return quantified(prefix, self.gate_term(self.output, terms, variables))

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
