"""An alias of `parse`, which copies of the first release's course import from here."""

from derived.trusted.syntax.parser import parse

__all__ = ["parse"]
