"""`minilcf preprocess`: simplify a formula, and write the trace that leads back to it."""

import click

from derived.trusted.output import open_output
from minilcf.commands.arguments import check_paths
from minilcf.commands.options import SECONDS
from minilcf.commands.request import Request
from minilcf.commands.running import comment, subcommand
from qbf import preprocessing
from qbf.formats.qdimacs_writer import print_qdimacs
from qbf.preprocessing.trace_file import print_trace
from qbf.writing import check_suffix
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.trusted.formula import Formula

_TECHNIQUE = click.Choice(preprocessing.ALL)


@subcommand
@click.option("-o", "--output", required=True, metavar="OUT", help="The simplified formula.")
@click.option("--trace", required=True, metavar="OUT", help="The trace, for minilcf check.")
@click.option("--only", type=_TECHNIQUE, multiple=True, help="Use just these techniques.")
@click.option("--without", type=_TECHNIQUE, multiple=True, help="Switch these techniques off.")
@click.option("--seconds", type=SECONDS, metavar="SECONDS", help="Stop simplifying after this.")
@click.option(
    "--certificate",
    metavar="OUT",
    help="If preprocessing decides FORMULA, save its certificate.",
)
def preprocess(
    request: Request,
    output: str,
    trace: str,
    only: tuple[str, ...],
    without: tuple[str, ...],
    seconds: float | None,
    certificate: str | None,
) -> None:
    """Simplify a formula for an outside solver.

    \b
    minilcf preprocess FORMULA -o SIMPLIFIED --trace TRACE
    (solve SIMPLIFIED, and keep the CERTIFICATE)
    minilcf check FORMULA CERTIFICATE --preprocessing TRACE

    If nothing is left to solve, the kernel proves FORMULA or its negation at once, and there is an
    s line.
    """
    check_paths([request.path], {"output": output, "trace": trace, "certificate": certificate})
    if certificate is not None:
        check_suffix(certificate)
    formula = request.prover.problem.formula
    techniques = set(only or preprocessing.ALL).difference(without)
    result = preprocessing.preprocess(formula, techniques=techniques, seconds=seconds)
    with open_output(output) as stream:  # nested: if one cannot be written, neither is
        print_qdimacs(stream, result.formula)
        stream.flush()
        with open_output(trace) as stream:
            print_trace(stream, result.trace)
    comment(f"before: {_size(formula)}\nafter:  {_size(result.formula)}")
    for name, count in result.uses.items():
        comment(f"{name:<28}{count:>12,}")
    if result.certificate is None:
        comment("not decided: solve the simplified formula, then run check with --preprocessing")
        return
    with blaming_the_solver():
        found = preprocessing.reconstruct(formula, result.trace)
        if certificate is None:
            theorem = request.check(found)
        else:
            theorem = request.save_record(found, certificate)
    request.report(theorem)


def _size(formula: Formula) -> str:
    variables, blocks, clauses = map(len, (formula.level, formula.blocks, formula.clauses))
    return f"variables {variables:,}, blocks {blocks:,}, clauses {clauses:,}"
