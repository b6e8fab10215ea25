"""The naive conversion to CNF: push negations in, and distribute ∨ over ∧."""

from derived.host.limits import check_time, current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.connectives import P, Q, R
from derived.rules.equality import AP_TERM, TRANS
from derived.rules.lemmas import lemma
from derived.rules.tableau import TAUT
from derived.trusted.syntax.terms import right_side
from derived.trusted.trampoline import Recursive, run
from kernel import (
    AND,
    INST,
    MK_COMB,
    OR,
    REFL,
    Term,
    Theorem,
    as_binary,
    conj,
    conjunction,
    disj,
    equals,
)
from sat_replay.circuits.skeleton import ConnectiveGate, Skeleton, placeholders
from sat_replay.clausify.flattening import FLATTEN
from sat_replay.trusted.objects import as_boolean_term


def NAIVE_CNF_CONV(term: Term | str) -> Theorem:
    """`⊢ term ⇔ C1 ∧ … ∧ Cn`, with no new variable. There may be exponentially many clauses.

    >>> NAIVE_CNF_CONV(parse("p ∨ q ⇒ q ∧ r"))
    ⊢ p ∨ q ⇒ q ∧ r ⇔ (¬p ∨ q) ∧ (¬p ∨ r) ∧ (¬q ∨ r)
    """
    term = as_boolean_term("NAIVE_CNF_CONV", term)
    with phase(Phase.CONVERT_TO_CNF):
        encoding = Skeleton(term)
        _check_size(encoding)
        tree = run(_Distribution(encoding).convert(encoding.root))
        return encoding.RESTORE_EQUATION(term, TRANS(tree, FLATTEN(right_side(tree))))


class _Distribution:
    """Proves subterms equal to trees of ∧ over trees of ∨. A shared subterm is converted once."""

    def __init__(self, encoding: Skeleton) -> None:
        self._encoding = encoding
        self._converted: dict[int, Theorem] = {}
        self._distributed: dict[tuple[Term, Term], Theorem] = {}

    def convert(self, literal: int) -> Recursive[Theorem]:
        """`⊢ subterm ⇔ tree`, for the subterm that the literal stands for."""
        literals = self._encoding.literals
        if (gate := self._encoding.gates.get(abs(literal))) is None:
            return REFL(literals[literal])
        if literal not in self._converted:
            equation = gate.INSTANCE(literals, _meaning(gate.shape(), literal > 0))
            clauses = []
            for clause in gate.meaning(literal).values():
                if len(clause) == 2:
                    left, right = (yield self.convert(clause[0])), (yield self.convert(clause[1]))
                    product = yield self.distribute(right_side(left), right_side(right))
                    clauses.append(TRANS(_BINARY(OR, left, right), product))
                elif clause:
                    clauses.append((yield self.convert(clause[0])))
            if clauses:
                both = _BINARY(AND, *clauses) if len(clauses) == 2 else clauses[0]
                equation = TRANS(equation, both)
            self._converted[literal] = equation
        return self._converted[literal]

    def distribute(self, left: Term, right: Term) -> Recursive[Theorem]:
        """`⊢ left ∨ right ⇔ tree`, for two trees."""
        if (left, right) not in self._distributed:
            check_time()
            if parts := as_binary("∧", left):
                law = INST({P: parts[0], Q: parts[1], R: right}, _distributivity(on_left=True))
                halves = [(part, right) for part in parts]
            elif parts := as_binary("∧", right):
                law = INST({P: parts[0], Q: parts[1], R: left}, _distributivity(on_left=False))
                halves = [(left, part) for part in parts]
            else:
                return REFL(disj(left, right))
            first, second = (yield self.distribute(*halves[0])), (yield self.distribute(*halves[1]))
            self._distributed[left, right] = TRANS(law, _BINARY(AND, first, second))
        return self._distributed[left, right]


def _BINARY(operator: Term, left: Theorem, right: Theorem) -> Theorem:
    return MK_COMB(AP_TERM(operator, left), right)


def _check_size(encoding: Skeleton) -> None:
    """Raise `LimitError` if distribution would make too many literals, before any is made."""
    limits = current_limits()
    most = limits.expansion + 1
    sizes = {sign * atom: (1, 1) for atom in encoding.atoms for sign in (1, -1)}
    for gate in encoding.gates.values():
        for literal in gate.output, -gate.output:
            clauses = literals = 0
            for clause in gate.meaning(literal).values():
                m, a = 1, 0  # m clauses with a literals in all, times n with b
                for n, b in map(sizes.__getitem__, clause):
                    m, a = m * n, a * n + b * m
                clauses, literals = clauses + m, literals + a
            sizes[literal] = min(max(clauses, 1), most), min(max(literals, 1), most)
    if sizes[encoding.root][1] == most:
        raise limits.exceeded("expansion", "the naive CNF has too many literals: see TSEITIN_CONV")


@lemma
def _meaning(shape: ConnectiveGate, positive: bool) -> Theorem:
    """`⊢ gate ⇔ CNF`, or the same for ¬gate: at most two clauses, of at most two operands each."""
    literals, output = placeholders(shape), 1 if positive else -1
    clauses = map(literals.disjunction, shape.meaning(output).values())
    return TAUT(equals(literals[output], conjunction(list(clauses))))


@lemma
def _distributivity(on_left: bool) -> Theorem:
    def beside_r(term: Term) -> Term:
        return disj(term, R) if on_left else disj(R, term)

    return TAUT(equals(beside_r(conj(P, Q)), conj(beside_r(P), beside_r(Q))))
