"""Look for a small counterexample before you look for a proof, as Isabelle's Quickcheck does."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain
from typing import cast

import attrs

from derived.advice.arguments import checked
from derived.automation.interpreter import Interpreter, UnknownError
from derived.automation.simplifier import Knowledge, Simplifier
from derived.automation.values import Value
from derived.host.limits import check_time
from derived.rules.connectives import EQF_ELIM
from derived.rules.equality import substituted
from derived.tactics.goals import Goal
from derived.tactics.proofs import Proof
from derived.theories.patterns import is_constructor
from derived.theories.theory import Theory
from derived.trusted.errors import InputError, LimitError
from derived.trusted.syntax.formers import shape_of
from derived.trusted.syntax.locales import show_under
from derived.trusted.syntax.notation import NAT
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import free_in_order, type_variables
from derived.trusted.theories.datatypes import closed
from derived.trusted.theories.foundation import Foundation
from kernel import BOOL, RuleError, Term, Theorem, Var, as_binary, as_quantified, conjunction

_CASES = 5000
_LARGEST = 200  # size of a case


@attrs.frozen(repr=False)
class Search:
    """The result of `quickcheck`. It is true as a Python value if it has a counterexample."""

    counterexample: Mapping[Var, Term] | None
    theorem: Theorem | None = None
    """The negation of the statement at those values, if the kernel can compute it."""
    tried: int = 0
    telling: int = 0
    """The number of cases in which the premises held, and the conclusion could be computed."""

    def __bool__(self) -> bool:
        return self.counterexample is not None

    def where(self) -> str:
        """Return the counterexample in words, such as "where n = 0"."""
        values = (self.counterexample or {}).items()
        text = ", ".join(f"{x.name} = {plainly(value)}" for x, value in values)
        return f"where {text}" if values else "as it stands"

    def __repr__(self) -> str:
        if self:
            return f"False {self.where()}" + ("" if self.theorem else " (by testing, not by proof)")
        some = (
            f", of which {self.telling:,} put it to the test" if self.telling < self.tried else ""
        )
        return f"No counterexample in {self.tried:,} small cases{some}. That is no proof."


@checked
def quickcheck(
    subject: Theory | Proof | Goal, statement: Term | str | None = None, *, seconds: float = 2
) -> Search:
    """Try small values on a statement of a theory, or on the first goal of a proof.

    >>> N = naturals()
    >>> laws = N.datatype("seq = empty | push nat seq")
    >>> app = N.define("app empty ys = ys", "app (push x xs) ys = push x (app xs ys)")
    >>> quickcheck(N, "∀xs ys. app xs ys = app ys xs")
    False where xs = push 0 empty, ys = push 1 empty
    """
    if isinstance(subject, Theory) != (statement is not None):
        raise InputError("quickcheck: give a theory and a statement, or just a proof or a goal")
    if isinstance(subject, Theory):
        subject = subject.proof(cast(Term | str, statement))
    if isinstance(subject, Proof) and not subject.goals:
        raise InputError("quickcheck: no goal is left")
    goal = subject.goals[0] if isinstance(subject, Proof) else subject
    return _Tester(goal).search(seconds, {})


def refuted(goal: Goal, hint: Mapping[Var, Value]) -> str | None:
    """Return in words where the goal is false, if a short search finds it.

    `hint` is tried first.
    """
    with suppress(InputError):
        if found := _Tester(goal).search(0.3, hint):
            return found.where()
    return None


class _Tester:
    """Tests one goal on ever larger values of its variables."""

    def __init__(self, goal: Goal) -> None:
        self._theory = goal.theory if isinstance(goal.theory, Foundation) else Theory("Logic")
        self._premises, self._claim = list(goal.hypotheses), goal.conclusion
        while True:
            if binding := as_quantified("∀", self._claim):
                x = Goal(tuple(self._premises), self._claim, self._theory).fresh(binding[0])
                self._claim = substituted({binding[0]: x}, binding[1])
            elif parts := as_binary("⇒", self._claim):
                self._premises.append(parts[0])
                self._claim = parts[1]
            else:
                break
        self._statement = closed([], self._premises, self._claim)
        known = self._theory._known()
        free = sorted(free_in_order(self._statement), key=lambda x: x.name)
        self._variables = [x for x in free if x not in known and x.name != "if"]
        self._interpreter = Interpreter(self._theory)
        self._check_computable()

    def _check_computable(self) -> None:
        """Raise `InputError` if the goal has a type or a symbol that only axioms describe."""
        declared = self._theory.declarations
        for kind in type_variables(self._statement):
            is_open = kind is NAT or shape_of(kind) or kind in self._theory._fixed_types()
            if is_open and kind not in declared.datatypes:
                raise InputError(f"quickcheck: {kind} is no datatype, so its values are not known")
        for symbol in map(self._theory.signature.symbol_of, free_in_order(self._statement)):
            if (
                symbol
                and symbol not in declared.equations
                and not is_constructor(symbol, declared.datatypes)
            ):
                raise InputError(f"quickcheck: {symbol.name} has no definition to compute it by")

    def search(self, seconds: float, hint: Mapping[Var, Value]) -> Search:
        """Try cases until one is a counterexample, or the cases or the seconds run out."""
        end, tried, telling = time.monotonic() + seconds, 0, 0
        for case in self._cases(hint):
            check_time()
            if tried >= _CASES or (tried and time.monotonic() > end):
                break
            tried += 1
            env: dict[Term, Value] = dict(zip(self._variables, case, strict=True))
            with suppress(UnknownError):
                if self._interpreter.holds(conjunction(self._premises), env):
                    if not self._interpreter.holds(self._claim, env):
                        return self._confirmed(env, tried)
                    telling += 1
        return Search(None, None, tried, telling)

    def _cases(self, hint: Mapping[Var, Value]) -> Iterator[tuple[Value, ...]]:
        kinds, values = [x.type for x in self._variables], self._interpreter.values
        small = (case for size in range(_LARGEST) for case in values.tuples(kinds, size))
        if not hint or not set(kinds) <= {NAT, BOOL}:
            return small
        return chain([tuple(hint.get(x, 0) for x in self._variables)], small)

    def _confirmed(self, env: Mapping[Term, Value], tried: int) -> Search:
        """Return the result for a counterexample, with a theorem if one can be computed."""
        terms = {x: self._interpreter.values.term(x.type, env[x]) for x in self._variables}
        theorem = None
        with suppress(RuleError, LimitError):
            value = Simplifier(Knowledge(self._theory)).SIMPLIFY(
                substituted(terms, self._statement)
            )
            theorem = show_under(self._theory, EQF_ELIM(value))
        return Search(terms, theorem, tried)
