"""Build circuits with constant propagation and structural hashing, and copy one into another."""

from collections.abc import Iterable, Mapping

from sat_replay.circuits.gate import And, Gate, Ite


class LiteralMap(dict[int, int]):
    """A substitution of literals for literals. A literal with no entry is mapped to itself."""

    def __missing__(self, literal: int) -> int:
        return literal

    def assign(self, literal: int, image: int) -> None:
        """Map the literal to `image`, and its negation to the negation of `image`."""
        self[literal], self[-literal] = image, -image


class CircuitBuilder:
    """A growing circuit, whose gates are numbered from `first`. The first gate is the constant ⊤.

    `all`, `any` and `ite` return a literal for that function of the given literals. They add a
    gate only if no constant, operand or existing gate will do.

    >>> circuit = CircuitBuilder(10)
    >>> circuit.all([1, 2]), circuit.all([2, circuit.true, 1]), circuit.any([1, -1])
    (11, 11, 10)
    """

    def __init__(self, first: int) -> None:
        self.true = first
        self.false = -first
        self.gates: dict[int, Gate] = {first: And(())}
        self._numbers: dict[Gate, int] = {}

    def all(self, literals: Iterable[int]) -> int:
        operands = set(literals) - {self.true}
        if self.false in operands or any(-literal in operands for literal in operands):
            return self.false
        if len(operands) < 2:
            return operands.pop() if operands else self.true
        return self._gate(And(tuple(sorted(operands))))

    def any(self, literals: Iterable[int]) -> int:
        return -self.all(-literal for literal in literals)

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == self.true or then == otherwise:
            return then
        if then in (self.true, condition):
            return self.any([condition, otherwise])
        if then in (self.false, -condition):
            return self.all([-condition, otherwise])
        if otherwise in (self.true, -condition):
            return self.any([-condition, then])
        if otherwise in (self.false, condition):
            return self.all([condition, then])
        if then < 0:
            return -self._gate(Ite(condition, -then, -otherwise))
        return self._gate(Ite(condition, then, otherwise))

    def copy(self, gate: Gate, images: LiteralMap) -> int:
        """Return the literal for a gate of another circuit, with `images` for its operands."""
        operands = [images[literal] for literal in gate.operands]
        return self.ite(*operands) if isinstance(gate, Ite) else self.all(operands)

    def copy_all(self, gates: Mapping[int, Gate], true: Iterable[int] = ()) -> LiteralMap:
        """Copy another circuit, with its `true` inputs fixed. Return the copy of each literal.

        Each of the gates must come after those that it reads.

        >>> CircuitBuilder(10).copy_all({4: And((1, 2)), 5: And((-4, 3))}, true=[2, 3])[5]
        -1
        """
        images = LiteralMap()
        for literal in true:
            images.assign(literal, self.true)
        for number, gate in gates.items():
            images.assign(number, self.copy(gate, images))
        return images

    def _gate(self, gate: Gate) -> int:
        number = self._numbers.setdefault(gate, self.true + len(self.gates))
        self.gates[number] = gate
        return number
