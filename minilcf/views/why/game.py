"""A problem as a game, with the winner's functions as formulas."""

from collections.abc import Iterable

from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import as_negation
from kernel import FALSE, TRUE, Term, Var, as_binary, conjunction, disjunction, equals, ite, neg
from qbf.certificates.strategy import Strategy
from qbf.translation.own_terms import OwnTerms
from sat_replay.circuits.gate import Gate, Ite


class Game(OwnTerms):
    """A formula as a game that ∃ wins if every part is true: each clause, or else each conjunct."""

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
