"""The options that subcommands share. None of them can change a verdict."""

import math
from collections.abc import Callable
from typing import Any

import click

from derived.host.compiled import compiled_version
from kernel import Theorem


class _Seconds(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if math.isnan(seconds := super().convert(value, param, ctx)):
            self.fail(f"{value} is not a number of seconds.", param, ctx)
        return seconds


SECONDS = _Seconds(min=0, min_open=True)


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


strict_option = click.option("--strict", is_flag=True, help="Refuse input that gives a warning.")


save_proof_option = click.option(
    "--save-proof", metavar="OUT", help="Save the kernel's inferences, for minilcf check."
)


SHARED_OPTIONS: list[Callable[[click.Command], object]] = [
    click.option("--timeout", type=SECONDS, metavar="SECONDS", help="Give up with s UNKNOWN."),
    click.option("--stats", is_flag=True, help="Print the time of each phase and the inferences."),
    strict_option,
    limit_option,
]


def _version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        from sat_replay.proof.blocks import survey

        click.echo(f"minilcf {version('minilcf')}")
        click.echo(f"store: {'native' if Theorem.__module__ == 'kernel.native' else 'plain'}")
        click.echo(
            f"hot loops: {'plain Python' if compiled_version(survey) is survey else 'compiled'}"
        )
        context.exit()


version_option = click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_version,
    help="Show the version and exit.",
)
