"""`minilcf explain`"""

import os
from contextlib import nullcontext

import click

from derived.runtime.blame import blaming_the_solver
from derived.runtime.output import open_output
from minilcf.commands.arguments import check_paths, formula_and_certificate
from minilcf.commands.running import comment, subcommand
from minilcf.export import hol_light_script
from minilcf.question import Question
from minilcf.recording import record
from minilcf.views.explorer import explore
from qbf.certificates.strategy import Countermodel
from qbf.decision import solved
from qbf.formats.table import as_certificate
from qbf.replay import prove_from
from sat_replay.proof.trimming import Refutation


@subcommand
@click.argument("certificate", required=False)
@click.option("-o", "--output", metavar="PAGE", required=True, help="The HTML file to write.")
@click.option("--hol-light", metavar="SCRIPT", help="Also write the proof for HOL Light to check.")
def explain(
    question: Question, certificate: str | None, output: str, hol_light: str | None
) -> None:
    """Record the kernel's proof, and write it as a page to step through.

    With no certificate, one is found first. The page is one file, and needs no network.
    """
    check_paths([question.path, certificate], {"output": output, "hol-light": hol_light})
    with record() as recording, formula_and_certificate(question, certificate) as (problem, file):
        found = as_certificate(file, problem) if file else solved(problem.formula, None, True)
        with nullcontext() if file else blaming_the_solver():
            question.confirm(theorem := prove_from(problem, found))
    shown = None if isinstance(found, Refutation | Countermodel) else found
    explore(recording, problem.formula, shown).save(output, os.path.basename(question.path))
    if hol_light is not None:
        script = hol_light_script(recording, theorem)
        with open_output(hol_light) as stream:
            stream.write(script.encode())
    comment(f"the page has {len(recording.inferences):,} inferences")
    question.report(theorem)
