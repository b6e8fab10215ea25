"""Exercises on generic lists and on numbers, of the kinds that other courses set."""

import pytest

from minilcf import *


def by_induction(*lemmas, **how):
    return THEN(INDUCT_TAC(**how), AUTO_TAC(*lemmas))


@pytest.fixture
def L():
    return lists()


def test_zip_and_unzip(L):
    L.define("zip [] ys = []", "zip xs [] = []", "zip (x :: xs) (y :: ys) = (x, y) :: zip xs ys")
    L.define("swap (x, y) = (y, x)")
    for law in (
        "∀ps. zip (map fst ps) (map snd ps) = ps",
        "∀xs ys. map swap (zip xs ys) = zip ys xs",
    ):
        assert repr(L.prove(law, by_induction())).startswith("Lists ⊢")


def test_a_fold_from_the_left(L):
    L.define("foldl f z [] = z", "foldl f z (x :: xs) = foldl f (f z x) xs")
    law = "∀xs z. foldl f z xs = foldr (λx y. f y x) z (rev xs)"
    assert L.prove(law, by_induction(L.foldr_append)).hypotheses <= L.hypotheses


def test_lists_of_lists_and_trees(L):
    L.define("concat [] = []", "concat (xs :: xss) = xs ++ concat xss")
    L.datatype("a tree = leaf | node (a tree) a (a tree)")
    L.define("flat leaf = []", "flat (node l x r) = flat l ++ x :: flat r")
    L.prove("∀xss. map f (concat xss) = concat (map (map f) xss)", by_induction(L.map_append))
    theorem = EVAL(L, "concat (map flat [node leaf ⊤ leaf, node leaf ⊥ leaf])")
    assert repr(theorem).endswith("= [⊤, ⊥]")
    assert repr(L).count("datatype list") == repr(L).count('"recursion from a list"') == 1


def test_membership(L):
    mem = L.inductive("mem x (x :: xs)", "mem x xs ⇒ mem x (y :: xs)")
    L.prove("∀x xs. mem x xs ⇒ mem (f x) (map f xs)", THEN(RULE_INDUCT_TAC, AUTO_TAC(mem)))
    L.prove("¬mem 1 [2, 3]", REPEAT(INVERSION_TAC))
    L.prove("mem (1, 2) [(3, 4), (1, 2)]", REPEAT(APPLY_TAC(mem)))
    assert (
        quickcheck(L, "mem (x : nat) (xs ++ ys) ⇒ mem x xs").where()
        == "where x = 0, xs = [], ys = [0]"
    )


def test_first_order_search_finds_the_instances(L):
    law = "length (rev (map (λn. [n + 1]) ns)) = length ns"
    assert L.prove(law, FOL_TAC(L.length_rev, L.length_map)).conclusion is L.parse(law)
    assert L.prove("length [1] = 1 ∧ [⊤, ⊥] ≠ []", FOL_TAC).hypotheses <= L.hypotheses


def test_functions_and_sets():
    T = Theory("Sets")
    T.define("inj f ⇔ ∀x y. f x = f y ⇒ x = y")
    T.define("f ∘ g = λx. f (g x)")
    T.define("A ∪ B = λx. A x ∨ B x")
    T.define("image f A = λy. ∃x. A x ∧ y = f x")
    T.prove("image f (A ∪ B) = image f A ∪ image f B", EXT_TAC, SIMP_TAC, FOL_TAC)
    composed = T.prove("inj f ∧ inj g ⇒ inj (g ∘ f)", SIMP_TAC, FOL_TAC)
    assert repr(composed) == "Sets ⊢ inj (f : a → b) ∧ inj (g : b → c) ⇒ inj (g ∘ f)"


def test_a_symbol_tells_its_arguments_the_type_that_it_was_declared_at():
    T = Theory("People")
    T.define("same (x : person) y ⇔ x = y")
    assert T.parse("same x y ∧ same u v") is T.parse("same (x : person) y ∧ same (u : person) v")


def test_decimal_digits(L):
    L.define("digits n = if n < 10 then [n] else n % 10 :: digits (n / 10)", measure="n")
    L.define("value [] = 0", "value (d :: ds) = d + 10 * value ds")
    theorem = L.prove("∀n. value (digits n) = n", by_induction(using=L.digits_induction))
    assert repr(theorem) == "Lists ⊢ ∀n : nat. value (digits n) = n"


@pytest.mark.parametrize(
    "law", ["∀n. 4 ^ n % 3 = 1", "∀n. (n * n * n + 2 * n) % 3 = 0", "∀n. n < 2 ^ n"]
)
def test_remainders_and_powers(L, law):
    assert L.prove(law, by_induction()).conclusion is L.parse(law)


def test_a_users_own_list_and_map(L):
    L.datatype("list = nil | cons nat list")
    L.define("map f nil = nil", "map f (cons x xs) = cons (f x) (map f xs)")
    assert repr(EVAL(L, "map S (cons 1 nil)")) == "Lists ⊢ map S (cons 1 nil) = cons 2 nil"
    assert "map_map" not in L.theorems
    assert "rev_rev" in L.theorems
    assert repr(Theory.from_parts(list(L.parts()))) == repr(L)
