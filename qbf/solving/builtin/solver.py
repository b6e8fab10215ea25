"""The built-in solver: clausal abstraction, lifted from clauses to the gates of a circuit.

The method is that of CAQE [RT15].
Each block has a SAT solver that picks a move, outermost first. When one finds no move, its player
has lost, and the unsatisfiable core is a cube that says why. The winner's last move is taken out of
that cube, and the loser's previous block learns to avoid what is left. When nothing is left, the
game is decided, and the winner's cubes and moves are a strategy.
"""

from collections import defaultdict

import attrs
from pysat.solvers import Cadical153, Minisat22

from derived.host.limits import check_time
from qbf.certificates.strategy import Strategy
from qbf.solving.builtin.abstraction import Abstraction
from qbf.solving.builtin.decision_list import Win, strategy_from
from qbf.solving.builtin.game import Game
from qbf.solving.builtin.imitation import Imitation
from qbf.solving.builtin.projection import compose, substitute
from qbf.solving.definitions.recovery import find_definitions
from sat_replay.trusted.formula import Formula

# The numbers of blocks that suit MiniSat. One block is one hard call, and many exhaust memory.
_FOR_MINISAT = range(2, 200)


@attrs.frozen(kw_only=True)
class Style:
    """The settings of a search. No one style is best on all formulas."""

    plaisted_greenbaum: bool = True
    """Whether to recover gates from which the formula has only one direction of the definition."""
    lookahead: int = 30_000
    """How many gates of inner levels all the abstractions together may start with."""
    expand: bool = False
    """Whether the outermost block is guided by `Abstraction.anticipate`."""
    cadical: bool = False
    """Whether the SAT solver is CaDiCaL, or MiniSat, whose calls cost less."""


def solve(formula: Formula, style: Style) -> Strategy:
    """Return Skolem functions if the formula is true, and Herbrand functions if it is false.

    >>> from sat_replay.trusted.formula import Block
    >>> solve(Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]]), Style())
    <Strategy: 1 Herbrand functions, 0 gates>
    """
    game = Game(formula, find_definitions(formula, plaisted_greenbaum=style.plaisted_greenbaum))
    search = _Search(game, style)
    verdict = search.run()
    return strategy_from(game, verdict, search.wins)


class _Search:
    """One run of the solver. A winner is named by the verdict: True is the existential player."""

    def __init__(self, game: Game, style: Style) -> None:
        self.game = game
        self.style = style
        self.wins: defaultdict[int, list[Win]] = defaultdict(list)
        """By level, in the order in which they were found."""
        self._abstractions: list[Abstraction] = []
        self._imitations = [Imitation(game, level) for level in range(len(game.blocks))]

    def run(self) -> bool:
        """Play until one player has won whatever the other does, and return the verdict."""
        game, level = self.game, 0
        while True:
            check_time()
            winner, cube = self._play_from(level)
            while (level := game.innermost(cube)) >= 0 and game.blocks[level].universal != winner:
                cube = self._record_win(level, cube)
            if level < 0:
                return winner
            self._abstractions[level].forbid(cube)
            if level == 0 and self.style.expand and len(game.blocks) > 2 and game.moves[1]:
                self._abstractions[0].anticipate(self._goal(0), game.moves[1])

    def _play_from(self, start: int) -> tuple[bool, set[int]]:
        """Play from level `start` on. Return the winner, and a true cube under which they win."""
        game = self.game
        for level in range(start, len(game.blocks)):
            if level == len(self._abstractions):
                self._abstractions.append(self._abstraction(level))
            if (move := self._abstractions[level].move()) is None:
                return game.blocks[level].universal, self._abstractions[level].reason()
            game.play(level, move)
        winner = game.goal in game.true
        return winner, {game.goal if winner else -game.goal}

    def _abstraction(self, level: int) -> Abstraction:
        """Return a block's first abstraction: its player's goal, as far as the horizon."""
        game, horizon = self.game, self._horizon(level)
        cadical = self.style.cadical or len(game.blocks) not in _FOR_MINISAT
        abstraction = Abstraction(game, level, Cadical153() if cadical else Minisat22())
        goal = self._goal(level)
        while game.level[goal] > horizon and goal in game.splits:
            goal = game.splits[goal].outer
        if 0 <= game.level[goal] <= horizon:
            abstraction.require(goal)
        return abstraction

    def _goal(self, level: int) -> int:
        return -self.game.goal if self.game.blocks[level].universal else self.game.goal

    def _horizon(self, level: int) -> int:
        """Return the innermost level that a block starts with. With no bound, n blocks cost n²."""
        gates = self.game.gates
        if level == 0 and self.style.lookahead:
            return len(gates)
        allowance = self.style.lookahead // len(gates)
        while level + 1 < len(gates) and (allowance := allowance - len(gates[level + 1]) - 1) >= 0:
            level += 1
        return level

    def _record_win(self, level: int, cube: set[int]) -> set[int]:
        """Note that the move at `level` wins, and return the cube of outer levels where it does."""
        game = self.game
        true = game.circuit.true
        move = [true if literal > 0 else -true for literal in game.moves[level]]
        if guesses := self._imitations[level].observe():
            values = dict(zip(game.blocks[level].variables, move, strict=True)) | guesses
            cube, move = compose(game, cube, level, values), list(values.values())
        else:
            cube = substitute(game, cube, level)
        self.wins[level].append(Win(tuple(cube), move))
        return cube
