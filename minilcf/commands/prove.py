"""`minilcf prove`"""

import click

from minilcf.commands.arguments import check_paths
from minilcf.commands.running import comment, report, running
from qbf.decision import SOLVERS, find_certificate
from qbf.formula import Formula
from qbf.preprocessing import ALL
from qbf.problem import as_problem
from qbf.proving import replay
from qbf.reading import read_formula

_TECHNIQUE = click.Choice(ALL)


@click.command()
@click.argument("formula")
@click.option("--solver", type=click.Choice(SOLVERS), help="By default, all that are at hand.")
@click.option("--certificate", metavar="OUT", help="Save the certificate, for minilcf check.")
@click.option("--no-preprocess", is_flag=True, help="Solve only the formula as it stands.")
@click.option("--only", type=_TECHNIQUE, multiple=True, help="Preprocess with just these.")
@click.option("--without", type=_TECHNIQUE, multiple=True, help="Preprocess without these.")
@click.option("--core", metavar="OUT", help="Save the unsatisfiable core of a plain CNF.")
@click.option(
    "--skolem",
    is_flag=True,
    help="Print the winner's functions for the outer quantifiers, small ones as tables.",
)
@running
def prove(
    formula: str,
    solver: str | None,
    certificate: str | None,
    no_preprocess: bool,
    only: tuple[str, ...],
    without: tuple[str, ...],
    core: str | None,
    skolem: bool,
) -> None:
    """Find a certificate, then replay it in the kernel.

    The format is told from content. The file may be compressed, or - for standard input. A CNF with
    no prefix goes to the SAT solver, and if it is satisfiable, v lines give a model.
    """
    check_paths([formula], {"certificate": certificate, "core": core})
    if no_preprocess and (only or without):
        raise click.UsageError("--no-preprocess cannot be used with --only or --without")
    given = read_formula(formula)
    if isinstance(given, Formula) and not given.prefix and not skolem:
        from minilcf.commands.cnf import prove_cnf

        if solver == "depqbf":
            comment("DepQBF is not run: a CNF with no prefix goes to the SAT solver")
        prove_cnf(given, core, certificate)
        return
    if core is not None:
        raise click.UsageError(
            "--core needs a CNF with no prefix, and cannot be used with --skolem"
        )
    problem = as_problem(given)
    techniques = set() if no_preprocess else set(only or ALL).difference(without)
    found = find_certificate(problem.formula, solver=solver, preprocess=techniques)
    theorem = problem.conclude(replay(problem.formula, found), found)
    if skolem:
        from qbf.higher_order.skolem import skolem_functions

        comment(str(skolem_functions(problem.term, solver=solver, preprocess=techniques)))
    if certificate is not None:
        from qbf.writing import write_certificate

        write_certificate(certificate, problem.formula, found)
    report(problem.term, theorem)
