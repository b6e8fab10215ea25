"""A CEGAR abstraction of the formula for one block, in an incremental SAT solver, as in CAQE."""

from collections.abc import Iterable, Sequence
from itertools import chain, repeat

from pysat.solvers import Cadical153, Minisat22

from qbf.solving.builtin.game import Game

_MOST_VARIABLES = 150_000  # past this, a block anticipates no further replies


class Abstraction:
    """A SAT solver with the conditions that a block's move must meet if it is to win.

    Gates of outer levels are opaque, and their values come as assumptions. Variables of inner
    levels are free, as if the opponent would help.
    """

    def __init__(self, game: Game, level: int, solver: Minisat22 | Cadical153) -> None:
        self._game = game
        self._level = level
        self._solver = solver
        self._variables = game.blocks[level].variables
        self._numbers: dict[int, int] = {}
        self._atoms = [0]
        self._encoded: set[int] = set()
        self._harmful: set[int] = set()  # the outer literals that rule out moves if they are true
        self._assumptions: list[int] = []
        self._replies: set[tuple[int, ...]] = set()
        self._hints: (
            list[int] | None
        ) = []  # assumptions from `anticipate`, or None once unsatisfiable
        for variable in self._variables:
            self._number(variable)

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
        add = self._solver.add_clause
        pending = [-a for a in cube]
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

    def anticipate(self, goal: int, reply: Sequence[int]) -> None:
        """Prefer moves under which the goal can be true after this reply of the next block.

        The goal gets its own copy of all inner variables, as in expansion-based solvers. A loss
        found that way gives no strategy, so this only guides `move`, and `reason` ignores it.
        """
        if self._hints is None or len(self._atoms) > _MOST_VARIABLES:
            return
        if (key := tuple(reply)) in self._replies:
            return
        self._replies.add(key)
        level = self._game.level
        self._numbers = {a: n for a, n in self._numbers.items() if level[a] <= self._level}
        self._encoded.intersection_update(self._numbers)
        self.require(goal)
        self._hints += [self._numbers[a] for a in reply if a in self._numbers]

    def _number(self, literal: int) -> int:
        """Return the SAT solver's literal for one of the game's circuit."""
        if literal not in self._numbers:
            number = len(self._atoms)
            self._numbers[abs(literal)], self._numbers[-abs(literal)] = number, -number
            self._atoms.append(abs(literal))
        return self._numbers[literal]

    def move(self) -> list[int] | None:
        """Return a move that is not known to lose in the present position, or None."""
        facts = sorted(self._harmful & self._game.true, key=self._game.level.__getitem__)
        self._assumptions = list(map(self._numbers.__getitem__, facts))
        if self._hints and not self._solver.solve(self._assumptions + self._hints):
            self._hints = None
        if not self._hints and not self._solver.solve(self._assumptions):
            return None
        # The block's variables were numbered first. The model may lack those in no clause.
        values = chain(self._solver.get_model() or (), repeat(0))
        return [v if n > 0 else -v for v, n in zip(self._variables, values, strict=False)]

    def reason(self) -> set[int]:
        """After `move` has found none, return true outer literals that rule out every move."""
        core = set(self._solver.get_core() or ())
        if len(core) > 1:  # asked again in the opposite order, the solver often needs fewer
            self._solver.solve([n for n in reversed(self._assumptions) if n in core])
            core = set(self._solver.get_core() or ())
        return {self._atoms[n] if n > 0 else -self._atoms[-n] for n in core}
