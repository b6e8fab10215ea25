"""`minilcf prove`"""

import click

from derived.errors import InputError
from minilcf.commands.running import comment, report, running
from qbf.decision import SOLVERS, find_certificate
from qbf.preprocessing import ALL
from qbf.problem import as_problem
from qbf.proving import prove_from

_TECHNIQUE = click.Choice(ALL)


@click.command()
@click.argument("formula")
@click.option("--solver", type=click.Choice(SOLVERS), help="By default, all that are at hand.")
@click.option("--certificate", metavar="OUT", help="Save the certificate, for minilcf check.")
@click.option("--no-preprocess", is_flag=True, help="Solve only the formula as it stands.")
@click.option("--only", type=_TECHNIQUE, multiple=True, help="Preprocess with just these.")
@click.option("--without", type=_TECHNIQUE, multiple=True, help="Preprocess without these.")
@click.option("--core", metavar="OUT", help="Save the unsatisfiable core of a plain CNF.")
@running
def prove(
    formula: str,
    solver: str | None,
    certificate: str | None,
    no_preprocess: bool,
    only: tuple[str, ...],
    without: tuple[str, ...],
    core: str | None,
) -> None:
    """Find a certificate, then replay it in the kernel.

    The format is told from content. The file may be compressed, or - for standard input. A CNF with
    no prefix goes to the SAT solver, and if it is satisfiable, v lines give a model.
    """
    problem = as_problem(formula)
    if not problem.formula.prefix and problem.term is problem.formula.term:
        from minilcf.commands.cnf import prove_cnf

        if solver == "depqbf":
            comment("DepQBF is not run: a CNF with no prefix goes to the SAT solver")
        prove_cnf(problem.formula, core, certificate)
        return
    if core is not None:
        raise InputError(f"{formula}: --core needs a CNF with no prefix")
    techniques = set() if no_preprocess else set(only or ALL).difference(without)
    found = find_certificate(problem.formula, solver=solver, preprocess=techniques)
    theorem = prove_from(problem, found)
    if certificate is not None:
        from qbf.writing import write_certificate

        write_certificate(certificate, problem.formula, found)
    report(problem.term, theorem)
