"""The natural numbers: the datatype `nat = 0 | S nat`, and the usual laws of +, * and ≤."""

from typing import cast

from derived.advice.arguments import checked
from derived.rules.connectives import CONJUNCT1, CONJUNCT2
from derived.rules.lemmas import lemma
from derived.tactics.applying import APPLY_TAC
from derived.tactics.basic import (
    DISCH_TAC,
    DISJ1_TAC,
    DISJ2_TAC,
    EQ_TAC,
    EXISTS_TAC,
    GEN_TAC,
    REFL_TAC,
    STRIP_TAC,
    SUBGOAL_TAC,
)
from derived.tactics.induction import INDUCT_TAC
from derived.tactics.rewriting import ASM_REWRITE_TAC, REWRITE_TAC, RW_TAC
from derived.tactics.tacticals import REPEAT, THEN
from derived.theories.library import handed_out
from derived.theories.theory import Theory
from derived.trusted.syntax.notation import NAT, SUCCESSOR, ZERO
from derived.trusted.theories.datatypes import NATURALS
from kernel import BOOL, Theorem, Var

_OPTIONAL = {  # none is stated with another, so that a user may define any of them anew
    "<": ("lt_def", "m < n ⇔ S m ≤ n"),
    ">": ("gt_def", "m > n ⇔ S n ≤ m"),
    "≥": ("ge_def", "m ≥ n ⇔ n ≤ m"),
    "-": ("sub_def", "m - 0 = m", "0 - S n = 0", "S m - S n = m - n"),
}


@checked
def naturals(*, laws: bool = True) -> Theory:
    """Return a new copy of the theory Peano. Without `laws`, it has only axioms and definitions.

    >>> N = naturals()
    >>> N.add_comm
    Peano ⊢ ∀m n : nat. m + n = n + m
    >>> N.prove("2 * 3 = 6", REWRITE_TAC(N.mul_zero, N.mul_succ, N.add_zero, N.add_succ))
    Peano ⊢ 2 * 3 = 6
    """
    return (_for_users() if laws else peano()).extended("Peano")


@lemma
def _for_users() -> Theory:
    return handed_out(shared_naturals(), peano())


@lemma
def peano() -> Theory:
    """Return the shared theory of Peano's axioms and the operators. Do not add to it."""
    recursion = [NATURALS.recursion(result) for result in (NAT, BOOL)]
    recursors = [cast(Var, assumption.subject) for assumption in recursion]
    axioms = {x.name: a.statements[a.source] for x, a in zip(recursors, recursion, strict=True)}
    symbols = {x.name: x.type for x in (ZERO, SUCCESSOR, *recursors)}
    N = Theory("Peano", symbols, NATURALS.assumption().statements | axioms)
    plus = N.define("m + 0 = m", "m + S n = S (m + n)")
    times = N.define("m * 0 = 0", "m * S n = m * n + m")
    at_most = N.define("m ≤ n ⇔ ∃d. n = m + d")
    del N.theorems["+"], N.theorems["*"], N.theorems["≤"]
    N.theorems |= {"add_zero": CONJUNCT1(plus), "add_succ": CONJUNCT2(plus), "le_def": at_most}
    N.theorems |= {"mul_zero": CONJUNCT1(times), "mul_succ": CONJUNCT2(times)}
    for sign, (name, *equations) in _OPTIONAL.items():
        N.define(equations)
        N.theorems[name] = N.theorems.pop(sign)
    N.declarations.optional.update(N.symbols[sign] for sign in _OPTIONAL)
    return N


@lemma
def shared_naturals() -> Theory:
    """Return the shared theory with the laws, which automation uses. Do not add to it."""
    N = peano().extended("Peano")
    _addition(N)
    _multiplication(N)
    _order(N)
    _gauss(N)
    return N


def _by_induction(N: Theory, name: str, law: str, variable: str, *lemmas: Theorem) -> None:
    """Prove and name a law by induction, rewriting with the definitions and the lemmas."""
    equations = N.add_zero, N.add_succ, N.mul_zero, N.mul_succ
    N.prove(law, THEN(INDUCT_TAC(variable), ASM_REWRITE_TAC(*equations, *lemmas)), name=name)


def _addition(N: Theory) -> None:
    N.prove(
        "∀m n. S m = S n ⇔ m = n",
        *(GEN_TAC, GEN_TAC, EQ_TAC, APPLY_TAC(N.succ_inj), DISCH_TAC, RW_TAC("h1")),
        name="succ_eq",
    )
    _by_induction(N, "zero_add", "∀n. 0 + n = n", "n")
    _by_induction(N, "succ_add", "∀m n. S m + n = S (m + n)", "n")
    _by_induction(N, "add_comm", "∀m n. m + n = n + m", "n", N.zero_add, N.succ_add)
    _by_induction(N, "add_assoc", "∀k m n. k + m + n = k + (m + n)", "n")
    _by_induction(N, "add_left_comm", "∀k m n. k + (m + n) = m + (k + n)", "n", N.add_comm)
    cancel = "∀k m n. k + m = k + n ⇔ m = n"
    _by_induction(N, "add_left_cancel", cancel, "k", N.zero_add, N.succ_add, N.succ_eq)
    _by_induction(N, "add_eq_zero", "∀m n. m + n = 0 ⇔ m = 0 ∧ n = 0", "n", N.succ_ne_zero)
    N.prove(
        "∀n. n = 0 ∨ ∃m. n = S m",
        *(INDUCT_TAC(), DISJ1_TAC, REFL_TAC, DISJ2_TAC, EXISTS_TAC("n"), REFL_TAC),
        name="zero_or_succ",
    )


def _multiplication(N: Theory) -> None:
    sums = N.add_assoc, N.add_comm, N.add_left_comm
    _by_induction(N, "zero_mul", "∀n. 0 * n = 0", "n")
    _by_induction(N, "succ_mul", "∀m n. S m * n = m * n + n", "n", N.succ_add, *sums)
    _by_induction(N, "mul_comm", "∀m n. m * n = n * m", "n", N.zero_mul, N.succ_mul)
    N.prove("∀n. n * 1 = n", REWRITE_TAC(N.mul_succ, N.mul_zero, N.zero_add), name="mul_one")
    N.prove("∀n. 1 * n = n", REWRITE_TAC(N.succ_mul, N.zero_mul, N.zero_add), name="one_mul")
    _by_induction(N, "mul_add", "∀k m n. k * (m + n) = k * m + k * n", "n", N.add_assoc)
    _by_induction(N, "add_mul", "∀k m n. (k + m) * n = k * n + m * n", "n", *sums)
    _by_induction(N, "mul_assoc", "∀k m n. k * m * n = k * (m * n)", "n", N.mul_add)
    _by_induction(
        N, "mul_left_comm", "∀k m n. k * (m * n) = m * (k * n)", "n", N.mul_add, N.mul_comm
    )


def _order(N: Theory) -> None:
    def by_witness(name: str, law: str, witness: str, *lemmas: Theorem) -> None:
        unfold = THEN(REWRITE_TAC(N.le_def), REPEAT(STRIP_TAC))
        N.prove(law, THEN(unfold, EXISTS_TAC(witness), ASM_REWRITE_TAC(*lemmas)), name=name)

    by_witness("le_refl", "∀n. n ≤ n", "0", N.add_zero)
    by_witness("zero_le", "∀n. 0 ≤ n", "n", N.zero_add)
    by_witness("le_succ", "∀n. n ≤ S n", "1", N.add_succ, N.add_zero)
    by_witness("le_add", "∀m n. m ≤ m + n", "n")
    by_witness("le_trans", "∀k m n. k ≤ m ∧ m ≤ n ⇒ k ≤ n", "d + d'", N.add_assoc)
    by_witness("add_le_add_left", "∀k m n. m ≤ n ⇒ k + m ≤ k + n", "d", N.add_assoc)
    by_witness("mul_le_mul_left", "∀k m n. m ≤ n ⇒ k * m ≤ k * n", "k * d", N.mul_add)
    successors = REWRITE_TAC(N.le_def, N.succ_add, N.succ_eq)
    N.prove("∀m n. S m ≤ S n ⇔ m ≤ n", successors, name="succ_le_succ")
    N.prove(
        "∀m n. m ≤ n ∧ n ≤ m ⇒ m = n",
        THEN(REWRITE_TAC(N.le_def), REPEAT(STRIP_TAC)),  # n = m + d and m = n + d'
        SUBGOAL_TAC("m + (d + d') = m + 0"),
        THEN(RW_TAC(N.add_assoc, "h1", "h2", backward=True), RW_TAC(N.add_zero)),
        REWRITE_TAC(N.add_left_cancel, N.add_eq_zero, at="h3"),
        RW_TAC("h1", "h3", N.add_zero),
        name="le_antisymm",
    )
    N.prove(
        "∀m n. m ≤ n ∨ n ≤ m",
        INDUCT_TAC(),
        REWRITE_TAC(N.zero_le),
        THEN(INDUCT_TAC(), ASM_REWRITE_TAC(N.zero_le, N.succ_le_succ)),
        name="le_total",
    )


def _gauss(N: Theory) -> None:
    """Define `sum_to`, and prove Gauss's formula for it."""
    total = N.define("sum_to 0 = 0", "sum_to (S n) = sum_to n + S n")
    N.declarations.optional.add(N.symbols["sum_to"])
    N.prove(
        "∀n. 2 * sum_to n = n * (n + 1)",
        INDUCT_TAC(),
        REWRITE_TAC(total, N.mul_zero, N.zero_mul),
        RW_TAC(total, N.mul_add, "h1"),
        REWRITE_TAC(
            *(N.add_zero, N.add_succ, N.zero_add, N.succ_add, N.zero_mul, N.succ_mul, N.mul_succ),
            *(N.add_assoc, N.add_comm, N.add_left_comm),
        ),
        name="gauss",
    )
