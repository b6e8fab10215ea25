"""`minilcf extract`: convert a certificate, and check the file that results."""

import click

from derived.trusted.errors import InputError
from minilcf.commands.arguments import asked, check_paths
from minilcf.commands.options import ports_option
from minilcf.commands.request import Request
from minilcf.commands.running import subcommand
from qbf.formats.saved import SavedProof
from qbf.writing import ALL_FORMATS, format_of, ports_for, sat_refutation


@subcommand
@click.argument("trace")
@click.option("-o", "--output", required=True, metavar="OUT", help="The file to write.")
@click.option("--format", type=click.Choice(ALL_FORMATS), help="By default, that of OUT's suffix.")
@ports_option
def extract(request: Request, trace: str, output: str, format: str | None, ports: bool) -> None:
    """Write the strategy in a trace, or its trimmed proof.

    \b
    aag, aig    Skolem or Herbrand functions, as ASCII or binary AIGER
    v           the same as a Verilog module, always with --ports
    qbc         Skolem functions or the refutation, in Squolem's format
    qrp, bqrp   the steps that the proof needs, as text or binary QRP
    lrat        the steps that a SAT solver's refutation needs, with hints

    The kernel replays the trace, and then the new file. Nothing is written if either fails.
    """
    if (format := format or format_of(output)) is None:
        raise click.UsageError(f"give --format, or end OUT with .{', .'.join(ALL_FORMATS)}")
    check_paths([request.path, trace], {"output": output})
    with asked(request, trace) as (_, file):
        found = request.prover.read(file or trace)
    if isinstance(found, SavedProof):
        raise InputError(f"{trace} is a saved proof: it has no strategy or trace to extract")
    ports_for(request.prover.problem, format, ports)  # refuses before the replay
    if format == "lrat":  # the hints are found once, for the replay and for the file
        found = sat_refutation(request.prover.problem.formula, found)
    theorem = request.check(found := request.prover.for_clauses(found))
    request.save_record(found, output, format, ports)
    request.report(theorem)
