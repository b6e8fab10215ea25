"""`minilcf prove`"""

from typing import cast

import click

from derived.runtime.blame import blaming_the_solver
from kernel import Theorem
from minilcf.commands.arguments import check_paths, is_plain_cnf
from minilcf.commands.cnf import report_cnf
from minilcf.commands.options import save_proof_option
from minilcf.commands.running import comment, subcommand
from minilcf.question import Question
from minilcf.saving import proof_saved, save_certificate
from qbf.decision import SOLVERS, solve_and_prove, solved
from qbf.frontend.problem import Problem, as_problem
from qbf.preprocessing import ALL
from sat_replay.proof.record import Model
from sat_replay.proof.trimming import Refutation

_TECHNIQUE = click.Choice(ALL)


@subcommand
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
@save_proof_option
def prove(
    question: Question,
    solver: str | None,
    certificate: str | None,
    no_preprocess: bool,
    only: tuple[str, ...],
    without: tuple[str, ...],
    core: str | None,
    skolem: bool,
    save_proof: str | None,
) -> None:
    """Find a certificate, then replay it in the kernel.

    The format is told from content. The file may be compressed, or - for standard input. A CNF with
    no prefix goes to the SAT solver, and if it is satisfiable, v lines give a model.
    """
    check_paths(
        [question.path], {"certificate": certificate, "core": core, "save-proof": save_proof}
    )
    if no_preprocess and (only or without):
        raise click.UsageError("--no-preprocess cannot be used with --only or --without")
    techniques = set() if no_preprocess else set(only or ALL).difference(without)
    with proof_saved(question, save_proof):
        _prove(question, solver, techniques, certificate, core, skolem)


def _prove(
    question: Question,
    solver: str | None,
    techniques: set[str],
    certificate: str | None,
    core: str | None,
    skolem: bool,
) -> None:
    if is_plain_cnf(cnf := question.formula) and not skolem:
        if solver in SOLVERS[1:]:
            comment(
                f"{'Qute' if solver == 'qute' else 'DepQBF'} is not run: a CNF with no "
                "prefix goes to the SAT solver"
            )
        answer = cast(Model | Refutation, solved(cnf, solver, techniques))
        with blaming_the_solver():
            return report_cnf(question, cnf, answer, core, certificate)
    if core is not None:
        raise click.UsageError(
            "--core needs a CNF with no prefix, and cannot be used with --skolem"
        )
    problem = as_problem(question.formula)
    with blaming_the_solver():
        if certificate is None:
            theorem = solve_and_prove(problem, solver, techniques)
        else:
            theorem = _solve_and_save(question, problem, solver, techniques, certificate)
        if skolem:
            from qbf.truth_tables import skolem_functions

            comment(str(skolem_functions(question.formula, solver=solver, preprocess=techniques)))
    question.report(theorem)


def _solve_and_save(
    question: Question, problem: Problem, solver: str | None, techniques: set[str], path: str
) -> Theorem:
    from qbf.solving.outside import DEPQBF
    from qbf.solving.portfolio import needs_depqbf
    from qbf.writing import format_of, print_certificate

    format = format_of(path)
    if format == "qbc" and (solver == "builtin" or not (DEPQBF.find() or solver == "qute")):
        comment(f"note: {needs_depqbf(format)}")
    found = solved(problem.formula, solver, techniques, format)
    return save_certificate(
        question, problem, path, lambda out: print_certificate(out, problem.formula, found, format)
    )
