"""The proof that Tseitin's clauses say what the formula says.

Two facts serve both directions. A gate's clauses are equivalent to its definition, and under the
definitions each subformula is equivalent to its literal.
"""

from collections.abc import Callable, Mapping
from functools import cache

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2
from derived.rules.elimination import Definitions
from derived.rules.equality import AP_TERM, SYM
from derived.rules.quantifiers import BIND_HYPOTHESIS
from derived.rules.schemas import LETTERS, A, B, C, D, E, Schema
from derived.trusted.builders import Literals, Prefix, applied, block, quantified
from derived.trusted.syntax.terms import complement, expect_binary, right_side, spine
from derived.trusted.trampoline import Recursive, run
from kernel import (
    AND,
    ASSUME,
    EQ_MP,
    FALSE,
    IF,
    IFF,
    MK_COMB,
    NOT,
    OR,
    REFL,
    TRUE,
    Term,
    Theorem,
    Var,
    conj,
    conjunction,
    disj,
    equals,
    implies,
    ite,
    neg,
)
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.clausify.gates import gate_clauses, gate_term
from sat_replay.clausify.tseitin import Reading, TseitinEncoding

_NARROW = 3  # a gate with up to this many operands is an instance of one schema


def gate_prefix(encoding: TseitinEncoding) -> Prefix:
    return block("∃", (encoding.variables[v] for v in encoding.gates))


def FROM_CLAUSES(encoding: TseitinEncoding, matrix: Term) -> Theorem:
    """`∃gates. matrix ⊢ formula`"""
    rest, definitions = ASSUME(matrix), {}
    with phase(Phase.PROVE_CNF_CONVERSION) as progress:
        for v, gate in progress.over(encoding.gates.items()):
            tail = _after(len(gate_clauses(v, gate)), rest.conclusion)
            both = EQ_MP(DEFINING_CLAUSES(v, gate, encoding.literals, tail), rest)
            definitions[v], rest = CONJUNCT1(both), CONJUNCT2(both)
        formula = EQ_MP(SYM(_Subformulas(encoding, definitions).ASSERTED()), rest)
        return BIND_HYPOTHESIS(gate_prefix(encoding), matrix, formula)


def TO_CLAUSES(encoding: TseitinEncoding, matrix: Term) -> Theorem:
    """`formula ⊢ ∃gates. matrix`"""
    variables, literals = encoding.variables, encoding.literals
    with phase(Phase.PROVE_CNF_CONVERSION) as progress:
        terms = {variables[v]: gate_term(gate, literals) for v, gate in encoding.gates.items()}
        assumed = Definitions(quantified(gate_prefix(encoding), matrix), terms)
        definitions = {v: assumed[variables[v]] for v in encoding.gates}
        rest = EQ_MP(_Subformulas(encoding, definitions).ASSERTED(), ASSUME(encoding.formula))
        for v, gate in progress.over([*reversed(encoding.gates.items())]):
            clauses = DEFINING_CLAUSES(v, gate, literals, rest.conclusion)
            rest = EQ_MP(SYM(clauses), CONJ(definitions[v], rest))
        return assumed.PROVE(rest)


def _after(count: int, conjuncts: Term) -> Term:
    for _ in range(count):
        _, conjuncts = expect_binary("FROM_CLAUSES", "∧", conjuncts)
    return conjuncts


# From a gate's clauses to its definition


def DEFINING_CLAUSES(v: int, gate: Gate, literals: Literals, rest: Term) -> Theorem:
    """`⊢ c1 ∧ … ∧ cn ∧ rest ⇔ (v ⇔ gate) ∧ rest`, where the ci are the gate's clauses.

    >>> DEFINING_CLAUSES(1, And((-2,)), Literals({1: p, 2: q}.get), r)
    ⊢ (¬p ∨ ¬q) ∧ (p ∨ q) ∧ r ⇔ (p ⇔ ¬q) ∧ r
    """
    if len(gate.operands) > _NARROW:
        return _wide(literals[v], [literals[a] for a in gate.operands], rest)
    schema = _narrow(isinstance(gate, Ite), tuple([a > 0 for a in gate.operands]))
    return schema([rest, literals[v], *(literals[abs(a)] for a in gate.operands)])


@cache
def _narrow(conditional: bool, signs: tuple[bool, ...]) -> Schema:
    literals = Literals(LETTERS.__getitem__)
    operands = tuple(n if positive else -n for n, positive in enumerate(signs, 2))
    gate = Ite(*operands) if conditional else And(operands)
    clauses = conjunction([*map(literals.disjunction, gate_clauses(1, gate)), A])
    return Schema([], equals(clauses, conj(equals(B, gate_term(gate, literals)), A)))


def _wide(v: Term, operands: list[Term], rest: Term) -> Theorem:
    """The long clause says that the operands imply v, and the short ones the converse."""
    *others, all_true = operands
    long = _LAST_LITERAL[type(all_true) is Var]([_atom(all_true)])
    for a in reversed(others):
        some_false, _ = expect_binary("DEFINING_CLAUSES", "=", long.conclusion)
        long = _ONE_LITERAL[type(a) is Var]([_atom(a), some_false, all_true], long)
        all_true = conj(a, all_true)
    some_false, _ = expect_binary("DEFINING_CLAUSES", "=", long.conclusion)
    tail, all_true = conj(disj(v, some_false), rest), operands[-1]
    short, clauses = _LAST_CLAUSE([v, all_true, tail]), conj(disj(neg(v), all_true), tail)
    for a in reversed(others):
        short = _ONE_CLAUSE([v, all_true, tail, clauses, a], short)
        all_true, clauses = conj(a, all_true), conj(disj(neg(v), a), clauses)
    return _BOTH_WAYS([v, all_true, rest, clauses, some_false], short, long)


def _atom(literal: Term) -> Term:
    return literal if type(literal) is Var else complement(literal)


_SIGNED = {True: A, False: neg(A)}
_LAST_LITERAL = {sign: Schema([], equals(complement(a), neg(a))) for sign, a in _SIGNED.items()}
_ONE_LITERAL = {
    sign: Schema([equals(B, neg(C))], equals(disj(complement(a), B), neg(conj(a, C))))
    for sign, a in _SIGNED.items()
}
_LAST_CLAUSE = Schema([], equals(conj(disj(neg(A), B), C), conj(implies(A, B), C)))
_ONE_CLAUSE = Schema(
    [equals(D, conj(implies(A, B), C))],
    equals(conj(disj(neg(A), E), D), conj(implies(A, conj(E, B)), C)),
)
_BOTH_WAYS = Schema(
    [equals(D, conj(implies(A, B), conj(disj(A, E), C))), equals(E, neg(B))],
    equals(D, conj(equals(A, B), C)),
)


# From a subformula to its literal

_Leaf = Callable[[Term], Recursive[Theorem]]

_DOUBLE_NEGATION = Schema([equals(A, neg(B))], equals(neg(A), B))
_FALSE = Schema([equals(TRUE, A)], equals(FALSE, neg(A)))
_GATE = Schema([equals(A, B), equals(C, B)], equals(A, C))
_NEGATED_GATE = Schema([equals(neg(A), B), equals(C, B)], equals(A, neg(C)))
_IFF_AS_IF = Schema(
    [equals(A, C), equals(B, D), equals(neg(B), E)], equals(equals(A, B), ite(C, D, E))
)


class _Subformulas:
    """Follows the steps of `TseitinEncoding`, given the theorem `Γ ⊢ v ⇔ gate` for each gate."""

    def __init__(self, encoding: TseitinEncoding, definitions: Mapping[int, Theorem]) -> None:
        self.encoding = encoding
        self.definitions = definitions
        self.proved: dict[Term, Theorem] = {}

    def ASSERTED(self) -> Theorem:
        """`Γ ⊢ formula ⇔ the clauses that define no gate`"""
        return run(self.nest(AND, self.encoding.formula, None, None, self.clause))

    def clause(self, term: Term) -> Recursive[Theorem]:
        return self.nest(OR, term, None, None, self.literal)

    def nest(
        self, operator: Term, term: Term, root: Term | None, rest: Term | None, leaf: _Leaf
    ) -> Recursive[Theorem]:
        """`Γ ⊢ term ∘ rest ⇔ l1 ∘ … ∘ ln ∘ rest`, for the operator ∘. There may be no rest."""
        if (found := self.encoding.read(operator, term, root)) is None:
            equation: Theorem = yield leaf(term)
            return MK_COMB(AP_TERM(operator, equation), REFL(rest)) if rest else equation
        reading, operands = found
        steps: list[Theorem] = []
        for part in reversed(reading.parts(operands)):
            so_far = right_side(steps[-1]) if steps else rest
            steps.append((yield self.nest(operator, part, root, so_far, leaf)))
        results = right_side(steps[0]), right_side(steps[-1])
        letters = [operands[0], operands[-1], rest or TRUE, *results]
        return _nesting(reading, rest is not None)(letters, *steps)

    def literal(self, term: Term) -> Recursive[Theorem]:
        """`Γ ⊢ term ⇔ its literal`"""
        if term not in self.proved:
            self.proved[term] = REFL(term) if type(term) is Var else (yield self.compound(term))
        return self.proved[term]

    def compound(self, term: Term) -> Recursive[Theorem]:
        connective, operands = spine(term)
        number = self.encoding.literal_of.get(term) or -self.encoding.literal_of[operands[0]]
        atom = self.encoding.literals[abs(number)]
        if connective is FALSE:
            return _FALSE([atom], (yield self.literal(TRUE)))
        if connective is NOT:
            inner = yield self.literal(operands[0])
            if number < 0:
                return AP_TERM(NOT, inner)
            return _DOUBLE_NEGATION([operands[0], atom], inner)
        gate = yield from self.gate(term, connective, operands)
        schema = _GATE if number > 0 else _NEGATED_GATE
        return schema([term, right_side(gate), atom], gate, self.definitions[abs(number)])

    def gate(self, term: Term, connective: Term, operands: list[Term]) -> Recursive[Theorem]:
        """`Γ ⊢ term ⇔ gate`, or the same of `¬term` if that is the conjunction."""
        if connective is TRUE:
            return REFL(TRUE)
        if connective is not IF and connective is not IFF:
            root = term if connective is AND else neg(term)
            return (yield from self.nest(AND, root, root, None, self.literal))
        inputs = []
        for operand in operands if connective is IF else [*operands, neg(operands[1])]:
            inputs.append((yield self.literal(operand)))
        if connective is IFF:
            return _IFF_AS_IF([*operands, *map(right_side, inputs)], *inputs)
        return MK_COMB(MK_COMB(AP_TERM(IF, inputs[0]), inputs[1]), inputs[2])


@cache
def _nesting(reading: Reading, has_rest: bool) -> Schema:
    """One step of `nest`. The operands are a and b, and the rest is c. It grows to d, then e."""
    operands: list[Term] = list(LETTERS[: len(reading.signs)])

    def joined(part: Term, rest: Term | None) -> Term:
        return applied(reading.operator, [part, rest]) if rest else part

    rest = C if has_rest else None
    *first, last = reading.parts(operands)
    steps = [equals(joined(last, rest), D), *(equals(joined(part, D), E) for part in first)]
    whole = applied(reading.connective, operands)
    whole = neg(whole) if reading.negated else whole
    return Schema(steps, equals(joined(whole, rest), E if first else D))
