"""The first release's course imports `parse` from here, and students keep copies of it."""

from derived.trusted.syntax.parser import parse

__all__ = ["parse"]
