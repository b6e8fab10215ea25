"""Prove a formula equivalent to the clauses of its `TseitinEncoding`.

Two facts serve both directions. A gate's clauses are equivalent to its definition, and under the
definitions each subformula is equivalent to its literal.
"""

from collections.abc import Callable, Mapping
from functools import cache, reduce

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2
from derived.rules.elimination import Definitions
from derived.rules.equality import AP_TERM, SYM
from derived.rules.quantifiers import BIND_HYPOTHESIS
from derived.rules.schemas import LETTERS, A, B, C, D, E, Schema
from derived.trusted.builders import Literals, Prefix, applied, block, quantified
from derived.trusted.syntax.terms import as_negation, complement, expect_binary, right_side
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
from sat_replay.circuits.gate_clauses import gate_clauses, gate_term
from sat_replay.circuits.skeleton import ConnectiveGate
from sat_replay.circuits.tseitin import TseitinEncoding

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
    """Return a conjunction without its first `count` conjuncts."""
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
    """Return DEFINING_CLAUSES as a schema in the rest a, the output b and the operands c, d, e."""
    literals = Literals(LETTERS.__getitem__)
    operands = tuple(n if positive else -n for n, positive in enumerate(signs, 2))
    gate = Ite(*operands) if conditional else And(operands)
    clauses = conjunction([*map(literals.disjunction, gate_clauses(1, gate)), A])
    return Schema([], equals(clauses, conj(equals(B, gate_term(gate, literals)), A)))


def _wide(v: Term, operands: list[Term], rest: Term) -> Theorem:
    """Prove DEFINING_CLAUSES for a conjunction of many operands, one operand at a time.

    The long clause says that the operands imply v, and the short ones the converse.
    """
    *others, all_true = operands
    long = _last_literal(all_true)([_atom(all_true)])
    for a in reversed(others):
        some_false, _ = expect_binary("DEFINING_CLAUSES", "=", long.conclusion)
        long = _one_literal(a)([_atom(a), some_false, all_true], long)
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


def _last_literal(literal: Term) -> Schema:
    a = A if type(literal) is Var else neg(A)
    return Schema([], equals(complement(a), neg(a)))


def _one_literal(literal: Term) -> Schema:
    a = A if type(literal) is Var else neg(A)
    return Schema([equals(B, neg(C))], equals(disj(complement(a), B), neg(conj(a, C))))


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

_Leaf = Callable[[int], Recursive[Theorem]]

_DOUBLE_NEGATION = Schema([equals(A, neg(B))], equals(neg(A), B))
_NOT_FALSE = Schema([], equals(neg(FALSE), TRUE))
_GATE = Schema([equals(A, B), equals(C, B)], equals(A, C))
_NEGATED_GATE = Schema([equals(neg(A), B), equals(C, B)], equals(A, neg(C)))
_IFF_AS_IF = Schema(
    [equals(A, C), equals(B, D), equals(neg(B), E)], equals(equals(A, B), ite(C, D, E))
)


class _Subformulas:
    """Proves each subformula equivalent to its literal, from `Γ ⊢ v ⇔ gate` for each gate.

    It follows the steps of `TseitinEncoding`, and names a subformula by its node in the skeleton.
    """

    def __init__(self, encoding: TseitinEncoding, definitions: Mapping[int, Theorem]) -> None:
        self.encoding = encoding
        self.gates, self.terms = encoding.skeleton.gates, encoding.skeleton.literals
        self.definitions = definitions
        self.proved: dict[int, Theorem] = {}

    def ASSERTED(self) -> Theorem:
        """`Γ ⊢ formula ⇔ the clauses that define no gate`"""
        return run(self.nest(AND, self.encoding.skeleton.root, None, None, self.clause))

    def clause(self, node: int) -> Recursive[Theorem]:
        """`Γ ⊢ conjunct ⇔ its clause`"""
        return self.nest(OR, node, None, None, self.literal)

    def nest(
        self, operator: Term, node: int, root: int | None, rest: Term | None, leaf: _Leaf
    ) -> Recursive[Theorem]:
        """`Γ ⊢ term ∘ rest ⇔ l1 ∘ … ∘ ln ∘ rest`, for the operator ∘. There may be no rest."""
        if (parts := self.encoding.parts(operator, node, root)) is None:
            equation: Theorem = yield leaf(node)
            return MK_COMB(AP_TERM(operator, equation), REFL(rest)) if rest else equation
        steps: list[Theorem] = []
        for part in reversed(parts):
            so_far = right_side(steps[-1]) if steps else rest
            steps.append((yield self.nest(operator, part, root, so_far, leaf)))
        schema = _nesting(operator, self.gates[abs(node)].shape(), node > 0, rest is not None)
        atoms = self.terms[abs(parts[0])], self.terms[abs(parts[-1])]
        return schema([*atoms, rest or TRUE, right_side(steps[0]), right_side(steps[-1])], *steps)

    def literal(self, node: int) -> Recursive[Theorem]:
        """`Γ ⊢ term ⇔ its literal`"""
        if node not in self.proved:
            if abs(node) not in self.gates:
                self.proved[node] = REFL(self.terms[node])
            else:
                self.proved[node] = yield self.compound(node) if node > 0 else self.negated(-node)
        return self.proved[node]

    def negated(self, node: int) -> Recursive[Theorem]:
        """`Γ ⊢ ¬term ⇔ the complement of its literal`"""
        equation: Theorem = yield self.literal(node)
        if atom := as_negation(right_side(equation)):
            return _DOUBLE_NEGATION([self.terms[node], atom], equation)
        return AP_TERM(NOT, equation)

    def compound(self, node: int) -> Recursive[Theorem]:
        """`Γ ⊢ term ⇔ its literal`, for a connective's own node."""
        gate, term = self.gates[node], self.terms[node]
        if gate.connective is NOT:
            return (yield from self.negated(*gate.operands))
        equation, literal = (yield from self.as_gate(gate)), self.encoding.literal_of[term]
        schema, v = _GATE if literal > 0 else _NEGATED_GATE, abs(literal)
        letters = [term, right_side(equation), self.encoding.literals[v]]
        return schema(letters, equation, self.definitions[v])

    def as_gate(self, gate: ConnectiveGate) -> Recursive[Theorem]:
        """`Γ ⊢ term ⇔ its wide gate`, or the same for `¬term` if that is the conjunction."""
        node, connective, operands = gate
        if not operands:
            return REFL(TRUE) if connective is TRUE else _NOT_FALSE([])
        if connective is not IF and connective is not IFF:
            root = node if connective is AND else -node
            return (yield from self.nest(AND, root, root, None, self.literal))
        inputs = []
        for operand in operands:
            inputs.append((yield self.literal(operand)))
        if connective is IF:
            return reduce(MK_COMB, inputs, REFL(IF))
        inputs.append((yield self.negated(operands[1])))
        return _IFF_AS_IF([*(self.terms[a] for a in operands), *map(right_side, inputs)], *inputs)


@cache
def _nesting(operator: Term, shape: ConnectiveGate, positive: bool, has_rest: bool) -> Schema:
    """Return one step of `nest`: the atoms are a and b, and the rest c grows to d and then to e."""
    literals, whole = Literals({2: A, 3: B}.__getitem__), 1 if positive else -1
    literals[1] = shape.term(literals)

    def joined(literal: int, rest: Term | None) -> Term:
        return applied(operator, [literals[literal], rest]) if rest else literals[literal]

    rest = C if has_rest else None
    *first, last = shape.parts(operator, whole) or ()
    steps = [equals(joined(last, rest), D), *(equals(joined(part, D), E) for part in first)]
    return Schema(steps, equals(joined(whole, rest), E if first else D))
