"""What the player of one block knows, in an incremental SAT solver."""

from collections.abc import Iterable

import pysat.solvers, os

from qbf.solving.game import Game

SAT = getattr(pysat.solvers, os.environ.get("SAT", "Minisat22"))
PHASE = int(os.environ.get("PHASE", 0))
MINI = int(os.environ.get("MINI", 0))


class Abstraction:
    """Conditions that a move must meet if it is to win.

    Gates of outer levels are opaque, and their values come as assumptions. Variables of inner
    levels are free, as if the opponent would help.
    """

    def __init__(self, game: Game, level: int) -> None:
        self._game = game
        self._level = level
        self._solver = SAT()
        self._variables = game.blocks[level].variables
        self._numbers: dict[int, int] = {}
        self._literals = [0]
        self._encoded: set[int] = set()
        self._harmful: set[int] = set()  # the outer literals whose truth takes options away
        for variable in self._variables:
            self._number(variable)
        self._solver.add_clause([len(self._variables), -len(self._variables)])

    def require(self, literal: int) -> None:
        """Allow only moves under which the literal can be true."""
        game, pending, seen = self._game, [literal], set()
        while pending:
            literal = pending.pop()
            if literal in seen:
                continue
            seen.add(literal)
            if game.level[literal] < self._level or abs(literal) not in game.operands:
                self.forbid([-literal])
            elif literal > 0:
                pending += game.operands[literal]
            else:
                self.forbid(game.operands[-literal])

    def forbid(self, cube: Iterable[int]) -> None:
        """Allow only moves under which the cube can be false."""
        game, encoded, number = self._game, self._encoded, self._number
        clauses = [[-a for a in cube]]
        add = self._solver.add_clause
        pending = list(clauses[0])
        add(list(map(number, pending)))
        while pending:
            literal = pending.pop()
            if literal in encoded:
                continue
            encoded.add(literal)
            if game.level[literal] < self._level:
                self._harmful.add(-literal)
            elif literal in game.operands:
                for operand in game.operands[literal]:
                    add([number(-literal), number(operand)])
                pending += game.operands[literal]
            elif -literal in game.operands:
                denials = [-a for a in game.operands[-literal]]
                add([number(-literal), *map(number, denials)])
                pending += denials

    def _number(self, literal: int) -> int:
        if literal not in self._numbers:
            number = len(self._literals)
            self._numbers[abs(literal)], self._numbers[-abs(literal)] = number, -number
            self._literals.append(abs(literal))
        return self._numbers[literal]

    def move(self) -> list[int] | None:
        """A move that is not known to lose in the present position, if there is one."""
        numbers = self._numbers
        facts = sorted(self._harmful & self._game.true, key=self._game.level.__getitem__)
        if not self._solver.solve([numbers[a] for a in facts]):
            return None
        model = self._solver.get_model()
        return [v if n > 0 else -v for v, n in zip(self._variables, model, strict=False)]

    def reason(self) -> set[int]:
        """After `move` found none: true literals of outer levels that leave no move."""
        core = self._solver.get_core() or []
        for _ in range(MINI):
            if len(core) > 1:
                self._solver.solve(core)
                core = self._solver.get_core() or []
        literals = self._literals
        return {literals[n] if n > 0 else -literals[-n] for n in core}
