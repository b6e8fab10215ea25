"""The public functions that give a certificate, and no theorem: find one, or extract a strategy."""

from collections.abc import Iterable

from derived.host.limits import checking_all_steps
from derived.host.progress import collector_paused
from qbf.calculi.table import strategy_of
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.table import CertificateLike
from qbf.prover import Prover
from qbf.solving.decision import solve_formula
from qbf.strategies.simplification import simplified
from qbf.translation.problem import as_problem
from qbf.trusted.reading import FormulaLike, as_formula


def find_certificate(
    formula: FormulaLike, *, solver: str | None = None, preprocess: bool | Iterable[str] = True
) -> Strategy | ResolutionProof:
    """Solve the formula, and return a certificate that it is true or false, not yet checked.

    `solver` is "builtin", "depqbf", "qute", "bloqqer", or None for those that are at hand.
    `preprocess` says whether to try the preprocessed formula as well, or names the techniques.

    >>> formula = parse("∀x. ∃y. x ⇔ ¬y")
    >>> prove_valid(formula, find_certificate(formula))
    ⊢ ∀x. ∃y. x ⇔ ¬y
    """
    prenex = as_problem(formula).formula
    format = "qrp" if solver == "depqbf" and not prenex.prefix else None
    found = solve_formula(prenex, solver, preprocess, format)
    return found if isinstance(found, ResolutionProof) else strategy_of(prenex, found)


@collector_paused()
def extract_strategy(qbf: FormulaLike, cert: CertificateLike) -> Strategy:
    """Return the winner's functions as a small circuit, from a certificate of any kind.

    A proof's steps are checked, but not by the kernel: pass the result to `prove_valid` or
    `prove_invalid` for a theorem.

    >>> from qbf import ResolutionStep
    >>> formula = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
    >>> proof = ResolutionProof(False, {3: ResolutionStep((), (1, 2))}, 3)
    >>> strategy = extract_strategy(formula, proof)
    >>> strategy.evaluate(formula, {1: True}), strategy.evaluate(formula, {1: False})
    ({2: True}, {2: False})
    """
    prover = Prover(as_formula(qbf), checking_all_steps())
    formula, record = prover.problem.formula, prover.for_clauses(prover.read(cert))
    return simplified(formula, strategy_of(formula, record, prover.all_steps))
