"""Evaluate a theory's terms on Python values, for quickcheck. It makes no theorem."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial, reduce
from itertools import chain, islice
from typing import cast

from derived.arithmetic.binary import successors
from derived.arithmetic.decision import standard_symbols
from derived.arithmetic.numerals import OPERATIONS
from derived.automation.values import Value, Values
from derived.rules.lemmas import trial
from derived.syntax.structure import split_block
from derived.theories.inductive import Rule, read_rule
from derived.theories.instances import equations_of
from derived.theories.patterns import is_constructed, is_constructor
from derived.trusted.syntax.notation import NAT, SUCCESSOR, ZERO, as_conditional
from derived.trusted.syntax.terms import expect_binary, operands, spine
from derived.trusted.theories.datatypes import argument_types
from derived.trusted.theories.foundation import Foundation
from kernel import FALSE, TRUE, Abs, Const, FunctionType, Term, Theorem, Type, Var, conjunction

Environment = Mapping[Term, Value]
_FUEL = 20_000  # subterms that one test may evaluate
_SAMPLES = 12  # values for a variable of an infinite type
_DEPTH = 24  # of rules within rules


class UnknownError(Exception):
    """A value cannot be computed: it takes too long, or a search was not exhaustive."""


class Interpreter:
    """Evaluates terms by the equations and rules of one theory."""

    def __init__(self, theory: Foundation) -> None:
        self._declared, self._standard = theory.declarations, standard_symbols(theory)
        self.values = Values(self._declared.datatypes, theory._fixed_types())
        self._fuel = 0
        self._pending: set[tuple[Term, tuple[Value, ...]]] = set()
        self._rules: dict[Var, list[Rule]] = {}
        self._equations: dict[Var, list[tuple[list[Term], Term]]] = {}
        self._theory, self._symbols = theory, theory._known()

    def holds(self, formula: Term, environment: Environment) -> bool:
        """Return a formula's truth value, or raise `UnknownError`."""
        self._fuel, self._pending = _FUEL, set()
        try:
            return bool(self.value(formula, environment))
        except RecursionError:
            raise UnknownError from None

    def value(self, term: Term, env: Environment) -> Value:
        """Return a term's value, with the variables' values in `env`.

        A function is a Python one.
        """
        self._fuel -= 1
        if self._fuel < 0:
            raise UnknownError
        if isinstance(term, Abs):
            return lambda x: self.value(term.body, {**env, term.variable: x})
        if parts := as_conditional(term):
            return self.value(parts[1] if self.value(parts[0], env) else parts[2], env)
        head, arguments = spine(term)
        if head is SUCCESSOR and arguments:
            count, start = successors(term)
            return count + self.value(start, env)
        if isinstance(head, Const):
            return self._logical(head.name, arguments, env)
        function = (
            self.value(head, env) if isinstance(head, Abs) else self._meaning(cast(Var, head), env)
        )
        return reduce(lambda f, argument: f(self.value(argument, env)), arguments, function)

    def _logical(self, name: str, arguments: Sequence[Term], env: Environment) -> bool:
        """Evaluate a connective, an equation or a quantifier, in three-valued logic."""
        cases = [partial(self.value, argument, env) for argument in arguments]
        match name, arguments:
            case "⊤" | "⊥", _:
                return name == "⊤"
            case "¬", [_]:
                return not cases[0]()
            case "∨", [_, _]:
                return _some(cases)
            case "∧", [_, _]:
                return not _some(map(_negated, cases))
            case "⇒", [_, _]:
                return _some([_negated(cases[0]), cases[1]])
            case "=", [left, _] if not isinstance(left.type, FunctionType):
                return bool(cases[0]() == cases[1]())
            case "∀" | "∃", [body]:
                instances = self._instances(argument_types(body.type)[0], cases[0]())
                return _some(instances) if name == "∃" else not _some(map(_negated, instances))
        raise UnknownError

    def _instances(self, kind: Type, body: Callable[[Value], bool]) -> Iterator[Callable[[], bool]]:
        """Return a quantifier's cases.

        An infinite type gets a few, and then one that is unknown.
        """
        if (every := self.values.every(kind)) is not None:
            return (partial(body, x) for x in every)
        small = (x for size in range(_SAMPLES) for x in self.values.of_size(kind, size))
        return chain((partial(body, x) for x in islice(small, _SAMPLES)), [_unknown])

    def _meaning(self, x: Var, env: Environment) -> Value:
        """Return the value of a variable: from the environment, or by its declaration."""
        if x in env or x is ZERO:
            return env.get(x, 0)
        arity = len(argument_types(x.type))
        if x is SUCCESSOR:
            return lambda n: n + 1
        if x in self._standard:
            return _curried(arity, lambda values: OPERATIONS[x.name](*values))
        if (symbol := self._symbols.symbol_of(x)) in self._declared.predicates:
            return _curried(arity, partial(self._derivable, x))
        if symbol in self._declared.equations:
            first = self._definition(x)[0]
            return _curried(len(first[0]), partial(self._call, x))
        if is_constructor(x, self._declared.datatypes):
            return _curried(arity, lambda values: (x, *values))
        raise UnknownError

    def _conjuncts(self, x: Var) -> list[Term]:
        """Return the equations or the rules of a defined symbol, at its type."""
        with trial():
            return operands("∧", cast(Theorem, equations_of(self._theory, x)).conclusion)

    def _definition(self, x: Var) -> list[tuple[list[Term], Term]]:
        """Return the patterns and the right side of each equation of a defined symbol."""
        if x not in self._equations:
            equations = self._conjuncts(x)
            sides = (expect_binary("define", "=", split_block("∀", e)[1]) for e in equations)
            self._equations[x] = [(spine(left)[1], right) for left, right in sides]
        return self._equations[x]

    def _call(self, function: Var, values: tuple[Value, ...]) -> Value:
        for patterns, right in self._definition(function):
            env: dict[Term, Value] = {}
            if all(map(partial(self._matches, env, []), patterns, values)):
                return self.value(right, env)
        raise UnknownError

    def _matches(
        self,
        env: dict[Term, Value],
        deferred: list[tuple[Term, Value]],
        pattern: Term,
        value: Value,
    ) -> bool:
        """Return whether a value fits a pattern, and bind the pattern's variables in `env`.

        A part that is no pattern is added to `deferred`, with the value that it must have.
        """
        head, fields = spine(pattern)
        if pattern in (TRUE, FALSE):
            return bool(value == (pattern is TRUE))
        if head in (ZERO, SUCCESSOR) and pattern.type is NAT:
            return (
                value > 0 and self._matches(env, deferred, fields[0], value - 1)
                if fields
                else value == 0
            )
        if is_constructed(pattern, self._declared.datatypes):
            return value[0] is head and all(
                map(partial(self._matches, env, deferred), fields, value[1:])
            )
        if isinstance(pattern, Var) and pattern not in env and pattern not in self._symbols:
            env[pattern] = value
        else:
            deferred.append((pattern, value))
        return True

    def _derivable(self, predicate: Var, values: tuple[Value, ...]) -> bool:
        """Decide an inductive predicate by searching backwards through its rules.

        A goal that recurs counts as false, since no shortest derivation comes back to its own goal.
        """
        if (key := (predicate, values)) in self._pending:
            return False
        if len(self._pending) > _DEPTH:
            raise UnknownError
        if predicate not in self._rules:
            rules = self._conjuncts(predicate)
            self._rules[predicate] = [read_rule(rule, self._symbols) for rule in rules]
        self._pending.add(key)
        try:
            return _some(partial(self._by_rule, rule, values) for rule in self._rules[predicate])
        finally:
            self._pending.discard(key)

    def _by_rule(self, rule: Rule, values: tuple[Value, ...]) -> bool:
        """Return whether one rule derives the predicate of these values."""
        env, deferred = dict[Term, Value](), list[tuple[Term, Value]]()
        if not all(map(partial(self._matches, env, deferred), spine(rule.conclusion)[1], values)):
            return False

        def search(known: Environment, unknown: list[Var]) -> bool:
            if unknown:
                x, *rest = unknown
                return _some(
                    self._instances(x.type, lambda value: search({**known, x: value}, rest))
                )
            if any(isinstance(t.type, FunctionType) for t, _ in deferred):
                raise UnknownError
            fits = all(self.value(t, known) == value for t, value in deferred)
            return fits and bool(self.value(conjunction(rule.premises), known))

        return search(env, [x for x in rule.variables if x not in env])


def _curried(
    arity: int, function: Callable[[tuple[Value, ...]], Value], given: tuple[Value, ...] = ()
) -> Value:
    return (
        function(given) if len(given) == arity else lambda x: _curried(arity, function, (*given, x))
    )


def _some(cases: Iterable[Callable[[], bool]]) -> bool:
    """Return Kleene's disjunction: one true case decides it, even where others are unknown."""
    unknown = False
    for case in cases:
        try:
            if case():
                return True
        except UnknownError:
            unknown = True
    return _unknown() if unknown else False


def _negated(case: Callable[[], bool]) -> Callable[[], bool]:
    return lambda: not case()


def _unknown() -> bool:
    raise UnknownError
