"""The record for an AIGER file, as it was written."""

from collections.abc import Mapping
from typing import ClassVar

import attrs

from derived.advice.arguments import checked
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import Gate
from sat_replay.trusted.formula import Formula


@checked
@attrs.frozen(repr=False)
class Aiger:
    """An and-inverter graph that holds Skolem or Herbrand functions.

    The literal 2n is its variable n and 2n + 1 the negation. 0 is false and 1 is true. The symbol
    of an input or an output names a variable of the formula. With no symbol, the circuit's
    variable n is the formula's variable n.
    """

    verdict: ClassVar[None] = None
    """Unknown without the formula: it is True if the outputs are existentials. See `strategy`."""
    inputs: tuple[tuple[int, str | None], ...]
    """The literal and the symbol of each input."""
    outputs: tuple[tuple[int, str | None], ...]
    """The literal and the symbol of each output."""
    gates: Mapping[int, tuple[int, int]]
    """The two operands of each conjunction, by its literal."""
    source: str = attrs.field(default="the circuit", eq=False, kw_only=True)
    """The file's name, for messages."""
    binary: bool = attrs.field(default=False, eq=False, kw_only=True)
    """Whether the file is `aig` and not `aag`."""
    marked: bool = attrs.field(default=False, eq=False, kw_only=True)
    """Whether a comment says that minilcf wrote it, in the numbers that `write_qdimacs` gives."""
    ports: bool = attrs.field(default=False, eq=False, kw_only=True)
    """Whether a comment says that minilcf wrote it with `ports`, in the user's names."""

    @checked
    def strategy(self, formula: Formula, tseitin: Mapping[int, Gate] | None = None) -> Strategy:
        """Return the circuit as Skolem or Herbrand functions for the formula.

        If the formula is a Tseitin encoding, `tseitin` has the definitions of its gate variables.
        """
        from qbf.strategies.from_aiger import strategy_from_aiger

        return strategy_from_aiger(self, formula, tseitin)

    def __repr__(self) -> str:
        return (
            f"<Aiger: {len(self.inputs):,} inputs, {len(self.outputs):,} outputs, "
            f"{len(self.gates):,} gates>"
        )
