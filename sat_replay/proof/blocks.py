"""Passes over one block of packed steps. This module has a compiled twin."""

from array import array
from typing import Any

LEMMA, CHAIN, DELETION, INPUT = range(4)


def survey(block: Any) -> tuple[int, int | None, bool]:
    """How many steps a `Packed` shows, the last one's id, and whether a lemma has a witness."""
    start = count = 0
    last, has_witnesses = -1, False
    while start < len(block):
        kind, n, m = block[start], block[start + 2], block[start + 3]
        if kind == LEMMA or kind == CHAIN:  # noqa: SIM109 (it compiles to two comparisons)
            count, last = count + 1, start
        elif kind == DELETION and m == 0:
            count += 1
        if kind == LEMMA:
            for k in range(start + 5, start + 4 + n):
                if block[k] == block[start + 4]:
                    has_witnesses = True
        start += 4 + n + m
    return count, None if last < 0 else block[last + 1], has_witnesses


def trim(block: Any, needed: set[int]) -> Any:
    """The steps whose ids are `needed`, each followed by the deletion of what it last uses.

    Blocks must come last first. `needed` loses the ids that are found, and gains their hints.
    """
    starts = []
    known = array("q", [-1]) * 16384  # a cache of positive ids that are in `needed`
    start = longest = 0
    while start < len(block):
        longest = max(longest, block[start + 3])
        if block[start] == LEMMA or block[start] == CHAIN:
            starts.append(start)
        start += 4 + block[start + 2] + block[start + 3]
    hints, result = array("q", [0]) * longest, array("q", [0]) * (2 * len(block))
    out, free = result, len(result)  # it is filled from its end
    for start in reversed(starts):
        if block[start + 1] not in needed:
            continue
        needed.remove(block[start + 1])
        known[block[start + 1] & 16383] = -1
        n, m = block[start + 2], block[start + 3]
        first = start + 4 + n
        # Only the clauses that are used later have to survive a RAT step.
        count, keep = 0, True
        for k in range(first, first + m):
            if block[k] < 0 and block[start] == LEMMA:
                keep = -block[k] in needed
            if keep:
                hints[count] = block[k]
                count += 1
        spent = 0
        for k in range(count):
            hint = hints[k]
            if known[hint & 16383] != hint if hint > 0 else block[start] == CHAIN:
                known[hint & 16383] = hint
                if hint not in needed:
                    needed.add(hint)
                    if hint != block[start + 1]:  # or else the step takes that clause's place
                        spent += 1
                        out[free - spent] = hint
        if spent:
            free -= spent + 4
            out[free], out[free + 3] = DELETION, spent
        free -= 4 + n + count
        for k in range(4 + n):
            out[free + k] = block[start + k]
        out[free + 3] = count
        for k in range(count):
            out[free + 4 + n + k] = hints[k]
    return result[free:]
