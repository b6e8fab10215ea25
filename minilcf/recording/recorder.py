"""The recorder, which watches the kernel and reads the Python stack.

A derived rule is an ordinary function, and does nothing to announce itself. So at each inference
the recorder looks for callers that are named in CAPITALS, and files the inference under them.
With no recording in progress, none of this runs.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import CO_VARARGS, unwrap
from threading import get_ident
from types import CodeType, FrameType
from typing import Any, NamedTuple, cast

from derived.host.limits import current_limits
from derived.host.phases import Phase
from derived.host.progress import Listener, Progress, announcing_rejection, listening
from derived.host.timing import measuring
from derived.rules.lemmas import forget_lemmas, is_lemma, on_trial
from derived.tactics import tacticals
from derived.tactics.goals import Goal
from derived.tactics.proofs import Proof, prove
from derived.trusted.errors import CertificateError, InputWarning
from kernel import CUT, Term, Theorem, observing
from minilcf.recording.steps import Kind, Recording, Rejection, Step
from minilcf.rules import PUBLIC

_LOGICAL = Term, Theorem
# By identity, since hashing a code object is slow.
_PROVING = {id(unwrap(function).__code__) for function in (prove, Proof.apply, Proof.qed)}


@contextmanager
def record() -> Iterator[Recording]:
    """Record the inferences that this thread makes in the block.

    >>> with record() as proof:
    ...     theorem = DISCH(p, UNDISCH(ASSUME(implies(p, q))))
    >>> [step.name for step in proof.steps]
    ['ASSUME', 'UNDISCH', 'DISCH']
    >>> proof.steps[1].steps
    [<Step 2, ASSUME: p ⊢ p>, <Step 3, MP: p, p ⇒ q ⊢ q>]
    >>> proof.replay()
    p ⇒ q ⊢ p ⇒ q
    """
    forget_lemmas()  # so that their proofs are part of the recording
    with measuring(inferences=False) as statistics:
        recorder = _Recorder(Recording(statistics))
        try:
            with (
                listening(recorder),
                observing(recorder.inferred),
                announcing_rejection(None),
                keeping_warnings(recorder.recording._warnings),
            ):
                yield recorder.recording
        finally:
            recorder.finish()


@contextmanager
def keeping_warnings(kept: list[str], *, quietly: bool = False) -> Iterator[None]:
    """Add the text of this thread's InputWarnings to a list. Unless `quietly`, also show them."""
    show, thread = warnings.showwarning, get_ident()

    def keep(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        is_kept = issubclass(category, InputWarning) and get_ident() == thread
        if is_kept:
            kept.append(str(message))
        if not (is_kept and quietly):
            show(message, category, *rest, **more)

    with warnings.catch_warnings():  # which also lets a warning come that has come before
        warnings.showwarning = keep
        yield


class _Role(NamedTuple):
    """How the calls of one function appear in a recording."""

    kind: Kind
    name: str
    rule: Any
    inner: bool
    """Whether the function is defined inside the rule, as a tactic's justification is."""
    parameters: tuple[str, ...]


def _role(frame: FrameType) -> _Role | None:
    """Return how a frame's function is recorded, or None if it is no rule and no lemma."""
    if frame.f_globals is vars(tacticals):
        return None  # THEN and REPEAT are control flow, and would hide the tactics that they run
    path = (code := frame.f_code).co_qualname.split(".")
    count = code.co_argcount + code.co_kwonlyargcount
    if code.co_flags & CO_VARARGS:
        count += 1
    parameters = tuple(name for name in code.co_varnames[:count] if name != "self")
    if is_lemma(frame.f_code):
        return _Role("lemma", path[-1].strip("_"), _look_up(frame, path), False, parameters)
    for end in range(len(path), 0, -1):
        name, inner = path[end - 1], end < len(path)
        if name.isupper() and (not inner or path[end] == "<locals>"):
            return _Role(
                "derived", name.lstrip("_"), _look_up(frame, path[:end]), inner, parameters
            )
    return None


def _goal_of(frame: FrameType) -> Goal | None:
    """Return the goal of a running proof by tactics, since it has the hypotheses in order."""
    variables = frame.f_locals
    if proof := variables.get("self"):
        return cast(Goal, proof._steps[0].goal if proof._steps else proof.goals[0])
    return goal if isinstance(goal := variables["goal"], Goal) else None


def _caller_of_the_kernel() -> FrameType | None:
    """Return the frame that called the kernel's rule, skipping any frames of the kernel itself."""
    frame = sys._getframe(1).f_back
    while frame and frame.f_globals.get("__name__", "").startswith("kernel."):
        frame = frame.f_back
    return frame


def _look_up(frame: FrameType, path: list[str]) -> Any:
    """Return the function with this qualified name in the frame's module, or None."""
    found = frame.f_globals.get(path[0])
    for name in path[1:]:
        found = getattr(found, name, None)
    return found


class _Recorder(Listener):
    """Builds a recording from the kernel's inferences and from the starts and ends of phases."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self._thread = get_ident()
        self._limits = current_limits()
        self._given: list[Step] = []
        self._roles: dict[CodeType, _Role | None] = {}
        # The groups that are still growing, outermost first. A phase has no frame.
        self._open: list[tuple[Step, FrameType | None]] = []
        self._phases: list[int] = []  # for each running phase, how many groups were open with it
        # For each frame known to be running, how many groups are open while it is the caller.
        self._depths: dict[FrameType, int] = {}
        frame: FrameType | None = sys._getframe()
        while frame := frame and frame.f_back:
            self._depths[frame] = 0

    def inferred(
        self, rule: Callable[..., Theorem], arguments: tuple[Any, ...], theorem: Theorem
    ) -> None:
        """Add an inference to the recording, inside the groups of the rules that are running."""
        if get_ident() != self._thread or on_trial():
            return
        recording, origins = self.recording, self.recording._origins
        if len(recording.inferences) >= self._limits.recording:
            raise self._limits.exceeded("recording", "the proof has too many inferences to record")
        self._follow_stack(caller := _caller_of_the_kernel())
        step = Step("primitive", rule.__name__, PUBLIC.get(rule, rule), arguments)
        premises = (*arguments[0], arguments[1]) if rule is CUT else arguments
        step.uses = tuple(
            [origins.get(t) or self._add_given(t) for t in premises if type(t) is Theorem]
        )
        step.theorem = theorem
        step.first = step.number = len(recording.inferences) + 1
        recording.inferences.append(step)
        recording._rejection = None
        origins[theorem] = step
        self._add_to_open_group(step)
        if rule is CUT and caller and step.parent and step.parent.name == Phase.REPLAY_RESOLUTION:
            _group_resolution(step.parent, caller.f_globals.get("__package__"))

    def began(self, phase: Progress) -> None:
        if get_ident() == self._thread:
            self._follow_stack(sys._getframe())
            self._open.append((Step("phase", phase.name, None, ()), None))
            self._phases.append(len(self._open))

    def ended(self, phase: Progress) -> None:
        if get_ident() == self._thread and self._phases:
            self._close_to(self._phases.pop() - 1)

    def replayed(self, formula: object, certificate: object) -> None:
        if get_ident() == self._thread:
            self.recording._replayed = formula, certificate

    def rejected(self, error: CertificateError, formula: object, certificate: object) -> None:
        known = self.recording._rejection
        if get_ident() == self._thread and not (known and known.error is error):
            replayed, self.recording._replayed = self.recording._replayed, None
            if certificate is None and replayed and replayed[0] is formula:
                certificate = replayed[1]
            self.recording._rejection = Rejection(error, formula, certificate)

    def finish(self) -> None:
        self._close_to(0)
        self._depths.clear()
        self.recording.steps[:0] = self._given

    def _follow_stack(self, frame: FrameType | None) -> None:
        """Close the groups of the rules that have returned, and open those of the new callers."""
        calls = []
        while frame is not None and frame not in self._depths:
            if (code := frame.f_code) not in self._roles:
                self._roles[code] = _role(frame)
            if role := self._roles[code]:
                calls.append((frame, role))
            elif id(code) in _PROVING:
                self.recording._goal = _goal_of(frame)
            frame = frame.f_back
        depth = self._depths[frame] if frame else 0
        if len(self._open) > depth:
            self._close_to(max(depth, self._phases[-1]) if self._phases else depth)
        for frame, role in reversed(calls):
            if not (role.inner and self._is_running(role.name)):
                group = Step(role.kind, role.name, role.rule, _arguments(frame, role.parameters))
                self._open.append((group, frame))
                self._depths[frame] = len(self._open)

    def _is_running(self, name: str) -> bool:
        """Return whether the innermost open rule has this name."""
        return next((step.name for step, frame in reversed(self._open) if frame), None) == name

    def _close_to(self, depth: int) -> None:
        """Close groups until `depth` are open. A group with no inference is dropped."""
        while len(self._open) > depth:
            group, frame = self._open.pop()
            if frame is not None:
                del self._depths[frame]
            if group.steps:
                _complete(group)
                self._add_to_open_group(group)
                if group.kind == "phase":
                    self.recording.phases.append(group)

    def _add_to_open_group(self, step: Step) -> None:
        if self._open:
            step.parent = self._open[-1][0]
        (step.parent or self.recording).steps.append(step)

    def _add_given(self, theorem: Theorem) -> Step:
        """Add and return a step for a premise that was proved outside the recording."""
        step = self.recording._origins[theorem] = Step("given", "given", None, ())
        self._given.append(step)
        step.theorem = theorem
        step.first = step.number = -len(self._given)
        return step


def RESOLUTION() -> None:
    """Derive a clause by a chain of resolutions, which for the kernel is a single CUT.

        C ∨ p    D ∨ ¬p
        ───────────────
             C ∨ D

    The steps inside prove any input clause that is used for the first time, and read each clause as
    the reason for one of its literals.
    """


def _group_resolution(replay: Step, package: str | None) -> None:
    """Group the CUT that ends a replay's steps with the steps that led up to it.

    The loop that makes them may be compiled, and then has no frame to tell it by. So the group
    reaches back to the last step that replays a line of the certificate: another resolution, or a
    rule of the loop's own `package`, as for a RAT lemma or a universal reduction.
    """

    def replays_a_line(step: Step) -> bool:
        home = getattr(step.rule, "__module__", None) or ""
        return step.rule is RESOLUTION or (
            step.kind == "derived" and home.startswith(f"{package}.")
        )

    steps, group = replay.steps, Step("derived", RESOLUTION.__name__, RESOLUTION, ())
    start = len(steps) - 1
    while start and not replays_a_line(steps[start - 1]):
        start -= 1
    group.steps, steps[start:] = steps[start:], [group]
    _complete(group)
    group.parent = replay
    for step in group.steps:
        step.parent = group


def _complete(group: Step) -> None:
    """Give a group its numbers and its theorem, from the steps inside it."""
    last = group.steps[-1]
    group.first, group.number, group.theorem = group.steps[0].first, last.number, last.theorem


def _arguments(frame: FrameType, parameters: tuple[str, ...]) -> tuple[Any, ...]:
    """Return the terms and theorems among a call's parameters, as at its first inference."""
    kept: list[Any] = []
    value: Any
    for value in map(frame.f_locals.get, parameters):
        if isinstance(value, _LOGICAL):
            kept.append(value)
        elif type(value) in (list, tuple) and _all_logical(value):
            kept.append(tuple(value))
        elif type(value) is dict and _all_logical(value) and _all_logical(value.values()):
            kept.append(dict(value))
    return tuple(kept)


def _all_logical(items: Any) -> bool:
    return bool(items) and all(isinstance(item, _LOGICAL) for item in items)
