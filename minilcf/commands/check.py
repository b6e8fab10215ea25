"""`minilcf check`"""

import click

from minilcf.commands.running import report, running
from qbf.problem import as_problem
from qbf.proving import prove_from


@click.command()
@click.argument("formula")
@click.argument("certificate")
@running
def check(formula: str, certificate: str) -> None:
    """Replay a certificate or trace in the kernel.

    Formats are told from content. Files may be compressed, and one may be - for standard input.
    """
    problem = as_problem(formula)
    report(problem.term, prove_from(problem, certificate))
