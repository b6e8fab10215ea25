"""What a recording holds: a tree of steps, whose leaves are the kernel's inferences."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple

from derived.advice.arguments import checked
from derived.host.phases import Phase
from derived.host.timing import Statistics
from derived.saved.keeping import theorems_in
from derived.tactics.goals import Goal
from derived.trusted.errors import CertificateError, InputError
from kernel import RuleError, Theorem

Kind = Literal["primitive", "derived", "lemma", "phase", "given"]


class Step:
    """One inference, a group of them, or a theorem from before the recording."""

    __slots__ = (
        "arguments",
        "first",
        "kind",
        "name",
        "number",
        "parent",
        "rule",
        "steps",
        "theorem",
        "uses",
    )

    theorem: Theorem
    """What the step proves. For a group, that is what its last inference proves."""
    number: int
    """The number of the inference that proves `theorem`, from 1. A given theorem's is negative."""
    first: int
    """The number of the first inference in the step."""

    def __init__(self, kind: Kind, name: str, rule: Any, arguments: tuple[Any, ...]) -> None:
        self.kind = kind
        self.name = name
        self.rule = rule
        """The function that was called, or None if it has no global name."""
        self.arguments = arguments
        """The arguments of the call. A derived rule keeps only its terms and theorems."""
        self.parent: Step | None = None
        self.steps: list[Step] = []
        """The steps inside this one, in order."""
        self.uses: tuple[Step, ...] = ()
        """For an inference, the inferences and given theorems that are its premises."""

    @property
    def label(self) -> str:
        """The step's number as text, by which other steps cite it: `12`, or `g1` if it is given."""
        return str(self.number) if self.number > 0 else f"g{-self.number}"

    @property
    def size(self) -> int:
        """The number of inferences in the step."""
        return 0 if self.kind == "given" else self.number - self.first + 1

    @property
    def last(self) -> "Step":
        """The inference, or the given theorem, that ends the step."""
        step = self
        while step.steps:
            step = step.steps[-1]
        return step

    @property
    def premises(self) -> list["Step"]:
        """The steps whose theorems this one starts from, each as the largest rule that proves it.

        Cached lemmas that a derived rule instantiates are left out.
        """
        if not self.steps:
            return [_largest_rule(premise) for premise in self.uses]
        passed = {theorem: place for place, theorem in enumerate(theorems_in(self.arguments))}
        outside = [step for step in self.last.ancestry(self.first) if step.number < self.first]
        outside.sort(key=lambda step: passed.get(step.theorem, len(passed)))
        return [
            _largest_rule(step)
            for step in outside
            if step.theorem in passed or not step.within("lemma")
        ]

    def enclosing(self) -> Iterator["Step"]:
        """Yield the groups that hold this step, innermost first."""
        step = self
        while step.parent is not None:
            yield (step := step.parent)

    def within(self, kind: Kind) -> "Step | None":
        """Return the innermost group of this kind that holds the step, or None."""
        return next((group for group in self.enclosing() if group.kind == kind), None)

    def ancestry(self, since: int = 1) -> list["Step"]:
        """Return this inference and all that it rests on, in order.

        The search does not go on through inferences with numbers below `since`.
        """
        found, stack = {self}, [self]
        while stack:
            if (step := stack.pop()).number >= since:
                stack += (new := set(step.uses) - found)
                found |= new
        return sorted(found, key=lambda step: step.number)

    def __repr__(self) -> str:
        return f"<Step {self.label}, {self.name}: {self.theorem}>"


def _largest_rule(premise: Step) -> Step:
    """Return the outermost rule or lemma that ends with the inference `premise`."""
    for group in premise.enclosing():
        if group.number != premise.number:
            break
        if group.kind != "phase":
            premise = group
    return premise


class Rejection(NamedTuple):
    """Why a certificate was rejected, with the formula and the certificate if they are known."""

    error: CertificateError
    formula: Any = None
    certificate: Any = None


class Recording:
    """The inferences of a `record` block as a tree of steps, complete once the block has ended."""

    def __init__(self, statistics: Statistics) -> None:
        self.steps: list[Step] = []
        """The outermost steps: given theorems first, and then the rest in order."""
        self.inferences: list[Step] = []
        """The primitive steps in order."""
        self.phases: list[Step] = []
        """The steps that are phases, in the order in which they ended."""
        self.statistics = statistics
        """The time of each phase, which includes the work of recording it."""
        self._origins: dict[Theorem, Step] = {}
        self._replayed: tuple[Any, Any] | None = None  # the last formula, and its certificate
        self._rejection: Rejection | None = None  # unless something has been proved since
        self._goal: Goal | None = None  # of the last proof by tactics
        self._warnings: list[str] = []

    @property
    def theorem(self) -> Theorem:
        """The theorem that the last inference proved."""
        return self.origin().theorem

    @checked
    def origin(self, theorem: Theorem | None = None) -> Step:
        """Return the inference that made `theorem`, by default the last inference."""
        if not self.inferences:
            raise InputError("the recording has no inferences")
        if theorem is None:
            return self.inferences[-1]
        if theorem not in self._origins:
            raise InputError(f"{theorem} was not proved in this recording")
        return self._origins[theorem]

    def walk(self) -> Iterator[Step]:
        """Yield every step, each group before the steps inside it."""
        stack = self.steps[::-1]
        while stack:
            yield (step := stack.pop())
            if step.steps:
                stack += reversed(step.steps)

    def inferences_by_phase(self) -> Counter[str]:
        """Count the inferences by their innermost phase. Those in no phase count for "other"."""
        counts = Counter({Phase.OTHER.value: len(self.inferences)})
        for phase in self.phases:
            counts[phase.name] += phase.size
            outer = phase.within("phase")
            counts[outer.name if outer else Phase.OTHER.value] -= phase.size
        return +counts

    def replay(self) -> Theorem:
        """Have the kernel make every inference again, and return the last new theorem.

        Only rules and arguments are read from the recording. Each result is compared with the
        recorded one.
        """
        last = self.origin()
        again: dict[Theorem, Theorem] = {}

        def renewed(argument: Any) -> Any:
            if type(argument) is tuple:
                return tuple(map(renewed, argument))
            return again.get(argument, argument) if type(argument) is Theorem else argument

        for step in self.inferences[:]:  # a copy: this replay may itself be recorded
            rule: Callable[..., Theorem] = step.rule
            old, new = step.theorem, rule(*map(renewed, step.arguments))
            if new.conclusion is not old.conclusion or new.hypotheses != old.hypotheses:
                raise RuleError(f"step {step.label}: {step.name} gives {new}, and not {old}")
            again[old] = new
        return again[last.theorem]

    def __repr__(self) -> str:
        ending = f", ending in {self.theorem}" if self.inferences else ""
        return f"<Recording: {len(self.inferences):,} inferences{ending}>"
