"""The natural-deduction tree of a recorded theorem, as SVG and for LaTeX's bussproofs."""

from collections.abc import Callable, Iterator

from derived.advice.arguments import checked
from derived.trusted.syntax.printer import Name
from kernel import Theorem
from minilcf.recording import Recording, Step
from minilcf.views.drawing.picture import SMALL, Picture, stroke, text, text_width
from minilcf.views.tables.markup import latex, latex_text
from minilcf.views.tables.matrices import default_names
from minilcf.views.tables.notation import Names, Notation
from minilcf.views.tables.outline import stages, title

_PREMISES = 5  # as many as bussproofs takes
_INFERENCES = ["Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary"]
_LEVEL = 28
_GAP = 22


@checked
def proof_tree(
    recording: Recording,
    root: Theorem | Step | None = None,
    *,
    primitive: bool = False,
    most: int = 40,
    width: int = 1000,
    names: Names | None = None,
) -> "Tree":
    """Draw the derivation of `root`, by default the last theorem, unfolded from the bottom up.

    It grows to `most` sequents and `width` pixels. A derived rule is one inference, unless it is
    the `root` or `primitive` is set.

    >>> from minilcf.recording import record
    >>> with record() as proof:
    ...     theorem = DISCH(p, CONJ(ASSUME(p), ASSUME(q)))
    >>> proof_tree(proof)
    q ⊢ p ⇒ p ∧ q  by DISCH
      p, q ⊢ p ∧ q  by CONJ
        p ⊢ p  by ASSUME
        q ⊢ q  by ASSUME
    """
    opened = stages(recording)
    if isinstance(root, Step):
        opened.update((root, *root.enclosing()))
    start = root.last if isinstance(root, Step) else recording.origin(root)
    names = default_names(recording) if names is None else names
    return Tree(start, None if primitive else opened, Notation(names, atoms=12), most, width)


class _Node:
    """A sequent, and the room that its subtree takes to each side of its centre."""

    def __init__(self, step: Step | None, pieces: list[str], parent: "_Node | None") -> None:
        self.step = step
        """The step that proves the sequent. None for the node that counts further premises."""
        self.pieces = pieces
        self.text = "".join(pieces)
        self.parent = parent
        self.premises: list[_Node] | None = None
        """The nodes above this one. None while it is folded."""
        self.level: int = parent.level + 1 if parent else 0
        self.half = text_width(self.text) / 2
        self.offset = 0.0
        """The distance of the node's centre from its parent's."""
        self.measure()

    @property
    def rule(self) -> str:
        if self.step is None:
            return ""
        folded = self.premises is None and self.step.kind != "given"
        return f"{title(self.step)}, step {self.step.label}" if folded else title(self.step)

    def measure(self) -> None:
        """Place the premises side by side, and work out the widths of the bar and the subtree."""
        self.bar = self.left = self.right = self.half
        if premises := self.premises:
            edge = 0.0
            for premise in premises:
                premise.offset = edge + premise.left
                edge = premise.offset + premise.right + _GAP
            start = premises[0].offset - premises[0].half
            end = premises[-1].offset + premises[-1].half
            for premise in premises:
                premise.offset -= (start + end) / 2
            self.bar = max(self.half, (end - start) / 2)
            self.left = max(self.bar, (start + end) / 2)
            self.right = edge - _GAP - (start + end) / 2
        if self.premises is None:
            self.left = self.right = max(self.half, text_width(self.rule, SMALL) / 2 + 8)
        else:
            self.right = max(self.right, self.bar + 5 + text_width(self.rule, SMALL))

    def set_premises(self, premises: "list[_Node] | None") -> None:
        self.premises = premises
        node: _Node | None = self
        while node is not None:
            node.measure()
            node = node.parent


class Tree(Picture):
    """A natural-deduction tree, which can also be written for LaTeX."""

    def __init__(
        self, start: Step, opened: set[Step] | None, notation: Notation, most: int, width: int
    ) -> None:
        self._opened, self._notation = opened, notation
        root = self._root = self._node(start, None)
        nodes, unfolded = [root], set()
        for node in nodes:  # breadth first: the list grows
            if node.step is None or node.step.kind == "given":
                continue
            premises = self._premises(node.step, node)
            if premises and node.step in unfolded:  # a shared proof is drawn once
                continue
            node.set_premises(premises)
            too_large = root.left + root.right > width or len(nodes) + len(premises) > most
            if premises and too_large and node is not root:
                node.set_premises(None)
            else:
                nodes += premises
                unfolded.add(node.step)
        self._nodes = nodes

    def _node(self, step: Step, parent: _Node | None) -> _Node:
        """Return the node for a step's theorem, by the largest closed rule that proves it."""
        step = step.last
        for group in step.enclosing() if self._opened is not None else ():
            if group.number != step.number or group in (self._opened or ()):
                break
            step = group
        return _Node(step, self._notation.sequent(step.theorem, 64), parent)

    def _premises(self, step: Step, node: _Node) -> list[_Node]:
        premises = step.premises
        if len(premises) <= _PREMISES:
            return [self._node(premise, node) for premise in premises]
        first, second, *others, last = premises
        rest = _Node(None, ["… ", Name(f"{len(others):,} more"), " …"], node)
        return [self._node(first, node), self._node(second, node), rest, self._node(last, node)]

    def _notes(self) -> Iterator[str]:
        steps = [(node.step, node.premises) for node in self._nodes if node.step]
        notes = ["A single line is a rule of the kernel."]
        if any(step.steps and premises is not None for step, premises in steps):
            notes.append("A double line is a derived rule.")
        if any(premises is None for _, premises in steps):
            notes.append("⋮ marks a proof that is not drawn there.")
        yield " ".join(notes)
        for name, meaning in self._legend():
            yield f"{name} is {''.join(meaning)}"

    def _legend(self) -> Iterator[tuple[Name, list[str]]]:
        for term, name in self._notation.names.items():
            if any(name in node.pieces for node in self._nodes):
                yield Name(name), Notation({}, atoms=40).tokens(term)

    def _preorder(self, reverse: bool = False) -> Iterator[_Node]:
        """Yield each node before its premises, which go from right to left if `reverse`."""
        stack = [self._root]
        while stack:
            yield (node := stack.pop())
            premises = node.premises or []
            stack += premises if reverse else reversed(premises)

    def _lines(self) -> Iterator[str]:
        for node in self._preorder():
            yield f"{'  ' * node.level}{node.text}{'  by ' if node.rule else ''}{node.rule}"

    def _formats(self) -> dict[str, Callable[[], str]]:
        return {".svg": self.svg, ".tex": self.latex}

    def latex(self) -> str:
        """Return the tree as a `prooftree` environment, for the package bussproofs."""
        lines = [r"\begin{prooftree}"]
        for node in reversed(list(self._preorder(reverse=True))):
            sequent, rule = f"{{${latex(node.pieces)}$}}", rf"\scriptsize{latex_text(node.rule)}"
            if node.step is None:
                lines.append(rf"\AxiomC{sequent}")
            elif node.premises is None:
                lines.append(rf"\AxiomC{{$\vdots$ {rule}}} \noLine \UnaryInfC{sequent}")
            else:
                axiom = "" if node.premises else r"\AxiomC{} "
                line = r" \doubleLine" if node.step.steps else ""
                inference = _INFERENCES[len(node.premises)]
                lines.append(rf"{axiom}\RightLabel{{{rule}}}{line} \{inference}InfC{sequent}")
        lines.append(r"\end{prooftree}")
        lines += (f"where ${latex([name])}$ is ${latex(it)}$\\par" for name, it in self._legend())
        return "\n".join([*lines, ""])

    def _draw(self) -> tuple[list[str], float, float]:
        root = self._root
        height = _LEVEL * (max(node.level for node in self._nodes) + 1) + 4
        centres: dict[_Node | None, float] = {None: root.left}
        elements = []
        for node in self._nodes:
            x = centres[node] = centres[node.parent] + node.offset
            y = height - _LEVEL * node.level - 2
            if node.step is None:
                elements.append(text(x, y, node.text, "faint"))
                continue
            parts = [text(x, y, node.text)]
            if node.premises is None:
                parts.append(text(x, y - 18, f"⋮ {node.rule}", "faint", SMALL))
            else:
                for rise in (17, 20) if node.step.steps else (18,):
                    parts.append(
                        stroke(f"M{x - node.bar:.1f} {y - rise - 0.5}h{2 * node.bar:.1f}", "ink")
                    )
                parts.append(text(x + node.bar + 5, y - 15, node.rule, "accent", SMALL, "start"))
            elements += parts
        return elements, root.left + root.right, height
