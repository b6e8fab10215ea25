"""The display of a theory. All that it assumes has a row, whatever has become of `theorems`."""

from collections.abc import Iterator

from derived.trusted.syntax.notation import OPERATORS
from derived.trusted.syntax.printer import joined, type_tokens, written_name
from derived.trusted.theories.datatypes import LABEL_OF
from derived.trusted.theories.foundation import Foundation
from kernel import Term, Type

Row = tuple[str, str, list[str]]
"""What kind of thing it is, its name, and the printer's tokens for it."""


def rows_of(theory: Foundation) -> Iterator[Row]:
    """Yield the rows of the symbols, the axioms, the declarations and the theorems, in turn."""
    declared, equations = theory.declarations, theory.declarations.equations
    known = theory._known()

    def row(kind: str, name: str, *parts: Term | str) -> Row:
        return kind, _label(name), joined(parts, known)

    for x in declared.other_than_constructors(theory.symbols.values()):
        yield "symbol", _label(x.name), type_tokens(x.type)
    for label, axiom in theory._axioms().items():
        yield row("axiom", label, axiom)
    assumed = theory._axioms()
    for _, subject, statements, _ in declared.assumptions.values():
        if isinstance(subject, Type):
            datatype = declared.datatypes[subject]
            yield row("datatype", datatype.name, str(datatype))
        for label, term in statements.items():
            assumed[name := label.partition(LABEL_OF)[0]] = term
            yield row("assumed", name, term)
    for x, theorem in equations.items():
        kind = "inductive" if x in declared.predicates else "definition"
        yield row(kind, theory.name_of(theorem) or x.name, theorem.conclusion)
    for name, theorem in theory.theorems.items():
        if assumed.get(name) is theorem.conclusion or theorem in equations.values():
            continue
        own = theorem.hypotheses - theory.owned(theorem.hypotheses)
        given = [part for h in own for part in (", ", h)][1:]
        yield row("theorem", name, *given, " ⊢ " if given else "", theorem.conclusion)


def _label(name: str) -> str:
    """Return a name in quotes unless it is plain, so that no name can forge a row."""
    return name if name in OPERATORS or name.isdecimal() else str(written_name(name))
