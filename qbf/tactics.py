"""Tactics that close a goal with a solver's help. The kernel checks the solver's proof."""

from derived.syntax.structure import is_boolean
from derived.tactics.advice import meaningless
from derived.tactics.basic import RULE_TAC
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Goal, Outcome
from derived.trusted.errors import InputError
from derived.trusted.syntax.notation import NAT
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import type_variables
from kernel import RuleError, Term, Var, as_binary, occurring
from qbf.trusted.proving import decide
from sat_replay.counterexample import CounterexampleError
from sat_replay.trusted.proving import prove_tautology


@public_tactic
def SAT_TAC(goal: Goal) -> Outcome:
    """Close a goal that follows propositionally from its hypotheses.

    >>> prove("(p ⇒ q) ∨ (q ⇒ p)", SAT_TAC)
    ⊢ (p ⇒ q) ∨ (q ⇒ p)
    """
    try:
        return RULE_TAC(prove_tautology)(goal)
    except CounterexampleError as error:
        if advice := _advice(goal, [a for a in error.counterexample if not isinstance(a, Var)]):
            error.args = (f"SAT_TAC: {advice}",)
        raise


def _advice(goal: Goal, atoms: list[Term]) -> str | None:
    """Return which tactic to try instead, if some atom has a meaning that SAT_TAC cannot see."""
    meaningful = [
        atom
        for atom in atoms
        if atom.has_binder or as_binary("=", atom) or (goal.theory and _has_symbols(goal, atom))
    ]
    if not meaningful:
        return None
    example = plainly(meaningful[0])
    cause = f"the goal does not follow by its connectives alone, with `{example}` as an atom"
    if all(map(is_boolean, meaningful)):
        return f"{cause}: for quantifiers over ⊤ and ⊥, use QBF_TAC"
    if goal.theory and NAT in type_variables(*meaningful):
        return f"{cause}: try ARITH_TAC, AUTO_TAC or FOL_TAC"
    if not type_variables(*meaningful):
        return f"{cause}: for functions on ⊤ and ⊥ use QBF_TAC, and for individuals FOL_TAC"
    return f"{cause}: for quantifiers and equality, use FOL_TAC{meaningless(goal)}"


def _has_symbols(goal: Goal, atom: Term) -> bool:
    """Return whether the atom mentions a symbol that the goal's theory defines."""
    return goal.theory is not None and not occurring(atom).isdisjoint(goal.theory.symbols.values())


@public_tactic
def QBF_TAC(goal: Goal) -> Outcome:
    """Close a true goal whose variables have types built from `bool` and →.

    >>> prove("∀x. ∃y. x ⇔ ¬y", QBF_TAC)
    ⊢ ∀x. ∃y. x ⇔ ¬y
    """
    try:
        return RULE_TAC(decide)(goal)
    except InputError as error:
        raise RuleError(f"QBF_TAC: {error}: for individuals, use FOL_TAC") from error
