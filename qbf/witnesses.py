"""Find the Skolem functions of a formula of any order, as λ-terms.

The winner's strategy for the prenex CNF is a circuit from the opponent's table entries to the
winner's. Read as a term it is a Skolem function. Nothing here is trusted: the caller decides the
formula once more, with those functions in place of the winner's variables.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import and_

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.equality import substituted
from derived.syntax.names import Names
from derived.trusted.builders import Literals, Prefix, abstracted, applied, block, quantified
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import free_in_order, right_side, split_prefix
from kernel import FALSE, TRUE, Term, Var, ite
from qbf.calculi.table import strategy_of
from qbf.certificates.strategy import Strategy
from qbf.solving.decision import solve_formula
from qbf.translation.higher_order.dependencies import sole_arguments
from qbf.translation.higher_order.normal_form import Normaliser
from qbf.translation.pipeline import Translation
from qbf.translation.prenex.prenexing import distinct
from qbf.trusted.table_terms import parameters, select, table
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.circuits.gate_clauses import gate_term

_FEW_INPUTS = 8  # an entry that reads no more than this is rewritten as its decision tree


def find_functions(
    term: Term, solver: str | None, preprocess: bool | Iterable[str]
) -> tuple[Prefix, bool, dict[Var, Term]]:
    """Solve the term's universal closure. Return its prefix, its verdict and the functions.

    The prefix's variables are renamed apart, and the functions are not checked.
    """
    written, body = split_prefix(term)
    prefix = distinct([*block("∀", free_in_order(term)), *written], Names(term))
    translation = Translation(quantified(prefix, body), keep_prefix=True)
    certificate = solve_formula(translation.formula, solver, preprocess)
    strategy = strategy_of(translation.formula, certificate).normalised(translation.formula)
    builder = _FunctionBuilder(translation, strategy)
    functions, arguments = {}, sole_arguments(body)
    with phase(Phase.BUILD_SKOLEM_FUNCTIONS) as progress:
        for quantifier, x in progress.over(prefix):
            if (quantifier == "∃") == strategy.verdict:
                functions[x] = builder.function(x, arguments.get(x, ()))
            else:
                builder.add_known(x)
    return prefix, strategy.verdict, functions


class _FunctionBuilder:
    """Turns a strategy's witnesses into terms over the opponent's variables `known` so far."""

    def __init__(self, translation: Translation, strategy: Strategy) -> None:
        self.known: list[Var] = []
        self._translation = translation
        self._strategy = strategy
        self._inputs: dict[int, Term] = {}
        self._normaliser = Normaliser()

    def add_known(self, x: Var) -> None:
        """Let the functions from here on read the opponent's variable x."""
        self.known.append(x)
        self._inputs |= {n: entry for entry, n in self._translation.entries(x).items() if n}

    def function(self, x: Var, arguments: Sequence[Var]) -> Term:
        """Return the function for the winner's x, with the `arguments` as parameters if it can."""
        leaves = [self._entry(number) for number in self._translation.entries(x).values()]
        if leaves:
            places = [Var(f"entry{index}") for index in range(len(leaves))]
            value = substituted(dict(zip(places, leaves, strict=True)), table(x.type, places))
        else:
            value = abstracted(parameters(x.type), FALSE)
        if not any(argument in self.known for argument in arguments):
            value = abstracted(arguments, applied(value, arguments))
        return abstracted(self.known, right_side(self._normaliser.NORMALISE(value)))

    def _entry(self, number: int | None) -> Term:
        """Return the term for one table entry. It is ⊥ if the formula does not depend on it."""
        gates, witness = self._strategy.gates, self._strategy.witnesses.get(number or 0)
        if witness is None:
            return FALSE
        cone = postorder(
            abs(witness), lambda n: [*map(abs, gates[n].operands)] if n in gates else []
        )
        inputs = sorted(n for n in cone if n in self._inputs)
        if len(inputs) <= _FEW_INPUTS:
            leaves = _outputs(witness, cone, gates, inputs)
            return select([self._inputs[n] for n in inputs], leaves, ite)
        literals = Literals(lambda number: self._inputs.get(number, FALSE))
        for n in cone:
            if n in gates:
                literals[n] = gate_term(gates[n], literals)
        return literals[witness]


def _outputs(
    output: int, cone: Sequence[int], gates: Mapping[int, Gate], inputs: Sequence[int]
) -> list[Term]:
    """Return the circuit's value in each row of its truth table. Bit k of a column is row k."""
    rows = range(2 ** len(inputs))
    columns = dict.fromkeys(cone, 0)
    for place, number in enumerate(reversed(inputs)):
        columns[number] = sum(1 << row for row in rows if row >> place & 1)

    def column(literal: int) -> int:
        return columns[literal] if literal > 0 else ~columns[-literal]

    for number in cone:
        match gates.get(number):
            case Ite(condition, then, otherwise):
                chosen = column(condition) & column(then)
                columns[number] = chosen | column(-condition) & column(otherwise)
            case And(operands):
                columns[number] = reduce(and_, map(column, operands), ~0)
    return [TRUE if column(output) >> row & 1 else FALSE for row in rows]
