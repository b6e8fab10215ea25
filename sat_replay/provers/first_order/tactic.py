"""FOL_TAC: gather the facts, let several searches take turns, and replay the first to succeed."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

from derived.host.limits import check_time, seconds_left
from derived.host.phases import Phase
from derived.host.progress import collector_paused, phase
from derived.rewriting.conversions import CONV_RULE, DEPTH_CONV
from derived.rewriting.matching import SPEC_ALL, schematic, type_instances, type_variables
from derived.rules.connectives import CONJUNCT1, CONJUNCT2, LIST_CONJ
from derived.rules.quantifiers import BIND_CONCLUSION
from derived.syntax.structure import subterms
from derived.tactics.advice import meaningless
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Fact, Goal, Outcome, Tactic
from derived.trusted.builders import block
from derived.trusted.syntax.instances import RETYPE
from derived.trusted.syntax.locales import schematic_types
from derived.trusted.syntax.terms import free_in_order, free_variables
from kernel import (
    ASSUME,
    BETA,
    BOOL,
    CCONTR,
    FALSE,
    INST,
    MP,
    Abs,
    BaseType,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
    conjunction,
    implies,
    is_free,
    neg,
)
from sat_replay.counterexample import CounterexampleError
from sat_replay.provers.first_order.clauses import Clause, Symbol
from sat_replay.provers.first_order.clausification import Clausification
from sat_replay.provers.first_order.replay import REFUTE_INSTANCES
from sat_replay.provers.first_order.saturation import Saturation, Strategy
from sat_replay.provers.tautology import prove_by_sat

_STRATEGIES = [
    Strategy(naming=1, selects=True, by_paths=False, variable=1),
    Strategy(naming=4, selects=False, by_paths=False, variable=12),
    Strategy(naming=16, selects=True, by_paths=True, variable=2),
]
_TURN = 0.02  # seconds
_SECONDS = 10.0
_TYPE_INSTANCES = 32  # the most instances that are taken of one theorem


@public_tactic
def FOL_TAC(*theorems: Fact, seconds: float | None = None) -> Tactic:
    """Close a goal that follows in first-order logic with equality.

    It uses the hypotheses, the given theorems at any of the goal's types, and the first-order
    axioms and definitions of the goal's theory. It gives up after `seconds`: by default after 10,
    or just before a `time_limit` would end.

    >>> prove("∃y : i. ∀x. P y ⇒ P x", FOL_TAC)
    ⊢ ∃y : i. ∀x : i. (P : i → bool) y ⇒ P x
    >>> groups(laws=False).prove("∀x. x * inv x = e", FOL_TAC)
    Groups ⊢ ∀x : G. x * inv x = e
    """

    def tactic(goal: Goal) -> Outcome:
        left = seconds_left()
        allowed = _SECONDS if seconds is None else seconds
        if left is not None:
            allowed = min(allowed, 0.85 * left)
        try:
            theorem = CCONTR(goal.conclusion, _REFUTE(_facts(goal, theorems), allowed, goal))
        except RecursionError:
            raise RuleError("FOL_TAC gives up: the goal is nested too deeply") from None
        return [], lambda: theorem

    return tactic


def _facts(goal: Goal, theorems: Sequence[Fact]) -> list[Theorem]:
    """Return the theory's facts, the given theorems, the hypotheses, and last the negated goal."""
    own = [*map(ASSUME, goal.hypotheses), ASSUME(neg(goal.conclusion))]
    whole = conjunction([fact.conclusion for fact in own])
    given = [instance for fact in theorems for instance in _generalised(goal.fact(fact), whole)]
    mentioned = free_variables(conjunction([whole, *(fact.conclusion for fact in given)]))
    background = goal.theory.background(mentioned) if goal.theory else []
    symbols = goal.theory.signature if goal.theory else ()
    functions = [x for x in free_in_order(whole) if x not in symbols]
    at_functions = (
        instance
        for fact in (*background, *given)
        if goal.theory and not _is_first_order(fact)
        for instance in _specialised(fact, functions)
    )
    facts = [*filter(_is_first_order, [*background, *at_functions]), *given, *own]
    return [CONV_RULE(DEPTH_CONV(BETA), fact) for fact in facts]


def _is_first_order(theorem: Theorem) -> bool:
    binders = (part for part in subterms(theorem.conclusion) if type(part) is Abs)
    return all(type(binder.variable.type) is BaseType for binder in binders)


def _specialised(theorem: Theorem, variables: Sequence[Var]) -> Iterator[Theorem]:
    """Yield each conjunct, with its function variables instantiated by the goal's functions."""
    if as_binary("∧", theorem.conclusion):
        yield from _specialised(CONJUNCT1(theorem), variables)
        yield from _specialised(CONJUNCT2(theorem), variables)
        return
    theorem = SPEC_ALL(theorem)
    free = [x for x in free_in_order(theorem.conclusion) if x in schematic(theorem)]
    functions = [x for x in free if type(x.type) is not BaseType]
    choices = ([y for y in variables if y.type is x.type] for x in functions)
    individuals = block("∀", [x for x in free if x not in functions])
    for chosen in islice(product(*choices), _TYPE_INSTANCES):
        general = BIND_CONCLUSION(individuals, theorem)
        yield INST(dict(zip(functions, chosen, strict=True)), general)


def _generalised(theorem: Theorem, goal: Term) -> Iterator[Theorem]:
    """Yield the theorem at the goal's types, with a ∀ for each variable that may vary."""
    for instance in islice(_at_types_of(theorem, goal), _TYPE_INSTANCES):
        free = [x for x in free_in_order(instance.conclusion) if x in schematic(instance)]
        individual = [x for x in free if type(x.type) is BaseType and x.type is not BOOL]
        wanted = [x for x in free if x in individual or not is_free(x, goal)]
        yield BIND_CONCLUSION(block("∀", wanted), instance)


def _at_types_of(theorem: Theorem, goal: Term) -> Iterator[Theorem]:
    """Yield instances whose symbols are the goal's, with its types for any other variable."""
    goal_types = sorted(type_variables(goal), key=repr)
    for types in type_instances(theorem, free_in_order(goal)):
        left = sorted(schematic_types(theorem) - types.keys(), key=repr)
        choices = (sorted(goal_types, key=lambda kind: kind is not a) or [a] for a in left)
        for chosen in product(*choices):
            yield RETYPE(types | dict(zip(left, chosen, strict=True)), theorem)


def _REFUTE(facts: list[Theorem], seconds: float, goal: Goal) -> Theorem:
    """`Γ ⊢ ⊥`, by the SAT solver alone if that suffices, and else by the first-order search."""
    end, formulas = time.monotonic() + seconds, [fact.conclusion for fact in facts]
    with suppress(CounterexampleError):
        return MP(prove_by_sat(implies(conjunction(formulas), FALSE)), LIST_CONJ(facts))
    with phase(Phase.FIRST_ORDER_SEARCH), collector_paused():
        found = _search(formulas, end)
    if found is None:
        cause = f"it has found no proof in {seconds:.2g} s"
        if time.monotonic() < end:
            cause = "it has tried everything, so the goal does not seem to follow"
        advice = meaningless(goal)
        if not advice and goal.theory and goal.theory.induction_principle():
            advice = ". It does no induction: try INDUCT_TAC, AUTO_TAC or ARITH_TAC"
        raise RuleError(f"FOL_TAC gives up: {cause}{advice}")
    return REFUTE_INSTANCES(facts, *found)


def _search(formulas: list[Term], end: float) -> tuple[list[Symbol], Clause] | None:
    """Let the strategies take turns until `end`. Return the winner's symbols and empty clause."""
    problems = [Clausification(formulas, strategy.naming) for strategy in _STRATEGIES]
    searches = deque(
        (p.symbols, Saturation(p, s).steps()) for p, s in zip(problems, _STRATEGIES, strict=True)
    )
    while searches and time.monotonic() < end:
        check_time()
        symbols, steps = searches.popleft()
        stop = time.monotonic() + _TURN
        for empty in steps:
            if empty is not None:
                return symbols, empty
            if time.monotonic() > stop:
                searches.append((symbols, steps))
                break
    return None
