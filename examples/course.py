"""Marks the exercises of the course. An answer that is still `...` is not counted as wrong.

This file has the answers, so read it last.
"""

import inspect
from contextlib import nullcontext, suppress

from IPython.display import Code, display

import kernel
from derived.host.phases import Phase
from minilcf import *

SOLVERS = {SAT_TAC, QBF_TAC, FOL_TAC, RULE_TAC, TAUT, ARITH_TAC, AUTO_TAC, SIMP_TAC, EVAL_TAC}
_READY_MADE = "that uses a theorem which says the same: prove it here"


class NotYetError(Exception):
    """The exercise is still blank."""


class WrongError(Exception):
    """An answer is wrong, and the message says why."""


def _report(judge):
    """Print a tick with what `judge` returns, or else why the answer is blank or wrong."""
    try:
        print(f"✓ {judge()}"[:300])
    except NotYetError as error:
        print(f"… {str(error) or 'not answered yet'}")
    except (WrongError, MinilcfError) as error:
        print(f"✗ {error}")
    except Exception as error:
        print(f"✗ {type(error).__name__}: {error}")


def _given(answer):
    """Return the answer, unless it is still `...`."""
    if answer is ... or (isinstance(answer, list | tuple) and ... in answer):
        raise NotYetError
    return answer


def _need(condition, complaint):
    if not condition:
        raise WrongError(complaint)


def expect(answer, wanted, hint=""):
    """Say whether `answer` is a theorem for the sequent `wanted`, or passes the test `wanted`.

    An answer given as `lambda: …` is worked out here, so that its error is shown in one line.
    """

    def judge():
        value = _given(answer() if callable(answer) else answer)
        right = _proves(value, wanted) if isinstance(wanted, str) else wanted(value)
        _need(right, f"{value!r} is not it. {hint or f'Wanted: {wanted}'}")
        return repr(value)

    _report(judge)


def _proves(theorem, sequent):
    """Return whether a theorem proves a sequent.

    It may have the hypotheses as antecedents, and a ∀ for each variable.
    """
    left, _, right = sequent.partition("⊢")
    allowed, wanted = [parse(text) for text in left.split(",") if text.strip()], parse(right)
    if not isinstance(theorem, Theorem):
        return False
    while not alpha_equal(theorem.conclusion, wanted):
        if as_quantified("∀", theorem.conclusion):
            theorem = SPEC_ALL(theorem)
        elif as_binary("⇒", theorem.conclusion):
            theorem = UNDISCH(theorem)
        else:
            return False
    facts = list(theorem.hypotheses)
    while facts:
        fact = facts.pop()
        if not any(alpha_equal(fact, other) for other in allowed):
            if not (halves := as_binary("∧", fact)):
                return False
            facts += halves
    return True


def level(goal, steps, theory=None, name=None, solvers=False):
    """Apply a list of tactics to a goal, and show what is left to do.

    A finished proof is kept in the theory under `name`, for later levels.
    """
    states = [theory.proof(goal) if theory else Proof(goal)]

    def judge():
        tactics = steps if isinstance(steps, list | tuple) else [steps]
        with nullcontext() if solvers else record() as recording:
            for tactic in filter(lambda tactic: tactic is not ..., tactics):
                states.append(states[-1].apply(tactic))
            theorem = None if states[-1].goals else states[-1].qed()
        for step in () if solvers else recording.walk():
            solver = step.rule in SOLVERS or step.name == Phase.SAT_SOLVER
            _need(not solver or step.within("lemma"), f"no {step.name} here")
            ready_made = step.kind == "given" and _is_instance(states[0].goals[0], step.theorem)
            _need(not ready_made, _READY_MADE)
        if theorem is None:
            raise NotYetError("not finished yet" if states[1:] else "")
        _need(solvers or recording.inferences, _READY_MADE)
        if name:
            theory.theorems[name] = theorem
        return repr(theorem)

    _report(judge)
    if states[-1].goals:
        display(states[-1])


def computes(theory, *claims):
    """Say whether a definition of yours gives these values."""

    def judge():
        for claim in claims:
            unknown = free_variables(theory.parse(claim)) - set(theory.symbols.values())
            if any(x.name != "if" for x in unknown):
                raise NotYetError("not defined yet")
            theory.prove(claim, EVAL_TAC)
        return " and ".join(claims)

    _report(judge)


def _is_instance(goal, theorem):
    """Return whether the goal is a mere instance of the theorem."""
    with suppress(MinilcfError):
        return not THEN(REPEAT(GEN_TAC), APPLY_TAC(theorem))(goal)[0]
    return False


def source(thing):
    """Show the source of a function or a module of minilcf, wherever it is installed."""
    return Code(inspect.getsource(thing), language="python")


def substitute(t, x, p):
    """Return `p[t/x]`, for notebook 9."""
    return as_binary("=", BETA(Abs(x, p)(t)).conclusion)[1]


def mark(exercise, *answers):
    """Mark an exercise by its number."""
    judge = globals()["_exercise_" + exercise.replace(".", "_")]
    _report(lambda: judge(*map(_given, answers)) or "right")


def _exercise_1_1(term):
    _need(isinstance(term, Term), "Build a term: forall takes a variable and a body.")
    _need(alpha_equal(term, parse("∀p. p ⇒ ¬¬p")), f"That is {term}.")
    return term


def _exercise_2_2(tactic):
    for text in "p", "a ∧ ¬b":
        goals = Proof(f"¬¬({text})").apply(tactic).goals
        _need(list(map(str, goals)) == [f"?⊢ {text}"], f"From ¬¬({text}) it leaves {goals}.")


def _exercise_3_2(core, clauses):
    def literals(clause):
        if isinstance(clause, Term):
            clause = str(clause).replace("¬", "-").replace("x", "").split("∨")
        return frozenset(map(int, clause))

    needed = {clause for clause in clauses if max(map(abs, clause)) < 7}
    _need(set(map(literals, core)) == needed, "Look at the hypotheses of the theorem.")


def _exercise_4_2(rule):
    _need(str(getattr(rule, "__name__", rule)).upper() == "GEN", "That one works. Try the steps.")


def _exercise_5_1(piles):
    _need(set(piles) == {3, 6, 9}, "Not those. Ask `decide` about each game.")


def _exercise_6_1(names):
    wanted = {"equivalences", "elimination", "blocked"}
    _need(set(names) == wanted, "Try each, and look at .formula.clauses.")


def _exercise_6_2(theorem):
    """Check that the theorem, however it is put, says that some function has no fixed point."""
    _need(isinstance(theorem, Theorem) and not theorem.hypotheses, "Give the result of `decide`.")
    claim = theorem.conclusion
    if isinstance(claim, App) and claim.function is NOT and as_quantified("∀", claim.argument):
        f, body = as_quantified("∀", claim.argument)
        claim = exists(f, ~body)
    f, body = as_quantified("∃", claim) or (TRUE, TRUE)
    _need(f.type is NOT.type, f"{theorem} does not say that there is a function.")
    x = variant(Var("x"), body)
    same = forall(f, equals(body, forall(x, ~equals(f(x), x))))
    _need(decide(same).conclusion is same, f"{theorem} is true, but says something else.")
    return theorem


def _exercise_6_3(diagonal):
    cantor = "∀f : bool → bool → bool. ∃g. ∀x. f x ≠ g"
    return prove(cantor, THEN(GEN_TAC, EXISTS_TAC(diagonal), QBF_TAC))


def _exercise_7_1(statement):
    context = [parse("(loves : person → person → bool)")]
    mine = statement if isinstance(statement, Term) else parse(statement, context=context)
    meant = parse("∀x. ∃y. y ≠ x ∧ loves x y", context=context)
    try:
        prove(equals(mine, meant), FOL_TAC(seconds=3))
    except RuleError:
        raise WrongError(f"{mine} says something else.") from None
    return mine


def _exercise_8_6(theory):
    _given(getattr(theory, "fact", ...))
    rules = theory.fact, theory.add_zero, theory.add_succ, theory.mul_zero, theory.mul_succ
    for claim in "fact 0 = 1", "fact 1 = 1", "fact 4 = 24":
        left = theory.proof(claim).apply(REWRITE_TAC(rules)).goals
        _need(not left, f"With that definition, {claim} comes to {left and left[0].conclusion}.")
    return theory.fact


# Notebook 9. A student's rule must do what the kernel's does with these arguments, or refuse them
# as it does. A list stands for a sequent, whose last item is the conclusion.
_X, _PX, _ALL, _SOME = "(x : i)", "P (x : i)", "∀x : i. P x", "∃x : i. P x"
_TRIALS = {
    "DISCH": [("p", ["p", "q", "p ∧ q"]), ("r", ["p", "p"])],
    "MP": [(["r", "r ⇒ p ⇒ q", "p ⇒ q"], ["p", "p"]), (["p ⇒ q", "p ⇒ q"], ["q", "q"])],
    "CCONTR": [("p", ["¬p", "p", "⊥"]), ("p", ["¬p", "¬p"])],
    "GEN": [(_X, [_ALL, _PX]), (_X, [_PX, _PX])],
    "SPEC": [("(y : i)", 2 * ["∀x : i. ∃y : i. R x y"]), ("(y : i)", [_SOME, _SOME])],
    "EXISTS": [(_SOME, _X, [_PX, _PX]), (_SOME, "(y : i)", [_PX, _PX])],
    "CHOOSE": [
        (_X, [_SOME, _SOME], [_PX, "∀x : i. P x ⇒ q", "q"]),
        (_X, [_SOME, _SOME], [_PX, _PX]),
        (_X, [_SOME, _SOME], [_PX, "¬P (x : i)", "⊥"]),
        (_X, 2 * ["∃y : i. y ≠ x"], ["(x : i) ≠ x", "⊥"]),
    ],
}


def _exercise_9(Sequent, *rules):
    for rule in rules:
        for trial in _TRIALS[rule.__name__]:
            read = [list(map(parse, a)) if isinstance(a, list) else parse(a) for a in trial]
            real = [_real(a[:-1], a[-1]) if isinstance(a, list) else a for a in read]
            own = [Sequent(frozenset(a[:-1]), a[-1]) if isinstance(a, list) else a for a in read]
            call = f"{rule.__name__}({'; '.join(map(str, real))})"
            found = wanted = None
            with suppress(RuleError):
                wanted = getattr(kernel, rule.__name__)(*real)
            with suppress(RuleError):
                found = _given(rule(*own))
            _need(wanted or not found, f"{call} should be refused, but gives {found}")
            _need(found or not wanted, f"{call} is refused, but should give {wanted}")
            if wanted:
                same = alpha_equal(found.conclusion, wanted.conclusion)
                right = same and found.hypotheses == wanted.hypotheses
                _need(right, f"{call} gives {found}, but should give {wanted}")


def _real(hypotheses, conclusion):
    """Return the kernel's theorem for a valid sequent, with exactly these hypotheses."""
    theorem = prove(Goal(tuple(hypotheses), conclusion), FOL_TAC)
    for hypothesis in hypotheses:
        theorem = ADD_ASSUM(hypothesis, theorem)
    return theorem


_exercise_9_1 = _exercise_9_2 = _exercise_9_3 = _exercise_9


def _exercise_9_4(sequent):
    _need(not sequent.hypotheses and sequent.conclusion is FALSE, f"That is {sequent}, not ⊢ ⊥.")
    return f"{sequent}: your kernel is broken"
