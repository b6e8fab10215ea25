"""Picks arguments for the rules at random."""

import random

import kernel
from kernel import *
from tests.kernel.random_terms import THING, carelessly, random_term, random_variable, subterms

RULES = [
    name
    for name in kernel.__all__
    if getattr(getattr(kernel, name), "__module__", "") == "kernel.rules"
]


class Player:
    """Has one method for each rule, which picks arguments that fit it or nearly do."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.pool = [ASSUME(FALSE), REFL(Var("x"))]

    def term(self, kind=BOOL):
        return random_term(self.rng, kind, self.rng.randrange(3))

    def theorem(self, fits=lambda conclusion: True):
        fitting = [theorem for theorem in self.pool if fits(theorem.conclusion)]
        return self.rng.choice(fitting if fitting and self.rng.random() < 0.9 else self.pool)

    def part(self, theorem, kind=Term):
        terms = [theorem.conclusion, *sorted(theorem.hypotheses, key=repr)]
        parts = [part for term in terms for part in subterms(term) if isinstance(part, kind)]
        return self.rng.choice([*parts, random_variable(self.rng)])

    def hypothesis(self, theorem):
        return self.like(self.rng.choice([*sorted(theorem.hypotheses, key=repr), self.term()]))

    def like(self, term):
        """Return the term, or a renaming of it that may or may not be α-equivalent."""
        if self.rng.random() < 0.6:
            return term
        old = self.part(REFL(term), Var)
        return carelessly(term, old, random_variable(self.rng, old.type), binders=True)

    def proof(self, term):
        found = self.theorem(lambda conclusion: conclusion is term)
        return found if found.conclusion is term else ASSUME(self.like(term))

    def shaped(self, operator):
        theorem = self.theorem(lambda conclusion: as_binary(operator, conclusion))
        return theorem, as_binary(operator, theorem.conclusion) or (TRUE, TRUE)

    def ASSUME(self):
        return [self.term(self.rng.choice([BOOL] * 9 + [NOT.type]))]

    def INST(self):
        theorem = self.theorem()
        variables = [self.part(theorem, Var) for _ in range(2)]
        return {x: self.term(x.type) for x in variables}, theorem

    def INST_TYPE(self):
        theorem = self.theorem(
            lambda conclusion: any(t.type is THING for t in subterms(conclusion))
        )
        if self.rng.random() < 0.5:  # true, but false if the binder were to capture
            x, y = random_variable(self.rng, THING), random_variable(self.rng, BOOL)
            theorem = GEN(x, ASSUME(y))
        return {
            self.rng.choice([THING] * 9 + [BOOL]): self.rng.choice([BOOL, BOOL, THING])
        }, theorem

    def CUT(self):
        theorem = self.theorem()
        first = self.proof(self.hypothesis(theorem))
        return [first, self.proof(self.hypothesis(first)), self.theorem()], theorem

    def DISCH(self):
        return self.hypothesis(theorem := self.theorem()), theorem

    def MP(self):
        theorem, (p, _) = self.shaped("⇒")
        return theorem, self.proof(p)

    def CCONTR(self):
        theorem = self.theorem()
        p = self.like(theorem.conclusion)
        if self.rng.random() < 0.7:
            unfolding = INST({Var("p"): theorem.conclusion}, DEFINITION(NOT))
            theorem = MP(EQ_MP(unfolding, ASSUME(neg(theorem.conclusion))), theorem)
        return self.rng.choice([p, neg(p), self.term()]), theorem

    def DEFINITION(self):
        return [self.rng.choice([TRUE, FALSE, NOT, AND, OR, IMPLIES, IFF, IF])]

    def GEN(self):
        return self.part(theorem := self.theorem(), Var), theorem

    def SPEC(self):
        theorem = self.theorem(lambda conclusion: as_quantified("∀", conclusion))
        x, _ = as_quantified("∀", theorem.conclusion) or (TRUE, TRUE)
        return self.term(x.type), theorem

    def EXISTS(self):
        theorem = self.theorem()
        witness = self.part(theorem, self.rng.choice([Var, Term]))
        if witness.type not in {random_variable(self.rng).type for _ in range(20)}:
            witness = TRUE  # keeps to the types that are small enough to enumerate
        x = random_variable(self.rng, witness.type)
        return exists(x, carelessly(theorem.conclusion, witness, x)), witness, theorem

    def CHOOSE(self):
        theorem = self.theorem()
        y, p = self.part(theorem, Var), self.hypothesis(theorem)
        x = random_variable(self.rng, y.type)
        return y, self.proof(exists(x, self.rng.choice([p, carelessly(p, y, x)]))), theorem

    def REFL(self):
        return [self.term(random_variable(self.rng).type)]

    def EQ_MP(self):
        theorem, (p, _) = self.shaped("=")
        return theorem, self.proof(p)

    def DEDUCT_ANTISYM(self):
        return (theorem := self.theorem()), self.proof(self.hypothesis(theorem))

    def MK_COMB(self):
        arguments, (s, _) = self.shaped("=")
        kind = FunctionType(s.type, BOOL) if s.type in (BOOL, NOT.type) else NOT.type
        f, g = self.term(kind), self.term(kind)
        return self.rng.choice([REFL(f), ASSUME(equals(f, g))]), arguments

    def BETA(self):
        x = random_variable(self.rng)
        return [App(Abs(x, self.term()), self.rng.choice([x, self.term(x.type)]))]

    def EXT(self):
        x, f = random_variable(self.rng, BOOL), self.term(NOT.type)
        eta = BETA(App(Abs(x, App(f, x)), x))
        assumed = ASSUME(equals(App(f, x), App(self.term(NOT.type), x)))
        return [self.rng.choice([eta, eta, assumed, self.shaped("=")[0]])]


def size(theorem):
    return sum(1 for term in (theorem.conclusion, *theorem.hypotheses) for _ in subterms(term))
