"""Generalise winning moves, by noticing that a variable keeps copying an outer variable or gate.

Moves that are constants take 2ⁿ wins to say "repeat these n bits". One move that names the bits
says it at once. The names are guessed from the last few plays, among the literals that the
circuit has already. This is a small case of Janota, "Towards Generalization in QBF Solving via
Machine Learning" (AAAI 2018).
"""

from collections.abc import Sequence

from qbf.solving.builtin.game import Game

SAMPLE = 32
"""The number of plays that a guess is made from."""
_AFFORDABLE = 4000  # with more outer literals than this, guesses are made less often


class Imitation:
    """Guesses at the functions behind the winning moves of one level."""

    def __init__(self, game: Game, level: int) -> None:
        self._game = game
        self._level = level
        self._plays: list[Sequence[Sequence[int]]] = []
        self._guesses: dict[int, int] = {}
        self._pause = 0  # the plays to let pass before the next sample

    def observe(self) -> dict[int, int]:
        """Record the present play as won. Once a sample is full, guess what variables copy.

        Return an outer literal for each such variable, which it equals at least in this position.
        """
        if self._pause:
            self._pause -= 1
            return {}
        self._plays.append(self._game.moves[: self._level + 1])
        if len(self._plays) < SAMPLE:
            return {}
        always = (1 << SAMPLE) - 1
        history = self._histories(always)
        self._pause = SAMPLE * (len(history) // _AFFORDABLE)
        # Unless there is a pause, one play stays, so that no change falls between two samples.
        self._plays = [] if self._pause else self._plays[-1:]
        known = self._guesses
        own = {v: history.pop(v) for v in self._game.blocks[self._level].variables}
        literal_with = {bits: a for a, bits in reversed(history.items()) if bits not in (0, always)}
        self._guesses = {v: a for v, a in known.items() if history[a] == own[v]}
        for variable, bits in own.items():
            if bits in literal_with:
                self._guesses.setdefault(variable, literal_with[bits])
        return self._guesses

    def _histories(self, always: int) -> dict[int, int]:
        """Return for each outer literal and own variable a bit mask of the plays it was true in."""
        history: dict[int, int] = {}
        for level, moves in enumerate(zip(*self._plays, strict=True)):
            for column in zip(*moves, strict=True):
                variable = abs(column[0])
                if column.count(column[0]) == len(column):  # as most are
                    history[variable] = always if column[0] > 0 else 0
                else:
                    history[variable] = sum(1 << k for k, a in enumerate(column) if a > 0)
                if level < self._level:
                    history[-variable] = always ^ history[variable]
        for gates in self._game.gates[: self._level]:
            for gate, operands in gates:
                bits = always
                for operand in operands:
                    bits &= history[operand]
                history[gate], history[-gate] = bits, always ^ bits
        return history
