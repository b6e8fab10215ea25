"""A recording's steps as an outline: which groups start open, and the outline as a table."""

from collections import deque

from derived.tactics.goals import VALID
from derived.trusted.syntax.locales import Locale, folding
from minilcf.recording import Recording, Step
from minilcf.views.tables.notation import Names, Notation
from minilcf.views.tables.table import Cell, Table, counted

_ROWS = 40


def stages(recording: Recording) -> set[Step]:
    """Return the groups that make up the proof's plan, and are too large to read as one rule.

    They are the phases, the rules that hold phases, and a rule that is the whole recording.
    """
    found: set[Step] = set()
    for step in recording.phases:
        found.update((step, *step.enclosing()))
    steps = [step for step in recording.steps if step.kind != "given"]
    while len(steps) == 1 and steps[0].steps:
        found.add(steps[0])
        steps = steps[0].steps
    return found


def first_opened(recording: Recording) -> set[Step]:
    """Return the stages that start open: as many as fit on a screen or two, outermost first."""
    wanted, opened = stages(recording), set()
    rows, queue = len(recording.steps), deque(recording.steps)
    while queue:
        step = queue.popleft()
        if step in wanted and (
            rows + len(step.steps) <= _ROWS or step.size == len(recording.inferences)
        ):
            opened.add(step)
            rows += len(step.steps)
            queue += step.steps
    return opened


def is_tactic(step: Step) -> bool:
    """Return whether a step is a tactic's. A user's own tactic is known by its name alone."""
    return step.rule is VALID or step.name.endswith("_TAC")


def theory_of(recording: Recording) -> Locale | None:
    """Return the theory under whose name the recording's last theorem is displayed."""
    is_assuming = recording.inferences and recording.theorem.hypotheses
    return folding(recording.theorem)[0] if is_assuming else None


def title(step: Step) -> str:
    return f"lemma {step.name}" if step.kind == "lemma" else step.name


def outline(recording: Recording, names: Names) -> Table:
    """Return a table of the steps that the stepper starts with."""
    opened, notation = first_opened(recording), Notation(names, 16, theory_of(recording))
    shown: list[tuple[Step, int]] = []
    stack = [(step, 0) for step in reversed(recording.steps)]
    while stack:
        shown.append(top := stack.pop())
        if top[0] in opened:
            stack += ((inner, top[1] + 1) for inner in reversed(top[0].steps))

    def row(step: Step, depth: int) -> list[Cell]:
        name = "  " * depth + title(step)
        if step in opened:
            return ["", name, ""]
        size = f" ({step.size:,})" if step.steps else ""
        return [step.label, name + size, notation.sequent(step.theorem, 80)]

    rows = [row(*entry) for entry in shown[-_ROWS:]]
    if hidden := max(len(shown) - _ROWS, 0):
        rows.insert(0, ["⋮", counted(hidden, "earlier step"), ""])
    rows += (["where", name, notation.meaning(term)] for term, name in names.items())
    return Table(f"A proof in {counted(len(recording.inferences), 'inference')}", rows)
