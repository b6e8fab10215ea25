"""Lay a derivation out as lines in nested boxes. A formula in scope is cited, not derived again."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

import attrs

from derived.host.limits import check_time
from derived.trusted.errors import InternalError
from derived.trusted.graphs import postorder
from derived.trusted.trampoline import Recursive, run
from kernel import Term, Var, alpha_equal, is_free
from minilcf.recording import Step
from minilcf.views.deduction.derivation import ASSUMED, WITH_LEMMAS, Box, Node


@attrs.define(eq=False)
class Line:
    """One line of a proof with boxes."""

    formula: Term | None
    """None where a box opens with a variable alone."""
    rule: str
    boxes: tuple[object, ...]
    """A token for each box that holds the line, outermost first."""
    cited: Sequence["Line | Span"] = ()
    variable: Var | None = None
    theorems: Sequence[str] = ()
    inside: Sequence[Step] = ()


class Span(NamedTuple):
    """A box, as a later line cites it."""

    first: Line
    last: Line


def lines_of(proof: Node, premises: Sequence[Term]) -> list[Line]:
    """Return the lines of a proof: the premises, and those that the last line needs."""
    writer = _Writer()
    given = [writer.add(Line(premise, "premise", ())) for premise in premises]
    last = run(writer.ending_in(proof))
    needed = {*given, *postorder(last, _cited)}
    return [line for line in writer.lines if line in needed]


def _cited(line: Line) -> Iterator[Line]:
    for cited in line.cited:
        yield from cited if isinstance(cited, Span) else [cited]


class _Writer:
    """Appends lines, and keeps track of the open boxes and of the formulas in scope."""

    def __init__(self) -> None:
        self.lines: list[Line] = []
        self._boxes: tuple[object, ...] = ()
        self._in_scope: dict[Term, Line] = {}

    def add(self, line: Line) -> Line:
        self.lines.append(line)
        if line.formula is not None:
            self._in_scope[line.formula] = line
        return line

    def _known(self, formula: Term) -> Line | None:
        if formula in self._in_scope or not formula.has_binder:
            return self._in_scope.get(formula)
        return next((line for p, line in self._in_scope.items() if alpha_equal(p, formula)), None)

    def line(self, node: Node) -> Recursive[Line]:
        """Return a line in scope with the node's conclusion. If there is none, write its proof."""
        check_time()
        if known := self._known(node.conclusion):
            return known
        if node.rule == ASSUMED:
            raise InternalError(f"the assumption {node.conclusion} is out of scope")
        cited = []
        for premise in node.premises:
            cited.append(
                (yield self._box(premise) if isinstance(premise, Box) else self.line(premise))
            )
        if node.rule == WITH_LEMMAS:
            return cast(Line, cited[-1])
        if known := self._known(node.conclusion):  # as when ⊥e is used to prove ⊥
            return known
        if node.inside:
            cited = sorted(set(cited), key=self.lines.index)
        line = Line(
            node.conclusion, node.rule, self._boxes, cited, None, node.theorems, node.inside
        )
        return self.add(line)

    def ending_in(self, node: Node) -> Recursive[Line]:
        """Return a line for the node inside the present box, copying it there if need be."""
        line: Line = yield self.line(node)
        is_premise = line.rule == "premise" and line is not self.lines[-1]
        if line.boxes != self._boxes or is_premise:
            return self.add(Line(node.conclusion, "copy", self._boxes, [line]))
        return line

    def _box(self, box: Box) -> Recursive[Span]:
        """Write a subproof. Outer lines in which its new variable is free go out of scope."""
        outer, x = (self._boxes, self._in_scope), box.variable
        self._boxes += (object(),)
        self._in_scope = {p: line for p, line in outer[1].items() if not (x and is_free(x, p))}
        rule = "assumption" if box.assumption else "arbitrary"
        first = self.add(Line(box.assumption, rule, self._boxes, variable=x))
        last = yield self.ending_in(box.proof)
        self._boxes, self._in_scope = outer
        return Span(first, last)
