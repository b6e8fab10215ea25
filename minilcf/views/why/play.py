"""The data with which play.js lets the reader take the loser's side."""

from collections.abc import Mapping, Sequence
from typing import Any

from derived.trusted.syntax.printer import written_name
from derived.trusted.syntax.terms import spine
from kernel import IFF, Const, Term, Var
from minilcf.views.why.game import Game
from minilcf.views.why.sharing import Sharing, in_order, operands_of

_SWITCHES = 400
_PARTS = 20_000


def play_data(
    game: Game, verdict: bool, functions: Mapping[int, Term], indices: Sequence[int]
) -> dict[str, Any] | None:
    """Return the game on the parts with these indices, or None if it is too large to play by hand.

    Each node is a connective with the numbers of its operands, or "name" with a name.
    """
    parts = [game.part(index) for index in indices[:_PARTS]]
    shared = Sharing(parts, game.formula.fresh)
    roots = [*functions.values(), *(shared.short[part] for part in parts)]
    variables = {v: game.formula.variable(v) for turn in game.turns for v in turn.variables}
    read = set(in_order([*functions.values(), *parts]))
    switches = [v for v, x in variables.items() if v not in functions and x in read]
    if len(switches) > _SWITCHES or len(indices) > _PARTS:
        return None
    shown = {*switches, *(v for v in functions if verdict or variables[v] in read)}
    order = in_order([*map(variables.__getitem__, shown), *roots, *shared.definitions.values()])
    numbers = {
        term: number for number, term in enumerate(dict.fromkeys([*order, *shared.definitions]))
    }
    defined = {variables[v]: term for v, term in functions.items() if v in shown}
    return {
        "verdict": verdict,
        "noun": game.noun,
        "nodes": [_node(term, numbers) for term in numbers],
        "meanings": [(numbers[x], numbers[t]) for x, t in (defined | shared.definitions).items()],
        "names": [numbers[x] for x in shared.definitions],
        "turns": [
            (turn.universal, some)
            for turn in game.turns
            if (some := [numbers[variables[v]] for v in turn.variables if v in shown])
        ],
        "parts": [
            (game.label(index), numbers[shared.short[part]])
            for index, part in zip(indices, parts, strict=True)
        ],
    }


def _node(term: Term, numbers: Mapping[Term, int]) -> list[str | int]:
    head = spine(term)[0]
    if isinstance(head, Var):
        return ["name", written_name(head.name)]
    symbol = head.name if isinstance(head, Const) and head is not IFF else "⇔"
    return [symbol, *(numbers[operand] for operand in operands_of(term))]
