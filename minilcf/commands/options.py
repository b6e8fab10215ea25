"""The options that subcommands share. None of them can change a verdict."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from kernel import Theorem, load_compiled


class _Seconds(click.FloatRange):
    """A range of floats that also refuses "nan", which passes every test of a bound."""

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


ports_option = click.option(
    "--ports", is_flag=True, help="Give the circuit just the formula's variables, by name."
)


SHARED_OPTIONS: list[Callable[[click.Command], object]] = [
    click.option("--timeout", type=SECONDS, metavar="SECONDS", help="Give up with s UNKNOWN."),
    click.option("--stats", is_flag=True, help="Print the time of each phase and the inferences."),
    strict_option,
    limit_option,
]


def _state_of_hot_loops() -> str:
    """Say how many of the modules that have a `.pxd` file run as compiled code."""
    root = Path(__file__).parents[2]
    modules = [
        ".".join(path.relative_to(root).with_suffix("").parts)
        for package in ("derived", "sat_replay", "qbf")
        for path in sorted((root / package).rglob("*.pxd"))
    ]
    plain = [name for name in modules if load_compiled(f"{name}_compiled") is None]
    if plain == modules:
        return "plain Python"
    if plain:
        return f"{len(modules) - len(plain)} of {len(modules)} compiled, not {', '.join(plain)}"
    return "compiled"


def _print_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        click.echo(f"minilcf {version('minilcf')}")
        click.echo(f"store: {'native' if Theorem.__module__ == 'kernel.native' else 'plain'}")
        click.echo(f"hot loops: {_state_of_hot_loops()}")
        context.exit()


version_option = click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and exit.",
)

cubes_option = click.option(
    "--cubes",
    metavar="FILE",
    help="For a CNF: the cubes, as `a` lines or iCNF. CERTIFICATE is then a folder with a proof "
    "for each, whose name has the cube's number, from 1.",
)


preprocessing_option = click.option(
    "--preprocessing",
    metavar="PROOF",
    help="The trace from `minilcf preprocess`, or Bloqqer's QRAT proof. CERTIFICATE is then for "
    "the simplified formula, and may be left out if preprocessing decided it.",
)

simplified_option = click.option(
    "--simplified", metavar="FILE", help="The formula that Bloqqer wrote along with its proof."
)
