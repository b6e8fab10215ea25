"""`minilcf check`"""

from typing import cast

import click

from derived.runtime.files import InputFile
from derived.runtime.limits import all_steps
from minilcf.commands.arguments import check_paths, formula_and_certificate, is_plain_cnf
from minilcf.commands.running import subcommand
from minilcf.question import Question
from qbf.formats.table import as_certificate
from qbf.replay import prove_from
from sat_replay.proof.record import Model, Trace


@subcommand
@click.argument("certificate", required=False)
@click.option(
    "--preprocessing",
    metavar="TRACE",
    help="The trace from `minilcf preprocess`. CERTIFICATE is then for the simplified formula, and "
    "may be left out if preprocessing decided it.",
)
@click.option("--core", metavar="OUT", help="For a CNF: write the clauses that the trace uses.")
@click.option(
    "--all-steps",
    "every",
    is_flag=True,
    help="Check every step and deletion, and name the first bad one.",
)
def check(
    question: Question,
    every: bool,
    certificate: str | None,
    preprocessing: str | None,
    core: str | None,
) -> None:
    """Replay a certificate or trace in the kernel.

    \b
    FORMULA      DIMACS, QDIMACS, DQDIMACS, QCIR or HOSAT
    CERTIFICATE  QBC, QRP, Qute's trace, QRAT, FERAT, FERP or AIGER; for a CNF also
                 LRAT, DRAT, FRAT, LPR, DPR, TraceCheck, a trace of MiniSat 1.14p
                 or zChaff, or a model on v lines

    Formats are told from content. Files may be compressed, and one may be - for standard input.
    """
    check_paths([question.path, certificate, preprocessing], {"core": core})
    if preprocessing is not None and core is not None:
        raise click.UsageError("--core cannot be used with --preprocessing")
    if preprocessing is None and certificate is None:
        raise click.UsageError("CERTIFICATE is missing: to find one, use `minilcf prove`")
    with all_steps(every), formula_and_certificate(question, certificate) as (problem, file):
        if preprocessing is not None:
            from qbf.preprocessing import reconstruct

            found = reconstruct(problem.formula, preprocessing, file)
            return question.report(prove_from(problem, found))
        record = as_certificate(cast(InputFile, file), problem)
        if is_plain_cnf(question.formula) and isinstance(record, Model | Trace):
            from minilcf.commands.cnf import report_cnf

            return report_cnf(question, question.formula, record, core)
        if core is not None:
            raise click.UsageError("--core needs a CNF with no prefix, and a SAT solver's trace")
        question.report(prove_from(problem, record))
