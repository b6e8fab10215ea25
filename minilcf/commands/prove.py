"""`minilcf prove`: solve a formula, and replay the certificate that was found."""

from typing import cast

import click

from kernel import Theorem
from minilcf.commands.arguments import check_paths, is_plain_cnf
from minilcf.commands.cnf import answer_cnf
from minilcf.commands.options import ports_option, save_proof_option
from minilcf.commands.request import Request
from minilcf.commands.running import comment, subcommand
from minilcf.saving import proof_saved
from qbf.preprocessing import ALL
from qbf.solving.decision import SOLVERS, solve_formula
from sat_replay.proof.record import Model
from sat_replay.proof.trimming import Refutation
from sat_replay.solvers.failures import blaming_the_solver

_TECHNIQUE = click.Choice(ALL)


@subcommand
@click.option("--solver", type=click.Choice(SOLVERS), help="By default, all that are at hand.")
@click.option("--certificate", metavar="OUT", help="Save the certificate, for minilcf check.")
@ports_option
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
    request: Request,
    solver: str | None,
    certificate: str | None,
    ports: bool,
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
        [request.path], {"certificate": certificate, "core": core, "save-proof": save_proof}
    )
    if no_preprocess and (only or without):
        raise click.UsageError("--no-preprocess cannot be used with --only or --without")
    if ports and certificate is None:
        raise click.UsageError("--ports needs --certificate")
    techniques = set() if no_preprocess else set(only or ALL).difference(without)
    question = request.question
    with proof_saved(question, save_proof) as save, blaming_the_solver():
        if is_plain_cnf(cnf := question.formula) and not (skolem or ports):
            if solver in SOLVERS[1:]:
                name = "DepQBF" if solver == "depqbf" else solver.capitalize()
                comment(f"{name} is not run: a CNF with no prefix goes to the SAT solver")
            if certificate is not None:
                from qbf.writing import check_suffix

                check_suffix(certificate, ["lrat"])
            answer = cast(Model | Refutation, solve_formula(cnf, solver, techniques))
            theorem, values = answer_cnf(request, cnf, answer, core, certificate)
        elif core is not None:
            cause = "--core needs a CNF with no prefix, and cannot be used with --skolem or --ports"
            raise click.UsageError(cause)
        elif certificate is None:
            theorem, values = request.prover.solve(solver, techniques), ""
        else:
            theorem, values = _solve_and_save(request, solver, techniques, certificate, ports), ""
        if skolem:
            from qbf.trusted.truth_tables import skolem_functions

            comment(str(skolem_functions(question.term, solver=solver, preprocess=techniques)))
        save(theorem)
    request.report(theorem, values)


def _solve_and_save(
    request: Request, solver: str | None, techniques: set[str], path: str, ports: bool
) -> Theorem:
    """Find a certificate that the suffix's format can hold, write it, and return its theorem."""
    from qbf.solving.outside import DEPQBF
    from qbf.solving.portfolio import needs_depqbf
    from qbf.writing import check_suffix, format_of, ports_for

    check_suffix(path)
    format = format_of(path)
    ports_for(request.prover.problem, format, ports)  # refuses before any solving
    if format == "qbc" and (solver == "builtin" or not (DEPQBF.find() or solver == "qute")):
        comment(f"note: {needs_depqbf(format)}")
    return request.save_record(
        solve_formula(request.prover.problem.formula, solver, techniques, format),
        path,
        format,
        ports,
    )
