"""The built-in solver: clausal abstraction, lifted from clauses to the gates of a circuit."""

from collections import defaultdict

import attrs

from qbf.formula import Formula
from qbf.solving.abstraction import Abstraction
from qbf.solving.decision_list import Win, decision_list
from qbf.solving.definitions import find_definitions
from qbf.solving.game import Game
from qbf.solving.projection import justify, substitute
from qbf.strategy import Strategy


@attrs.frozen(kw_only=True)
class Style:
    """How to search. No one style is best on all formulas."""

    one_sided: bool = True
    copy_gates: bool = True
    lookahead: int = 1000
    share: int = 0


def solve(formula: Formula, style: Style = Style()) -> Strategy:  # noqa: B008
    """Skolem functions if the formula is true, and Herbrand functions if it is false."""
    game = Game(formula, find_definitions(formula, one_sided=style.one_sided))
    search = Search(game, style)
    verdict = search.run()
    return strategy(formula, game, verdict, search.wins[verdict])


def strategy(formula, game, verdict, wins):
    by_level = defaultdict(list)
    for win in wins:
        by_level[win.level].append(win)
    witnesses = {v: game.meaning[v] for v in formula.level if verdict and game.meaning[v] != v}
    for wins in by_level.values():
        witnesses |= decision_list(game.circuit, wins)
    return game.circuit.strategy(verdict, witnesses)


class Search:
    def __init__(self, game: Game, style: Style) -> None:
        self.game = game
        self.style = style
        self.wins: dict[bool, list[Win]] = {True: [], False: []}
        self.players: list[Abstraction] = []
        self.moves: dict[int, list[int]] = {}

    def run(self) -> bool:
        level = 0
        while True:
            winner, cube = self._play_from(level)
            cube = self._generalise(winner, cube)
            if not cube:
                return winner
            level = max(map(self.game.level.__getitem__, cube))
            for outer in range(level, max(-1, level - 2 * self.style.share - 1), -2):
                self.players[outer].forbid(cube)

    def _play_from(self, start: int) -> tuple[bool, set[int]]:
        game = self.game
        for level in range(start, len(game.blocks)):
            if level == len(self.players):
                self.players.append(self._player(level))
            if (move := self.players[level].move()) is None:
                return game.blocks[level].universal, self.players[level].reason()
            self.moves[level] = move
            game.play(level, move)
        winner = game.goal in game.true
        return winner, {game.goal if winner else -game.goal}

    def _player(self, level: int) -> Abstraction:
        game = self.game
        player, goal = Abstraction(game, level), game.goal
        horizon = level + self.style.lookahead
        if game.blocks[level].universal:
            goal = -goal
        while game.level[goal] > horizon and goal in game.splits:
            goal = game.splits[goal].outer
        if 0 <= game.level[goal] <= horizon:
            player.require(goal)
        return player

    def _generalise(self, winner: bool, cube: set[int]) -> set[int]:
        game = self.game
        project = substitute if self.style.copy_gates else justify
        cube.discard(game.circuit.true)
        while cube:
            level = max(map(game.level.__getitem__, cube))
            if game.blocks[level].universal == winner:
                break
            cube = project(game, cube, level)
            self.wins[winner].append(Win(level, tuple(cube), self.moves[level]))
        return cube
