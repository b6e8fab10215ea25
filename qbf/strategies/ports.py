"""Tell the user's own variables from those that the translation to prenex CNF has added."""

from collections import Counter

import attrs

from derived.syntax.structure import is_boolean, subterms
from derived.trusted.errors import CertificateError, InputError
from kernel import Abs
from qbf.certificates.aiger import Aiger
from qbf.translation.problem import Problem

_INSTEAD = "write AIGER without ports"


def port_names(problem: Problem) -> dict[int, str]:
    """Return the user's name for each variable of the clauses other than Tseitin's, by number.

    Raises `InputError` if a strategy needs more than one port for each of the user's variables.

    >>> from qbf.translation.problem import problem_of
    >>> port_names(problem_of(parse("∀p. p ⇒ ∃q. ¬(q ⇒ ¬p)")))
    {1: 'p', 2: 'q'}
    """
    formula, translation = problem.formula, problem.translation
    gates = translation.gates if translation else ()
    names = {v: formula.variable(v).name for v in formula.level if v not in gates}
    if translation:
        if not is_boolean(translation.term):
            raise InputError(f"a function cannot be a port, and the formula has one: {_INSTEAD}")
        bound = {term.variable.name for term in subterms(translation.term) if type(term) is Abs}
        # A quantifier that moves to the front gets a fresh variable: q becomes q_1.
        names = {v: x if x in bound else x.rpartition("_")[0] for v, x in names.items()}
    for name, count in Counter(names.values()).items():
        if count > 1:
            cause = "it is bound twice, or its quantifier occurs both negated and not, as under ⇔"
            raise InputError(f"{name} cannot be one port, since {cause}: {_INSTEAD}")
        if not name.isprintable() or name != name.strip():
            raise InputError(f"{name[:200]!r} cannot be a port's name: rename that variable")
    return names


def with_numbers(circuit: Aiger, problem: Problem) -> Aiger:
    """Return a circuit that was written with ports as if it had the numbers of the clauses."""
    numbers = {name: str(v) for v, name in port_names(problem).items()}

    def numbered(ports: tuple[tuple[int, str | None], ...]) -> tuple[tuple[int, str], ...]:
        for _, symbol in ports:
            if symbol not in numbers:
                cause = f"the port {str(symbol)[:30]!r} is no variable of the formula"
                raise CertificateError(f"{circuit.source}: {cause}")
        return tuple([(literal, numbers[str(symbol)]) for literal, symbol in ports])

    inputs, outputs = numbered(circuit.inputs), numbered(circuit.outputs)
    return attrs.evolve(circuit, inputs=inputs, outputs=outputs, marked=True, ports=False)
