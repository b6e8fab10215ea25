"""Whether someone else's theory proves a statement of ours. A mark rests on this file.

Their definitions could give any meaning to a name that is free in the statement. So the kernel
eliminates them all, and what is left is compared with the statement as we read it. Their datatypes
cannot be eliminated, but are harmless if neither the statement nor the base speaks of them.
"""

from derived.rules.elimination import ELIMINATE
from derived.rules.equality import ALPHA
from derived.theories.theory import Theory
from derived.trusted.syntax.printer import abbreviate, written_name
from derived.trusted.theories.foundation import speaks_of
from derived.trusted.theories.parts import in_base, own_declarations
from kernel import BOOL, RuleError, Term, Theorem, alpha_equal, equals, is_free

_SHOWN = 120  # tokens


def read_statement(base: Theory, name: str, text: Term | str) -> Term:
    if (statement := base.parse(text)).type is not BOOL:
        raise RuleError(f"the statement {name} is not a formula: its type is {statement.type}")
    return statement


def marked(handed_in: Theory, base: Theory, name: str, statement: Term) -> Theorem:
    """`base ⊢ statement`, from the theorem of this name. Otherwise a `RuleError` says why not."""
    if (theorem := handed_in.theorems.get(name)) is None:
        raise RuleError(f"there is no theorem {name}")
    for x, term in reversed(handed_in.definitions.items()):
        if equals(x, term) in theorem.hypotheses and not in_base(base, equals(x, term)):
            if is_free(x, statement):
                cause = f"its own definition of {written_name(x.name)}"
                raise RuleError(f"{name} rests on {cause}, which is free in the statement")
            theorem = ELIMINATE(x, term, theorem)
    if not alpha_equal(theorem.conclusion, statement):
        found, wanted = abbreviate(theorem.conclusion, _SHOWN), abbreviate(statement, _SHOWN)
        raise RuleError(f"{name} proves {found}, and not {wanted}")
    declared: set[Term] = set()
    for assumption in own_declarations(handed_in, base):
        if speaks_of(statement, assumption.subject):
            cause = f"the theory declares `{assumption.source}`, which the base does not"
            raise RuleError(f"{name} is about something else: {cause}")
        declared.update(assumption.statements.values())
    for hypothesis in theorem.hypotheses - declared:
        if not in_base(base, hypothesis):
            raise RuleError(f"{name} assumes {abbreviate(hypothesis, _SHOWN)}")
    return ALPHA(statement, theorem)
