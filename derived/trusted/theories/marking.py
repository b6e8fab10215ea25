"""Check that someone else's theory proves a given statement from a given base theory.

Their definitions could give any meaning to a name that is free in the statement. So the kernel
eliminates them all, and what is left is compared with the statement as we read it. Their datatypes
cannot be eliminated, but are harmless if neither the statement nor the base speaks of them.
"""

from derived.rules.elimination import ELIMINATE
from derived.trusted.syntax.locales import DEFINITION_OF
from derived.trusted.syntax.printer import abbreviate, written_name
from derived.trusted.theories.datatypes import Assumption
from derived.trusted.theories.foundation import Foundation, speaks_of
from kernel import BOOL, EQ_MP, REFL, RuleError, Term, Theorem, alpha_equal, equals, is_free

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
    for x, term in reversed(handed_in.definitions.items()):
        if equals(x, term) in theorem.hypotheses and not _in_base(base, equals(x, term)):
            if is_free(x, statement):
                cause = f"its own definition of {written_name(x.name)}"
                raise RuleError(f"{name} rests on {cause}, which is free in the statement")
            theorem = ELIMINATE(x, term, theorem)  # untrusted, but its result is compared below
    if not alpha_equal(theorem.conclusion, statement):
        found, wanted = abbreviate(theorem.conclusion, _SHOWN), abbreviate(statement, _SHOWN)
        raise RuleError(f"{name} proves {found}, and not {wanted}")
    theorem = EQ_MP(REFL(statement), theorem)  # so also the kernel has compared the two
    declared: set[Term] = set()
    for assumption in _own_declarations(handed_in, base):
        if speaks_of(statement, assumption.subject):
            cause = f"the theory declares `{assumption.source}`, which the base does not"
            raise RuleError(f"{name} is about something else: {cause}")
        declared.update(assumption.statements.values())
    for hypothesis in theorem.hypotheses - declared:
        if not _in_base(base, hypothesis):
            raise RuleError(f"{name} assumes {abbreviate(hypothesis, _SHOWN)}")
    return theorem


def check_extends(theory: Foundation, base: Foundation) -> None:
    """Raise unless the theory adds to the base only definitions and declarations of new things."""
    _own_declarations(theory, base)
    fixed = {x.name for x in base.symbols.values() if x not in base.declarations.optional}
    for label, term in theory._assumed.items():
        new = label.startswith(DEFINITION_OF) and label.removeprefix(DEFINITION_OF) not in fixed
        if not (new or label in theory._declared or _in_base(base, term)):
            raise RuleError(f"the theory assumes `{label}`, which {base.name} does not")


def _in_base(base: Foundation, hypothesis: Term) -> bool:
    """Return whether the base assumes this, up to the names of bound variables."""
    assumed = base.hypotheses
    return hypothesis in assumed or any(alpha_equal(hypothesis, own) for own in assumed)


def _own_declarations(theory: Foundation, base: Foundation) -> list[Assumption]:
    """Return the declarations that the base lacks. Raise if it speaks of the subject of one."""
    every = theory.declarations.assumptions.values()
    own = [a for a in every if not all(_in_base(base, term) for term in a.statements.values())]
    for assumption in own:
        if any(speaks_of(term, assumption.subject) for term in base.hypotheses):
            cause = f"which {base.name} constrains otherwise"
            raise RuleError(f"the theory declares `{assumption.source}`, {cause}")
    return own
