"""The normal form of a term made of +, * and numerals, with its proof. Other subterms are atoms.

A polynomial is `c1 * m1 + (… + 0)` with binary coefficients, and a monomial is `x1 * (… * 1)`.
Both are in order, so two terms are equal in every semiring just if they have one normal form.
"""

from typing import Any, NamedTuple

from derived.arithmetic.binary import ADD, COUNTED, MULTIPLY, PLUS, TIMES, binary, successors
from derived.arithmetic.laws import law
from derived.host.limits import check_time
from derived.rules.equality import AP_TERM, SYM, TRANS
from derived.trusted.syntax.notation import ZERO, numeral
from derived.trusted.syntax.terms import right_side, spine
from derived.trusted.trampoline import Recursive, run
from kernel import MK_COMB, REFL, Term, Theorem, alpha_equal

Monomial = tuple[int, ...]
"""A product of atoms, as their indices in `Polynomials.atoms`, in ascending order."""
Coefficients = dict[Monomial, int]


class _Normal(NamedTuple):
    """A polynomial in normal form: its term, and its summands as a linked list."""

    term: Term
    first: tuple[Monomial, int] | None = None
    rest: Any = None

    @property
    def summand(self) -> Term:
        return spine(self.term)[1][0]


_Proved = tuple[_Normal, Theorem]
_EMPTY, _ONE = _Normal(ZERO), numeral(1)


class Polynomials:
    """Normalises terms over one table of atoms. `coefficients` computes, and `EQUAL` proves."""

    def __init__(self) -> None:
        self.atoms: list[Term] = []
        self._numbers: dict[Term, int] = {}
        self._computed: dict[Term, Coefficients] = {}
        self._proved: dict[Term, _Proved] = {}

    def _number(self, atom: Term) -> int:
        """Return an atom's index, adding it unless an α-equal one is there."""
        if atom not in self._numbers:
            same = (
                k
                for k, other in enumerate(self.atoms)
                if atom.has_binder and alpha_equal(atom, other)
            )
            self._numbers[atom] = next(same, len(self.atoms))
            if self._numbers[atom] == len(self.atoms):
                self.atoms.append(atom)
        return self._numbers[atom]

    def coefficients(self, term: Term) -> Coefficients:
        """Return the coefficient of each monomial in the term, multiplied out.

        >>> Polynomials().coefficients(naturals().parse("(x + 1) * (x + 2)"))
        {(0, 0): 1, (0,): 3, (): 2}
        """
        return run(self._coefficients(term))

    def _coefficients(self, term: Term) -> Recursive[Coefficients]:
        if term in self._computed:
            return self._computed[term]
        check_time()
        (head, operands), (count, start) = spine(term), successors(term)
        if count:
            summands = [*(yield self._coefficients(start)).items(), ((), count)]
        elif head is PLUS or head is TIMES:
            p, q = (yield self._coefficients(operands[0])), (yield self._coefficients(operands[1]))
            products = ((tuple(sorted(m + n)), a * b) for m, a in p.items() for n, b in q.items())
            summands = [*p.items(), *q.items()] if head is PLUS else list(products)
        else:
            summands = [] if term is ZERO else [((self._number(term),), 1)]
        found = self._computed[term] = {}
        for monomial, coefficient in summands:
            found[monomial] = found.get(monomial, 0) + coefficient
        return found

    def term(self, coefficients: Coefficients) -> Term:
        """Return the term in normal form that has these positive coefficients."""
        normal = _EMPTY
        for monomial in sorted(coefficients, key=_order, reverse=True):
            normal = self._cons(monomial, coefficients[monomial], normal)
        return normal.term

    def monomial(self, monomial: Monomial) -> Term:
        term = _ONE
        for number in reversed(monomial):
            term = TIMES(self.atoms[number], term)
        return term

    def _cons(self, monomial: Monomial, coefficient: int, rest: _Normal) -> _Normal:
        summand = TIMES(binary(coefficient), self.monomial(monomial))
        return _Normal(PLUS(summand, rest.term), (monomial, coefficient), rest)

    def EQUAL(self, left: Term, right: Term) -> Theorem:
        """Prove `⊢ left = right`, for terms with the same coefficients."""
        return TRANS(run(self._normal(left))[1], SYM(run(self._normal(right))[1]))

    def _normal(self, term: Term) -> Recursive[_Proved]:
        """Return the term's normal form, and the theorem that the two are equal."""
        if term not in self._proved:
            check_time()
            self._proved[term] = yield from self._new_normal(term)
        return self._proved[term]

    def _new_normal(self, term: Term) -> Recursive[_Proved]:
        (head, operands), (count, start) = spine(term), successors(term)
        if term is ZERO:
            return _EMPTY, REFL(ZERO)
        value = self.coefficients(term)
        if value.keys() == {()} and term is binary(value[()]):
            return self._cons((), value[()], _EMPTY), law("constant", (term,))
        if count:
            normal, theorem = yield self._normal(right_side(counted := COUNTED(count, start)))
            return normal, TRANS(counted, theorem)
        if head is not PLUS and head is not TIMES:
            atom = self.atoms[number := self._number(term)]
            return self._cons((number,), 1, _EMPTY), TRANS(REFL(term), law("atom", (atom,)))
        (p, left), (q, right) = (yield self._normal(operands[0])), (yield self._normal(operands[1]))
        normal, theorem = yield (self._sum if head is PLUS else self._product)(p, q)
        return normal, TRANS(MK_COMB(AP_TERM(head, left), right), theorem)

    def _sum(self, p: _Normal, q: _Normal) -> Recursive[_Proved]:
        """Normalise `p + q` by merging their sorted summands."""
        if p.first is None:
            return q, law("zero_add", (q.term,))
        if q.first is None:
            return p, law("add_zero", (p.term,))
        (m, a), (n, b) = p.first, q.first
        if m == n:
            r, rest = yield self._sum(p.rest, q.rest)
            terms = *map(binary, (a, b, a + b)), self.monomial(m), p.rest.term, q.rest.term, r.term
            return self._cons(m, a + b, r), law("sum_both", terms, ADD(a, b), rest)
        if _order(m) < _order(n):
            r, rest = yield self._sum(p.rest, q)
            return self._cons(m, a, r), law(
                "sum_left", (p.summand, p.rest.term, q.term, r.term), rest
            )
        r, rest = yield self._sum(p, q.rest)
        return self._cons(n, b, r), law("sum_right", (q.summand, p.term, q.rest.term, r.term), rest)

    def _product(self, p: _Normal, q: _Normal) -> Recursive[_Proved]:
        """Normalise `p * q` by distributing over the summands of p."""
        if p.first is None:
            return _EMPTY, law("zero_mul", (q.term,))
        (s, first), (t, others) = (
            (yield self._scaled(p, *p.first, q)),
            (yield self._product(p.rest, q)),
        )
        r, joined = yield self._sum(s, t)
        terms = p.summand, p.rest.term, q.term, r.term, s.term, t.term
        return r, law("product", terms, first, others, joined)

    def _scaled(self, p: _Normal, m: Monomial, a: int, q: _Normal) -> Recursive[_Proved]:
        """Normalise `a * m * q`, where `a * m` is p's first summand. The order of q is kept."""
        if q.first is None:
            return _EMPTY, law("mul_zero", (p.summand,))
        (n, b), (r, rest) = q.first, (yield self._scaled(p, m, a, q.rest))
        k = tuple(sorted(m + n))
        terms = *map(binary, (a, b, a * b)), *map(self.monomial, (m, n, k)), q.rest.term, r.term
        return self._cons(k, a * b, r), law(
            "scale", terms, MULTIPLY(a, b), self._JOINED(m, n), rest
        )

    def _JOINED(self, m: Monomial, n: Monomial) -> Theorem:
        """Prove `⊢ m * n = k`, where k is the sorted product of two monomials."""
        if not m or not n:
            return law("mul_one" if m else "one_mul", (self.monomial(m + n),))
        name, x, m, n = (
            ("factor_left", m[0], m[1:], n) if m[0] <= n[0] else ("factor_right", n[0], m, n[1:])
        )
        terms = self.atoms[x], *map(self.monomial, (m, n, tuple(sorted(m + n))))
        return law(name, terms, self._JOINED(m, n))


def _order(monomial: Monomial) -> tuple[int, Monomial]:
    return len(monomial), monomial
