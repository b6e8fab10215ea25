"""`minilcf explain`"""

import os

import click

from minilcf.commands.running import comment, report, running
from minilcf.export import hol_light_script
from minilcf.recording import record
from minilcf.views.explorer import explore
from qbf.certificate import Certificate, read_certificate
from qbf.problem import Problem, as_problem
from qbf.proving import prove_from
from sat_replay.files import open_output


@click.command()
@click.argument("formula")
@click.argument("certificate", required=False)
@click.option("-o", "--output", metavar="PAGE", required=True, help="The HTML file to write.")
@click.option("--hol-light", metavar="SCRIPT", help="Also write the proof for HOL Light to check.")
@running
def explain(formula: str, certificate: str | None, output: str, hol_light: str | None) -> None:
    """Record the kernel's proof, and write it as a page to step through.

    With no certificate, one is found first. The page is one file, and needs no network.
    """
    with record() as recording:
        problem = as_problem(formula)
        found = _find(problem) if certificate is None else read_certificate(certificate)
        theorem = prove_from(problem, found)
    explore(recording, problem.formula, found).save(output, os.path.basename(formula))
    if hol_light is not None:
        script = hol_light_script(recording, theorem)
        with open_output(hol_light) as stream:
            stream.write(script.encode())
    comment(f"the page has {len(recording.inferences):,} inferences")
    report(problem.term, theorem)


def _find(problem: Problem) -> Certificate:
    from qbf.decision import find_certificate

    return find_certificate(problem.formula)
