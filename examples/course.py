"""Marks the exercises of the course. An answer that is still `...` is not counted as wrong."""

from collections.abc import Callable
from typing import Any

from minilcf import MinilcfError, Theorem, alpha_equal, parse


def expect(answer: Any, wanted: str | Callable[[Any], bool], hint: str = "") -> None:
    """Say whether `answer` is right.

    `wanted` is a sequent such as "p, p ⇒ q ⊢ q", or a test for the answer to pass. An answer given
    as `lambda: …` is worked out here, so that its error is shown in one line.
    """
    try:
        if callable(answer):
            answer = answer()
        if answer is ...:
            print("… not answered yet")
        elif _proves(answer, wanted) if isinstance(wanted, str) else wanted(answer):
            print(f"✓ {answer!r}"[:200])
        else:
            print(f"✗ {answer!r} is not it. {hint or f'Wanted: {wanted}'}")
    except MinilcfError as error:
        print(f"✗ {error}")


def _proves(answer: object, sequent: str) -> bool:
    left, _, right = sequent.partition("⊢")
    allowed = [parse(text) for text in left.split(",") if text.strip()]
    return (
        isinstance(answer, Theorem)
        and alpha_equal(answer.conclusion, parse(right))
        and all(any(alpha_equal(h, other) for other in allowed) for h in answer.hypotheses)
    )
