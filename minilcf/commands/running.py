"""What every subcommand does around its work: limits, warnings and exit codes. This is trusted."""

import functools
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import click

from derived.host.limits import limits, time_limit
from derived.host.progress import listening
from derived.host.scratch import is_disk_full
from derived.trusted.errors import (
    CertificateError,
    InputError,
    InputWarning,
    InternalError,
    LimitError,
)
from kernel import MinilcfError
from minilcf.commands.options import SHARED_OPTIONS
from minilcf.commands.request import Request


def comment(text: str) -> None:
    """Write `c` lines on standard output."""
    for line in text.splitlines():
        click.echo(f"c {line}")


@contextmanager
def warnings_shown(strict: bool) -> Iterator[None]:
    """Print the block's warnings on standard error. If `strict`, raise each InputWarning."""
    with warnings.catch_warnings(action="error" if strict else "always", category=InputWarning):
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        yield


def subcommand(work: Callable[..., None], metavar: str = "FORMULA") -> click.Command:
    """Make a command that takes a file first, and hands it to `work` as a `Request`."""

    @click.command()
    @click.argument("formula", metavar=metavar)
    @functools.wraps(work)
    def run(
        formula: str,
        timeout: float | None,
        stats: bool,
        strict: bool,
        limit: dict[str, int],
        **rest: Any,
    ) -> None:
        statistics, request = None, Request(formula)
        try:
            with (
                warnings_shown(strict),
                limits(**limit),
                _progress_shown(),
                _measured(stats) as statistics,
                time_limit(timeout),
            ):
                work(request, **rest)
            sys.exit(0)  # before millions of terms are freed one by one
        except click.ClickException:
            raise
        except Exception as error:
            code = explain_failure(error)
            if code != 2:
                click.echo("s NOT VERIFIED" if code == 1 else "s UNKNOWN")
            sys.exit(code)  # inside the handler, so that nothing is freed first
        finally:
            comment(str(statistics) if statistics else "")

    for option in SHARED_OPTIONS:
        option(run)
    return run


def _progress_shown() -> AbstractContextManager[None]:
    if not sys.stderr.isatty():
        return nullcontext()
    from minilcf.commands.progress_bar import ProgressBar

    return listening(ProgressBar())


def _measured(wanted: bool) -> AbstractContextManager[object]:
    if not wanted:
        return nullcontext()
    from derived.host.timing import measuring

    return measuring()


@contextmanager
def failure_reported() -> Iterator[None]:
    """Turn one of minilcf's errors in the block into its message and its exit code."""
    try:
        yield
    except (MinilcfError, InputWarning) as error:
        sys.exit(explain_failure(error))


def explain_failure(error: Exception) -> int:
    """Print what went wrong, and return the exit code. Only a wrong certificate gives 1."""
    if isinstance(error, MemoryError):
        error.__traceback__ = None
        error = LimitError("out of memory")
    elif isinstance(error, OSError) and is_disk_full(error):
        error = LimitError(f"the disk is full: {error.strerror}")
    elif not isinstance(error, InputError | InputWarning | CertificateError | LimitError):
        error = InternalError(f"{type(error).__name__}: {error}")
    complain(f"{error} (refused by --strict)" if isinstance(error, InputWarning) else str(error))
    if isinstance(error, LimitError):
        return 3
    return 1 if isinstance(error, CertificateError) else 2


def complain(message: str) -> None:
    """Print a message on standard error, escaped so that a file cannot steer the terminal."""
    safe = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message)
    click.echo(f"minilcf: {safe}", err=True)
