"""`minilcf check`: replay a given certificate, and print the verdict."""

from contextlib import AbstractContextManager, nullcontext
from typing import cast

import click

from derived.host.limits import all_steps
from derived.trusted.files import InputFile, Source
from minilcf.commands.arguments import asked, check_paths, is_plain_cnf
from minilcf.commands.cnf import answer_cnf, answer_cubes
from minilcf.commands.options import (
    cubes_option,
    preprocessing_option,
    save_proof_option,
    simplified_option,
)
from minilcf.commands.request import Request
from minilcf.commands.running import subcommand
from minilcf.saving import proof_saved
from qbf.formats.table import CERTIFICATE_FORMATS
from sat_replay.proof.record import Model, Trace


@subcommand
@click.argument("certificate", required=False)
@preprocessing_option
@simplified_option
@click.option("--core", metavar="OUT", help="For a CNF: write the clauses that the trace uses.")
@click.option(
    "--all-steps",
    "every",
    is_flag=True,
    help="Check every step and deletion, and name the first bad one. LRAT from a pipe is checked "
    "while the solver writes it.",
)
@cubes_option
@save_proof_option
def check(
    request: Request,
    every: bool,
    certificate: str | None,
    preprocessing: str | None,
    simplified: str | None,
    core: str | None,
    cubes: str | None,
    save_proof: str | None,
) -> None:
    """Replay a certificate or trace in the kernel.

    \b
    FORMULA      DIMACS, QDIMACS, DQDIMACS, QCIR or HOSAT
    CERTIFICATE  QBC, QRP, Qute's trace, QRAT, FERAT, FERP, AIGER or the outermost
                 values; for a CNF also LRAT, DRAT, FRAT, LPR, DPR, LSR, DSR, XLRUP,
                 TraceCheck, a trace of MiniSat 1.14p or zChaff, or a model on v lines;
                 or a proof from --save-proof

    Formats are told from content. Files may be compressed, and one may be - for standard input.
    """
    inputs = [request.path, certificate, cubes, preprocessing, simplified]
    check_paths(inputs, {"core": core, "save-proof": save_proof})
    if preprocessing is None and simplified is not None:
        raise click.UsageError("--simplified needs --preprocessing")
    if preprocessing is not None and core is not None:
        raise click.UsageError("--core cannot be used with --preprocessing")
    if preprocessing is None and certificate is None:
        raise click.UsageError("CERTIFICATE is missing: to find one, use `minilcf prove`")
    if cubes is not None:
        if preprocessing is not None or core is not None:
            raise click.UsageError("--cubes cannot be used with --preprocessing or --core")
        with all_steps(every), proof_saved(request.question, save_proof) as save:
            theorem, values = answer_cubes(request, cast(str, certificate), cubes)
            save(theorem)
        request.report(theorem, values)
        return
    keeps_steps = any(option is not None for option in (preprocessing, core, save_proof))
    with (
        all_steps(every),
        _followed(certificate) if every and not keeps_steps else nullcontext(certificate) as given,
        asked(request, None if isinstance(given, Trace) else given) as (question, file),
        proof_saved(question, save_proof) as save,
    ):
        if preprocessing is not None:
            record = request.prover.read_preprocessed(file, preprocessing, simplified)
        elif isinstance(given, Trace):
            record = given
        else:
            record = request.prover.read(cast(InputFile, file))
        if is_plain_cnf(question.formula) and isinstance(record, Model | Trace):
            theorem, values = answer_cnf(request, question.formula, record, core)
        elif core is None:
            theorem, values = request.check(record), ""
        else:
            raise click.UsageError("--core needs a CNF with no prefix, and a SAT solver's trace")
        save(theorem)
    request.report(theorem, values)


def _followed(certificate: str | None) -> AbstractContextManager[Trace | Source]:
    from sat_replay.formats.following import followed  # only now, since start-up counts

    return followed(cast(str, certificate), CERTIFICATE_FORMATS)
