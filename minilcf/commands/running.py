"""What every subcommand does around its work: limits, progress, `s` lines and exit codes."""

import functools
import math
import sys
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import click

from derived.bounds import lift_time_limit, limits, time_limit
from derived.errors import CertificateError, InputWarning, LimitError
from derived.progress import listening
from derived.timing import Statistics, measuring
from derived.verdict import verdict
from kernel import MinilcfError, RuleError, Term, Theorem


class _Seconds(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if math.isnan(seconds := super().convert(value, param, ctx)):
            self.fail(f"{value} is not a number of seconds.", param, ctx)
        return seconds


SECONDS = _Seconds(min=0, min_open=True)


def comment(text: str) -> None:
    """Write `c` lines on standard output."""
    for line in text.splitlines():
        click.echo(f"c {line}")


def report(term: Term, theorem: Theorem) -> bool:
    """Print the `s` line, from a theorem that is compared here with the user's formula."""
    true = verdict(term, theorem)
    lift_time_limit()  # or an `s UNKNOWN` could follow the verdict
    click.echo(f"s VERIFIED {'TRUE' if true else 'FALSE'}")
    return true


def _parse_limits(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, int]:
    try:
        return {name: int(value) for name, _, value in (text.partition("=") for text in given)}
    except ValueError:
        raise click.BadParameter("write NAME=N, with a whole number N") from None


limit_option = click.option(
    "--limit",
    multiple=True,
    metavar="NAME=N",
    callback=_parse_limits,
    help="Change a limit on size. The message of a refusal names it.",
)


def running(work: Callable[..., None]) -> Callable[..., None]:
    """Give a subcommand `--timeout`, `--stats` and `--limit`, and turn its errors into exits."""

    @click.option("--timeout", type=SECONDS, metavar="SECONDS", help="Give up with s UNKNOWN.")
    @click.option("--stats", is_flag=True, help="Print the time of each phase and the inferences.")
    @limit_option
    @functools.wraps(work)
    def run(timeout: float | None, stats: bool, limit: dict[str, int], **arguments: Any) -> None:
        statistics, code = None, 0
        try:
            with ExitStack() as stack:
                stack.enter_context(warnings.catch_warnings(action="always", category=InputWarning))
                warnings.showwarning = show_warning
                stack.enter_context(limits(**limit))
                if sys.stderr.isatty():
                    from minilcf.commands.progress_bar import ProgressBar

                    stack.enter_context(listening(ProgressBar()))
                if stats:
                    statistics = stack.enter_context(measuring())
                stack.enter_context(time_limit(timeout))
                work(**arguments)
        except (MinilcfError, MemoryError) as error:
            code = _fail(error)
            _finish(statistics, code)  # inside the handler, so that nothing is freed first
        _finish(statistics, code)

    return run


def _fail(error: MinilcfError | MemoryError) -> int:
    if isinstance(error, MemoryError):
        error.__traceback__ = None
    complain(str(error) or "out of memory")
    if isinstance(error, LimitError | MemoryError):
        click.echo("s UNKNOWN")
        return 3
    if isinstance(error, CertificateError | RuleError):
        click.echo("s NOT VERIFIED")
        return 1
    return 2


def _finish(statistics: Statistics | None, code: int) -> None:
    if statistics is not None:
        for name, seconds in statistics.seconds.items():
            comment(f"{name:<28}{seconds:>12.2f} s")
        comment(f"{'total':<28}{sum(statistics.seconds.values()):>12.2f} s")
        for name, count in statistics.inferences.most_common():
            comment(f"{name:<28}{count:>12,}")
        comment(f"{'inferences':<28}{statistics.inferences.total():>12,}")
        comment(f"{'lemmas given to CUT':<28}{statistics.cuts:>12,}")
    sys.exit(code)


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    complain(f"warning: {message}")


def complain(message: str) -> None:
    """One line on standard error. A name from a file cannot steer the terminal."""
    safe = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message)
    click.echo(f"minilcf: {safe}", err=True)
