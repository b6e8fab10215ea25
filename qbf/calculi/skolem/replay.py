"""From Skolem or Herbrand functions to a theorem: Section 4 of Kumar and Weber.

Each gate and each witness becomes a definition. The SAT solver shows that under those the matrix
is true (Skolem) or false (Herbrand), and hypothesis elimination does the rest.
"""

from collections.abc import Iterable

from derived.runtime.errors import CertificateError, InternalError, SolverError
from derived.runtime.limits import all_steps, checking_all_steps
from derived.runtime.progress import phase
from kernel import CCONTR, Theorem
from qbf.calculi.skolem.query import StrategyQuery
from qbf.certificates.simplification import simplified
from qbf.certificates.strategy import Strategy, with_every_gate
from qbf.formulas.formula import Formula
from sat_replay.proof.packed import InputClause, Packed
from sat_replay.proof.record import Deletion, Lemma, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.solvers.cadical import BOUNDED_VARIABLE_ADDITION, solve
from sat_replay.solvers.search import replayed

# The replay takes far longer than the search, and these techniques of CaDiCaL's save search at the
# price of a longer proof: up to twelve times as many resolutions on real certificates.
_OPTIONS = {"congruence": 0, "sweep": 0, "shrink": 0, "minimize": 0}
_FEW_GATES = 100  # a circuit this small is replayed as it is written


def replay_strategy(formula: Formula, strategy: Strategy) -> Theorem:
    """`⊢ ψ` from Skolem functions, or `⊢ ¬ψ` from Herbrand functions."""
    with phase("check dependencies"):
        if checking_all_steps():
            with_every_gate(strategy, formula)
        strategy = strategy.normalised(formula)
    if len(strategy.gates) > _FEW_GATES:
        with phase("simplify circuit"):
            strategy = simplified(formula, strategy)
    with phase("pose SAT problem"):
        query = StrategyQuery(formula, strategy)
    proof = solve(query.clauses, _OPTIONS if formula.universals else BOUNDED_VARIABLE_ADDITION)
    if isinstance(proof, frozenset):
        model = {v: query.numbers[v] in proof for v in formula.level}
        moves = {v: value for v, value in model.items() if v not in strategy.witnesses}
        values = moves | strategy.evaluate(formula, moves)
        error = CertificateError(_explain(formula, strategy, moves, values))
        raise error.at(values=tuple(v if value else -v for v, value in values.items()))
    return _concluded(formula, strategy.verdict, query, proof)


def replay_justified(
    formula: Formula, strategy: Strategy, steps: Iterable[Lemma | Deletion | InputClause]
) -> Theorem:
    """The same with no solver.

    The steps derive the matrix or ⊥ by RUP, in the strategy's numbers.
    """
    with phase("pose SAT problem"):
        query = StrategyQuery(formula, with_every_gate(strategy, formula))
        trace = Trace("FRAT", Packed.of(query.completed(steps)), hinted=False)
    try:
        with all_steps(False):
            proof = refutation_from(trace, query.clauses)
    except CertificateError as error:
        raise InternalError(f"the strategy of a checked proof does not follow: {error}") from None
    return _concluded(formula, strategy.verdict, query, proof)


def _concluded(formula: Formula, verdict: bool, query: StrategyQuery, proof: Refutation) -> Theorem:
    with phase("state definitions"):
        definitions = query.state(proof.core)
    answer = replayed(proof, query.clauses, query.literals, query.PREMISE)
    if verdict:
        return definitions.PROVE(CCONTR(formula.matrix, answer))
    return definitions.REFUTE(answer)


def as_given(formula: Formula, strategy: Strategy) -> Strategy:
    return strategy


def _explain(
    formula: Formula, strategy: Strategy, moves: dict[int, bool], values: dict[int, bool]
) -> str:
    """Say how the opponent beats the strategy."""
    assignment = " ".join(str(v if value else -v) for v, value in moves.items())
    opponent = "universals" if strategy.verdict else "existentials"
    where = f"where the {opponent} are {assignment}" if moves else "under the witnesses"
    if not strategy.verdict:
        return f"the Herbrand functions are wrong: every clause is true {where}"
    for number, clause in enumerate(formula.clauses, 1):
        if not any(values[abs(literal)] == (literal > 0) for literal in clause):
            text = " ".join(map(str, (*clause, 0)))
            return f"the model is wrong: clause {number} ({text}) is false {where}"
    raise SolverError("the SAT solver's counterexample to the model is none")
