"""Write variables and clauses in messages: by the user's names if any, or else by number."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_names: ContextVar[Mapping[int, str]] = ContextVar("names")


@contextmanager
def naming(names: Mapping[int, str]) -> Iterator[None]:
    """Use these names in the block. Work on another numbering must switch them off."""
    token = _names.set(names)
    try:
        yield
    finally:
        _names.reset(token)


def named(literal: int) -> str:
    """Return the text for a variable or a literal. A name that is no identifier is quoted."""
    if (name := _names.get({}).get(abs(literal))) is None:
        return str(literal)
    name = name if name.rstrip("'").isidentifier() else repr(name)
    return name if literal > 0 else f"-{name}"


def clause_text(literals: Sequence[int]) -> str:
    """Return the text for a clause, cut short if it is long.

    >>> with naming({2: "rain"}):
    ...     clause_text([1, -2])
    '(1 -rain)'
    """
    return f"({' '.join(map(named, literals[:20]))}{' …' if len(literals) > 20 else ''})"
