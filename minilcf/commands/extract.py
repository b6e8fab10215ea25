"""`minilcf extract`"""

import click

from minilcf.commands.arguments import check_paths, formula_and_certificate
from minilcf.commands.running import report, running
from qbf.certificate import read_certificate
from qbf.problem import as_problem
from qbf.proving import prove_from
from qbf.writing import FORMATS, format_of, write_certificate


@click.command()
@click.argument("formula")
@click.argument("trace")
@click.option("-o", "--output", required=True, metavar="OUT", help="The file to write.")
@click.option("--format", type=click.Choice(FORMATS), help="By default, that of OUT's suffix.")
@running
def extract(formula: str, trace: str, output: str, format: str | None) -> None:
    """Write the strategy in a trace, or its trimmed proof.

    \b
    aag, aig    Skolem or Herbrand functions, as ASCII or binary AIGER
    qbc         Skolem functions or the refutation, in Squolem's format
    qrp, bqrp   the steps that the proof needs, as text or binary QRP

    The trace is replayed in the kernel first, and nothing is written if that fails.
    """
    if (format := format or format_of(output)) is None:
        raise click.UsageError(f"give --format, or end OUT with .{', .'.join(FORMATS)}")
    check_paths([formula, trace], {"output": output})
    with formula_and_certificate(formula, trace) as (read, file):
        problem = as_problem(read)
        certificate = read_certificate(file or trace)
    theorem = prove_from(problem, certificate)
    write_certificate(output, problem.formula, certificate, format)
    report(problem.term, theorem)
