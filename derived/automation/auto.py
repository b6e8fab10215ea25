"""The steps that AUTO_TAC tries on a goal. None turns a provable goal into an unprovable one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice
from typing import cast

from derived.arithmetic.decision import DECIDE
from derived.automation.simplifier import Knowledge, Simplifier
from derived.rewriting.conversions import CONV_RULE
from derived.rewriting.matching import SPEC_ALL, Match, schematic
from derived.rules.connectives import CONTR, discharge_all
from derived.rules.equality import SYM
from derived.syntax.structure import subterms
from derived.tactics.applying import MP_ALL
from derived.tactics.basic import CONJ_TAC, DISCH_TAC, EQ_TAC, EXT_TAC, GEN_TAC, STRIP_ASSUME_TAC
from derived.tactics.goals import Goal, Outcome
from derived.tactics.induction import CASES_TAC, substituting
from derived.tactics.rewriting import CONV_TAC
from derived.tactics.tacticals import THEN, unfold
from derived.theories.patterns import match_patterns
from derived.trusted.graphs import postorder
from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.locales import schematic_types
from derived.trusted.syntax.notation import ZERO, as_conditional
from derived.trusted.syntax.terms import as_negation, free_variables, right_side, spine
from kernel import (
    ASSUME,
    BOOL,
    EQ_MP,
    FALSE,
    TRUE,
    FunctionType,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
    as_quantified,
    conjunction,
    equals,
    is_free,
)

_MOST_INSTANCES = 40
_MOST_MOVES = 2000
_CASES = 6  # splits of variables, one inside the other
Move = Callable[[Goal], Outcome | None]
"""A tactic that returns None where it does not apply."""


class _StuckError(Exception):
    """Splitting by constructors has left a case open."""


class Auto:
    """AUTO_TAC's search, with a theory's rewrite rules and some further facts."""

    def __init__(self, knowledge: Knowledge, facts: Sequence[Theorem]) -> None:
        self._knowledge, self._facts = knowledge, facts

    def all_moves(self, root: Goal) -> Outcome:
        return repeated(root, [*self._moves(), self._closed_by_cases])

    def _moves(self) -> list[Move]:
        first = stripped_goal, stripped_hypothesis, substituted_variable, self.simplified_hypotheses
        return [*first, self._simplified_goal, self._decided, _opened_equation, _split_if]

    def _closed_by_cases(self, goal: Goal) -> Outcome | None:
        """Split the variables that keep a definition from applying, if that closes the goal."""
        with suppress(_StuckError):
            return self._by_cases(_CASES, goal)
        return None

    def _by_cases(self, left: int, goal: Goal) -> Outcome:
        cost, x = min(self._blocking(goal), key=lambda found: found[0], default=(left + 1, None))
        if x is None or cost > left:
            raise _StuckError
        rest = partial(repeated, moves=[*self._moves(), partial(self._by_cases, left - cost)])
        return THEN(CASES_TAC(x), rest)(goal)

    def _blocking(self, goal: Goal) -> Iterator[tuple[int, Var]]:
        """Yield each variable whose constructor decides which equation applies, with a cost.

        Splitting for a recursive function costs more, since it soon calls for a further split.
        """
        declared, symbols = self._knowledge.declarations, _symbols(goal)
        for term in _ground_terms(conjunction([goal.conclusion, *goal.hypotheses])):
            head, arguments = spine(term)
            own = (
                symbols.symbol_of(head) in declared.equations
                and head not in self._knowledge.standard
            )
            rules = self._knowledge.rules_for(term) if own else ()
            recursive = any(is_free(cast(Var, head), rule.right) for rule in rules)
            for patterns in (spine(rule.left)[1] for rule in rules):
                x = len(patterns) == len(arguments) and match_patterns(
                    patterns, arguments, declared.datatypes
                )
                if isinstance(x, Var) and x not in symbols:
                    yield _CASES // 2 if recursive else 1, x

    def simplified_hypotheses(self, goal: Goal, only_equations: bool = False) -> Outcome | None:
        """Simplify each hypothesis by the others, and drop those that become ⊤."""
        facts = list(map(ASSUME, goal.hypotheses))
        for place, fact in enumerate(facts):
            if only_equations and not as_binary("=", fact.conclusion):
                continue
            others = [] if only_equations else facts[:place] + facts[place + 1 :]
            change = Simplifier(self._knowledge, self._facts, others).SIMPLIFY(fact.conclusion)
            if right_side(change) is not fact.conclusion:
                facts[place] = EQ_MP(change, fact)
            if facts[place].conclusion is FALSE:
                return [], partial(CONTR, goal.conclusion, facts[place])
        changes = {h: fact.conclusion for h, fact in zip(goal.hypotheses, facts, strict=True)}
        subgoal = goal.restated(changes).without([TRUE])
        return None if subgoal == goal else ([subgoal], partial(SIMPLIFIED, facts))

    def _simplified_goal(self, goal: Goal) -> Outcome | None:
        simplifier = Simplifier(self._knowledge, self._facts, list(map(ASSUME, goal.hypotheses)))
        outcome = CONV_TAC(simplifier.SIMPLIFY)(goal)
        return None if list(outcome[0]) == [goal] else outcome

    def _decided(self, goal: Goal) -> Outcome | None:
        """Close the goal by `DECIDE`, with instances of the quantified facts."""
        facts = list(map(ASSUME, goal.hypotheses))
        ground = Simplifier(self._knowledge, (), [f for f in facts if not f.conclusion.has_binder])
        instances = islice(self._instances([*facts, *self._facts], goal), _MOST_INSTANCES)
        facts += [CONV_RULE(ground.SIMPLIFY, instance) for instance in instances]
        with suppress(RuleError):
            theorem = DECIDE(goal.conclusion, facts, goal.theory)
            return [], lambda: theorem
        return None

    def _instances(self, facts: Sequence[Theorem], goal: Goal) -> Iterator[Theorem]:
        """Instantiate each general fact by matching a trigger with the goal's subterms.

        A trigger is a subterm that has all the fact's variables, under an uninterpreted symbol.
        """
        present = _ground_terms(conjunction([goal.conclusion, *goal.hypotheses]))
        for fact in map(SPEC_ALL, facts):
            variables, types = schematic(fact), schematic_types(fact)
            if not variables and fact.conclusion not in goal.hypotheses:
                yield fact
            for trigger in subterms(fact.conclusion) if variables else ():
                head = spine(trigger)[0]
                rigid = isinstance(head, Var) and head not in (
                    *variables,
                    *self._knowledge.standard,
                )
                if rigid and variables <= free_variables(trigger):
                    for term in present:
                        if (found := Match(variables, types)).extend(trigger, term):
                            yield found.INSTANTIATE(fact)


def SIMPLIFIED(facts: Sequence[Theorem], theorem: Theorem) -> Theorem:
    """Discharge each hypothesis of the theorem that one of the facts proves from others."""
    used = [fact for fact in facts if fact.hypotheses != {fact.conclusion}]
    used = list({f.conclusion: f for f in used if f.conclusion in theorem.hypotheses}.values())
    return MP_ALL(discharge_all([fact.conclusion for fact in used], theorem), *used)


def repeated(root: Goal, moves: Sequence[Move]) -> Outcome:
    """Apply the first move that fits to the goal, and to each subgoal, until none fits."""
    made = count()

    def step(goal: Goal) -> Goal | Outcome:
        if next(made) > _MOST_MOVES:
            raise RuleError(
                f"it gives up after {_MOST_MOVES:,} steps: prove a part first, with SUBGOAL_TAC"
            )
        return next(filter(None, (move(goal) for move in moves)), goal)

    return unfold(root, step)


def stripped_goal(goal: Goal) -> Outcome | None:
    """Take a ∀, ⇒, ¬ or ∧ off the conclusion."""
    claim = goal.conclusion
    if as_quantified("∀", claim):
        return GEN_TAC(goal)
    if as_binary("⇒", claim) or as_negation(claim):
        return DISCH_TAC(goal)
    return CONJ_TAC(goal) if as_binary("∧", claim) else None


def stripped_hypothesis(goal: Goal, branching: bool = True) -> Outcome | None:
    """Replace the first hypothesis that is a ∧, an ∃ or, if `branching`, a ∨ by its parts."""
    for h in goal.hypotheses:
        if as_binary("∧", h) or as_quantified("∃", h) or (branching and as_binary("∨", h)):
            return STRIP_ASSUME_TAC(ASSUME(h))(goal.without([h]))
    return None


def substituted_variable(goal: Goal) -> Outcome | None:
    """Eliminate a variable x by a hypothesis `x = t` or `t = x`.

    Of two variables the right one goes, since inversion puts the rule's own variable there.
    """
    symbols = _symbols(goal)
    for h in goal.hypotheses:
        sides = as_binary("=", h)
        for x, t in (sides[::-1], sides) if sides else ():
            if isinstance(x, Var) and x not in symbols and not is_free(x, t):
                return substituting(ASSUME(h) if h is equals(x, t) else SYM(ASSUME(h)))(goal)
    return None


def _symbols(goal: Goal) -> Signature:
    return (goal.theory.signature if goal.theory else Signature()).plus([ZERO])


def _opened_equation(goal: Goal) -> Outcome | None:
    """Apply extensionality to an equation of functions, or split a ⇔ into two implications."""
    sides = as_binary("=", goal.conclusion)
    if sides and isinstance(sides[0].type, FunctionType):
        return EXT_TAC(goal)
    return EQ_TAC(goal) if sides and sides[0].type is BOOL else None


def _split_if(goal: Goal) -> Outcome | None:
    """Split the goal on the condition of its first `if`."""
    for term in _ground_terms(conjunction([goal.conclusion, *goal.hypotheses])):
        head, parts = spine(term)
        if len(parts) >= 3 and as_conditional(head(*parts[:3])):
            subgoals, justification = CASES_TAC(parts[0])(goal)
            if goal not in subgoals:
                return subgoals, justification
    return None


def _ground_terms(term: Term) -> list[Term]:
    """Return the subterms that are under no binder, innermost first."""
    return postorder(term, lambda part: spine(part)[1])
