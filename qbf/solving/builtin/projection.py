"""Eliminate the winner's move from a cube that describes a won position.

`compose` and `substitute` take a cube that is true now, and whose innermost level is `level`. They
return a true cube of outer levels, under which the move at `level` makes the first cube true.
"""

from collections.abc import Mapping

from derived.ordering import needed_by
from qbf.solving.builtin.game import Game


def compose(game: Game, cube: set[int], level: int, move: Mapping[int, int]) -> set[int]:
    """Return the weakest outer cube, for a move of constants and outer literals."""
    gates = game.gates[level]
    needed = needed_by(cube, reversed(gates))
    image = {sign * v: sign * value for v, value in move.items() for sign in (1, -1)}
    for gate, operands in gates:
        if gate in needed:
            copy = game.conjunction([image.get(a, a) for a in operands])
            image[gate], image[-gate] = copy, -copy
    return {image.get(a, a) for a in cube} - {game.circuit.true}


def substitute(game: Game, cube: set[int], level: int) -> set[int]:
    """Do as `compose` for the move that was played, but skip the gates that the move settles."""
    splits, holds = game.splits, game.true.issuperset
    result, denied = _flatten(game, cube, level)
    image: dict[int, int] = {}
    pending, inner = list(denied), set()
    false = game.circuit.false
    while pending:
        gate = pending.pop()
        if gate in image:
            continue
        outer, local, mixed = splits[gate]
        if not holds(local):
            outer = false
        elif mixed:
            inner.add(gate)
            pending += map(abs, mixed)
        image[gate], image[-gate] = outer, -outer
    for gate in sorted(inner):
        operands = [image[gate], *map(image.__getitem__, splits[gate].mixed)]
        copy = false if false in operands else game.conjunction(operands)
        image[gate], image[-gate] = copy, -copy
    result.update(image[-gate] for gate in denied)
    result.discard(game.circuit.true)
    return result


def _flatten(game: Game, cube: set[int], level: int) -> tuple[set[int], list[int]]:
    """Open the cube's conjunctions at `level`. Return outer literals, and negated split gates."""
    splits = game.splits
    result = {a for a in cube if game.level[a] < level}
    pending = [a for a in cube - result if abs(a) in splits]
    seen, denied = set(pending), []
    while pending:
        literal = pending.pop()
        if literal < 0:
            denied.append(-literal)
            continue
        outer, _, mixed = splits[literal]
        result.add(outer)
        pending += [a for a in mixed if a not in seen]
        seen.update(mixed)
    return result, denied
