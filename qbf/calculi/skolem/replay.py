"""Turn Skolem or Herbrand functions into a theorem, or find the moves that beat them."""

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.elimination import FLAT
from derived.trusted.errors import CertificateError, SolverError
from kernel import Theorem
from qbf.calculi.skolem.query import Query, with_extensions, witness_definitions
from qbf.calculi.skolem.shortcuts import nameless, without_renamings
from qbf.certificates.strategy import Strategy, answers, with_every_gate
from qbf.strategies.diagrams import as_diagram
from sat_replay.naming import named
from sat_replay.proof.trimming import Refutation
from sat_replay.solvers.cadical import BOUNDED_VARIABLE_ADDITION, solve
from sat_replay.trusted.formula import Formula

# The replay takes far longer than the search, and these techniques of CaDiCaL's save search at the
# price of a longer proof: up to twelve times as many resolutions on real certificates.
_OPTIONS = {"congruence": 0, "sweep": 0, "shrink": 0, "minimize": 0}
_FEW_GATES = 100  # a circuit this small is replayed as it is written


def replay_strategy(formula: Formula, strategy: Strategy, all_steps: bool = False) -> Theorem:
    """Prove `⊢ ψ` from Skolem functions, or `⊢ ¬ψ` from Herbrand functions."""
    with phase(Phase.CHECK_DEPENDENCIES):
        if all_steps:
            with_every_gate(strategy, formula)
        strategy = strategy.normalised(formula)
    if len(strategy.gates) > _FEW_GATES:
        with phase(Phase.SIMPLIFY_CIRCUIT):
            strategy = as_diagram(formula, strategy)
    with phase(Phase.POSE_SAT_PROBLEM):
        query = _posed(formula, strategy)
    proof = solve(query.clauses, _OPTIONS if formula.universals else BOUNDED_VARIABLE_ADDITION)
    if isinstance(proof, frozenset):
        model = {v: query.numbers[v] in proof for v in formula.level}
        moves = {v: value for v, value in model.items() if v not in strategy.witnesses}
        values = moves | answers(strategy, moves)
        error = CertificateError(_explain(formula, strategy, moves, values))
        raise error.at(values=tuple(v if value else -v for v, value in values.items()))
    return _concluded(strategy, query, proof)


def _is_small(strategy: Strategy) -> bool:
    """Return whether the strategy is replayed just as in the paper, with no shortcut."""
    return len(strategy.gates) + len(strategy.witnesses) <= FLAT


def _posed(formula: Formula, strategy: Strategy) -> Query:
    """Take steps 1 and 2, and return the SAT problem of step 3."""
    variables = with_extensions(witness_definitions(formula, strategy), strategy)
    if _is_small(strategy):
        return Query(formula, strategy.verdict, variables, aliases={})
    variables, aliases = without_renamings(formula, variables)
    return Query(formula, strategy.verdict, variables, aliases, direct=strategy.verdict)


def _concluded(strategy: Strategy, query: Query, proof: Refutation) -> Theorem:
    """Replay the proof and take step 4. A large strategy states only the definitions it needs."""
    if _is_small(strategy):
        return query.PROVE(proof, kept=query.gates.keys(), unfolded=set())
    kept = query.gates_used_by(proof)
    return query.PROVE(proof, kept, nameless(query.gates, kept))


def _explain(
    formula: Formula, strategy: Strategy, moves: dict[int, bool], values: dict[int, bool]
) -> str:
    """Say how the opponent beats the strategy."""
    assignment = " ".join(named(v if value else -v) for v, value in moves.items())
    opponent = "universals" if strategy.verdict else "existentials"
    where = f"where the {opponent} are {assignment}" if moves else "under the witnesses"
    if not strategy.verdict:
        return f"the Herbrand functions are wrong: every clause is true {where}"
    for number, clause in enumerate(formula.clauses, 1):
        if not any(values[abs(literal)] == (literal > 0) for literal in clause):
            text = " ".join(map(named, (*clause, 0)))
            return f"the model is wrong: clause {number} ({text}) is false {where}"
    raise SolverError("the SAT solver's counterexample to the model is none")
