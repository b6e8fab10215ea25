"""The dependency graph that orders hypothesis elimination: Section 4.1 of Kumar and Weber."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from derived.runtime.arguments import checked
from derived.runtime.errors import InputError
from kernel import Term, Var, as_quantified, equals, occurring
from minilcf.recording import Recording, Step
from minilcf.views.drawing import Edge, Node
from minilcf.views.graph import Graph
from minilcf.views.notation import Notation
from minilcf.views.table import counted

_PHASE = "eliminate hypotheses"


@checked
def dependency_graph(recording: Recording, *, most: int = 18) -> Graph:
    """Which variable had to go before which, and the order in which they went.

    It is read from the largest phase of hypothesis elimination, or with none from the outermost
    steps, so a proof by hand with ELIMINATE, GEN and EXISTS has one too.
    """
    phases = [step for step in recording.walk() if step.kind == "phase" and step.name == _PHASE]
    steps = max(phases, key=lambda phase: phase.size).steps if phases else recording.steps
    events = list(_events(steps))
    if not events:
        raise InputError("the recording eliminates no variable")
    last = {x: step for x, _, step in events}
    turn = {x: number for number, x in enumerate(last, 1)}
    quantifiers = {x: what for x, what, _ in events if isinstance(what, str)}
    definitions = {x: what for x, what, _ in events if isinstance(what, Term)}

    before: dict[Var, dict[Var, Edge[Var]]] = defaultdict(dict)
    for inner, outer in pairwise(quantifiers):
        before[outer][inner] = Edge(inner, dashed=True)
    for x, term in reversed(definitions.items()):
        for read in occurring(term) & turn.keys():
            implied = x in quantifiers and read in quantifiers and x not in before[read]
            if not implied or len(turn) <= most:
                before[read][x] = Edge(x)

    notation = Notation({}, atoms=6)

    def node(x: Var) -> Node:
        quantifier = quantifiers.get(x, "")
        remark = notation.text(equals(x, definitions[x])) if x in definitions else ""
        colour = {"∀": "orange", "∃": "blue", "": "plain"}[quantifier]
        return Node(f"{turn[x]}.  {quantifier}{x}", remark, colour, last[x].number)

    waited_for = {source for sources in before.values() for source in sources}
    roots = [x for x in reversed(turn) if x not in waited_for] or list(turn)
    caption = (
        f"{counted(len(turn), 'variable')}, numbered in the order of their elimination. An arrow "
        "goes from a variable to one that must wait for it: solid if its definition reads that "
        "one, and dashed if that one is quantified just outside it."
    )
    if len(turn) > most:
        caption += " Arrows that follow from the prefix are left out."
    return Graph(roots, node, lambda x: list(before[x].values()), most, caption)


def _events(steps: Sequence[Step]) -> Iterator[tuple[Var, str | Term, Step]]:
    """Each variable with the quantifier that it gets, or with the definition that it loses."""
    for step in steps:
        match step.name, step.arguments:
            case "ELIMINATE", (Var() as x, Term() as definition, _):
                yield x, definition, step
            case "GEN" | "SPEC", (Var() as x, _):
                yield x, "∀", step
            case "CHOOSE", (Var() as x, _, _):
                yield x, "∃", step
            case "EXISTS", (Term() as goal, _, _) if parts := as_quantified("∃", goal):
                yield parts[0], "∃", step
