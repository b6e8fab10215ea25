"""Interpret an AIGER circuit as a strategy: find out which variable each port stands for.

A formula that is not prenex CNF has two numberings: that of its own file, and that of the clauses
into which it is translated. The ports tell which of them a circuit uses.
"""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping

from derived.trusted.errors import CertificateError, InputError, InputWarning
from kernel import Term
from qbf.certificates.aiger import Aiger
from qbf.certificates.strategy import Strategy
from qbf.strategies.compaction import compacted
from qbf.translation.dependency_form import DependencyForm, dependency_form
from sat_replay.circuits.gate import And, Gate
from sat_replay.circuits.simulation import truth_tables
from sat_replay.naming import named, naming
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.formula import Formula

_LETTER_AND_NUMBER = re.compile(r"[iox]\d+")  # ABC's i7 and o7, and the term's x7
_TRUE = 1  # as an AIGER literal

_Numbering = Callable[[str], int | None]
"""Gives the formula's variable for a symbol, or None for a port to ignore."""
_Tseitin = Mapping[int, Gate] | None


def strategy_from_aiger(circuit: Aiger, formula: Formula, tseitin: _Tseitin = None) -> Strategy:
    """Return the circuit as Skolem or Herbrand functions for the formula.

    If the formula is a Tseitin encoding, `tseitin` has the definitions of its gate variables. Those
    are then their Skolem functions, whatever the circuit says.
    """
    with naming(formula.names):
        likeliest, *others = _wirings(circuit, formula, tseitin)
        try:
            strategy = compacted(formula, likeliest)
        except CertificateError as rejection:
            if not others:
                raise
            try:
                strategy = compacted(formula, others[0])
            except CertificateError:
                raise rejection from None
            doubt = "its symbols fit both the formula's file and the clauses from write_qdimacs"
            cause = f"{doubt}, and the less likely is taken because otherwise {rejection}"
            warnings.warn(f"{circuit.source}: {cause}", InputWarning, stacklevel=2)
    if tseitin and strategy.verdict:
        return _with_definitions(formula, strategy, tseitin)
    return strategy


def modelled_dqbf(circuit: Aiger, asked: object) -> DependencyForm | None:
    """Return `asked` as a DQBF if the circuit has the ports of a model for it, and else None.

    A model's inputs are universals and its outputs existentials, in the DQDIMACS file's numbers.
    """
    if circuit.marked or circuit.ports or not circuit.outputs or not isinstance(asked, Term):
        return None
    dqbf = dependency_form(asked)
    if dqbf and dqbf.has_symbols(_symbols(circuit.inputs), _symbols(circuit.outputs)):
        return dqbf
    return None


def has_own_layout(circuit: Aiger, formula: Formula) -> bool:
    """Return whether the circuit is laid out just as `print_aiger` does it for this formula.

    Only this identifies the files of those releases that wrote no mark.
    """
    universals = [str(v) for v in formula.level if v in formula.universals]
    existentials = [str(v) for v in formula.level if v not in formula.universals]
    symbols = _symbols(circuit.inputs), _symbols(circuit.outputs)
    if symbols not in ((universals, existentials), (existentials, universals)):
        return False
    gates = dict(circuit.gates)
    if not circuit.binary:  # a port has its variable's number, and an output is a gate `t ∧ ⊤`
        if any(str(literal // 2) != s for literal, s in (*circuit.inputs, *circuit.outputs)):
            return False
        if any(gates.pop(literal, (0, 0))[1] != _TRUE for literal, _ in circuit.outputs):
            return False
    return all(gate > left > right > _TRUE for gate, (left, right) in gates.items())


def _symbols(ports: Iterable[tuple[int, str | None]]) -> list[str | None]:
    return [symbol for _, symbol in ports]


def _wirings(circuit: Aiger, formula: Formula, tseitin: _Tseitin) -> list[Strategy]:
    """Return the circuit's strategy in each numbering that fits its ports, the likeliest first."""
    numberings = [_clause_numbering(formula, circuit.source)]
    if tseitin is not None and not (circuit.marked or has_own_layout(circuit, formula)):
        numberings.append(_file_numbering(formula))
        symbols = {*(symbol for _, symbol in _functions(circuit)), *_inputs(circuit).values()}
        if not symbols.issuperset(map(str, formula.level.keys() - tseitin.keys())):
            numberings.reverse()
    strategies, misfits = [], []
    for numbering in numberings:
        try:
            strategies.append(_wired(circuit, formula, numbering, tseitin))
        except (CertificateError, InputError) as misfit:
            misfits.append(misfit)
    if not strategies:
        raise misfits[0]
    return [strategy for strategy in strategies if strategy.witnesses] or strategies


def _clause_numbering(formula: Formula, source: str) -> _Numbering:
    """Read symbols as the numbers of the QDIMACS file, or as the formula's names."""
    numbers = {name: number for number, name in formula.names.items()}

    def variable(symbol: str) -> int | None:
        if symbol not in numbers and _LETTER_AND_NUMBER.fullmatch(symbol):
            symbol = symbol[1:]
        if symbol.isascii() and symbol.isdigit() and len(symbol) < 20:
            return int(symbol) if int(symbol) in formula.level else None
        if symbol not in numbers and symbol != "result":
            cause = f"the symbol {symbol[:30]!r} is no variable of the formula"
            advice = "name each port by its variable's number, or by its name"
            raise InputError(f"{source}: {cause}: {advice}")
        return numbers.get(symbol)

    return variable


def _file_numbering(formula: Formula) -> _Numbering:
    """Read symbols as the words of a QCIR file, whose 7 is the term's x7. Ignore its gates."""
    numbers = {formula.variable(number).name: number for number in formula.level}

    def variable(symbol: str) -> int | None:
        if symbol not in numbers and symbol.isdigit():
            symbol = f"x{symbol}"
        return numbers.get(symbol)

    return variable


def _inputs(circuit: Aiger) -> dict[int, str]:
    """Return the symbol of each input, by its literal."""
    return {literal: symbol or str(literal // 2) for literal, symbol in circuit.inputs}


def _functions(circuit: Aiger) -> list[tuple[int, str]]:
    """Return each function's literal with its variable's symbol, in any of three dialects."""
    if not circuit.outputs and not any(_symbols(circuit.inputs)):
        return [(gate, str(gate // 2)) for gate in circuit.gates]  # no outputs: gate n defines n
    by_symbol_table = [(literal, symbol) for literal, symbol in circuit.outputs if symbol]
    unnamed = [literal & ~1 for literal, symbol in circuit.outputs if not symbol]
    as_in_qbfcert = [(gate, str(gate // 2)) for gate in unnamed if gate in circuit.gates]
    return by_symbol_table + as_in_qbfcert


def _wired(circuit: Aiger, formula: Formula, variable: _Numbering, tseitin: _Tseitin) -> Strategy:
    """Return the circuit's gates over the formula's variables. Dependencies are not checked."""
    inputs, outputs = _inputs(circuit), _outputs(circuit, formula, variable, tseitin)
    true = max((*formula.level, *(gate // 2 for gate in circuit.gates)), default=0) + 1
    # A gate keeps its number, for the sake of messages, unless the formula has that too.
    numbers = {gate: gate // 2 for gate in circuit.gates}
    numbers |= {gate: n + true for gate, n in numbers.items() if n in formula.level}
    numbers[_TRUE] = true
    numbers |= {literal: v for literal, symbol in inputs.items() if (v := variable(symbol))}
    numbers |= {literal ^ 1: -number for literal, number in numbers.items()}
    try:
        gates: dict[int, Gate] = {
            numbers[gate]: And((numbers[left], numbers[right]))
            for gate, (left, right) in circuit.gates.items()
        }
        witnesses = {v: numbers[literal] for v, literal in outputs.items()}
    except KeyError as error:
        unknown = inputs.get(error.args[0] & ~1, f"the literal {error.args[0]}")[:30]
        raise CertificateError(f"the circuit reads {unknown}, not in the formula") from None
    gates[true] = And(())
    if outputs:
        return Strategy(_are_existential(formula, outputs), gates, witnesses)
    return Strategy(_verdict_without_functions(circuit, formula, tseitin), gates, {})


def _outputs(
    circuit: Aiger, formula: Formula, variable: _Numbering, tseitin: _Tseitin
) -> dict[int, int]:
    """Return the AIGER literal of each variable that has a function, other than Tseitin's."""
    functions, outputs = _functions(circuit), dict[int, int]()
    for literal, symbol in functions:
        if (v := variable(symbol)) and outputs.setdefault(v, literal) != literal:
            raise CertificateError(f"the circuit has two functions for variable {named(v)}")
    if tseitin is not None:
        return {v: literal for v, literal in outputs.items() if v not in tseitin}
    has_functions = circuit.outputs and any(symbol != "result" for _, symbol in functions)
    if has_functions and formula.level and not outputs:
        raise CertificateError("none of the circuit's outputs is a variable of the formula")
    return outputs


def _are_existential(formula: Formula, outputs: Iterable[int]) -> bool:
    """Return whether the variables are existential. A mixture of both kinds is an error."""
    existentials = [v for v in outputs if v not in formula.universals]
    universals = [v for v in outputs if v in formula.universals]
    if existentials and universals:
        raise CertificateError(
            f"the circuit has functions for the existential {named(existentials[-1])} and for the "
            f"universal {named(universals[-1])}: it must be the strategy of one side"
        )
    return bool(existentials)


def _verdict_without_functions(circuit: Aiger, formula: Formula, tseitin: _Tseitin) -> bool:
    """Return whether a circuit with no functions claims truth. Its player always chooses true."""
    only_gates = tseitin and len(formula.level) == len(formula.universals) + len(tseitin)
    if only_gates and (formula.universals or circuit.outputs):
        return True
    if tseitin and only_gates:  # the formula has no variable of its own, so it has just one value
        values = truth_tables(tseitin, [])
        return all(any(values[literal] for literal in clause) for clause in formula.clauses)
    return all(
        is_tautology(clause) or any(a > 0 and a not in formula.universals for a in clause)
        for clause in formula.clauses
    )


def _with_definitions(
    formula: Formula, strategy: Strategy, tseitin: Mapping[int, Gate]
) -> Strategy:
    """Add each Tseitin variable's definition as its Skolem function."""
    first = max((*formula.level, *strategy.gates)) + 1
    gates = {**strategy.gates, **dict(enumerate(tseitin.values(), first))}
    witnesses = {**strategy.witnesses, **{v: number for number, v in enumerate(tseitin, first)}}
    return Strategy(True, gates, witnesses)
