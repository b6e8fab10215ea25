"""Exercises of the kind that first courses set, with proofs as a student would write them."""

import pytest

from minilcf import *

LISTS = [
    ("empty ++ ys = ys", "push x xs ++ ys = push x (xs ++ ys)"),
    ("rev empty = empty", "rev (push x xs) = rev xs ++ push x empty"),
    ("len empty = 0", "len (push _ xs) = 1 + len xs"),
    ("sum empty = 0", "sum (push x xs) = x + sum xs"),
    ("map f empty = empty", "map f (push x xs) = push (f x) (map f xs)"),
    ("count y empty = 0", "count y (push x xs) = (if x = y then 1 else 0) + count y xs"),
    ("x ∈ empty ⇔ ⊥", "x ∈ push y ys ⇔ x = y ∨ x ∈ ys"),
]


@pytest.fixture
def N():
    N = naturals()
    N.datatype("seq = empty | push nat seq")
    for equations in LISTS:
        N.define(equations)
    return N


def by_induction(theory, goal, *lemmas):
    return theory.prove(goal, THEN(INDUCT_TAC, AUTO_TAC(*lemmas)))


def test_counting(N):
    by_induction(N, "∀xs. count x xs ≤ len xs")
    by_induction(N, "∀xs. x ∈ xs ⇔ 0 < count x xs")
    by_induction(
        N,
        "∀xs. count x (rev xs) = count x xs",
        by_induction(N, "∀xs ys. count x (xs ++ ys) = count x xs + count x ys"),
    )


def test_map_and_fold(N):
    by_induction(N, "∀xs. map f (map g xs) = map (λx. f (g x)) xs")
    by_induction(
        N,
        "∀xs. map f (rev xs) = rev (map f xs)",
        by_induction(N, "∀xs ys. map f (xs ++ ys) = map f xs ++ map f ys"),
    )
    N.define("foldl f (a : nat) empty = a", "foldl f a (push x xs) = foldl f (f a x) xs")
    by_induction(N, "∀xs a. foldl (λb x. b + x) a xs = a + sum xs")


def test_take_and_drop(N):
    N.define("take (S n) (push x xs) = push x (take n xs)", "take _ _ = empty")
    N.define("drop (S n) (push x xs) = drop n xs", "drop _ xs = xs")
    N.prove("∀n xs. take n xs ++ drop n xs = xs", THEN(INDUCT_TAC, CASES_TAC("xs"), AUTO_TAC))


def test_full_trees(N):
    N.datatype("tree = tip | node tree tree")
    N.define("nodes tip = 1", "nodes (node l r) = nodes l + nodes r + 1")
    N.define("explode 0 t = t", "explode (S n) t = explode n (node t t)")
    N.define("x ^ 0 = 1", "x ^ S n = x * x ^ n")
    by_induction(N, "∀n t. nodes (explode n t) + 1 = 2 ^ n * (nodes t + 1)")


def test_sums_of_squares_and_of_odd_numbers(N):
    N.define("squares 0 = 0", "squares (S n) = squares n + S n * S n")
    by_induction(N, "∀n. 6 * squares n = n * (n + 1) * (2 * n + 1)")
    N.define("odds 0 = 0", "odds (S n) = odds n + 2 * n + 1")
    by_induction(N, "∀n. odds n = n * n")


def test_binary_numbers(N):
    N.datatype("bin = Z | B0 bin | B1 bin")
    N.define("incr Z = B1 Z", "incr (B0 b) = B1 b", "incr (B1 b) = B0 (incr b)")
    N.define("value Z = 0", "value (B0 b) = 2 * value b", "value (B1 b) = 1 + 2 * value b")
    N.define("bits 0 = Z", "bits (S n) = incr (bits n)")
    by_induction(N, "∀n. value (bits n) = n", by_induction(N, "∀b. value (incr b) = S (value b)"))


def test_an_optimiser_with_a_default_case(N):
    N.datatype("exp = num nat | plus exp exp")
    N.define("eval (num n) = n", "eval (plus a b) = eval a + eval b")
    N.define("join (num m) (num n) = num (m + n)", "join (num 0) b = b", "join a b = plus a b")
    N.define("opt (plus a b) = join (opt a) (opt b)", "opt e = e")
    join = N.prove("∀a b. eval (join a b) = eval a + eval b", AUTO_TAC)
    by_induction(N, "∀e. eval (opt e) = eval e", join)


def test_fibonacci_with_accumulators(N):
    N.define("fib 0 = 0", "fib 1 = 1", "fib (S (S n)) = fib n + fib (S n)")
    N.define("go 0 a (b : nat) = a", "go (S n) a b = go n b (a + b)")
    by_induction(N, "∀n a b. go (S n) a b = a * fib n + b * fib (S n)")
    N.prove("fib 12 = 144 ∧ go 12 0 1 = 144", EVAL_TAC)


def test_palindromes(N):
    N.inductive("pal empty", "pal (push x empty)", "pal xs ⇒ pal (push x (xs ++ push x empty))")
    snoc = by_induction(N, "∀xs. rev (xs ++ push x empty) = push x (rev xs)")
    N.prove("∀xs. pal xs ⇒ rev xs = xs", THEN(RULE_INDUCT_TAC, AUTO_TAC(snoc)))


def test_subsequences(N):
    sub = N.inductive(
        "sub empty ys", "sub xs ys ⇒ sub xs (push y ys)", "sub xs ys ⇒ sub (push x xs) (push x ys)"
    )
    by_induction(N, "∀xs. sub xs xs", sub)
    N.prove("∀xs ys. sub xs ys ⇒ len xs ≤ len ys", THEN(RULE_INDUCT_TAC, AUTO_TAC))


def test_evaluation_as_a_relation_is_deterministic(N):
    N.datatype("exp = num nat | plus exp exp")
    rules = N.inductive("gives (num n) n", "gives a m ∧ gives b n ⇒ gives (plus a b) (m + n)")
    N.define("eval (num n) = n", "eval (plus a b) = eval a + eval b")
    sound = N.prove("∀e n. gives e n ⇒ eval e = n", THEN(RULE_INDUCT_TAC, AUTO_TAC))
    by_induction(N, "∀e. gives e (eval e)", rules)
    N.prove("gives e m, gives e n ⊢ m = n", FOL_TAC(sound))


def test_negation_normal_form():
    T = Theory("Formulas")
    T.datatype("form = atom name | neg form | conj form form | disj form form")
    T.define(
        "holds v (atom x) ⇔ v x",
        "holds v (neg f) ⇔ ¬holds v f",
        "holds v (conj f g) ⇔ holds v f ∧ holds v g",
        "holds v (disj f g) ⇔ holds v f ∨ holds v g",
    )
    T.define(
        "nnf b (atom x) = if b then atom x else neg (atom x)",
        "nnf b (neg f) = nnf (¬b) f",
        "nnf b (conj f g) = (if b then conj else disj) (nnf b f) (nnf b g)",
        "nnf b (disj f g) = (if b then disj else conj) (nnf b f) (nnf b g)",
    )
    by_induction(T, "∀f b. holds v (nnf b f) ⇔ (b ⇔ holds v f)")


def test_search_trees(N):
    N.datatype("tree = leaf | node tree nat tree")
    N.define("has x leaf ⇔ ⊥", "has x (node l y r) ⇔ has x l ∨ x = y ∨ has x r")
    N.define(
        "add x leaf = node leaf x leaf",
        "add x (node l y r) = if x < y then node (add x l) y r "
        "else if y < x then node l y (add x r) else node l y r",
    )
    N.define(
        "bst leaf ⇔ ⊤",
        "bst (node l y r) ⇔ bst l ∧ bst r ∧ (∀x. has x l ⇒ x < y) ∧ ∀x. has x r ⇒ y < x",
    )
    has = by_induction(N, "∀t x y. has x (add y t) ⇔ x = y ∨ has x t")
    by_induction(N, "∀t. bst t ⇒ bst (add x t)", has)


def test_merging_and_ackermann(N):
    N.define(
        "merge empty ys = ys",
        "merge xs empty = xs",
        "merge (push x xs) (push y ys) = "
        "if x ≤ y then push x (merge xs (push y ys)) else push y (merge (push x xs) ys)",
    )
    N.prove(
        "∀xs ys. len (merge xs ys) = len xs + len ys",
        INDUCT_TAC,
        AUTO_TAC,
        THEN(INDUCT_TAC, AUTO_TAC),
    )
    N.define("ack 0 n = S n", "ack (S m) 0 = ack m 1", "ack (S m) (S n) = ack m (ack (S m) n)")
    N.prove("ack 2 3 = 9", EVAL_TAC)


@pytest.mark.parametrize(
    ("statement", "found"),
    [
        ("∀xs. rev xs = xs", "False where xs = push 0 (push 1 empty)"),
        ("sum (map f xs) = f (sum xs)", "False where f = λx : nat. 1, xs = empty"),
        ("x ∈ xs ⇒ x < sum xs", "False where x = 0, xs = push 0 empty"),
        ("even n ⇒ even (n + 1)", "False where n = 0 (by testing, not by proof)"),
        ("∀n. ∃m. n < m + m", "No counterexample"),
        ("∃xs. len xs = 50", "No counterexample in 1 small cases, of which 0"),
        ("even (n + n)", "No counterexample"),
    ],
)
def test_quickcheck(N, statement, found):
    N.inductive("even 0", "even n ⇒ even (S (S n))")
    assert repr(quickcheck(N, statement, seconds=60 if "False" in found else 0.2)).startswith(found)


def test_quickcheck_does_not_guess_at_what_axioms_constrain():
    with pytest.raises(InputError, match="G is no datatype"):
        quickcheck(groups(), "x * y = y * x")


def test_a_fact_that_loops_is_named(N):
    with pytest.raises(RuleError, match="rewriting `len xs` to `len \\(rev xs\\)` does not end"):
        N.prove("len ys = 0", SIMP_TAC(ASSUME(N.parse("∀xs. len xs = len (rev xs)"))))


def test_a_language_with_loops(N):
    N.datatype("com = assign nat nat | both com com | loop nat com")
    N.define("set (s : nat → nat) x v = λy. if y = x then v else s y")
    N.inductive(
        "runs (assign x v) s (set s x v)",
        "runs c s t ⇒ runs d t u ⇒ runs (both c d) s u",
        "s x = 0 ⇒ runs (loop x c) s s",
        "s x ≠ 0 ⇒ runs c s t ⇒ runs (loop x c) t u ⇒ runs (loop x c) s u",
    )
    N.prove("set (set s x a) x b = set s x b", AUTO_TAC)
    N.prove("∀s t. runs (loop x c) s t ⇒ t x = 0", THEN(RULE_INDUCT_TAC, AUTO_TAC))
    steps = THEN(RULE_INDUCT_TAC, REPEAT(STRIP_TAC), INVERSION_TAC(-1), AUTO_TAC)
    N.prove("∀c s t u. runs c s t ⇒ runs c s u ⇒ t = u", steps)


def test_a_rule_need_not_be_in_simplified_form(N):
    by_induction(N, "∀n. ev (2 * n) ∧ ev 10", N.inductive("ev 0", "ev n ⇒ ev (n + 2)"))
