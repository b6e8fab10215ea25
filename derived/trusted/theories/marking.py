"""Check that someone else's theory proves a given statement from a given base theory.

Their definitions could give any meaning to a name that is free in the statement. So the kernel
eliminates them all, and what is left is compared with the statement as we read it. Their datatypes
cannot be eliminated, but are harmless if neither the statement nor the base speaks of them.

A hypothesis counts as the base's own, or as theirs, only if it is a coherent instance of one.
"""

from collections.abc import Iterable

from derived.rules.elimination import ELIMINATE
from derived.trusted.syntax.instances import RETYPE, instance_of, variables_in
from derived.trusted.syntax.locales import DEFINITION_OF, schematic_types
from derived.trusted.syntax.printer import abbreviate, joined, written_name
from derived.trusted.theories.datatypes import Assumption
from derived.trusted.theories.foundation import Foundation, mentions_name, speaks_of
from kernel import (
    BOOL,
    EQ_MP,
    REFL,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    alpha_equal,
    equals,
    is_free,
)

_SHOWN = 120  # tokens


def read_statement(base: Foundation, name: str, text: Term | str) -> Term:
    """Read a statement in the base theory, and check that it is a formula."""
    if (statement := base._read(text)).type is not BOOL:
        raise RuleError(f"the statement {name} is not a formula: its type is {statement.type}")
    return statement


def marked(handed_in: Foundation, base: Foundation, name: str, statement: Term) -> Theorem:
    """Return `base ⊢ statement` from the theorem of this name, or raise a `RuleError`."""
    if (theorem := handed_in.theorems.get(name)) is None:
        raise RuleError(f"there is no theorem {name}")
    if types := instance_of(theorem.conclusion, statement, schematic_types(theorem)):
        theorem = RETYPE(types, theorem)  # it is more general, or has other type variables
    own = _own_declarations(handed_in, base, [statement, *theorem.hypotheses])
    theorem = _without_own_definitions(handed_in, base, name, statement, theorem)
    if not alpha_equal(theorem.conclusion, statement):
        found, wanted = abbreviate(theorem.conclusion, _SHOWN), abbreviate(statement, _SHOWN)
        raise RuleError(f"{name} proves {found}, and not {wanted}")
    theorem = EQ_MP(REFL(statement), theorem)  # so also the kernel has compared the two
    declared: set[Term] = set()
    for assumption in own:
        if speaks_of(statement, assumption.subject):
            cause = f"the theory declares `{assumption.source}`, which the base does not"
            raise RuleError(f"{name} is about something else: {cause}")
        declared.update(assumption.statements.values())
    for hypothesis in theorem.hypotheses:
        if handed_in.origin(hypothesis) not in declared and not base.origin(hypothesis):
            raise RuleError(f"{name} assumes {abbreviate(hypothesis, _SHOWN)}")
    return theorem


def _without_own_definitions(
    handed_in: Foundation, base: Foundation, name: str, statement: Term, theorem: Theorem
) -> Theorem:
    """Eliminate each definition that the base lacks. The result is compared by the caller."""
    shared = [h for h in theorem.hypotheses if base.origin(h)]
    for symbol in reversed(handed_in.definitions):
        for x, term in handed_in._definitions_in(theorem, symbol):
            if equals(x, term) not in shared:
                if any(is_free(x, other) for other in (statement, theorem.conclusion, *shared)):
                    raise RuleError(f"{name} rests on {_own_definition(handed_in, base, symbol)}")
                theorem = ELIMINATE(x, term, theorem)
    return theorem


def _own_definition(handed_in: Foundation, base: Foundation, x: Var) -> str:
    """Describe a definition that the base lacks, beside the base's own for that name."""
    mine = f"its own definition of {written_name(x.name)}"
    if (theirs := base.symbols.get(x.name)) not in base.declarations.equations:
        return f"{mine}, which is free in the statement"
    found, wanted = handed_in.declarations.equations[x], base.declarations.equations[theirs]
    found_text, wanted_text = (
        "".join(joined([th.conclusion], base.signature)) for th in (found, wanted)
    )
    return f"{mine}, `{found_text}`, where {base.name} has `{wanted_text}`"


def check_no_new_axiom(theory: Foundation, base: Foundation) -> None:
    """Raise if the theory has an axiom that the base does not assume."""
    for label, term in theory._axioms().items():
        if not base.origin(term):
            raise RuleError(f"the theory assumes `{label}`, which {base.name} does not")


def check_extends(theory: Foundation, base: Foundation) -> None:
    """Raise unless the theory adds to the base only definitions and declarations of new things."""
    _own_declarations(theory, base, theory.hypotheses)
    check_no_new_axiom(theory, base)
    fixed = {x.name for x in base.symbols.values() if x not in base.declarations.optional}
    for x, term in theory.definitions.items():
        if x.name in fixed and not base.origin(equals(x, term)):
            raise RuleError(
                f"the theory assumes `{DEFINITION_OF}{x.name}`, which {base.name} does not"
            )


def _is_shared(base: Foundation, assumption: Assumption) -> bool:
    """Return whether the base assumes every instance of a declaration."""
    for term in assumption.statements.values():
        if (origin := base.origin(term)) is None:
            return False
        if assumption.generic & (variables_in(origin) - base._schemas.get(origin, frozenset())):
            return False
    return True


def _own_declarations(
    theory: Foundation, base: Foundation, terms: Iterable[Term]
) -> list[Assumption]:
    """Return the declarations that the base lacks, and that the terms depend on.

    Raise if the base speaks of the subject of one.
    """
    own, needed = [], list(terms)
    for assumption in reversed(theory.declarations.assumptions.values()):
        statements = assumption.statements.values()
        if any(speaks_of(term, assumption.subject) for term in needed):
            needed += statements
            if not _is_shared(base, assumption):
                own.append(assumption)
    for assumption in reversed(own):
        if base._speaks_of(assumption.subject) or _has_generic_name(base, assumption):
            sources = (
                a.source
                for a in base.declarations.assumptions.values()
                if a.subject is assumption.subject
            )
            theirs = "".join(f", by `{source}`" for source in sources)
            cause = f"which {base.name} constrains otherwise{theirs}"
            raise RuleError(f"the theory declares `{assumption.source}`, {cause}")
    return own


def _has_generic_name(base: Foundation, assumption: Assumption) -> bool:
    """Return whether a constructor may be an instance of a generic definition, by its name."""
    if not isinstance(assumption.subject, Type):
        return False
    names = [x.name for x in base.definitions if x in base._generic]
    return any(
        mentions_name(term, name) for term in assumption.statements.values() for name in names
    )
