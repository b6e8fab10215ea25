"""From the equations that a user writes to a definition `c = t`, and back as theorems.

`c x y = t` becomes `c = λx y. t`. Patterns and recursion need a recursor, such as the one with
`rec z f 0 = z` and `rec z f (S n) = f n (rec z f n)`. Then `m + 0 = m` and `m + S n = S (m + n)`
become `(+) = λm n. rec m (λn r. S r) n`, which does not mention +.

- A nested pattern is a recursion that makes no call.
- An argument that changes in a call, such as an accumulator, makes the result a function of it.
- A call that goes further back, as Fibonacci's does, makes the result a tuple of such values.
  The tuple of a and b is `λk. k a b`.

The kernel proves each equation from the definition.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple, cast

from derived.host.limits import check_time
from derived.rewriting.rewriter import by_rules_alone
from derived.rules.conjunctions import Conjuncts
from derived.rules.equality import SYM, TRANS, substituted
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import BIND_CONCLUSION
from derived.rules.tableau import TAUT
from derived.tactics.goals import Goal, Outcome
from derived.tactics.induction import by_constructors
from derived.tactics.tacticals import THEN
from derived.theories.constructors import exhaustive
from derived.theories.patterns import Datatypes, Equation, effective_equations, match_patterns
from derived.theories.termination import Level, Path, levels, path_to, with_calls
from derived.trusted.builders import abstracted, applied, block
from derived.trusted.errors import InternalError
from derived.trusted.syntax.notation import conditional
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import expect_binary, free_in_order, operands, spine
from derived.trusted.theories.datatypes import Datatype, arrows
from kernel import ASSUME, BOOL, CUT, Abs, App, RuleError, Term, Theorem, Type, Var, is_free

Recursors = Callable[[Datatype, Type], Term]
_UNIQUE = " #"  # between a variable's name and the number that sets it apart


class _Results(NamedTuple):
    """The results of recursive calls that one level's recursor passes to a step."""

    level: Level
    entries: list[Path]
    """Each result is a tuple, of the function's values at these paths below its argument."""
    kind: Type
    """The type of one entry."""
    by_field: Mapping[tuple[Term, int], Var]

    def entry(self, path: Path) -> Term:
        """Return the term for the function's value at a path below the argument."""
        return self.taken(self.by_field[path[0]], path[1:])

    def taken(self, result: Term, path: Path) -> Term:
        """Return the entry for a path, projected from a tuple of results."""
        if len(self.entries) == 1:
            return result
        places = [Var(f"e{k}", self.kind) for k in range(len(self.entries))]
        return result(abstracted(places, places[self.entries.index(path)]))

    @property
    def type(self) -> Type:
        if len(self.entries) == 1:
            return self.kind
        return arrows([arrows([self.kind] * len(self.entries), self.kind)], self.kind)

    def packed(self, value: Term, k: str) -> Term:
        """Return the tuple for one constructor.

        Entries below another constructor are never read.
        """
        if len(self.entries) == 1:
            return value
        values = [self.entry(p) if p and p[0] in self.by_field else value for p in self.entries]
        taker = Var(k, arrows([self.kind] * len(values), self.kind))
        return Abs(taker, applied(taker, values))


class Definition:
    """The definition `symbol = term` from which the given equations follow."""

    def __init__(
        self, given: Sequence[Equation], datatypes: Datatypes, recursors: Recursors
    ) -> None:
        first = given[0]
        for other in given[1:]:
            if other.head is not first.head:
                raise other.refusal(f"the function is not {first.head.name}: define one at a time")
            if len(other.arguments) != len(first.arguments):
                raise other.refusal("the number of arguments is not that of the first equation")
        self.symbol, self._given, self._type = first.head, given, first.right.type
        self._datatypes, self._recursors = datatypes, recursors
        self.equations = list(effective_equations(given, datatypes))
        self._serial = count()
        self._leaves: list[list[Term]] = []
        parameters = [self._parameter(place) for place in range(len(first.arguments))]
        body = self._recursion(levels(given), list(parameters), [])
        self.term = _with_plain_names(abstracted(parameters, body))

    def _fresh(self, name: str, kind: Type) -> Var:
        return Var(f"{name.partition(_UNIQUE)[0]}{_UNIQUE}{next(self._serial)}", kind)

    def _parameter(self, place: int) -> Var:
        kind = self._given[0].arguments[place].type
        names = [
            x.name
            for equation in self._given
            for x in free_in_order(equation.arguments[place])
            if x in equation.variables and x.type is kind
        ]
        return self._fresh(names[-1] if names else "x", kind)

    def _fields(self, x: Var, constructor: Term) -> list[Var]:
        fields = self._datatypes[x.type].fields(constructor)
        return [self._fresh(x.name if y.type is x.type else y.name, y.type) for y in fields]

    def _recursion(self, left: list[Level], arguments: list[Term], known: list[_Results]) -> Term:
        """Return the function's value at these arguments, by recursion on the levels `left`."""
        if not left:
            return self._cases(arguments, known)
        level, *inner = left
        if all(
            match_patterns(e.arguments, arguments, self._datatypes) is None for e in level.equations
        ):
            return self._recursion(inner, arguments, known)
        x, changing = (
            cast(Var, arguments[level.place]),
            [cast(Var, arguments[k]) for k in level.changing],
        )
        entries = list(dict.fromkeys(p[k:] for p in level.paths for k in range(len(p), 0, -1)))
        shape = _Results(level, entries, arrows([y.type for y in changing], self._type), {})
        datatype, steps = self._datatypes[x.type], []
        for c in datatype.constructors:
            fields = self._fields(x, c)
            places = [k for k, y in enumerate(fields) if y.type is x.type]
            results = shape._replace(
                by_field={(c, k): self._fresh("r", shape.type) for k in places}
            )
            case = [applied(c, fields) if a is x else a for a in arguments]
            value = abstracted(changing, self._recursion(inner, case, [*known, results]))
            packed = results.packed(value, self._fresh("k", BOOL).name)
            steps.append(abstracted([*fields, *results.by_field.values()], packed))
        whole = applied(self._recursors(datatype, shape.type), [*steps, x])
        return applied(shape.taken(whole, ()), changing)

    def _cases(self, arguments: list[Term], known: list[_Results]) -> Term:
        """Return the right side of the first equation that applies, splitting variables to tell."""
        check_time()
        for equation in self._given:
            found = match_patterns(equation.arguments, arguments, self._datatypes)
            if isinstance(found, Var):
                return self._split(found, arguments, known)
            if found is not None:
                self._leaves.append(arguments)
                return substituted(found, with_calls(equation, partial(_result, equation, known)))
        missing = applied(self.symbol, arguments)
        case = re.sub(f'"[^"]*{_UNIQUE}[0-9]+"', "_", plainly(missing))
        raise RuleError(f"define: no equation is for `{case}`: each case needs a value")

    def _split(self, x: Var, arguments: list[Term], known: list[_Results]) -> Term:
        """Return a case analysis on x: a recursor whose steps ignore their recursive results."""
        datatype, steps = self._datatypes[x.type], []
        for c in datatype.constructors:
            fields = self._fields(x, c)
            unused = [self._fresh("r", self._type) for _ in datatype.recursive(fields)]
            case = [substituted({x: applied(c, fields)}, argument) for argument in arguments]
            steps.append(abstracted([*fields, *unused], self._cases(case, known)))
        if x.type is BOOL:
            return conditional(self._type)(x, *steps)
        return applied(self._recursors(datatype, self._type), [*steps, x])

    def UNFOLD(self, definition: Theorem, recursion: Sequence[Theorem]) -> list[Theorem]:
        """Prove the equations, from `⊢ symbol = term` and the laws of the recursors."""
        # Each law is assumed on its own, and cut at the end. With all of them as one hypothesis,
        # every instantiation would walk a term that is quadratic in the number of constructors.
        laws: dict[Term, Theorem] = {}
        for conjunction in recursion:
            each = Conjuncts(conjunction, len(operands("∧", conjunction.conclusion)))
            laws |= {each[k].conclusion: each[k] for k in range(len(each))}
        convert = by_rules_alone([definition, *map(ASSUME, laws), _branches()])

        def tactic(goal: Goal) -> Outcome:
            left, right = expect_binary("define", "=", goal.conclusion)
            for leaf in self._leaves:
                if isinstance(x := match_patterns(leaf, spine(left)[1], self._datatypes), Var):
                    split = by_constructors(x, exhaustive(self._datatypes[x.type]))
                    return THEN(split, tactic)(goal)
            return [], lambda: TRANS(convert(left), SYM(convert(right)))

        proved = []
        for equation in self.equations:
            _, justification = tactic(Goal((), equation.term))
            theorem = justification()
            if used := [laws[law] for law in laws if law in theorem.hypotheses]:
                theorem = CUT(used, theorem)
            proved.append(BIND_CONCLUSION(block("∀", equation.variables), theorem))
        return proved


def _result(equation: Equation, known: list[_Results], arguments: list[Term]) -> Term:
    """Return the term for a recursive call, from the first level on which an argument decreases."""
    for results in known:
        place = results.level.place
        if path := path_to(arguments[place], equation.arguments[place]):
            return applied(results.entry(path), [arguments[k] for k in results.level.changing])
    raise InternalError(f"no recursion gives a call in {equation.term}")


@lemma
def _branches() -> Theorem:
    return TAUT("((if ⊤ then p else q) ⇔ p) ∧ ((if ⊥ then p else q) ⇔ q)")


def _with_plain_names(term: Term) -> Term:
    """Rename the bound variables without the numbers that kept them apart."""
    if isinstance(term, Abs):
        old = term.variable
        new = Var(old.name.partition(_UNIQUE)[0], old.type)
        while is_free(new, term):
            new = Var(f"{new.name}'", new.type)
        return Abs(new, _with_plain_names(substituted({old: new}, term.body)))
    if isinstance(term, App) and term.has_binder:
        return App(_with_plain_names(term.function), _with_plain_names(term.argument))
    return term
