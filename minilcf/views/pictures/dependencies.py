"""The dependency graph that orders hypothesis elimination: Section 4.1 of [KW11]."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from derived.advice.arguments import checked
from derived.host.phases import Phase
from derived.rules.elimination import ELIMINATE
from derived.trusted.errors import InputError
from derived.trusted.syntax.printer import written_name
from kernel import Term, Var, as_quantified, equals, occurring
from minilcf.recording import Recording, Step
from minilcf.rules import CHOOSE, EXISTS, GEN, SPEC
from minilcf.views.drawing.boxes import Edge, Node
from minilcf.views.drawing.graph import Graph
from minilcf.views.tables.notation import Notation
from minilcf.views.tables.table import counted

FEW = 18  # variables, up to which every arrow is drawn


class Dependencies:
    """The variables that a recording eliminates, and which of them must wait for which.

    With more than `most` variables, arrows that follow from the prefix are left out.
    """

    def __init__(self, recording: Recording, most: int) -> None:
        phases = [step for step in recording.phases if step.name == Phase.ELIMINATE_HYPOTHESES]
        steps = max(phases, key=lambda phase: phase.size).steps if phases else recording.steps
        events = list(_events(steps))
        if not events:
            raise InputError("the recording eliminates no variable")
        self._last = {x: step for x, _, step in events}
        self.turn = turn = {x: number for number, x in enumerate(self._last, 1)}
        self._quantifiers = quantifiers = {
            x: what for x, what, _ in events if isinstance(what, str)
        }
        self.definitions = {x: what for x, what, _ in events if isinstance(what, Term)}
        self._before: dict[Var, dict[Var, Edge[Var]]] = {x: {} for x in turn}
        before = self._before
        for inner, outer in pairwise(quantifiers):
            before[outer][inner] = Edge(inner, dashed=True)
        for x, term in reversed(self.definitions.items()):
            for read in filter(turn.__contains__, occurring(term)):
                implied = x in quantifiers and read in quantifiers and x not in before[read]
                if not implied or len(turn) <= most:
                    before[read][x] = Edge(x)
        waited_for = {source for sources in before.values() for source in sources}
        self.roots = [x for x in reversed(turn) if x not in waited_for] or list(turn)
        self.caption = (
            f"{counted(len(turn), 'variable')}, numbered in the order of their elimination. An "
            "arrow goes from a variable to one that must wait for it: solid if its definition "
            "reads that one, and dashed if that one is quantified just outside it."
        ) + (" Arrows that follow from the prefix are left out." if len(turn) > most else "")

    def node(self, x: Var) -> Node:
        quantifier = self._quantifiers.get(x, "")
        colour = {"∀": "orange", "∃": "blue", "": "plain"}[quantifier]
        return Node(
            f"{self.turn[x]}.  {quantifier}{written_name(x.name)}", "", colour, self._last[x].number
        )

    def edges_into(self, x: Var) -> list[Edge[Var]]:
        return list(self._before[x].values())


@checked
def dependency_graph(recording: Recording, *, most: int = FEW) -> Graph:
    """Draw which variable had to be eliminated before which, and the order that was taken.

    It is read from the largest phase of hypothesis elimination, or with none from the outermost
    steps, so a proof by hand with ELIMINATE, GEN and EXISTS has one too.
    """
    found, notation = Dependencies(recording, most), Notation({}, atoms=6)

    def node(x: Var) -> Node:
        term = found.definitions.get(x)
        return found.node(x)._replace(remark=notation.text(equals(x, term)) if term else "")

    return Graph(found.roots, node, found.edges_into, most, found.caption)


def _events(steps: Sequence[Step]) -> Iterator[tuple[Var, str | Term, Step]]:
    """Yield each variable that a step binds or eliminates, with its quantifier or definition."""
    for step in steps:
        match step.arguments:
            case Var() as x, Term() as definition, _ if step.rule is ELIMINATE:
                yield x, definition, step
            case Var() as x, _ if step.rule in (GEN, SPEC):
                yield x, "∀", step
            case Var() as x, _, _ if step.rule is CHOOSE:
                yield x, "∃", step
            case goal, _, _ if step.rule is EXISTS and (parts := as_quantified("∃", goal)):
                yield parts[0], "∃", step
