"""`minilcf check`"""

import click

from kernel import Term
from minilcf.commands.arguments import check_paths, formula_and_certificate
from minilcf.commands.running import report, running
from qbf.formula import Formula
from sat_replay.files import InputFile


@click.command()
@click.argument("formula")
@click.argument("certificate", required=False)
@click.option(
    "--preprocessing",
    metavar="TRACE",
    help="The trace from `minilcf preprocess`. CERTIFICATE is then for the simplified formula, and "
    "may be left out if preprocessing decided it.",
)
@click.option("--core", metavar="OUT", help="For a CNF: write the clauses that the trace uses.")
@running
def check(
    formula: str, certificate: str | None, preprocessing: str | None, core: str | None
) -> None:
    """Replay a certificate or trace in the kernel.

    \b
    FORMULA      DIMACS, QDIMACS, DQDIMACS, QCIR or HOSAT
    CERTIFICATE  QBC, QRP or AIGER; for a CNF also LRAT, DRAT, a trace of
                 MiniSat 1.14p or zChaff, or a model on v lines

    Formats are told from content. Files may be compressed, and one may be - for standard input.
    """
    check_paths([formula, certificate, preprocessing], {"core": core})
    if preprocessing is not None and core is not None:
        raise click.UsageError("--core cannot be used with --preprocessing")
    if preprocessing is None and certificate is None:
        raise click.UsageError("CERTIFICATE is missing: to find one, use `minilcf prove`")
    with formula_and_certificate(formula, certificate) as (read, file):
        if preprocessing is not None:
            _check_preprocessed(read, file, preprocessing)
        elif file is not None:
            _check(read, file, core)


def _check(formula: Formula | Term, certificate: InputFile, core: str | None) -> None:
    from qbf.certificate import certificate_format

    if isinstance(formula, Formula) and not formula.prefix and not certificate_format(certificate):
        from minilcf.commands.cnf import check_cnf

        return check_cnf(formula, certificate, core)
    if core is not None:
        raise click.UsageError("--core needs a CNF with no prefix, and a SAT solver's trace")
    from qbf.problem import as_problem
    from qbf.proving import prove_from

    problem = as_problem(formula)
    report(problem.term, prove_from(problem, certificate))


def _check_preprocessed(formula: Formula | Term, certificate: InputFile | None, trace: str) -> None:
    from qbf.preprocessing import reconstruct
    from qbf.problem import as_problem
    from qbf.proving import prove_from

    problem = as_problem(formula)
    report(problem.term, prove_from(problem, reconstruct(problem.formula, trace, certificate)))
