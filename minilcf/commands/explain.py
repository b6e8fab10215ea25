"""`minilcf explain`"""

import os

import click

from minilcf.commands.arguments import check_paths, formula_and_certificate
from minilcf.commands.running import comment, report, running
from minilcf.export import hol_light_script
from minilcf.recording import record
from minilcf.views.explorer import explore
from qbf.certificate import Certificate, read_certificate
from qbf.decision import find_certificate
from qbf.problem import Problem, as_problem
from qbf.proving import prove_from
from sat_replay.files import open_output
from sat_replay.proving import decide_cnf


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
    check_paths([formula, certificate], {"output": output, "hol-light": hol_light})
    with record() as recording, formula_and_certificate(formula, certificate) as (read, file):
        problem = as_problem(read)
        found = _find(problem) if file is None else read_certificate(file)
        theorem = decide_cnf(problem.formula) if found is None else prove_from(problem, found)
    explore(recording, problem.formula, found).save(output, os.path.basename(formula))
    if hol_light is not None:
        script = hol_light_script(recording, theorem)
        with open_output(hol_light) as stream:
            stream.write(script.encode())
    comment(f"the page has {len(recording.inferences):,} inferences")
    report(problem.term, theorem)


def _find(problem: Problem) -> Certificate | None:
    """None for a plain CNF, which goes to the SAT solver as it does in `minilcf prove`."""
    if not problem.formula.prefix and problem.term is problem.formula.term:
        return None
    return find_certificate(problem.formula)
