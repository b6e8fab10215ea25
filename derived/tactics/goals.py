"""Goal-directed proof: goals, what a tactic is, and how its claims are checked.

A tactic works backwards. It splits a goal into subgoals, and promises a *justification*: a function
that makes the goal's theorem from theirs. Tactics are not trusted. Only the justifications make
theorems, with the kernel's rules, so the worst that a wrong tactic can do is to fail.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

import attrs

from derived.advice.arguments import checked
from derived.rules.connectives import CONJ, CONJUNCT1, CONTR
from derived.rules.equality import ALPHA
from derived.rules.lemmas import trial
from derived.trusted.errors import TacticError
from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.locales import Locale, locales_with
from derived.trusted.syntax.notation import OPERATORS
from derived.trusted.syntax.parser import parse, parse_sequent
from derived.trusted.syntax.printer import joined, plainly, title, type_tokens
from derived.trusted.syntax.terms import free_in_order
from kernel import (
    ASSUME,
    BOOL,
    DISCH,
    FALSE,
    MP,
    Const,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    alpha_equal,
    conj,
    is_free,
)

_LISTED = 40  # variables of one type that a display shows
# VALID proves each subgoal from this false hypothesis.
_FALSE_HYPOTHESIS = conj(FALSE, Const("the subgoals are proved"))


@checked
@attrs.frozen(repr=False)
class Goal:
    """A sequent that is yet to be proved. Anyone can make one.

    >>> Goal((p, q), conj(p, q))
    p q : bool
    h1 : p
    h2 : q
    ?⊢ p ∧ q
    >>> print(_)
    p, q ?⊢ p ∧ q
    """

    hypotheses: tuple[Term, ...]
    conclusion: Term
    theory: Locale | None = None
    """The theory whose axioms and definitions the proof may use."""
    names: Mapping[Term, str] = attrs.field(factory=dict, eq=False)
    """The names that hypotheses were given. Each also goes by its number."""

    @checked
    def proving(self, conclusion: Term) -> "Goal":
        """Return the goal with another conclusion."""
        return Goal(self.hypotheses, conclusion, self.theory, self.names)

    @checked
    def assuming(self, hypothesis: Term, *more: Term, name: str | None = None) -> "Goal":
        """Return the goal with more hypotheses, the first of which may get a name."""
        every = tuple(dict.fromkeys((*self.hypotheses, hypothesis, *more)))
        if name is None:
            return Goal(every, self.conclusion, self.theory, self.names)
        if not name.isidentifier() or re.fullmatch(r"h\d+", name):
            raise RuleError(f'call the hypothesis by a word like "hp", and not {name!r}')
        if any(self.names.get(h) == name for h in self.hypotheses):
            raise RuleError(f"the goal has a hypothesis {name} already: choose another name")
        names = {h: old for h, old in self.names.items() if old != name} | {hypothesis: name}
        return Goal(every, self.conclusion, self.theory, names)

    def without(self, dropped: Iterable[Term]) -> "Goal":
        """Return the goal without some of its hypotheses."""
        gone = set(dropped)
        kept = tuple(h for h in self.hypotheses if h not in gone)
        return Goal(kept, self.conclusion, self.theory, self.names)

    def restated(self, changes: Mapping[Term, Term]) -> "Goal":
        """Return the goal with some hypotheses replaced, each by one that takes over its name."""
        hypotheses = tuple(changes.get(h, h) for h in self.hypotheses)
        names = {changes.get(h, h): name for h, name in self.names.items()}
        return Goal(tuple(dict.fromkeys(hypotheses)), self.conclusion, self.theory, names)

    def label(self, place: int) -> str:
        """Return what the hypothesis at this index is called: its name, or else "h1", "h2", …"""
        return self.names.get(self.hypotheses[place], f"h{place + 1}")

    @checked
    def term(self, given: Term | str, type: Type | None = None) -> Term:
        """Read text with the goal's variables, in this type if possible. Return a term as it is."""
        if isinstance(given, Term):
            return given
        return parse(given, context=self._symbols().plus(self._variables()), type=type)

    @checked
    def fact(self, given: Theorem | int | str) -> Theorem:
        """Return a theorem as it is, or assume a hypothesis: 2 or "h2" is the second, -1 the last.

        >>> Goal((p, q), r).fact("h2")
        q ⊢ q
        """
        return given if isinstance(given, Theorem) else ASSUME(self.hypotheses[self.place(given)])

    def place(self, given: int | str) -> int:
        """Return the index in `hypotheses` for a hypothesis's number or name."""
        count = len(self.hypotheses)
        places: dict[int | str, int] = {
            key: k for k in range(count) for key in (k + 1, f"h{k + 1}", k - count, self.label(k))
        }
        if given not in places:
            have = {0: "no hypotheses", 1: "just h1"}.get(count, f"h1 to h{count}")
            if not self.names.keys().isdisjoint(self.hypotheses):
                have = ", ".join(map(self.label, range(count)))
            cause = f"{given!r} is neither a theorem nor a hypothesis: the goal has {have}"
            raise RuleError(cause + self._advice_on(str(given)))
        return places[given]

    def _advice_on(self, text: str) -> str:
        if text in getattr(self.theory, "theorems", ()):
            return f". For the theorem, write theory.{text}, with no quotes"
        if re.fullmatch(r"[hH]?-?\d*", text):
            return "" if self.hypotheses else ". DISCH_TAC and STRIP_TAC make some"
        return '. Give a hypothesis by its name, such as "h1", and not by its formula'

    @checked
    def fresh(self, x: Var, *others: Term) -> Var:
        """Return x with enough primes to be free in neither the goal nor `others`."""
        terms, symbols = (self.conclusion, *self.hypotheses, *others), self._symbols()
        while x in symbols or any(is_free(x, term) for term in terms):
            x = Var(x.name + "'", x.type)
        return x

    def parts(self) -> list[Term | str]:
        """Return the goal's terms and the text between them, in the order of writing."""
        left: list[Term | str] = [part for h in self.hypotheses for part in (", ", h)]
        return [*left[1:], " ?⊢ " if left else "?⊢ ", self.conclusion]

    def lines(self) -> list[list[str]]:
        """Return the display as lines of tokens: variables, hypotheses, and then the conclusion."""
        by_type: dict[Type, list[Var]] = defaultdict(list)
        symbols = self._symbols()
        for x in self._variables():
            is_known = x in symbols or (x.name == "if" and self.theory)
            by_type[x.type] += [] if is_known else [x]
        lines = [
            [
                *(token for x in some[:_LISTED] for token in (*joined([x], {x}), " ")),
                "… " if len(some) > _LISTED else "",
                ": ",
                *type_tokens(kind),
            ]
            for kind, some in by_type.items()
            if some
        ]
        lines += ([f"{self.label(k)} : ", *self.written(h)] for k, h in enumerate(self.hypotheses))
        return [*lines, ["?⊢ ", *self.written(self.conclusion)]]

    def written(self, *parts: Term | str) -> list[str]:
        """Return tokens for terms and text, without the types of the goal's variables."""
        taken = {x.name for x in self._symbols()} & OPERATORS
        own = (x for x in self._variables() if x.name not in taken)
        return joined(parts, self._symbols().plus(own))

    def _variables(self) -> list[Var]:
        terms = *self.hypotheses, self.conclusion
        return list(dict.fromkeys(x for term in terms for x in free_in_order(term)))

    def _symbols(self) -> Signature:
        return self.theory.signature if self.theory else Signature()

    def __str__(self) -> str:
        return "".join(self.written(*self.parts()))

    def __repr__(self) -> str:
        return "\n".join(map("".join, self.lines()))


Justification = Callable[..., Theorem]
"""Makes a goal's theorem from one theorem for each subgoal, in order."""
Outcome = tuple[Sequence[Goal], Justification]
Tactic = Callable[[Goal], Outcome]
"""Splits a goal into subgoals, or raises `RuleError` if it does not fit."""


Tactics = Tactic | Sequence[Tactic]
"""A tactic, or a list of tactics to apply in turn."""
Fact = Theorem | int | str
"""A theorem, or the number or name of one of the goal's hypotheses."""


def as_goal(goal: Goal | Term | str, theory: Locale | None = None) -> Goal:
    """Return the goal for a goal, a formula, or the text of a sequent."""
    if isinstance(goal, str):
        hypotheses, conclusion = parse_sequent(goal, theory.signature if theory else ())
        goal = Goal(tuple(dict.fromkeys(hypotheses)), conclusion, theory)
    elif isinstance(goal, Term):
        goal = Goal((), goal, theory)
    for term in *goal.hypotheses, goal.conclusion:
        if term.type is not BOOL:
            cause = f"it has the type {term.type}, so state something about it"
            raise RuleError(f"{plainly(term)} is not a formula, so it cannot be a goal: {cause}")
    return goal


def outcome_of(tactic: Tactic, goal: Goal) -> Outcome:
    """Apply a tactic. A subgoal that it made with `Goal(…)` gets the goal's theory and names."""
    subgoals, justification = tactic(goal)
    return [_inheriting(goal, subgoal) for subgoal in subgoals], justification


def _inheriting(goal: Goal, subgoal: Goal) -> Goal:
    if not isinstance(subgoal, Goal):
        raise TacticError(f"invalid tactic: its subgoal {subgoal!r} is no Goal")
    if (goal.theory and not subgoal.theory) or (goal.names and not subgoal.names):
        theory, names = subgoal.theory or goal.theory, subgoal.names or goal.names
        return attrs.evolve(subgoal, theory=theory, names=names)
    return subgoal


def achieving(goal: Goal, theorem: Theorem) -> Theorem:
    """Return the theorem restated as the goal. Raise `TacticError` if it proves something else.

    It may assume only the hypotheses of the goal and of its theory.
    """
    if not isinstance(theorem, Theorem):
        raise TacticError(f"invalid tactic: its justification gave {theorem!r}, not a theorem")
    if not alpha_equal(theorem.conclusion, goal.conclusion):
        raise TacticError(
            f"invalid tactic: the goal is {goal.conclusion}, but it proves {theorem.conclusion}"
        )
    allowed = {*goal.hypotheses, *(goal.theory.hypotheses if goal.theory else ())}
    for extra in theorem.hypotheses - allowed:
        if goal.theory and goal.theory.origin(extra):
            continue
        if not any(alpha_equal(extra, other) for other in allowed):
            if owners := locales_with({extra}):
                theory = min(owners, key=lambda owner: len(owner.hypotheses))  # not an extension
                cause = f"it rests on a theory {title(theory)} that is not the goal's"
                raise TacticError(f"{cause}: start with that theory's `proof` or `prove`")
            raise TacticError(f"invalid tactic: it assumes {extra}, which the goal does not")
    return ALPHA(goal.conclusion, theorem)


def justify(justification: Justification, theorems: Sequence[Theorem]) -> Theorem:
    """Run a justification, and report its failure as an invalid tactic."""
    try:
        return justification(*theorems)
    except RuleError as error:
        raise TacticError(f"invalid tactic: its justification fails: {error}") from error


@checked
def VALID(tactic: Tactic) -> Tactic:
    """Return the tactic with its justification checked at once, instead of at the end.

    HOL tries it on theorems that it simply asserts. This kernel asserts nothing, so each subgoal
    is proved honestly instead: from a false hypothesis that nothing else has reason to assume.

    >>> VALID(lambda goal: ([], TRUTH))(Goal((), p))
    Traceback (most recent call last):
    derived.trusted.errors.TacticError: invalid tactic: the goal is p, but it proves ⊤
    """

    def validated(goal: Goal) -> Outcome:
        subgoals, justification = outcome_of(tactic, goal)
        with trial():
            falsehoods = {id(g.hypotheses): g.hypotheses for g in subgoals}  # many share one tuple
            absurd = {key: _falsehood(hypotheses) for key, hypotheses in falsehoods.items()}
            proved = [CONTR(g.conclusion, absurd[id(g.hypotheses)]) for g in subgoals]
            theorem = justify(justification, proved)
            achieving(goal.assuming(_FALSE_HYPOTHESIS) if subgoals else goal, theorem)
        return subgoals, justification

    return validated


def _falsehood(hypotheses: Sequence[Term]) -> Theorem:
    """Prove ⊥ from the false hypothesis, with all these hypotheses added to the theorem.

    They are conjoined in pairs, which copies the fewest sets.
    """
    theorems = [ASSUME(hypothesis) for hypothesis in hypotheses] or [ASSUME(_FALSE_HYPOTHESIS)]
    while len(theorems) > 1:
        odd_one = [theorems.pop()] if len(theorems) % 2 else []
        theorems = [*map(CONJ, theorems[::2], theorems[1::2]), *odd_one]
    return MP(DISCH(theorems[0].conclusion, CONJUNCT1(ASSUME(_FALSE_HYPOTHESIS))), theorems[0])
