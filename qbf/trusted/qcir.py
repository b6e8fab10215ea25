"""Read QCIR-G14 files, prenex or not.

The text is cut into statements, which give a prefix, an output and gates. Each gate's term is then
made once, so a shared gate is a shared subterm.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple, cast

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.builders import block, quantified
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, Source, open_input, shown
from derived.trusted.graphs import postorder
from kernel import Term, Var, conjunction, disjunction, equals, ite, neg
from qbf.advice.file_gates import remember_gates
from qbf.advice.formula_warnings import warn_of_qcir_slips

_STATEMENT = re.compile(r"(?:(\w++)\s*+=\s*+)?(\w++)\s*+\(([^()]*+)\)\s*+", re.ASCII)
_ITEMS = {"variable": re.compile(r"\w+", re.ASCII), "literal": re.compile(r"-?\w+", re.ASCII)}
_QUANTIFIERS = {"forall": "∀", "exists": "∃", "free": "∃"}
_ARITIES = {"and": None, "or": None, "xor": 2, "ite": 3, "forall": 1, "exists": 1}


class _Statement(NamedTuple):
    """A definition `gate = kind(inside)`, or a declaration `kind(inside)`."""

    line: int
    gate: str | None
    kind: str
    inside: str


class _Gate(NamedTuple):
    """A gate's definition. Only a quantifier gate has `bound` variables."""

    kind: str
    bound: list[str]
    operands: list[str]
    line: int

    @property
    def inputs(self) -> list[str]:
        return [literal.lstrip("-") for literal in self.operands]


def read_qcir(source: Source) -> Term:
    """Return the closed formula of a QCIR file. `free` variables are existential and outermost."""
    with open_input(source) as file, phase(Phase.READ_FORMULA):
        statements = list(_statements(file))
        gates = _gates(file, statements)
        prefix = _prefix(file, statements, gates)
        output = _output(file, statements)
        variables = _variables(file, prefix, gates)
        used = postorder(output.inputs[0], lambda name: gates[name].inputs if name in gates else [])
        terms: dict[str, Term] = dict(variables.items())
        for name in filter(gates.__contains__, used):
            terms[name] = _gate_term(file, gates[name], terms, gates)
        matrix = _gate_term(file, output, terms, gates)
        _check_closed(file, used, gates, variables.keys() - prefix.keys())
        warn_of_qcir_slips(file, statements)
        quantifiers = [(_QUANTIFIERS[s.kind], variables[name]) for name, s in prefix.items()]
        formula = quantified(quantifiers, matrix)
        remember_gates(formula, {name: terms[name] for name in used if name in gates})
        return formula


def _statements(file: InputFile) -> Iterator[_Statement]:
    text = re.sub(r"#.*", "", file.text())
    start, position, line = 0, len(text) - len(text.lstrip()), 1
    while position < len(text):
        line += text.count("\n", start, position)
        if (found := _STATEMENT.match(text, position)) is None:
            rest = shown(text[position : position + 40].partition("\n")[0].encode())
            raise file.error(line, f"expected `KIND(…)` or `GATE = KIND(…)`, found {rest}")
        gate, kind, inside = found.groups()
        if gate is None and kind.lower() == "depend":
            raise file.error(line, "`depend` makes this DQCIR, which is not read: give DQDIMACS")
        yield _Statement(line, gate, kind.lower(), inside)
        start, position = position, found.end()


def _items(file: InputFile, line: int, text: str, what: str) -> list[str]:
    """Split a list at its commas, and check that each item is a `what`: variable or literal."""
    items = [item.strip() for item in text.split(",")] if text.strip() else []
    for item in items:
        if not _ITEMS[what].fullmatch(item):
            raise file.error(line, f"expected a {what}, found {shown(item.encode())}")
    return items


def _gates(file: InputFile, statements: list[_Statement]) -> dict[str, _Gate]:
    """Return the gates by name. Two different definitions of one name are an error."""
    gates: dict[str, _Gate] = {}
    for line, name, kind, inside in statements:
        if name is not None:
            gate = _gate(file, line, kind, inside)
            first = gates.setdefault(name, gate)
            if first is not gate and first._replace(line=line) != gate:
                cause = f"gate {name} has another definition, on line {first.line}"
                advice = "the formula is ambiguous until each definition has a name of its own"
                raise file.error(line, f"{cause}: {advice}, so rename one and its uses")
    return gates


def _gate(file: InputFile, line: int, kind: str, inside: str) -> _Gate:
    if kind not in _ARITIES:
        cause = f"{shown(kind.encode())} is no gate: the gates are {', '.join(_ARITIES)}"
        raise file.error(line, cause)
    bound = ""
    if kind in _QUANTIFIERS:
        bound, semicolon, inside = inside.partition(";")
        if not semicolon:
            raise file.error(line, f"expected `{kind}(VARIABLES; LITERAL)`")
    operands = _items(file, line, inside, "literal")
    if _ARITIES[kind] not in (None, len(operands)):
        cause = f"the number of inputs of `{kind}` is {_ARITIES[kind]}, not {len(operands)}"
        raise file.error(line, cause)
    return _Gate(kind, _items(file, line, bound, "variable"), operands, line)


def _prefix(
    file: InputFile, statements: list[_Statement], gates: dict[str, _Gate]
) -> dict[str, _Statement]:
    """Return each variable's declaration, the free ones first. A gate declared free is ignored."""
    declared: dict[str, _Statement] = {}
    for statement in statements:
        line, gate, kind, inside = statement
        if gate is not None or kind == "output":
            continue
        if kind not in _QUANTIFIERS:
            cause = f"expected free, forall, exists, output or a gate, found {shown(kind.encode())}"
            raise file.error(line, cause)
        for name in _items(file, line, inside, "variable"):
            if name in declared:
                cause = f"variable {name} is declared already, on line {declared[name].line}"
                raise file.error(line, cause)
            declared[name] = statement
    free = {name: s for name, s in declared.items() if s.kind == "free" and name not in gates}
    return free | {name: s for name, s in declared.items() if s.kind != "free"}


def _output(file: InputFile, statements: list[_Statement]) -> _Gate:
    """Return the one output statement, as a conjunction of its one literal."""
    outputs = [s for s in statements if s.gate is None and s.kind == "output"]
    if not outputs:
        raise InputError(f"{file.name}: there is no `output(…)`: is the file cut?")
    output, *others = outputs
    if others:
        raise file.error(others[0].line, f"a second output: there is one on line {output.line}")
    literals = _items(file, output.line, output.inside, "literal")
    if len(literals) != 1:
        raise file.error(output.line, "the output must be one literal")
    return _Gate("and", [], literals, output.line)


def _variables(
    file: InputFile, prefix: dict[str, _Statement], gates: dict[str, _Gate]
) -> dict[str, Var]:
    """Return the variable for each name. 7 becomes x7, unless the file has an x7 of its own."""
    lines = {name: statement.line for name, statement in prefix.items()}
    lines |= {name: gate.line for gate in gates.values() for name in gate.bound}
    for name, line in lines.items():
        if name in gates:
            cause = f"{name} is a gate here, but a variable on line {line}"
            raise file.error(gates[name].line, cause)
    return {n: Var(f"x{n}" if n.isdigit() and f"x{n}" not in lines else n) for n in lines}


def _gate_term(
    file: InputFile, gate: _Gate, terms: dict[str, Term], gates: dict[str, _Gate]
) -> Term:
    """Return the gate's term. `terms` has those of the variables and of the earlier gates."""
    inputs = []
    for literal, name in zip(gate.operands, gate.inputs, strict=True):
        if name not in terms and name in gates:
            raise file.error(gate.line, f"{name} depends on itself")
        if name not in terms:
            raise file.error(gate.line, f"{name} is neither a declared variable nor a gate")
        inputs.append(terms[name] if literal == name else neg(terms[name]))
    match gate.kind:
        case "and":
            return conjunction(inputs)
        case "or":
            return disjunction(inputs)
        case "xor":
            return neg(equals(*inputs))
        case "ite":
            return ite(*inputs)
    bound = cast(list[Var], [terms[name] for name in gate.bound])
    return quantified(block(_QUANTIFIERS[gate.kind], bound), *inputs)


def _check_closed(
    file: InputFile, used: list[str], gates: dict[str, _Gate], local: set[str]
) -> None:
    """Check that no `local` variable, which only gates bind, is free in the last of `used`."""
    free = {name: {name} for name in local}
    for name in filter(gates.__contains__, used if local else ()):
        gate = gates[name]
        below = [free[input] for input in gate.inputs if free.get(input)]
        if len(below) == 1 and not gate.bound:  # a copy would be quadratic
            free[name] = below[0]
        else:
            free[name] = set[str]().union(*below) - set(gate.bound)
    if strays := free.get(used[-1]):
        line = next(gate.line for gate in gates.values() if min(strays) in gate.bound)
        raise file.error(line, f"variable {min(strays)} is bound here, but also used outside")
