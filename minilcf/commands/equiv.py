"""`minilcf equiv`: prove that two circuits are equivalent, or that they differ."""

from functools import partial

import click

from minilcf.commands.arguments import check_paths
from minilcf.commands.request import Request
from minilcf.commands.running import comment, subcommand
from sat_replay.trusted.equivalence import miter
from sat_replay.trusted.proving import write_dimacs


@partial(subcommand, metavar="A")
@click.argument("other", metavar="B")
@click.argument("certificate", required=False)
@click.option("--by-position", is_flag=True, help="Match the ports by position, not by name.")
@click.option("--cnf", metavar="OUT", help="Only write the miter, for a SAT solver of your own.")
def equiv(
    request: Request, other: str, certificate: str | None, by_position: bool, cnf: str | None
) -> None:
    """Prove that two circuits agree on all outputs, for all inputs.

    \b
    A, B         combinational AIGER, as text or binary
    CERTIFICATE  a SAT solver's proof or model for the file from --cnf

    If they differ, the verdict is FALSE. A c line names an output, and v lines give the inputs.
    """
    check_paths([request.path, other, certificate], {"cnf": cnf})
    if cnf is None:
        request.report_equivalence(other, certificate, by_position)
    elif certificate is None:
        write_dimacs(miter(request.path, other, by_position=by_position), cnf)
        comment(f"wrote {cnf}, which is unsatisfiable just if the circuits are equivalent")
    else:
        raise click.UsageError("--cnf writes the file that CERTIFICATE answers: give only one")
