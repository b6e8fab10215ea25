"""Find the names that a QCIR file gives to the subformulas of a problem, for displays."""

from collections.abc import Iterator

from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import as_negation, spine
from kernel import App, Term, Var
from qbf.advice.file_gates import gates_of
from qbf.translation.prenex.prenexing import Prenexing
from qbf.translation.problem import Problem


def gate_names(problem: Problem) -> dict[Term, Var]:
    """Return a variable for each compound gate, named as in the file. The gate 7 is g7.

    There are none unless the problem's formula was read from a QCIR file.
    """
    translation, formula = problem.translation, problem.formula
    if not (gates := gates_of(translation.term if translation else formula.term)):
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
    for original, copy in _copies(translation.prenexing) if translation else ():
        if original in names:
            add(copy, names[original].name)
    return names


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
