"""Find the names that a QCIR file gives to the subformulas of a problem, for displays."""

from collections.abc import Iterator

from derived.trusted.files import from_bytes
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import as_negation, spine, split_prefix
from kernel import App, Term, Var
from qbf.translation.prenex.prenexing import Prenexing
from qbf.translation.problem import Problem
from qbf.trusted import qcir


def gate_names(problem: Problem) -> dict[Term, Var]:
    """Return a variable for each compound gate, named as in the file. The gate 7 is g7.

    There are none unless the problem is that of the QCIR file which was read just before it.
    """
    if not problem.qcir:
        return {}
    gates, output = _gate_terms(problem.qcir)
    translation, formula = problem.translation, problem.formula
    asked = translation.term if translation else formula.term
    if split_prefix(asked)[1] is not split_prefix(output)[1]:
        return {}
    taken, names = {formula.variable(v).name for v in formula.level}, dict[Term, Var]()

    def add(term: Term, name: str) -> None:
        if term not in names and type(as_negation(term) or term) is App:
            while name in taken:
                name += "'"
            taken.add(name)
            names[term] = Var(name)

    for name in sorted(gates, key=str.isdigit):  # a gate called g7 comes before the gate 7
        add(gates[name], f"g{name}" if name.isdigit() else name)
    for original, copy in _copies(translation._prenexing) if translation else ():
        if original in names:
            add(copy, names[original].name)
    return names


def _gate_terms(text: str) -> tuple[dict[str, Term], Term]:
    """Return the term of each gate that the output needs, and that of the output."""
    file = from_bytes(text.encode(), "the formula")
    statements = list(qcir._statements(file))
    gates, output = qcir._gates(file, statements), qcir._output(file, statements)
    terms = dict[str, Term](qcir._variables(file, qcir._prefix(file, statements, gates), gates))
    used = postorder(output.inputs[0], lambda name: gates[name].inputs if name in gates else [])
    for name in filter(gates.__contains__, used):
        terms[name] = qcir._gate_term(file, gates[name], terms, gates)
    named = {name: terms[name] for name in used if name in gates}
    return named, qcir._gate_term(file, output, terms, gates)


def _copies(prenexing: Prenexing) -> Iterator[tuple[Term, Term]]:
    """Yield each subformula that prenexing changes, with what it becomes."""

    def operands(pair: tuple[Term, Term]) -> list[tuple[Term, Term]]:
        old, new = pair
        if old is new or old.has_binder:
            return []
        return [*zip(spine(old)[1], spine(new)[1], strict=True)]

    for block in prenexing.inner.values():
        yield from postorder((block.body, block.opened), operands)
    yield from ((term, prenexing.skeleton(term)) for term in prenexing.order)
