"""Tseitin's conversion to CNF, with a quantified variable for each connective."""

from collections.abc import Callable
from functools import reduce
from itertools import count, islice

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ
from derived.rules.elimination import Definitions
from derived.rules.equality import AP_TERM, SYM, TRANS
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import BIND_HYPOTHESIS
from derived.rules.tableau import TAUT
from derived.syntax.names import fresh_variables
from derived.trusted.builders import Literals, block, quantified
from kernel import (
    ASSUME,
    DEDUCT_ANTISYM,
    EQ_MP,
    MK_COMB,
    NOT,
    REFL,
    Term,
    Theorem,
    conjunction,
    equals,
)
from sat_replay.circuits.skeleton import ConnectiveGate, Skeleton, placeholders
from sat_replay.trusted.objects import as_boolean_term


def TSEITIN_CONV(term: Term | str) -> Theorem:
    """`⊢ term ⇔ ∃v1 … vn. C1 ∧ … ∧ Cm`, whose size is linear in the term's distinct subterms.

    >>> TSEITIN_CONV(parse("¬(p ∧ q)"))
    ⊢ ¬(p ∧ q) ⇔ ∃v1. ¬v1 ∧ (¬v1 ∨ p) ∧ (¬v1 ∨ q) ∧ (v1 ∨ ¬p ∨ ¬q)
    """
    term = as_boolean_term("TSEITIN_CONV", term)
    with phase(Phase.CONVERT_TO_CNF):
        encoding = Skeleton(term)
        cnf = _Definitional(encoding, term)
        return encoding.RESTORE_EQUATION(term, DEDUCT_ANTISYM(cnf.BACKWARD(), cnf.FORWARD()))


class _Definitional:
    """The CNF of a term t, with a variable for each gate. Its first clause asserts the root."""

    def __init__(self, encoding: Skeleton, term: Term) -> None:
        self._encoding = encoding
        variables = dict(zip(encoding.gates, fresh_variables("v", term), strict=False))
        self._variables = variables
        self._literals = Literals(lambda n: variables.get(n) or encoding.literals[n])
        gates = encoding.gates.values()
        self._clauses = [(encoding.root,), *(clause for gate in gates for clause in gate.clauses())]
        self._matrix = conjunction([self._literals.disjunction(c) for c in self._clauses])
        self._prefix = block("∃", variables.values())

    def FORWARD(self) -> Theorem:
        """`t ⊢ ∃v…. clauses`: define each variable as its gate, and eliminate the definitions."""
        encoding, variables = self._encoding, self._variables
        terms = {variables[n]: gate.term(self._literals) for n, gate in encoding.gates.items()}
        definitions = Definitions(quantified(self._prefix, self._matrix), terms)
        expansion = self._EXPANSION(lambda gate: definitions[variables[gate.output]])
        theorems = [EQ_MP(SYM(expansion), ASSUME(encoding.literals[encoding.root]))]
        for gate in encoding.gates.values():
            clauses = EQ_MP(self._AS_CLAUSES(gate), definitions[variables[gate.output]])
            conjuncts = Conjuncts(clauses, len(gate.clauses()))
            theorems += (conjuncts[k] for k in range(len(conjuncts)))
        return definitions.PROVE(LIST_CONJ(theorems))

    def BACKWARD(self) -> Theorem:
        """`∃v…. clauses ⊢ t`: the clauses say that each variable equals its gate."""
        conjuncts, indices = Conjuncts(ASSUME(self._matrix), len(self._clauses)), count(1)

        def definition(gate: ConnectiveGate) -> Theorem:
            clauses = [conjuncts[k] for k in islice(indices, len(gate.clauses()))]
            return EQ_MP(SYM(self._AS_CLAUSES(gate)), LIST_CONJ(clauses))

        theorem = EQ_MP(self._EXPANSION(definition), conjuncts[0])
        return BIND_HYPOTHESIS(self._prefix, self._matrix, theorem)

    def _EXPANSION(self, definition: Callable[[ConnectiveGate], Theorem]) -> Theorem:
        """`Γ ⊢ first clause ⇔ t`, from `Γ ⊢ v ⇔ gate` for each gate in turn."""
        encoding = self._encoding
        expansions = {n: REFL(encoding.literals[n]) for n in encoding.atoms}

        def expansion(literal: int) -> Theorem:
            return expansions[literal] if literal > 0 else AP_TERM(NOT, expansions[-literal])

        for n, gate in encoding.gates.items():
            congruence = reduce(MK_COMB, map(expansion, gate.operands), REFL(gate.connective))
            expansions[n] = TRANS(definition(gate), congruence)
        return expansion(encoding.root)

    def _AS_CLAUSES(self, gate: ConnectiveGate) -> Theorem:
        """`⊢ (v ⇔ gate) ⇔ its clauses`"""
        return gate.INSTANCE(self._literals, _as_clauses(gate.shape()))


@lemma
def _as_clauses(shape: ConnectiveGate) -> Theorem:
    literals = placeholders()
    clauses = conjunction([literals.disjunction(clause) for clause in shape.clauses()])
    return TAUT(equals(equals(literals[1], shape.term(literals)), clauses))
