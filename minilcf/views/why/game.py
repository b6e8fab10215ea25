"""A problem in the user's own terms: its variables and its parts, without the encoding's gates."""

from collections.abc import Iterable

from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import as_negation, complement
from kernel import FALSE, TRUE, Term, Var, as_binary, conjunction, disjunction, equals, ite, neg
from qbf.certificates.strategy import Strategy
from qbf.translation.problem import Problem
from sat_replay.circuits.gate import Gate, Ite
from sat_replay.trusted.formula import Block


class Game:
    """A formula as a game that ∃ wins if every part is true: each clause, or else each conjunct."""

    def __init__(self, problem: Problem) -> None:
        self.formula = formula = problem.formula
        encoding = problem.translation.encoding if problem.translation else None
        gates = encoding.gates if encoding else {}
        self.noun = "condition" if encoding else "clause"
        self.first = len(formula.clauses) - len(encoding.conjuncts) if encoding else 0
        """The index of the first part's clause. Those before it define gates."""
        self.count = len(formula.clauses) - self.first
        self._conjuncts = encoding.conjuncts if encoding else None
        own = (
            Block(b.universal, [v for v in b.variables if v not in gates]) for b in formula.blocks
        )
        self.turns = [block for block in own if block.variables]
        self.literals = Literals(formula.variable)
        for term, literal in encoding.literal_of.items() if encoding else ():
            if abs(literal) in gates:
                self.literals.setdefault(literal, term)
                self.literals.setdefault(-literal, complement(term))

    def part(self, index: int) -> Term:
        """Return the part for which the clause with this index stands."""
        if self._conjuncts is None:
            return self.literals.disjunction(self.formula.clauses[index])
        return self._conjuncts[index - self.first]

    def label(self, index: int) -> str:
        return f"#{index - self.first + 1}"

    def functions(self, strategy: Strategy) -> dict[int, Term]:
        """Return a formula for each of the winner's variables, from a normalised strategy."""
        literals = Literals(self.formula.variable)
        for number, gate in strategy.gates.items():
            literals[number], literals[-number] = _gate_formulas(gate, literals)
        mine = (turn for turn in self.turns if turn.universal != strategy.verdict)
        return {v: literals[strategy.witnesses[v]] for turn in mine for v in turn.variables}


def _gate_formulas(gate: Gate, literals: Literals) -> tuple[Term, Term]:
    """Return a gate and its negation as formulas, in negation normal form."""
    if not isinstance(gate, Ite):
        if not gate.operands:
            return TRUE, FALSE
        return (
            conjunction(_sorted_operands("∧", (literals[a] for a in gate.operands))),
            disjunction(_sorted_operands("∨", (literals[-a] for a in gate.operands))),
        )
    condition, then, otherwise = gate
    if then == -otherwise:
        same = equals(literals[condition], literals[abs(then)])
        return (same, neg(same)) if then > 0 else (neg(same), same)
    return (
        ite(literals[condition], literals[then], literals[otherwise]),
        ite(literals[condition], literals[-then], literals[-otherwise]),
    )


def _sorted_operands(operator: str, terms: Iterable[Term]) -> list[Term]:
    """Sort operands: literals first, and last a nest of `operator`, to spare its parentheses."""

    def rank(term: Term) -> int:
        if type(as_negation(term) or term) is Var:
            return 0
        return 2 if as_binary(operator, term) else 1

    return sorted(terms, key=rank)
