"""Marks the exercises of the course. An answer that is still `...` is not counted as wrong.

This file has the answers, so read it last.
"""

import inspect
import warnings
from contextlib import nullcontext, suppress
from itertools import product
from math import factorial

from IPython.display import Code, display

import kernel
from derived.host.phases import Phase
from minilcf import *

SOLVERS = {SAT_TAC, QBF_TAC, FOL_TAC, RULE_TAC, TAUT, ARITH_TAC, AUTO_TAC, SIMP_TAC, EVAL_TAC}
_READY_MADE = "that uses a theorem which says the same: prove it here"
_ticked = {}  # the theorem of each ticked exercise, by name. It outlives a theory that is made anew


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
    """Return the answer, unless it is still `...`, or has `...` among its items."""
    if answer is ... or (isinstance(answer, list | tuple | set) and ... in answer):
        raise NotYetError
    return answer


def _need(condition, complaint):
    if not condition:
        raise WrongError(complaint)


def _need_a(kind, answer, wanted):
    """Check that an answer is of this kind. `wanted` says in words what was asked for."""
    found = "term" if isinstance(answer, Term) else type(answer).__name__
    _need(isinstance(answer, kind), f"Give {wanted}. That is of type {found}.")


def _need_function(answer, wanted):
    _need(inspect.isroutine(answer), f"Give {wanted}, written with def.")


def _need_items(kind, answer, wanted):
    """Return the items of an answer, which must be a collection of this kind of thing."""
    is_collection = isinstance(answer, list | tuple | set | frozenset | range)
    _need(is_collection and all(isinstance(item, kind) for item in answer), f"Give {wanted}.")
    return answer


def expect(answer, sequent):
    """Say whether `answer` is a theorem for this sequent."""
    _report(lambda: _need_theorem(answer, sequent))


def _need_theorem(answer, sequent):
    _need_a(Theorem, _given(answer), "a theorem, which only a rule can make")
    _need(_proves(answer, sequent), f"{answer!r} is not it. Wanted: {sequent}")
    return repr(answer)


def _proves(theorem, sequent):
    """Return whether a theorem proves a sequent.

    It may have the hypotheses as antecedents, and a ∀ for each variable.
    """
    left, _, right = sequent.partition("⊢")
    allowed, wanted = [parse(text) for text in left.split(",") if text.strip()], parse(right)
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

    A finished proof is kept in the theory under `name`, for later levels and for the hand-in.
    """
    states = []

    def judge():
        if theory:
            _need_symbols(theory, goal)
        states.append(theory.proof(goal) if theory else Proof(goal))
        (start,) = states[0].goals
        with nullcontext() if solvers else record() as recording:
            for tactic in _tactics(steps):
                states.append(_apply(states[-1], tactic))
            theorem = None if states[-1].goals else states[-1].qed()
        for step in () if solvers else recording.walk():
            solver = step.rule in SOLVERS or step.name == Phase.SAT_SOLVER
            _need(not solver or step.within("lemma"), f"no {step.name} here")
            _need(step.kind != "given" or not _is_instance(start, step.theorem), _READY_MADE)
        if theorem is None:
            raise NotYetError("not finished yet" if states[1:] else "")
        _need(solvers or recording.inferences, _READY_MADE)
        if name:
            _keep(theory, name, theorem, start.hypotheses)
        return repr(theorem)

    _report(judge)
    if states and states[-1].goals:
        display(states[-1])


def _tactics(steps):
    """Yield the tactics of a list, which may hold lists, without the blanks."""
    if isinstance(steps, list | tuple):
        for step in steps:
            yield from _tactics(step)
    elif steps is not ...:
        is_data = isinstance(steps, Term | int | float | None)
        _need(not is_data, f"{steps} is not a tactic. Give a list of tactics.")
        yield steps


def _apply(state, tactic):
    """Return the state after a tactic. One of the student's own may be unfinished."""
    if state.goals and inspect.isfunction(tactic) and tactic.__module__ == "__main__":
        outcome = _given(tactic(state.goals[0]))
        is_pair = isinstance(outcome, list | tuple) and len(outcome) == 2
        _need(is_pair, "A tactic returns a list of subgoals, and a justification.")
        subgoals, justification = outcome
        _need_items(Goal, _given(subgoals), "the subgoals as a list of goals")
        _need(callable(justification), "The justification must be a function.")
        with suppress(RuleError):  # `apply` says what is wrong with it
            _given(justification(*(ASSUME(goal.conclusion) for goal in subgoals)))
    return state.apply(tactic)


def _need_symbols(theory, statement):
    """Check that the theory has the symbols of a statement, whose own variables are letters."""
    with warnings.catch_warnings(action="ignore"):  # these would be about guessed types
        (goal,) = theory.proof(statement).goals
    names = {x.name for term in (*goal.hypotheses, goal.conclusion) for x in free_variables(term)}
    unknown = names - {*theory.symbols, "if"}
    if missing := sorted(name for name in unknown if len(name) > 1 or not name.isalpha()):
        verb = "is" if len(missing) == 1 else "are"
        raise NotYetError(f"{' and '.join(missing)} {verb} not defined: run the cells above")


def _keep(theory, name, theorem, hypotheses=()):
    """Keep an exercise's theorem in the theory, with the goal's hypotheses as antecedents."""
    for hypothesis in reversed(hypotheses):
        theorem = DISCH(hypothesis, theorem)
    theory.theorems[name] = _ticked[name] = theorem


def hand_in(files):
    """Save theories, given by file name, with every exercise that was ticked in them."""
    left = dict(_ticked)
    for path, theory in files.items():
        own = [name for name in left if _has(theory, name)]
        elsewhere = {name for other in files.values() for name in left if _has(other, name)}
        own += [n for n in left if n not in elsewhere and _fits(theory, left[n])]
        theory.theorems |= {name: left.pop(name) for name in own}
        save_proof(path, theory)
        print(f"{path} has {', '.join(own) or 'no exercise yet'}")
    if left:
        cause = "a definition is missing or has changed. Run all the cells again"
        print(f"Not handed in: {', '.join(left)}, for {cause}.")


def _fits(theory, theorem):
    return theory.owned(theorem.hypotheses) == theorem.hypotheses


def _has(theory, name):
    return theory.theorems.get(name) is _ticked[name]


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
    _need_a(Term, term, "a term: forall takes a variable and a body")
    _need(alpha_equal(term, parse("∀p. p ⇒ ¬¬p")), f"That is {term}.")
    return term


def _exercise_2_1(rule):
    _need_function(rule, "a rule")
    trials = [
        (ASSUME("a ∧ b ∨ ¬c"), "a ∧ b ∨ ¬c ⊢ ¬c ∨ a ∧ b"),
        (DISJ1(ASSUME("d"), "e ∨ f"), "d ⊢ (e ∨ f) ∨ d"),
    ]
    for premise, sequent in trials:
        _need_theorem(result := rule(premise), sequent)
        exact = result.conclusion is parse(sequent.partition("⊢")[2])
        _need(exact, f"{result!r} is not it. Wanted: {sequent}")


def _exercise_2_2(tactic):
    _need_function(tactic, "a tactic")
    for hypotheses, text in ((), "p"), ((Var("c"),), "a ∧ ¬b"):
        goal = Goal(hypotheses, parse(f"¬¬({text})"))
        goals = _apply(Proof(goal), tactic).goals
        left = "; ".join(map(str, goals)) or "no goal"
        _need(goals == (goal.proving(parse(text)),), f"From {goal} it leaves {left}.")


def _exercise_3_2(core, clauses):
    def literals(clause):
        if isinstance(clause, Term):
            clause = str(clause).replace("¬", "-").replace("x", "").split("∨")
        with suppress(TypeError, ValueError):
            return frozenset(map(int, clause))
        return None

    _need_items(Term | frozenset | set | list | tuple, core, "a set of clauses")
    needed = {clause for clause in clauses if max(map(abs, clause)) < 7}
    _need(set(map(literals, core)) == needed, "Look at the hypotheses of the theorem.")


def _exercise_4_2(rule):
    name = str(getattr(rule, "__name__", rule)).upper()
    _need(name in ("INST", "GEN", "EXISTS", "REFL"), "Give one of INST, GEN, EXISTS and REFL.")
    _need(name == "GEN", f"It is not {name} that refuses. Try the steps.")


def _exercise_4_3(strategy, formula):
    _need_a(Strategy, strategy, "a Strategy")
    prove_valid(formula, strategy)
    values = [strategy.evaluate(formula, {1: x})[2] for x in (False, True)]
    _need(any(values), "It is a model, but y is still always false.")


def _exercise_5_1(piles):
    _need_items(int, piles, "a list of numbers")
    _need(set(piles) == {3, 6, 9}, "Not those. Ask `decide` about each game.")


def _exercise_5_2(strategy, formula, solvers_own):
    _need_a(Strategy, strategy, "a Strategy")
    _need(strategy is not solvers_own, "That is the solver's strategy: write your own.")
    prove_invalid(formula, strategy)


def _exercise_6_1(names):
    _need_items(str, names, "a list of the techniques' names")
    wanted = {"equivalences", "elimination", "blocked"}
    _need(set(names) == wanted, "Not those. Try each, and look at .formula.clauses.")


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
    _need_a(str | Term, diagonal, 'text such as "λx. ⊤"')
    cantor = "∀f : bool → bool → bool. ∃g. ∀x. f x ≠ g"
    return prove(cantor, THEN(GEN_TAC, EXISTS_TAC(diagonal), QBF_TAC))


def _exercise_7_1(statement):
    _need_a(str | Term, statement, "a statement, as text")
    context = [parse("(loves : person → person → bool)")]
    mine = statement if isinstance(statement, Term) else parse(statement, context=context)
    meant = parse("∀x. ∃y. y ≠ x ∧ loves x y", context=context)
    try:
        prove(equals(mine, meant), FOL_TAC(seconds=3))
    except RuleError:
        raise WrongError(f"{mine} says something else.") from None
    return mine


def _computes(theory, name, values):
    """Check that the student's function `name` gives these numbers for these arguments."""
    if name not in theory.symbols:
        raise NotYetError(f"{name} is not defined yet")
    for arguments, wanted in values.items():
        call = f"{name} {arguments}"
        _need_symbols(theory, f"{call} = {wanted}")
        found = as_binary("=", EVAL(theory, call).conclusion)[1]
        _need(str(found) == str(wanted), f"{call} comes to {found}, but should be {wanted}.")
    _keep(theory, name, theory.theorems[name])
    return theory.theorems[name]


def _exercise_8_6(theory):
    return _computes(theory, "fact", {n: factorial(n) for n in range(6)})


def _exercise_10_6(theory):
    tests = [list(items) for length in range(3) for items in product(range(3), repeat=length)]
    tests += [[1, 2, 1], [4, 0, 4, 4, 1, 4]]
    values = {f"{y} {items}": items.count(y) for items in tests for y in (0, 1, 4)}
    return _computes(theory, "count", values)


def _exercise_12_5(theory):
    def joined(lefts, rights):
        pairs = product(("plus", "minus"), lefts.items(), rights.items())
        return {f"({op} {a} {b})": max(m, 1 + n) for op, (a, m), (b, n) in pairs}

    leaves = {"(num 0)": 1, "(num 3)": 1, "(var x)": 1}
    two = joined({"(num 2)": 1}, {"(var x)": 1})
    three = joined({"(num 5)": 1}, two)
    values = leaves | two | three | joined(two, leaves | two) | joined(three, {"(num 1)": 1})
    return _computes(theory, "depth", values | joined({"(var x)": 1}, three))


# Notebook 9. A student's rule must do what the kernel's does with these arguments, or refuse them
# as it does. A list stands for a sequent, whose last item is the conclusion.
_X, _PX, _PY, _ALL, _SOME = "(x : i)", "P (x : i)", "P (y : i)", "∀x : i. P x", "∃x : i. P x"
_TRIALS = {
    "DISCH": [("p", ["p", "q", "p ∧ q"]), ("r", ["p", "p"])],
    "MP": [
        (["r", "r ⇒ p ⇒ q", "p ⇒ q"], ["p", "p"]),
        (["p ⇒ q", "p ⇒ q"], ["q", "q"]),
        (["p ∨ q", "p ∨ q"], ["p", "p"]),
    ],
    "CCONTR": [("p", ["¬p", "p", "⊥"]), ("p", ["¬p", "¬p"]), ("q", ["¬p", "p", "⊥"])],
    "GEN": [(_X, [_ALL, _PX]), (_X, [_PX, _PX]), (_X, ["q", _PX, "q"])],
    "SPEC": [("(y : i)", 2 * ["∀x : i. ∃y : i. R x y"]), ("(y : i)", [_SOME, _SOME])],
    "EXISTS": [
        (_SOME, _X, [_PX, _PX]),
        (_SOME, "(y : i)", [_PY, _PY]),
        (_SOME, "(y : i)", [_PX, _PX]),
        (_ALL, _X, [_PX, _PX]),
    ],
    "CHOOSE": [
        (_X, [_SOME, _SOME], [_PX, "∀x : i. P x ⇒ q", "q"]),
        ("(y : i)", [_PY, _SOME], [_PY, "∀x : i. P x ⇒ q", "q"]),
        ("(y : i)", [_SOME, _SOME], [_PY, "∀x : i. P x ⇒ q", "q"]),
        (_X, ["q", "q"], ["q", "q"]),
        (_X, [_SOME, _SOME], [_PX, _PX]),
        (_X, [_SOME, _SOME], [_PX, "¬P (x : i)", "⊥"]),
        (_X, 2 * ["∃y : i. y ≠ x"], ["(x : i) ≠ x", "⊥"]),
    ],
}


def _check_rules(Sequent, **rules):
    for name, rule in rules.items():
        _need_function(_given(rule), f"the rule {name}")
        for trial in _TRIALS[name]:
            read = [list(map(parse, a)) if isinstance(a, list) else parse(a) for a in trial]
            real = [_real(a[:-1], a[-1]) if isinstance(a, list) else a for a in read]
            own = [Sequent(frozenset(a[:-1]), a[-1]) if isinstance(a, list) else a for a in read]
            call = f"{name}({'; '.join(map(str, real))})"
            wanted = None
            with suppress(RuleError):
                wanted = getattr(kernel, name)(*real)
            found = _result(name, call, rule, own)
            _need(wanted or not found, f"{call} should be refused, but gives {found}")
            _need(found or not wanted, f"{call} is refused, but should give {wanted}")
            if wanted:
                same = alpha_equal(found.conclusion, wanted.conclusion)
                right = same and found.hypotheses == wanted.hypotheses
                _need(right, f"{call} gives {found}, but should give {wanted}")


def _result(name, call, rule, arguments):
    """Return the sequent that a student's rule gives, or None if it refuses."""
    try:
        found = rule(*arguments)
    except RuleError:
        return None
    except Exception as error:
        cause = f"{call} fails with {type(error).__name__}: {error}"
        raise WrongError(f"{cause}. To refuse a premise, use `need`.") from None
    if found is ... or (isinstance(found, tuple) and ... in found):
        raise NotYetError(f"{name} is not written yet")
    _need(_is_sequent(found), f"{call} should return a Sequent, or refuse with `need`.")
    return found


def _is_sequent(value):
    """Return whether this is a student's sequent. Their class is new each time its cell is run."""
    return type(value).__name__ == "Sequent" and isinstance(value.conclusion, Term)


def _real(hypotheses, conclusion):
    """Return the kernel's theorem for a valid sequent, with exactly these hypotheses."""
    theorem = prove(Goal(tuple(hypotheses), conclusion), FOL_TAC)
    for hypothesis in hypotheses:
        theorem = ADD_ASSUM(hypothesis, theorem)
    return theorem


def _exercise_9_1(Sequent, discharge, modus_ponens, contradiction):
    _check_rules(Sequent, DISCH=discharge, MP=modus_ponens, CCONTR=contradiction)


def _exercise_9_2(Sequent, generalise, specialise):
    _check_rules(Sequent, GEN=generalise, SPEC=specialise)


def _exercise_9_3(Sequent, introduce, choose):
    _check_rules(Sequent, EXISTS=introduce, CHOOSE=choose)


def _exercise_9_4(sequent):
    _need(_is_sequent(sequent), "Give a Sequent, made by your rules.")
    _need(not sequent.hypotheses and sequent.conclusion is FALSE, f"That is {sequent}, not ⊢ ⊥.")
    return f"{sequent}: your kernel is broken"
