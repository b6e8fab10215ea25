"""`minilcf --version`"""

from importlib.metadata import version

import click

from derived.runtime.twins import fastest
from sat_replay.proof.blocks import survey


def print_version() -> None:
    plain = fastest(survey) is survey
    click.echo(f"minilcf {version('minilcf')}")
    click.echo(f"hot loops: {'plain Python' if plain else 'compiled'}")
