"""Tactics that close a goal with a solver's help. The kernel checks the solver's proof."""

from derived.runtime.errors import InputError
from derived.tactics.basic import RULE_TAC
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Goal, Outcome
from kernel import RuleError
from qbf.proving import decide
from sat_replay.tautology import prove_tautology


@public_tactic
def SAT_TAC(goal: Goal) -> Outcome:
    """Close a goal that follows propositionally from its hypotheses.

    >>> prove("(p ⇒ q) ∨ (q ⇒ p)", SAT_TAC)
    ⊢ (p ⇒ q) ∨ (q ⇒ p)
    """
    return RULE_TAC(prove_tautology)(goal)


@public_tactic
def QBF_TAC(goal: Goal) -> Outcome:
    """Close a true goal whose variables have types built from `bool` and →.

    >>> prove("∀x. ∃y. x ⇔ ¬y", QBF_TAC)
    ⊢ ∀x. ∃y. x ⇔ ¬y
    """
    try:
        return RULE_TAC(decide)(goal)
    except InputError as error:
        raise RuleError(f"QBF_TAC: {error}") from error
