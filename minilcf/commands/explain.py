"""`minilcf explain`: check a certificate, and write the explorer's page for its proof."""

import os
from contextlib import nullcontext
from typing import cast

import click

from derived.trusted.errors import CertificateError
from derived.trusted.output import open_output
from minilcf.commands.arguments import asked, check_paths
from minilcf.commands.cnf import answer_cubes
from minilcf.commands.options import cubes_option, preprocessing_option, simplified_option
from minilcf.commands.request import Request
from minilcf.commands.running import comment, subcommand
from minilcf.recording import record
from minilcf.recording.steps import Recording
from minilcf.views.explorer.page import Explorer
from minilcf.views.tables.matrices import default_names
from qbf.certificates.aiger import Aiger
from qbf.certificates.qrat import Chain
from qbf.certificates.strategy import Countermodel
from qbf.formats.saved import SavedProof
from qbf.solving.decision import solve_formula
from qbf.translation.problem import Problem
from sat_replay.proof.trimming import Refutation
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.trusted.formula import Formula


@subcommand
@click.argument("certificate", required=False)
@click.option("-o", "--output", metavar="PAGE", required=True, help="The HTML file to write.")
@click.option("--hol-light", metavar="SCRIPT", help="Also write the proof for HOL Light to check.")
@preprocessing_option
@simplified_option
@cubes_option
def explain(
    request: Request,
    certificate: str | None,
    output: str,
    hol_light: str | None,
    preprocessing: str | None,
    simplified: str | None,
    cubes: str | None,
) -> None:
    """Record the kernel's proof, and write it as a page to step through.

    With no certificate, one is found first. The page is one file, and needs no network. If the
    certificate is rejected, the page shows where it fails. Warnings are shown on it too.
    """
    inputs = [request.path, certificate, cubes, preprocessing, simplified]
    check_paths(inputs, {"output": output, "hol-light": hol_light})
    if preprocessing is None and simplified is not None:
        raise click.UsageError("--simplified needs --preprocessing")
    if cubes is not None and (certificate is None or preprocessing is not None):
        raise click.UsageError("--cubes needs a folder of proofs, and no --preprocessing")
    source = certificate if cubes is None else None  # a folder is not opened
    title, problem, found = os.path.basename(request.path), None, None
    try:
        with record() as recording, asked(request, source) as (question, file):
            problem = Problem(question.formula) if isinstance(question.formula, Formula) else None
            prover = request.prover
            if cubes is not None:
                theorem, _ = answer_cubes(request, cast(str, certificate), cubes)
            else:
                if preprocessing is not None:
                    found = prover.read_preprocessed(file, preprocessing, simplified)
                elif file:
                    found = prover.complete(prover.read(file))
                else:
                    found = solve_formula(prover.problem.formula, None, True)
                if not isinstance(found, SavedProof | Aiger):
                    problem = prover.problem
                with nullcontext() if file or preprocessing else blaming_the_solver():
                    theorem = request.check(found)
    except CertificateError as error:
        steps = recording if isinstance(found, SavedProof) else Recording(recording.statistics)
        found = None if isinstance(found, Aiger) else found  # a model of a dependency QBF
        found = found.preprocessing if isinstance(found, Chain) else found
        names = default_names(steps)
        Explorer(steps, problem, found, None, names, error, recording._warnings).save(output, title)
        comment(f"the page {output} shows where the certificate fails")
        raise
    found = found.preprocessing if isinstance(found, Chain) else found
    shown = None if isinstance(found, Refutation | Countermodel | Aiger) else found
    names = default_names(recording)
    Explorer(recording, problem, shown, None, names, None, recording._warnings).save(output, title)
    if hol_light is not None:
        from minilcf.export import hol_light_script

        script = hol_light_script(recording, theorem)
        with open_output(hol_light) as stream:
            stream.write(script.encode())
    comment(f"the page has {len(recording.inferences):,} inferences")
    request.report(theorem)
