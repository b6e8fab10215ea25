"""The primitive rules of inference. Every theorem comes from these.

Each rule matches its premises, checks its side condition and builds the sequent. Terms are
compared up to the names of bound variables. "Sound" says why the new sequent holds if the premises
do, in the sense given at `Theorem`.
"""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any

from kernel.errors import RuleError
from kernel.logic import (
    AND,
    COND,
    FALSE,
    NOT,
    OR,
    TRUE,
    as_binary,
    as_quantified,
    conj,
    disj,
    equals,
    forall,
    implies,
    ite,
    neg,
)
from kernel.polymorphism import substitute_types
from kernel.store import (
    BOOL,
    Abs,
    App,
    BaseType,
    Hypotheses,
    Term,
    Theorem,
    Type,
    Var,
    after_cuts,
    alpha_equal,
    check_term,
    check_type,
    check_variable,
    claim_infer,
    hypotheses_of,
    hypothesis_set,
    is_free,
    occurring,
    substitute,
    union,
    without,
)

_infer = claim_infer()
_NO_HYPOTHESES = hypothesis_set([])

# Sequents


def ASSUME(p: Term) -> Theorem:
    """Assumption.

        ─────
        p ⊢ p

    Sound: the conclusion is one of the hypotheses.

    >>> ASSUME(p)
    p ⊢ p
    """
    return _infer(hypothesis_set([_formula("ASSUME", p)]), p, ASSUME, p)


def INST(substitution: Mapping[Var, Term], theorem: Theorem) -> Theorem:
    """Instantiation of free variables, all at once. A binder that would capture is renamed.

         Γ ⊢ p
        ───────
        Γθ ⊢ pθ

    Sound: the premise holds for all values of its variables, so for those of the terms in θ.

    >>> INST({p: neg(q)}, ASSUME(exists(q, conj(p, q))))
    ∃q'. ¬q ∧ q' ⊢ ∃q'. ¬q ∧ q'
    """
    gamma, p = _sequent("INST", theorem)
    theta = {}  # a copy, since a mapping could answer differently the second time
    for x, t in _pairs("INST", substitution):
        theta[x] = _replacement("INST", x, t)
    terms = [*gamma, p]
    for term in terms:
        if type(term) is App and not _binds(term.argument, theta):
            occurring(term)  # this is cached, and lets `substitute` skip a term that θ leaves alone
    terms = substitute(theta, terms)
    p = terms.pop()
    return _infer(hypothesis_set(terms), p, INST, MappingProxyType(theta), theorem)


def INST_TYPE(substitution: Mapping[BaseType, Type], theorem: Theorem) -> Theorem:
    """Instantiation of types: any base type but `bool` is a type variable.

         Γ ⊢ p
        ───────
        Γθ ⊢ pθ

    Two variables of one name may become one. A binder that would then capture is renamed.

    Sound: the premise holds whatever non-empty sets its base types denote, so also for those of
    the types in θ. Free variables or constants that become one just get the same value.

    >>> INST_TYPE({BaseType("a"): BOOL}, ASSUME(parse("∃x : a. (x : bool)")))
    ∃x'. x ⊢ ∃x'. x
    """
    gamma, p = _sequent("INST_TYPE", theorem)
    theta: dict[Type, Type] = {}
    for a, instance in _pairs("INST_TYPE", substitution):
        if type(check_type(a)) is not BaseType or a is BOOL:
            raise RuleError(f"INST_TYPE: {a} is not a type variable")
        theta[a] = check_type(instance)
    p, *terms = substitute_types(theta, [p, *gamma])
    return _infer(hypothesis_set(terms), p, INST_TYPE, MappingProxyType(theta), theorem)


def CUT(lemmas: Iterable[Theorem], theorem: Theorem) -> Theorem:
    """Replace hypotheses by their proofs, one lemma after the other.

        Δ ⊢ p    Γ, p ⊢ q
        ─────────────────
            Γ ∪ Δ ⊢ q

    A lemma that proves none of the hypotheses at its turn is passed over.

    Sound: each turn is `MP(DISCH(p, theorem), lemma)`. The rule is primitive only for speed: a
    long chain updates one set, and makes no theorems on the way.

    >>> CUT([MP(ASSUME(implies(q, p)), ASSUME(q))], ASSUME(p))
    q, q ⇒ p ⊢ p
    """
    gamma, q = _sequent("CUT", theorem)
    if not hasattr(lemmas, "__iter__"):
        raise RuleError(f"CUT: expected a list of theorems, not a {type(lemmas).__name__}")
    lemmas = tuple(lemmas)
    for lemma in lemmas:
        if type(lemma) is not Theorem:
            raise RuleError(f"CUT: expected a theorem, not a {type(lemma).__name__}")
    return _infer(after_cuts(gamma, lemmas), q, CUT, lemmas, theorem)


# Connectives


def DISCH(p: Term, theorem: Theorem) -> Theorem:
    """Discharge a hypothesis.

              Γ ⊢ q
        ───────────────
        Γ − {p} ⊢ p ⇒ q

    Sound: where p is false, p ⇒ q is true. Where p is true, all of Γ is, and so is q.

    >>> DISCH(p, ASSUME(p))
    ⊢ p ⇒ p
    """
    gamma, q = _sequent("DISCH", theorem)
    return _infer(without(_formula("DISCH", p), gamma), implies(p, q), DISCH, p, theorem)


def MP(implication: Theorem, antecedent: Theorem) -> Theorem:
    """Modus ponens.

        Γ ⊢ p ⇒ q    Δ ⊢ p
        ──────────────────
            Γ ∪ Δ ⊢ q

    Sound: by the truth table of ⇒.

    >>> MP(ASSUME(implies(p, q)), ASSUME(p))
    p, p ⇒ q ⊢ q
    """
    gamma, p, q = _binary("MP", "⇒", implication)
    delta, proved = _sequent("MP", antecedent)
    if p is not proved and not alpha_equal(p, proved):
        raise RuleError(f"MP: the implication needs {p}, but the second theorem proves {proved}")
    return _infer(union(gamma, delta), q, MP, implication, antecedent)


def CCONTR(p: Term, theorem: Theorem) -> Theorem:
    """Proof by contradiction, which makes the logic classical.

           Γ ⊢ ⊥
        ────────────
        Γ − {¬p} ⊢ p

    Sound: nothing makes all of Γ true, so where the rest of Γ is true, ¬p is false.

    >>> CCONTR(p, ASSUME(FALSE))
    ⊥ ⊢ p
    """
    gamma, proved = _sequent("CCONTR", theorem)
    if proved is not FALSE:
        raise RuleError(f"CCONTR: the theorem must prove ⊥, but it proves {proved}")
    return _infer(without(neg(_formula("CCONTR", p)), gamma), p, CCONTR, p, theorem)


def DEFINITION(connective: Term) -> Theorem:
    """The definition of ⊤, ¬, ∧, ∨ or `if`, which lead back to ⇒ and ⊥.

    Sound: the two sides of each have the same truth table.

    >>> DEFINITION(NOT)
    ⊢ ¬p ⇔ p ⇒ ⊥
    >>> DEFINITION(OR)
    ⊢ p ∨ q ⇔ ¬p ⇒ q
    """
    p, q, r = Var("p"), Var("q"), Var("r")
    definitions: dict[Term, Term] = {
        TRUE: equals(TRUE, implies(FALSE, FALSE)),
        NOT: equals(neg(p), implies(p, FALSE)),
        AND: equals(conj(p, q), neg(implies(p, neg(q)))),
        OR: equals(disj(p, q), implies(neg(p), q)),
        COND: equals(ite(p, q, r), conj(implies(p, q), implies(neg(p), r))),
    }
    if check_term(connective) not in definitions:
        raise RuleError(f"DEFINITION: {connective} is not a defined connective")
    return _infer(_NO_HYPOTHESES, definitions[connective], DEFINITION, connective)


# Quantifiers


def GEN(x: Var, theorem: Theorem) -> Theorem:
    """Generalisation.

          Γ ⊢ p
        ─────────  x not free in Γ
        Γ ⊢ ∀x. p

    Sound: changing the value of x leaves Γ true, so p is true for every value.

    >>> GEN(p, DISCH(p, ASSUME(p)))
    ⊢ ∀p. p ⇒ p
    """
    gamma, p = _sequent("GEN", theorem)
    _not_free("GEN", x, gamma)
    return _infer(gamma, forall(x, p), GEN, x, theorem)


def SPEC(t: Term, theorem: Theorem) -> Theorem:
    """Specialisation.

        Γ ⊢ ∀x. p
        ──────────
        Γ ⊢ p[t/x]

    Sound: p is true for every value of x, so for that of t.

    >>> SPEC(neg(q), ASSUME(forall(p, p)))
    ∀p. p ⊢ ¬q
    """
    gamma, universal = _sequent("SPEC", theorem)
    x, p = _quantified("SPEC", "∀", universal)
    return _infer(gamma, _instance("SPEC", p, x, t), SPEC, t, theorem)


def EXISTS(goal: Term, witness: Term, theorem: Theorem) -> Theorem:
    """Existential introduction. `goal` is ∃x. p and `witness` is t.

        Γ ⊢ p[t/x]
        ──────────
        Γ ⊢ ∃x. p

    Sound: the value of t is a value of x for which p is true.

    >>> EXISTS(exists(p, p), neg(q), ASSUME(neg(q)))
    ¬q ⊢ ∃p. p
    """
    gamma, proved = _sequent("EXISTS", theorem)
    x, p = _quantified("EXISTS", "∃", goal)
    if not alpha_equal(needed := _instance("EXISTS", p, x, witness), proved):
        raise RuleError(f"EXISTS: the witness needs {needed}, but the theorem proves {proved}")
    return _infer(gamma, goal, EXISTS, goal, witness, theorem)


def CHOOSE(y: Var, existence: Theorem, theorem: Theorem) -> Theorem:
    """Existential elimination: call the thing that exists y.

        Γ ⊢ ∃x. p    Δ, p[y/x] ⊢ q
        ──────────────────────────  y not free in ∃x. p, in q or in Δ
                Γ ∪ Δ ⊢ q

    Sound: give y a value for which p is true. Δ stays true, so q is, and q does not depend on y.

    >>> CHOOSE(p, ASSUME(exists(p, p)), EXISTS(exists(q, q), p, ASSUME(p)))
    ∃p. p ⊢ ∃q. q
    """
    gamma, existential = _sequent("CHOOSE", existence)
    delta, q = _sequent("CHOOSE", theorem)
    x, p = _quantified("CHOOSE", "∃", existential)
    delta = without(_instance("CHOOSE", p, x, y), delta)
    _not_free("CHOOSE", y, [q, *delta] if y is x else [existential, q, *delta])  # ∃x binds x
    return _infer(union(gamma, delta), q, CHOOSE, y, existence, theorem)


# Equality


def REFL(t: Term) -> Theorem:
    """Reflexivity.

        ───────
        ⊢ t = t

    Sound: both sides have the same value.

    >>> REFL(p)
    ⊢ p ⇔ p
    """
    return _infer(_NO_HYPOTHESES, equals(t, t), REFL, t)


def EQ_MP(equivalence: Theorem, theorem: Theorem) -> Theorem:
    """Modus ponens for ⇔.

        Γ ⊢ p ⇔ q    Δ ⊢ p
        ──────────────────
            Γ ∪ Δ ⊢ q

    Sound: q has the value of p, which is true.

    >>> EQ_MP(ASSUME(equals(p, q)), ASSUME(p))
    p, p ⇔ q ⊢ q
    """
    gamma, p, q = _binary("EQ_MP", "=", equivalence)
    delta, proved = _sequent("EQ_MP", theorem)
    if p is not proved and not alpha_equal(p, proved):
        raise RuleError(f"EQ_MP: the equation needs {p}, but the second theorem proves {proved}")
    return _infer(union(gamma, delta), q, EQ_MP, equivalence, theorem)


def DEDUCT_ANTISYM(first: Theorem, second: Theorem) -> Theorem:
    """Formulas that follow from each other are equal.

               Γ ⊢ p    Δ ⊢ q
        ─────────────────────────────
        (Γ − {q}) ∪ (Δ − {p}) ⊢ p ⇔ q

    Sound: if either of p and q is true so is the other, and `bool` has only two values.

    >>> DEDUCT_ANTISYM(ASSUME(p), ASSUME(q))
    p, q ⊢ p ⇔ q
    """
    gamma, p = _sequent("DEDUCT_ANTISYM", first)
    delta, q = _sequent("DEDUCT_ANTISYM", second)
    hypotheses = union(without(q, gamma), without(p, delta))
    return _infer(hypotheses, equals(p, q), DEDUCT_ANTISYM, first, second)


def MK_COMB(functions: Theorem, arguments: Theorem) -> Theorem:
    """Congruence of application.

        Γ ⊢ f = g    Δ ⊢ s = t
        ──────────────────────
          Γ ∪ Δ ⊢ f s = g t

    Sound: the same function is applied to the same value.

    >>> MK_COMB(REFL(NOT), ASSUME(equals(p, q)))
    p ⇔ q ⊢ ¬p ⇔ ¬q
    """
    gamma, f, g = _binary("MK_COMB", "=", functions)
    delta, s, t = _binary("MK_COMB", "=", arguments)
    equation = equals(App(f, s), App(g, t))
    return _infer(union(gamma, delta), equation, MK_COMB, functions, arguments)


def BETA(redex: Term) -> Theorem:
    """β-conversion.

        ────────────────────
        ⊢ (λx. s) t = s[t/x]

    Sound: the λ denotes the function that maps each value of x to that of s.

    >>> BETA(App(Abs(p, neg(p)), q))
    ⊢ (λp. ¬p) q ⇔ ¬q
    """
    check_term(redex)
    if type(redex) is not App or type(redex.function) is not Abs:
        raise RuleError(f"BETA: {redex} is not a λ applied to an argument")
    x, s, t = redex.function.variable, redex.function.body, redex.argument
    return _infer(_NO_HYPOTHESES, equals(redex, _instance("BETA", s, x, t)), BETA, redex)


def EXT(theorem: Theorem) -> Theorem:
    """Extensionality: functions that agree on every argument are equal.

        Γ ⊢ f x = g x
        ─────────────  x a variable, not free in f, in g or in Γ
          Γ ⊢ f = g

    Sound: changing the value of x changes neither Γ nor f nor g, so they agree everywhere.

    >>> EXT(BETA(App(Abs(p, neg(p)), p)))
    ⊢ (λp. ¬p) = (¬)
    """
    gamma, left, right = _binary("EXT", "=", theorem)
    if type(left) is App and type(right) is App and left.argument is right.argument:
        f, g, x = left.function, right.function, left.argument
        if type(x) is Var:
            _not_free("EXT", x, [f, g, *gamma])
            return _infer(gamma, equals(f, g), EXT, theorem)
    raise RuleError(f"EXT: {theorem.conclusion} is not of the form f x = g x, for a variable x")


# Premises and side conditions


def _sequent(rule: str, theorem: Theorem) -> tuple[Hypotheses, Term]:
    """Return Γ and p of the premise `Γ ⊢ p`."""
    if type(theorem) is not Theorem:
        raise RuleError(f"{rule}: expected a theorem, not a {type(theorem).__name__}")
    return hypotheses_of(theorem), theorem.conclusion


def _binary(rule: str, operator: str, theorem: Theorem) -> tuple[Hypotheses, Term, Term]:
    """Return Γ, s and t of the premise `Γ ⊢ s operator t`."""
    gamma, proved = _sequent(rule, theorem)
    if (operands := as_binary(operator, proved)) is None:
        raise RuleError(f"{rule}: {proved} is not of the form … {operator} …")
    return gamma, operands[0], operands[1]


def _quantified(rule: str, quantifier: str, term: Term) -> tuple[Var, Term]:
    """Return x and p of the term `quantifier x. p`."""
    if (parts := as_quantified(quantifier, check_term(term))) is None:
        raise RuleError(f"{rule}: {term} is not of the form {quantifier}x. …")
    return parts


def _formula(rule: str, p: Term) -> Term:
    """Return p, which must be a term of type `bool`."""
    if check_term(p).type is not BOOL:
        raise RuleError(f"{rule}: {p} is not a formula: its type is {p.type}")
    return p


def _pairs(rule: str, substitution: Mapping[Any, Any]) -> Iterable[tuple[Any, Any]]:
    if not hasattr(substitution, "items"):
        raise RuleError(f"{rule}: expected a mapping, not a {type(substitution).__name__}")
    return substitution.items()


def _replacement(rule: str, x: Var, t: Term) -> Term:
    """Return t, which must be a term of the type of the variable x."""
    if type(x) is not Var or x.type is not check_term(t).type:
        check_variable(x)
        raise RuleError(f"{rule}: {t}, of type {t.type}, cannot stand for {x}, of type {x.type}")
    return t


def _instance(rule: str, body: Term, x: Var, t: Term) -> Term:
    """Return `body[t/x]`."""
    return body if t is x else substitute({x: _replacement(rule, x, t)}, [body])[0]


def _binds(term: Term, variables: Mapping[Var, Term]) -> bool:
    return type(term) is Abs and term.variable in variables


def _not_free(rule: str, x: Var, terms: Iterable[Term]) -> None:
    """Check that x is a variable, and free in none of the terms."""
    check_variable(x)
    for term in terms:
        if is_free(x, term):
            raise RuleError(f"{rule}: {x} is free in {term}")
