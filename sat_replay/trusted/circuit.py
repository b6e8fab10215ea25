"""Read a combinational circuit as terms, and pair the ports of two circuits."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType

from derived.host.limits import current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.builders import keep_alive
from derived.trusted.errors import InputError
from derived.trusted.files import Source, open_input
from derived.trusted.graphs import postorder
from kernel import FALSE, TRUE, Term, Var, conj, equals, neg
from sat_replay.trusted.aiger import AndInverterGraph, Port, parse_aiger

_ALL_GATES = -1  # a node that reads every gate
_BY_POSITION = "or match them by position, with --by-position or by_position=True"


class Circuit:
    """A combinational circuit, as `read_circuit` returns it."""

    def __init__(self, graph: AndInverterGraph) -> None:
        if not isinstance(graph, AndInverterGraph):
            raise InputError("a Circuit comes from a file: call read_circuit")
        self._graph = graph
        unlisted = graph.input_count - len(graph.inputs)
        if unlisted > (limits := current_limits()).expansion:
            raise limits.exceeded("expansion", f"{graph.source} has {unlisted:,} unused inputs")
        inputs = [graph.inputs.get(k, Port(2 * k + 2, None)) for k in range(graph.input_count)]
        self._ports = {"input": inputs, "output": graph.outputs}
        self._order = postorder(_ALL_GATES, self._gates_read_by, self._cycle)[:-1]

    @cached_property
    def inputs(self) -> Mapping[str, Var]:
        """The variable for each input, by its name and in the file's order."""
        return MappingProxyType({name: Var(name) for name in self._names("input")})

    @cached_property
    def outputs(self) -> Mapping[str, Term]:
        """The term for each output, by its name. A shared gate is a shared subterm."""
        terms = self._terms(list(self.inputs.values()))
        return MappingProxyType(dict(zip(self._names("output"), terms, strict=True)))

    def __repr__(self) -> str:
        inputs, outputs, gates = *map(len, self._ports.values()), len(self._order)
        return f"<Circuit: {inputs:,} inputs, {outputs:,} outputs, {gates:,} gates>"

    def _gates_read_by(self, gate: int) -> list[int]:
        gates = self._graph.gates
        operands = gates if gate == _ALL_GATES else gates[gate]
        return [literal & ~1 for literal in operands if literal & ~1 in gates]

    def _cycle(self, gates: list[int]) -> InputError:
        return InputError(f"{self._graph.source}: gate {gates[0]} depends on itself")

    def _names(self, kind: str, lenient: bool = False) -> list[str]:
        """Return distinct names for the inputs or outputs. One with no symbol is `i3` or `o3`.

        A name that comes twice is an error, or if `lenient`, a reason to use no symbols.
        """
        positions = [f"{kind[0]}{k}" for k in range(len(self._ports[kind]))]
        names = [port.symbol or n for port, n in zip(self._ports[kind], positions, strict=True)]
        repeated = [name for name, count in Counter(names).items() if count > 1]
        if repeated and not lenient:
            raise InputError(f"{self._graph.source} has the {kind} {repeated[0][:200]!r} twice")
        return positions if repeated else names

    def _terms(self, inputs: Sequence[Var]) -> list[Term]:
        """Return the term of each output, with these variables for the inputs in their order."""
        terms: dict[int, Term] = {0: FALSE, 1: TRUE}
        terms.update(zip([port.literal for port in self._ports["input"]], inputs, strict=True))

        def term(literal: int) -> Term:
            return terms[literal] if literal in terms else neg(terms[literal - 1])

        with phase(Phase.BUILD_FORMULA):
            for gate in self._order:
                left, right = self._graph.gates[gate]
                terms[gate] = conj(term(left), term(right))
            return [keep_alive(term(port.literal)) for port in self._ports["output"]]


CircuitLike = Circuit | Source


def read_circuit(source: Source) -> Circuit:
    """Read combinational AIGER, as text or binary.

    A port with no symbol is named by its position: `i0`, `i1`, … and `o0`, `o1`, …. Raises
    `InputError` for latches, for the further sections of AIGER 1.9, and for a name used twice.

    >>> from io import StringIO
    >>> half = read_circuit(StringIO("aag 3 2 0 1 1\\n2\\n4\\n7\\n6 2 5\\ni0 a\\ni1 b\\no0 y\\n"))
    >>> list(half.inputs), half.outputs["y"]
    (['a', 'b'], ¬(a ∧ ¬b))
    """
    circuit = _as_circuit(source)
    for kind in circuit._ports:
        circuit._names(kind)
    return circuit


def _as_circuit(given: CircuitLike) -> Circuit:
    if isinstance(given, Circuit):
        return given
    with open_input(given) as file, phase(Phase.READ_FORMULA):
        return Circuit(parse_aiger(file))


def paired(
    first: CircuitLike, second: CircuitLike, by_position: bool
) -> tuple[list[Var], dict[str, Term]]:
    """Return the common inputs of two circuits, and for each output `first's ⇔ second's`.

    Names and order are those of the first circuit.
    """
    a, b = _as_circuit(first), _as_circuit(second)
    ports = [port for c in (a, b) for some in c._ports.values() for port in some]
    by_position = by_position or not any(port.symbol for port in ports)
    match = _same_positions if by_position else _same_names
    input_places, output_places = match(a, b, "input"), match(a, b, "output")
    if not output_places:
        raise InputError(f"{a._graph.source} has no outputs, so there is nothing to compare")
    inputs = [Var(name) for name in a._names("input", by_position)]
    left, right = a._terms(inputs), b._terms([inputs[place] for place in input_places])
    partners = dict(zip(output_places, right, strict=True))
    names = a._names("output", by_position)
    return inputs, {name: equals(left[k], partners[k]) for k, name in enumerate(names)}


def _same_positions(a: Circuit, b: Circuit, kind: str) -> list[int]:
    """Return the position in a of each of b's inputs or outputs, which is its own."""
    mine, theirs = len(a._ports[kind]), len(b._ports[kind])
    if mine != theirs:
        counts = f"{a._graph.source} has {mine:,}, and {b._graph.source} has {theirs:,}"
        raise InputError(f"the circuits' {kind}s differ in number: {counts}")
    return list(range(mine))


def _same_names(a: Circuit, b: Circuit, kind: str) -> list[int]:
    """Return the position in a of each of b's inputs or outputs, found by its name."""
    for circuit in a, b:
        if unnamed := [k for k, port in enumerate(circuit._ports[kind]) if not port.symbol]:
            raise InputError(
                f"{circuit._graph.source} has no name for {kind} {unnamed[0]}: write the ports' "
                f"names with yosys's `write_aiger -symbols` or ABC's `write_aiger -s`, "
                f"{_BY_POSITION}"
            )
    mine, theirs = a._names(kind), b._names(kind)
    strays = [
        f"only {circuit._graph.source} has the {kind} {min(own)[:200]!r}"
        for circuit, own in ((a, {*mine} - {*theirs}), (b, {*theirs} - {*mine}))
        if own
    ]
    if strays:
        raise InputError(f"{', and '.join(strays)}: give the ports the same names, {_BY_POSITION}")
    places = {name: place for place, name in enumerate(mine)}
    return [places[name] for name in theirs]
