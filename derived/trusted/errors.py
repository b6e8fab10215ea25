"""The errors of everything above the kernel, with the exit codes of the command."""

from typing import Self

from kernel import MinilcfError


class InputError(MinilcfError):
    """A file, text or value cannot be read as what it should be. Exit code 2."""

    @classmethod
    def at(cls, name: str, line: int, cause: str) -> "InputError":
        """Return the error for a line of a file."""
        return cls(f"{name}, line {line}: {cause}")


class CertificateError(MinilcfError):
    """A certificate can be read, but does not prove the formula. Exit code 1."""

    step: int | None = None
    """The id of the step at fault, if one is."""
    values: tuple[int, ...] | None = None
    """The literals that are true where a model or a strategy fails, if one does."""

    def at(self, step: int | None = None, values: tuple[int, ...] | None = None) -> Self:
        """Record where the certificate fails, and return this error."""
        self.step, self.values = step, values
        return self


class LimitError(MinilcfError):
    """The work stopped at a time limit or another stated limit. Exit code 3."""


class SolverError(LimitError):
    """A solver crashed or gave no usable answer, so the question stays open. Exit code 3."""


class DiskFullError(LimitError):
    """There is no room for a temporary file, which says nothing of the input. Exit code 3."""


class InternalError(LimitError):
    """minilcf itself failed, so the question stays open. Exit code 3."""

    def __str__(self) -> str:
        return f"{super().__str__()} (this is a fault of minilcf, not of its input)"


class TacticError(MinilcfError):
    """A tactic is invalid: its justification does not prove the goal. ORELSE does not catch it."""


class InputWarning(UserWarning):
    """A file was read, but may not say what its author meant."""


class InternalWarning(RuntimeWarning):
    """A part of minilcf failed, but the work did not depend on it."""
