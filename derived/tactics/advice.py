"""Error messages for a tactic that does not fit its goal."""

from derived.tactics.goals import Goal
from derived.trusted.syntax.notation import OPERATORS
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import free_in_order, spine
from kernel import IFF, Const, RuleError, Term, conjunction

_TO_PROVE = {
    "∧": "CONJ_TAC",
    "∨": "DISJ1_TAC, DISJ2_TAC or CCONTR_TAC",
    "⇒": "DISCH_TAC",
    "¬": "DISCH_TAC",
    "⇔": "EQ_TAC",
    "=": "REFL_TAC or RW_TAC",
    "∀": "GEN_TAC or INDUCT_TAC",
    "∃": "EXISTS_TAC(witness)",
    "⊥": "CONTRADICTION_TAC, or APPLY_TAC with a negation",
}
_TO_USE = dict.fromkeys("∧∨∃", "STRIP_ASSUME_TAC") | dict.fromkeys("⇒∀", "APPLY_TAC")


def _connective(term: Term) -> str:
    head = spine(term)[0]
    return "⇔" if head is IFF else head.name if isinstance(head, Const) else ""


def misfit(tactic: str, goal: Goal, cause: str, wanted: str = "") -> RuleError:
    """Return the error for a tactic that does not fit, with the tactics that would.

    `wanted` is the connective that the tactic looks for, in case a hypothesis has it.
    """
    advice = []
    if (found := _connective(goal.conclusion)) in _TO_PROVE:
        advice.append(f"for {found}, try {_TO_PROVE[found]}")
    for k, hypothesis in enumerate(goal.hypotheses if wanted in _TO_USE else ()):
        if _connective(hypothesis) == wanted:
            label = goal.label(k)
            advice.append(f'to use the {wanted} in {label}, try {_TO_USE[wanted]}("{label}")')
            break
    message = f"{tactic}: {plainly(goal.conclusion)} {cause}"
    return RuleError(f"{message}: {', and '.join(advice)}" if advice else message)


def meaningless(goal: Goal) -> str:
    """Return a sentence about the goal's operators and numerals that are undefined, or ""."""
    known = goal.theory.signature if goal.theory else ()
    used = free_in_order(conjunction([*goal.hypotheses, goal.conclusion]))
    signs = [x.name for x in used if x.name in (*OPERATORS, "0", "if", "::") and x not in known]
    if goal.theory:
        signs = [sign for sign in signs if sign != "if"]
    if not signs:
        return ""
    listed = " and ".join("numerals" if sign == "0" else f"`{sign}`" for sign in signs)
    if "::" in signs:
        return ". Nothing is known of lists here: start from `lists()`"
    if goal.theory:
        return f". {goal.theory.name} says nothing of {listed} at that type: define it first"
    return f". With no theory, nothing is known of {listed}: for numbers, use `naturals().prove`"
