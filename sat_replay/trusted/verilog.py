"""Write an AIGER file as a Verilog module, gate for gate.

minilcf reads no Verilog, so the kernel checks the AIGER file, and this last step is trusted.
"""

import os
import re
from collections.abc import Iterator

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile
from derived.trusted.output import open_output
from sat_replay.trusted.aiger import AndInverterGraph, parse_aiger

# An escaped identifier may hold any visible ASCII character. But a tool's preprocessor comes first,
# and may take some of them for a macro, a string or a comment.
_NO_IDENTIFIER = re.compile(r'[^!-~]|[`"]|/[/*]')


def write_verilog(aiger: InputFile) -> None:
    """Write a circuit whose ports all have symbols as Verilog, to the path `aiger.name`."""
    stem = os.path.basename(aiger.name).partition(".")[0]
    module = re.sub(r"\W", "_", stem, flags=re.ASCII) or "strategy"
    with open_output(aiger.name) as stream:
        stream.writelines(f"{line}\n".encode() for line in _lines(module, parse_aiger(aiger)))


def identifier(name: str) -> str:
    """Return the name as an escaped identifier, which no keyword or number can be mistaken for."""
    if not name or _NO_IDENTIFIER.search(name):
        raise InputError(f"{name[:200]!r} cannot be a name in Verilog: rename that variable")
    return f"\\{name} "


def _lines(module: str, graph: AndInverterGraph) -> Iterator[str]:
    inputs = {literal: identifier(symbol or "") for literal, symbol in graph.inputs.values()}
    outputs = {identifier(symbol or ""): literal for literal, symbol in graph.outputs}
    ports, stem = {*inputs.values(), *outputs}, "n"
    while any(identifier(f"{stem}{gate}") in ports for gate in graph.gates):
        stem += "_"
    wires = {0: "1'b0", 1: "1'b1"} | inputs | {gate: f"{stem}{gate}" for gate in graph.gates}

    def signal(literal: int) -> str:
        return wires[literal] if literal in wires else f"~{wires[literal - 1]}"

    yield "// Written by minilcf. A backslash and a blank enclose each name, and are no part of it."
    yield f"module {identifier(module)}("
    declared = [*(f"  input {x}" for x in inputs.values()), *(f"  output {y}" for y in outputs)]
    yield ",\n".join(declared)
    yield ");"
    for gate, (left, right) in graph.gates.items():
        yield f"  wire {wires[gate]} = {signal(left)} & {signal(right)};"
    for name, literal in outputs.items():
        yield f"  assign {name}= {signal(literal)};"
    yield "endmodule"
