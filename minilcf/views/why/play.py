"""The data with which play.js lets the reader take the loser's side."""

from collections.abc import Mapping, Sequence
from typing import Any

from derived.trusted.syntax.printer import written_name
from derived.trusted.syntax.terms import spine
from kernel import IFF, Const, Term, Var
from minilcf.views.why.game import Game
from minilcf.views.why.sharing import Sharing, in_order, operands_of

_SWITCHES = 400
PARTS = 20_000


def play_data(
    game: Game,
    verdict: bool,
    functions: Mapping[int, Term],
    indices: Sequence[int],
    shared: Sharing,
) -> dict[str, Any] | str:
    """Return the game on the parts with these indices, or else why it is too large to play by hand.

    Each node is a connective with the numbers of its operands, or "name" with a name.
    """
    if len(indices) > PARTS:
        return f"it would have {len(indices):,} {game.noun}s, and the page plays up to {PARTS:,}"
    parts = [game.part(index) for index in indices]
    variables = {v: game.formula.variable(v) for turn in game.turns for v in turn.variables}
    read = set(in_order([*functions.values(), *parts]))
    switches = [v for v, x in variables.items() if v not in functions and x in read]
    if len(switches) > _SWITCHES:
        return f"you would set {len(switches):,} variables, and the page plays up to {_SWITCHES}"
    shown = {*switches, *(v for v in functions if verdict or variables[v] in read)}
    answers = {variables[v]: term for v, term in functions.items() if v in shown}
    defined = {x: shared.definitions[x] for x in shared.used_by([*parts, *answers.values()])}
    defined |= {x: shared.short[term] for x, term in answers.items()}
    roots = [*map(variables.__getitem__, shown), *defined, *defined.values()]
    order = in_order([*roots, *(shared.short[part] for part in parts)])
    numbers = {term: number for number, term in enumerate(order)}
    return {
        "verdict": verdict,
        "noun": game.noun,
        "nodes": [_node(term, numbers) for term in numbers],
        "meanings": [(numbers[x], numbers[term]) for x, term in defined.items()],
        "names": [numbers[x] for x in shared.used_by(parts)],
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
