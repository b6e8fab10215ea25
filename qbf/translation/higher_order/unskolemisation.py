"""Prove in one go that a dependency QBF with nested dependencies is an ordinary QBF.

    (∃f1 … fn. ∀u…. p)  ⇔  Π. q

Each fk is applied only to the universals that Π has before yk, and q has yk in the place of that
atom. Moving one universal at a time, as `exchange` does, would rewrite all the atoms at each step.
"""

from collections.abc import Mapping
from functools import reduce
from typing import cast

from derived.host.limits import check_time
from derived.rules.elimination import ELIMINATE
from derived.rules.equality import AP_TERM, AP_THM, SYM, TRANS
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import APPLY_TO_OWN, BIND_CONCLUSION, BIND_HYPOTHESIS, LEIBNIZ
from derived.rules.tableau import TAUT
from derived.trusted.builders import Prefix, abstracted, block, quantified
from derived.trusted.syntax.terms import expect_binary, right_side, spine
from kernel import (
    ASSUME,
    BETA,
    CHOOSE,
    CUT,
    DEDUCT_ANTISYM,
    DISCH,
    EQ_MP,
    EXISTS,
    EXT,
    FALSE,
    INST,
    MK_COMB,
    NOT,
    REFL,
    SPEC,
    TRUE,
    Abs,
    App,
    Term,
    Theorem,
    Var,
    equals,
    exists,
    occurring,
)


def UNSKOLEMISE(prefix: Prefix, atoms: Mapping[Var, Term], p: Term, q: Term) -> Theorem:
    """`⊢ (∃f…. ∀u…. p) ⇔ prefix. q`. `atoms` maps each yk to `fk u…`, in the prefix's order."""
    functions = block("∃", [cast(Var, spine(atom)[0]) for atom in atoms.values()])
    universals = [(quantifier, u) for quantifier, u in prefix if quantifier == "∀"]
    for atom in atoms.values():
        occurring(atom)  # the kernel caches this, and then skips the atom for other variables
    equations = {y: ASSUME(equals(y, atom)) for y, atom in atoms.items()}
    same = LEIBNIZ(list(atoms), q, list(equations.values()))  # y ⇔ atom, … ⊢ q ⇔ p

    # Forward, each yk is its atom.
    forward = BIND_HYPOTHESIS(universals, p, EQ_MP(SYM(same), ASSUME(p)))
    for quantifier, x in reversed(prefix):
        forward = BIND_CONCLUSION([(quantifier, x)], forward)
        if x in atoms:
            forward = ELIMINATE(x, atoms[x], forward)
    forward = BIND_HYPOTHESIS(functions, quantified(universals, p), forward)

    # Backward, each fk is defined to play ⊤ just where that wins.
    backward, definitions = ASSUME(quantified(prefix, q)), []
    earlier: dict[Var, Theorem] = {}
    for _, x in prefix:
        check_time()
        if x in atoms:
            definition, backward = _DEFINE_MOVE(equations[x], earlier, backward)
            definitions.append(definition)
            earlier[x] = equations[x]
        else:
            backward = SPEC(x, backward)
    backward = EQ_MP(same, backward)
    for equation in equations.values():
        backward = _DROP_DEFINITION(equation.conclusion, backward)
    backward = BIND_CONCLUSION([*functions, *universals], backward)
    for definition in reversed(definitions):
        backward = _DROP_DEFINITION(definition, backward)
    return DEDUCT_ANTISYM(backward, forward)


def _DEFINE_MOVE(
    equation: Theorem, earlier: Mapping[Var, Theorem], some: Theorem
) -> tuple[Term, Theorem]:
    """From `y ⇔ f u…` and `∃y. r`, return a definition of f, and the proof of r under it."""
    y, atom = expect_binary("PLAY", "=", equation.conclusion)
    f, arguments = spine(atom)
    wins = cast(App, some.conclusion).argument
    move = APPLY_TO_OWN(list(earlier), App(wins, TRUE))  # (λy…. wins ⊤) y… ⇔ wins ⊤
    chooser = REFL(abstracted(list(earlier), App(wins, TRUE)))
    by_atoms = reduce(MK_COMB, earlier.values(), chooser)  # (λy…. wins ⊤) y… ⇔ the same at atoms
    body, own = right_side(by_atoms), cast(list[Var], arguments)
    definition = equals(f, abstracted(own, body))
    unfolded = TRANS(reduce(AP_THM, own, ASSUME(definition)), APPLY_TO_OWN(own, body))
    chosen = reduce(TRANS, [equation, unfolded, SYM(by_atoms), move])  # y ⇔ wins ⊤
    won = CUT([some, chosen], INST({_WINS: wins, _MOVE: y}, _true_if_it_wins()))
    return definition, EQ_MP(BETA(won.conclusion), won)


def _DROP_DEFINITION(definition: Term, theorem: Theorem) -> Theorem:
    """Remove the hypothesis `x = t` by CHOOSE, since ELIMINATE would walk every binder."""
    x, t = expect_binary("NAMED", "=", definition)
    name, value = Var("name", x.type), Var("value", x.type)
    some = EXISTS(exists(name, equals(name, value)), value, REFL(value))
    return CHOOSE(cast(Var, x), INST({value: t}, some), theorem)


_WINS, _MOVE = Var("wins", NOT.type), Var("move")


@lemma
def _true_if_it_wins() -> Theorem:
    """`(∃) wins, move ⇔ wins ⊤ ⊢ wins move`"""
    x, wanted = Var("x"), App(_WINS, _MOVE)
    values = [(v, constant) for v in (x, _MOVE) for constant in (TRUE, FALSE)]
    same = [DISCH(e := equals(v, c), AP_TERM(_WINS, ASSUME(e))) for v, c in values]
    given = [App(_WINS, x), equals(_MOVE, App(_WINS, TRUE))]
    won = CUT(same, TAUT(wanted, [*given, *(theorem.conclusion for theorem in same)]))
    some = exists(x, App(_WINS, x))
    eta = AP_TERM(cast(App, some).function, SYM(EXT(BETA(App(Abs(x, App(_WINS, x)), x)))))
    return CHOOSE(x, EQ_MP(eta, ASSUME(App(cast(App, some).function, _WINS))), won)
