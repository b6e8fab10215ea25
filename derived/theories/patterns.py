"""Pattern matching for the equations of a definition: which applies where, and which clash."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple, cast

from derived.rules.equality import substituted
from derived.syntax.structure import split_block
from derived.trusted.builders import applied
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import free_in_order, spine
from derived.trusted.theories.datatypes import Datatype
from kernel import FunctionType, RuleError, Term, Type, Var, alpha_equal, as_binary, equals, variant

Datatypes = Mapping[Type, Datatype]
_DEEPEST = 50  # constructors in one pattern


class Equation(NamedTuple):
    """An equation `head arguments = right` of a definition."""

    head: Var
    arguments: list[Term]
    right: Term
    variables: list[Var]
    """The variables of the patterns, from left to right."""

    @property
    def term(self) -> Term:
        return equals(applied(self.head, self.arguments), self.right)

    def refusal(self, cause: str) -> RuleError:
        return RuleError(f"define: in `{plainly(self.term)}`, {cause}")


def read_equation(term: Term, datatypes: Datatypes, symbols: Set[Var]) -> Equation:
    """Take an equation apart, and check that its arguments are linear constructor patterns.

    The theory's `symbols` cannot be variables of a pattern.
    """
    if (sides := as_binary("=", split_block("∀", term)[1])) is None:
        advice = "for a predicate write ⇔, which binds more loosely than =, or use `inductive`"
        raise RuleError(f"define: {plainly(term)} is not an equation: {advice}")
    head, arguments = spine(sides[0])
    if not isinstance(head, Var):
        raise RuleError(f"define: {plainly(sides[0])} does not start with the name to define")
    equation = Equation(head, arguments, sides[1], [])
    pending = [(argument, 0) for argument in reversed(arguments)]
    while pending:
        pattern, depth = pending.pop()
        if depth > _DEEPEST:
            raise equation.refusal("a pattern is too deep: compare with `if n = … then` instead")
        if is_constructed(pattern, datatypes):
            pending += ((field, depth + 1) for field in reversed(spine(pattern)[1]))
        elif not isinstance(pattern, Var) or pattern in symbols:
            cause = "each argument must be made of constructors and of variables of its own"
            raise equation.refusal(f"{plainly(pattern)} is no pattern: {cause}, as `S n` is")
        elif pattern in equation.variables:
            cause = "each argument must be a variable of its own, or made of constructors"
            raise equation.refusal(f"{pattern.name} comes twice: {cause}. Compare with `if`")
        else:
            equation.variables.append(pattern)
    return equation


def is_constructed(term: Term, datatypes: Datatypes) -> bool:
    """Return whether the term's head is a constructor of its type."""
    return term.type in datatypes and spine(term)[0] in datatypes[term.type].constructors


def is_constructor(x: Term, datatypes: Datatypes) -> bool:
    """Return whether this is a constructor, with no argument yet."""
    kind = x.type
    while isinstance(kind, FunctionType):
        kind = kind.codomain
    return kind in datatypes and x in datatypes[kind].constructors


def match_patterns(
    patterns: Sequence[Term], terms: Sequence[Term], datatypes: Datatypes
) -> dict[Var, Term] | Var | None:
    """Match patterns with terms. Return the substitution, or None if constructors clash.

    If the answer depends on the constructor of a variable in the terms, return that variable.
    """
    found: dict[Var, Term] = {}
    blocking, pending = [], [*zip(patterns, terms, strict=True)][::-1]
    while pending:
        pattern, term = pending.pop()
        if not is_constructed(pattern, datatypes):
            found[cast(Var, pattern)] = term
        elif not is_constructed(term, datatypes):
            blocking.append(cast(Var, term))
        elif spine(pattern)[0] is spine(term)[0]:
            pending += [*zip(spine(pattern)[1], spine(term)[1], strict=True)][::-1]
        else:
            return None
    return blocking[0] if blocking else found


def effective_equations(equations: Sequence[Equation], datatypes: Datatypes) -> Iterator[Equation]:
    """Yield the equations that will be theorems: each, or its cases that no earlier one overrides.

    An earlier equation overrides a later one only if that is more general or has `_` there, or if
    the last equation is a default for all arguments. Any other disagreement is an error.
    """
    has_default = equations[-1].arguments == equations[-1].variables
    for place, equation in enumerate(equations):
        for earlier in () if has_default else equations[:place]:
            _check_agreement(earlier, equation, equations[:place], datatypes)
        reached = list(_cases_left(equation, equations[:place], datatypes))
        if not reached:
            cause = "nothing is left for this equation, so it clashes with those before it"
            raise equation.refusal(f"{cause}. Special cases come first. Is a constructor misspelt?")
        yield from _cases_left(equation, equations[:place], datatypes, whole=True)


def _agrees(earlier: Equation, case: Equation, datatypes: Datatypes) -> bool:
    """Return whether two equations give the same value wherever both apply."""
    for common in _overlap(case, earlier, datatypes):
        match = cast(
            dict[Var, Term], match_patterns(earlier.arguments, common.arguments, datatypes)
        )
        return alpha_equal(substituted(match, earlier.right), common.right)
    return True


def _overlap(equation: Equation, other: Equation, datatypes: Datatypes) -> Iterator[Equation]:
    """Yield the case of the equation in which the other applies too, if there is one."""
    found = match_patterns(other.arguments, equation.arguments, datatypes)
    if isinstance(found, Var):
        for case in _split(equation, found, datatypes):
            yield from _overlap(case, other, datatypes)
    elif found is not None:
        yield equation


def _check_agreement(
    earlier: Equation, later: Equation, before: Sequence[Equation], datatypes: Datatypes
) -> None:
    """Raise if two equations disagree on a case that no equation before both covers."""
    is_default = isinstance(match_patterns(later.arguments, earlier.arguments, datatypes), dict)
    blocking = match_patterns(earlier.arguments, later.arguments, datatypes)
    if is_default or not isinstance(blocking, Var) or blocking.name.startswith("_"):
        return
    for common in _overlap(later, earlier, datatypes):
        for case in _cases_left(common, before[: before.index(earlier)], datatypes):
            if not _agrees(earlier, case, datatypes):
                where = plainly(applied(case.head, case.arguments))
                cause = f"it clashes with `{plainly(earlier.term)}` at `{where}`"
                raise later.refusal(f"{cause}: put an equation for that case before both")


def _cases_left(
    equation: Equation, earlier: Sequence[Equation], datatypes: Datatypes, whole: bool = False
) -> Iterator[Equation]:
    """Yield the cases of the equation that no earlier one covers.

    With `whole`, an earlier equation that agrees with it does not split it.
    """
    for other in earlier:
        found = match_patterns(other.arguments, equation.arguments, datatypes)
        if isinstance(found, dict):
            return
        if found is not None and not (whole and _agrees(other, equation, datatypes)):
            for case in _split(equation, found, datatypes):
                yield from _cases_left(case, earlier, datatypes, whole)
            return
    yield equation


def _split(equation: Equation, x: Var, datatypes: Datatypes) -> Iterator[Equation]:
    """Yield the equation with each constructor in the place of the variable x."""
    for constructor in datatypes[x.type].constructors:
        fields: list[Var] = []
        for field in datatypes[x.type].fields(constructor):
            others = [y for y in free_in_order(equation.term) if y is not x]
            fields.append(variant(field, *others, *fields))
        case, place = {x: applied(constructor, fields)}, equation.variables.index(x)
        yield Equation(
            equation.head,
            [substituted(case, argument) for argument in equation.arguments],
            substituted(case, equation.right),
            [*equation.variables[:place], *fields, *equation.variables[place + 1 :]],
        )
