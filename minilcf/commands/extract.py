"""`minilcf extract`"""

import click

from derived.runtime.errors import InputError
from minilcf.commands.arguments import check_paths, formula_and_certificate
from minilcf.commands.running import subcommand
from minilcf.question import Question
from minilcf.saving import save_certificate
from qbf.formats.saved import SavedProof
from qbf.formats.table import as_certificate
from qbf.frontend.problem import as_problem
from qbf.replay import prove_from
from qbf.writing import FORMATS, format_of, print_certificate


@subcommand
@click.argument("trace")
@click.option("-o", "--output", required=True, metavar="OUT", help="The file to write.")
@click.option("--format", type=click.Choice(FORMATS), help="By default, that of OUT's suffix.")
def extract(question: Question, trace: str, output: str, format: str | None) -> None:
    """Write the strategy in a trace, or its trimmed proof.

    \b
    aag, aig    Skolem or Herbrand functions, as ASCII or binary AIGER
    qbc         Skolem functions or the refutation, in Squolem's format
    qrp, bqrp   the steps that the proof needs, as text or binary QRP

    The kernel replays the trace, and then the new file. Nothing is written if either fails.
    """
    if (format := format or format_of(output)) is None:
        raise click.UsageError(f"give --format, or end OUT with .{', .'.join(FORMATS)}")
    check_paths([question.path, trace], {"output": output})
    with formula_and_certificate(question, trace) as (formula, file):
        problem = as_problem(formula)
        found = as_certificate(file or trace, problem)
    if isinstance(found, SavedProof):
        raise InputError(f"{trace} is a saved proof: it has no strategy or trace to extract")
    question.confirm(theorem := prove_from(problem, found))
    save_certificate(
        question,
        problem,
        output,
        lambda out: print_certificate(out, problem.formula, found, format),
    )
    question.report(theorem)
