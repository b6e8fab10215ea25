"""The theory Lists: the numbers with division and powers, and generic lists, pairs and options."""

from derived.advice.arguments import checked
from derived.arithmetic.division import DEFINITIONS
from derived.automation.tactics import ARITH_TAC
from derived.rules.lemmas import lemma
from derived.tactics.applying import APPLY_TAC
from derived.tactics.basic import DISCH_TAC, GEN_TAC, SPECIALISE_TAC, SUBGOAL_TAC
from derived.tactics.goals import Tactic
from derived.tactics.induction import CASES_TAC, INDUCT_TAC
from derived.tactics.rewriting import ASM_REWRITE_TAC, REWRITE_TAC, RW_TAC
from derived.tactics.tacticals import REPEAT, THEN, THENL
from derived.theories.library import handed_out
from derived.theories.naturals import peano, shared_naturals
from derived.theories.theory import Theory
from kernel import BaseType, Theorem

_DATATYPES = (
    "a list = [] | (::) a (a list)",
    "(a, b) pair = (,) a b",
    "a option = none | some a",
)
_DEFINITIONS = {
    "mod_def": DEFINITIONS[0],
    "div_def": DEFINITIONS[1],
    "pow_def": ("m ^ 0 = 1", "m ^ S n = m * m ^ n"),
    "fst": ("fst (x, y) = x",),
    "snd": ("snd (x, y) = y",),
    "append": ("[] ++ ys = ys", "(x :: xs) ++ ys = x :: xs ++ ys"),
    "length": ("length [] = 0", "length (x :: xs) = S (length xs)"),
    "map": ("map f [] = []", "map f (x :: xs) = f x :: map f xs"),
    "rev": ("rev [] = []", "rev (x :: xs) = rev xs ++ [x]"),
    "filter": (
        "filter P [] = []",
        "filter P (x :: xs) = if P x then x :: filter P xs else filter P xs",
    ),
    "foldr": ("foldr f z [] = z", "foldr f z (x :: xs) = f x (foldr f z xs)"),
}


@checked
def lists(*, laws: bool = True) -> Theory:
    """Return a new copy of the theory Lists. Without `laws`, it has just `length_filter`.

    >>> L = lists()
    >>> EVAL(L, "rev (map (λn. (n, n % 2 = 0)) [1, 2])")
    Lists ⊢ rev (map (λn : nat. (n, n % 2 = 0)) [1, 2]) = [(2, ⊤), (1, ⊥)]
    >>> L.length_map
    Lists ⊢ ∀f : a → b. ∀xs : a list. length (map f xs) = length xs
    """
    return (_with_laws() if laws else _definitions()).extended("Lists")


@lemma
def _definitions() -> Theory:
    L = peano().extended("Lists")
    for declaration in _DATATYPES:
        L.datatype(declaration)
    for name, equations in _DEFINITIONS.items():
        L.define(equations)
        symbol = next(reversed(L.definitions))
        L.theorems[name] = L.theorems.pop(symbol.name)
        L.declarations.optional.add(symbol)
    law = "∀P xs. length (filter P xs) ≤ length xs"  # which a definition by a measure may need
    order = shared_naturals().le_refl, shared_naturals().succ_le_succ
    L.prove(law, _filtering(L, *order), ARITH_TAC, name="length_filter")
    return L


def _filtering(L: Theory, *lemmas: Theorem) -> Tactic:
    """Return a tactic for a law of `filter P xs`: induction, and cases on the first element."""
    simplify = ASM_REWRITE_TAC(
        L.filter, L.append, L.length, L.conditional_law(BaseType("a")), *lemmas
    )
    return THENL(INDUCT_TAC("xs"), [simplify, THEN(CASES_TAC("P x"), simplify)])


@lemma
def _with_laws() -> Theory:
    L, numbers = _definitions().extended("Lists"), shared_naturals()
    L.define(numbers.sum_to.conclusion)
    L.declarations.optional.add(L.symbols["sum_to"])
    L.theorems |= numbers.theorems
    _list_laws(L)
    _number_laws(L)
    return handed_out(L, _definitions())


def _list_laws(L: Theory) -> None:
    equations = L.append, L.length, L.map, L.rev, L.foldr

    def by_induction(name: str, law: str, *lemmas: Theorem) -> None:
        L.prove(law, THEN(INDUCT_TAC("xs"), ASM_REWRITE_TAC(*equations, *lemmas)), name=name)

    by_induction("append_nil", "∀xs. xs ++ [] = xs")
    by_induction("append_assoc", "∀xs ys zs. xs ++ ys ++ zs = xs ++ (ys ++ zs)")
    sums = L.zero_add, L.succ_add, L.add_zero, L.add_succ
    by_induction("length_append", "∀xs ys. length (xs ++ ys) = length xs + length ys", *sums)
    by_induction("length_map", "∀f xs. length (map f xs) = length xs")
    by_induction("length_rev", "∀xs. length (rev xs) = length xs", L.length_append, *sums)
    by_induction("map_append", "∀f xs ys. map f (xs ++ ys) = map f xs ++ map f ys")
    by_induction("map_map", "∀f g xs. map g (map f xs) = map (λx. g (f x)) xs")
    by_induction("map_rev", "∀f xs. map f (rev xs) = rev (map f xs)", L.map_append)
    appends = L.append_nil, L.append_assoc
    by_induction("rev_append", "∀xs ys. rev (xs ++ ys) = rev ys ++ rev xs", *appends)
    by_induction("rev_rev", "∀xs. rev (rev xs) = xs", L.rev_append)
    by_induction("foldr_append", "∀f z xs ys. foldr f z (xs ++ ys) = foldr f (foldr f z ys) xs")
    law = "∀P xs ys. filter P (xs ++ ys) = filter P xs ++ filter P ys"
    L.prove(law, _filtering(L), name="filter_append")


def _number_laws(L: Theory) -> None:
    L.prove("∀m n. n * (m / n) + m % n = m", ARITH_TAC, name="div_mod")
    L.prove("∀m n. n ≠ 0 ⇒ m % n < n", ARITH_TAC, name="mod_lt")
    L.prove("∀m. m % 0 = m", ARITH_TAC, name="mod_zero")
    L.prove("∀m. m / 0 = 0", ARITH_TAC, name="div_zero")
    L.prove(
        "∀m n q r. n * q + r = m ⇒ r < n ⇒ m / n = q ∧ m % n = r",
        REPEAT(GEN_TAC),
        SPECIALISE_TAC(L.mul_le_mul_left, "n", "S q", "m / n"),
        SPECIALISE_TAC(L.mul_le_mul_left, "n", "S (m / n)", "q"),
        *(DISCH_TAC, DISCH_TAC, SUBGOAL_TAC("q = m / n"), ARITH_TAC),
        *(RW_TAC("h5", at="h3"), ARITH_TAC),
        name="div_mod_unique",
    )
    L.prove("∀m n. m < n ⇒ m % n = m", ARITH_TAC, name="mod_small")
    L.prove(
        "∀m n k. (m + n * k) % n = m % n",
        *(REPEAT(GEN_TAC), CASES_TAC("n = 0"), ASM_REWRITE_TAC(L.zero_mul, L.add_zero)),
        SPECIALISE_TAC(L.div_mod_unique, "m + n * k", "n", "m / n + k", "m % n"),
        ARITH_TAC,
        name="add_mul_mod",
    )
    L.prove(
        "∀n k. n * k % n = 0",
        *(REPEAT(GEN_TAC), SPECIALISE_TAC(L.add_mul_mod, "0", "n", "k")),
        *(REWRITE_TAC(L.zero_add, L.mod_def, at="h1"), RW_TAC("h1")),
        name="mul_mod",
    )
    L.prove(
        "∀m n k. (m % n + k) % n = (m + k) % n",
        *(REPEAT(GEN_TAC), SUBGOAL_TAC("m + k = m % n + k + n * (m / n)"), ARITH_TAC),
        RW_TAC("h1", L.add_mul_mod),
        name="mod_add",
    )
    products = L.pow_def, L.one_mul, L.mul_one, L.mul_zero, L.mul_assoc, L.add_zero, L.add_succ

    def by_induction(name: str, law: str, *lemmas: Theorem) -> None:
        L.prove(law, THEN(INDUCT_TAC("n"), ASM_REWRITE_TAC(*products, *lemmas)), name=name)

    by_induction("one_pow", "∀n. 1 ^ n = 1")
    by_induction("pow_add", "∀k m n. k ^ (m + n) = k ^ m * k ^ n", L.mul_left_comm)
    by_induction("mul_pow", "∀k m n. (k * m) ^ n = k ^ n * m ^ n", L.mul_left_comm)
    by_induction("pow_mul", "∀k m n. k ^ (m * n) = (k ^ m) ^ n", L.mul_succ, L.pow_add, L.mul_comm)
    L.prove(
        "∀P. (∀n. (∀m. m < n ⇒ P m) ⇒ P n) ⇒ ∀n. P n",
        *(GEN_TAC, DISCH_TAC, SUBGOAL_TAC("∀n m. m < n ⇒ P m"), INDUCT_TAC, ARITH_TAC),
        *(GEN_TAC, DISCH_TAC, APPLY_TAC("h1"), GEN_TAC, DISCH_TAC, APPLY_TAC("h2"), ARITH_TAC),
        *(GEN_TAC, APPLY_TAC("h1"), GEN_TAC, APPLY_TAC("h2")),
        name="strong_induction",
    )
