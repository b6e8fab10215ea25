"""Groups, from the fewest axioms: associativity, a left unit and left inverses."""

from derived.advice.arguments import checked
from derived.rewriting.matching import SPECL
from derived.rewriting.rewriter import GSYM
from derived.rules.lemmas import lemma
from derived.tactics.applying import APPLY_TAC
from derived.tactics.basic import EXISTS_TAC, GEN_TAC, STRIP_TAC
from derived.tactics.rewriting import REWRITE_TAC, RW_TAC
from derived.tactics.tacticals import REPEAT
from derived.theories.library import handed_out
from derived.theories.theory import Theory
from kernel import Theorem


@checked
def groups(*, laws: bool = True) -> Theory:
    """Return a new copy of the theory Groups. Without `laws`, it has only the axioms.

    >>> groups().inv_mul_rev
    Groups ⊢ ∀x y : G. inv (x * y) = inv y * inv x
    """
    return (_with_laws() if laws else _axioms()).extended("Groups")


@lemma
def _axioms() -> Theory:
    return Theory(
        "Groups",
        {"*": "G → G → G", "e": "G", "inv": "G → G"},
        {
            "mul_assoc": "∀x y z. x * y * z = x * (y * z)",
            "one_mul": "∀x. e * x = x",
            "inv_mul": "∀x. inv x * x = e",
        },
    )


@lemma
def _with_laws() -> Theory:
    G = _axioms().extended("Groups")
    regroup = GSYM(G.mul_assoc)
    G.prove(
        "∀x y. inv x * (x * y) = y",
        REWRITE_TAC(regroup, G.inv_mul, G.one_mul),
        name="inv_mul_cancel",
    )
    G.prove(
        "∀x y z. x * y = x * z ⇒ y = z",
        REPEAT(STRIP_TAC),
        RW_TAC(SPECL(["x", "y"], G.inv_mul_cancel), backward=True),
        RW_TAC("h1", G.inv_mul_cancel),
        name="mul_left_cancel",
    )

    def by_cancelling(name: str, law: str, factor: str, *lemmas: Theorem) -> None:
        cancel = APPLY_TAC(G.mul_left_cancel)
        tidy = REWRITE_TAC(G.inv_mul, G.inv_mul_cancel, G.one_mul, *lemmas)
        G.prove(law, REPEAT(GEN_TAC), cancel, EXISTS_TAC(factor), tidy, name=name)

    by_cancelling("mul_one", "∀x. x * e = x", "inv x")
    by_cancelling("mul_inv", "∀x. x * inv x = e", "inv x", G.mul_one)
    by_cancelling("mul_inv_cancel", "∀x y. x * (inv x * y) = y", "inv x")
    by_cancelling("inv_inv", "∀x. inv (inv x) = x", "inv x", G.mul_inv)
    cancel = APPLY_TAC(G.mul_left_cancel)
    G.prove("inv e = e", cancel, EXISTS_TAC("e"), RW_TAC(G.mul_inv, G.one_mul), name="inv_one")
    G.prove(
        "∀x y. inv (x * y) = inv y * inv x",
        *(REPEAT(GEN_TAC), APPLY_TAC(G.mul_left_cancel), EXISTS_TAC("x * y")),
        RW_TAC(G.mul_inv, G.mul_assoc, G.mul_inv_cancel, G.mul_inv),
        name="inv_mul_rev",
    )
    return handed_out(G, _axioms())
