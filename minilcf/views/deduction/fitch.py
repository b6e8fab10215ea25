"""Natural deduction in numbered lines and boxes, as text, HTML and LaTeX.

The rules have the names that Huth and Ryan's *Logic in Computer Science* gives them.
"""

import os
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from derived.rules.equality import AP_TERM, SYM, TRANS
from derived.syntax.structure import subterms
from derived.tactics.proofs import Proof
from derived.trusted.errors import InputError
from derived.trusted.output import open_output
from derived.trusted.syntax.locales import folding
from derived.trusted.syntax.printer import Name, joined
from derived.trusted.syntax.terms import complement
from kernel import CUT, EQ_MP, FALSE, MK_COMB, Term, Theorem, Var, disjunction
from minilcf.recording import Recording, Step, record
from minilcf.rules import ASSUME, INST, REFL
from minilcf.views.deduction.derivation import derivation
from minilcf.views.deduction.lines import Line, Span, lines_of
from minilcf.views.tables.markup import NO_MATHJAX, html, latex, latex_text
from minilcf.views.tables.outline import is_tactic
from minilcf.views.tables.table import Cell, Table, counted

_ARROWS = {" ⇒ ": " → ", " ⇔ ": " ↔ "}
_TOKENS = 200
_INNER_ROWS = 30  # rows inside an automatic step
_ROUTINE: set[object] = {ASSUME, REFL, SYM, TRANS, MK_COMB, EQ_MP, AP_TERM, CUT, INST}
# A box's left edge as text, by whether the box opens and whether it closes on the line.
_CORNERS = {(False, False): "│ ", (True, False): "┌ ", (False, True): "└ ", (True, True): "[ "}
_SUBSCRIPTS = {"₁": "$_1$", "₂": "$_2$"}
_BORDER = "1px solid currentColor"
_PAGE = """<!doctype html>
<html lang="en" style="color-scheme:light dark;font-family:system-ui,sans-serif">
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>A proof</title>
{}
</html>
"""


def fitch(proof: Proof | Recording) -> "Fitch":
    """Show a finished `Proof`, or the last theorem of a recording, as a proof with boxes.

    A step of automation or rewriting is one line, which opens in a notebook.

    >>> steps = DISCH_TAC, APPLY_TAC("h2"), APPLY_TAC("h1"), ASSUMPTION_TAC
    >>> fitch(Proof("p → q, ¬q ⊢ ¬p").apply(steps))
    1  p → q  premise
    2  ¬q     premise
    3  ┌ p    assumption
    4  │ q    →e 1, 3
    5  └ ⊥    ¬e 2, 4
    6  ¬p     ¬i 3–5
    """
    if not isinstance(proof, Proof | Recording):
        advice = (
            "a theorem does not remember its proof, so give `Proof(goal).apply(…)` before `qed`"
        )
        raise InputError(f"fitch: expected a `Proof` or a recording: {advice}")
    if isinstance(proof, Recording):
        recording, theorem = proof, proof.theorem
        theory, folded = folding(theorem)
        premises = _premises(recording, theorem.hypotheses - folded)
    else:
        start = proof.undo(len(proof._steps))
        with record() as recording:
            theorem = start.apply([step.tactic for step in proof._steps]).qed()
        goal = start.goals[0]
        theory, premises = goal.theory, list(goal.hypotheses)
    return Fitch(lines_of(derivation(recording, theorem, theory), premises))


def _premises(recording: Recording, hypotheses: frozenset[Term]) -> list[Term]:
    """Return the premises as the goal has them, or with no goal in the order of their making."""
    goal = recording._goal
    if (
        goal
        and goal.conclusion is recording.theorem.conclusion
        and hypotheses <= {*goal.hypotheses}
    ):
        return list(goal.hypotheses)
    sources = (step for step in recording.walk() if step.kind == "given" or step.rule is ASSUME)
    made = (h for step in sources for h in sorted(step.theorem.hypotheses & hypotheses, key=repr))
    return list(dict.fromkeys([*made, *sorted(hypotheses, key=repr)]))


class _Row(NamedTuple):
    line: Line
    formula: list[str]
    cited: str
    shared_above: int
    """How many of the line's boxes also hold the line above."""
    shared_below: int


class Fitch:
    """A proof with boxes, which shows as HTML in a notebook and as text in a terminal."""

    def __init__(self, lines: Sequence[Line]) -> None:
        numbers = {line: number for number, line in enumerate(lines, 1)}

        def label(cited: Line | Span) -> str:
            ends = dict.fromkeys(cited if isinstance(cited, Span) else [cited])
            return "–".join(str(numbers[end]) for end in ends)

        padded = [None, *lines, None]
        self._rows = [
            _Row(
                line,
                _tokens(line.formula) if line.formula else [],
                ", ".join([*map(label, line.cited), *line.theorems]),
                _shared_boxes(line, above),
                _shared_boxes(line, below),
            )
            for above, line, below in zip(padded, lines, padded[2:], strict=False)
        ]

    def __repr__(self) -> str:
        rows: list[list[Cell]] = []
        for number, row in enumerate(self._rows, 1):
            edges = "".join(_CORNERS[edge] for edge in _edges(row))
            variable = f"{row.line.variable.name}  " if row.line.variable else ""
            reason = f"{row.line.rule} {row.cited}"
            rows.append([str(number), [edges, variable, *row.formula], reason])
        return "\n".join(line[2:] for line in Table("", rows).text().splitlines()[1:])

    def html(self) -> str:
        """Return the proof as an HTML fragment with no script and no style sheet."""
        rows = "".join(_html_row(number, row) for number, row in enumerate(self._rows, 1))
        grid = "display:grid;grid-template-columns:auto minmax(0,auto) auto;width:fit-content"
        return f'<div class="fitch {NO_MATHJAX}" style="{grid};line-height:1.5">{rows}</div>'

    def _repr_html_(self) -> str:
        return self.html()

    def latex(self) -> str:
        """Return the proof as a LaTeX `tabular` with Fitch's bars. It needs no package."""
        depth = max(len(row.line.boxes) for row in self._rows)
        lines = [rf"\begin{{tabular}}{{r{'l' * (depth + 1)}l}}"]
        for number, row in enumerate(self._rows, 1):
            own, x = len(row.line.boxes), row.line.variable
            variable = rf"\fbox{{${latex([Name(x.name)])}$}} " if x else ""
            formula = f"${latex(row.formula)}$" if row.formula else ""
            cells = [str(number), *[r"\multicolumn{1}{|l}{}"] * own]
            cells.append(rf"\multicolumn{{{depth + 1 - own}}}{{|l}}{{{variable}{formula}}}")
            lines.append(" & ".join([*cells, _latex_reason(row)]) + r" \\")
            following = self._rows[number].line.rule if number < len(self._rows) else ""
            is_last_premise = row.line.rule == "premise" and following != "premise"
            if row.shared_above < own or is_last_premise:
                lines.append(rf"\cline{{{own + 2}-{depth + 2}}}")
        return "\n".join([*lines, r"\end{tabular}"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the proof as an HTML page, or as LaTeX if the name ends in `.tex`."""
        text = self.latex() if os.fspath(path).endswith(".tex") else _PAGE.format(self.html())
        with open_output(path) as stream:
            stream.write(text.encode(errors="replace"))


def _shared_boxes(line: Line, other: Line | None) -> int:
    return len(set(line.boxes) & set(other.boxes)) if other else 0


def _edges(row: _Row) -> Iterator[tuple[bool, bool]]:
    """Yield, for each box around the row, whether it opens there and whether it closes there."""
    return ((k >= row.shared_above, k >= row.shared_below) for k in range(len(row.line.boxes)))


def _tokens(formula: Term) -> list[str]:
    """Return a formula's tokens as a textbook writes them: with → and ↔, and with few types."""
    variables = {x for x in subterms(formula) if isinstance(x, Var)}
    pieces = joined([formula], variables, _TOKENS)
    if len({x.name for x in variables}) == len(variables):
        pieces = _without_types(pieces)
    return [piece if isinstance(piece, Name) else _ARROWS.get(piece, piece) for piece in pieces]


def _without_types(pieces: list[str]) -> list[str]:
    """Drop `: i`, the type of individuals, after a binder's variables. Other types stay."""
    dropped = {
        k + step
        for k in range(len(pieces))
        if pieces[k : k + 3] == [" : ", "i", ". "]
        for step in (0, 1)
    }
    return [piece for k, piece in enumerate(pieces) if k not in dropped]


def _html_row(number: int, row: _Row) -> str:
    """Return a line's three cells: its number, its formula inside its boxes, and its reason."""
    x = row.line.variable
    variable = f'<b style="margin-right:1em">{html([Name(x.name)])}</b>' if x else ""
    content = f'<div style="padding:.1em .4em">{variable}{html(row.formula)}</div>'
    for opens, closes in reversed([*_edges(row)]):
        style = f"flex:1;display:flex;flex-direction:column;padding:0 .25em;border-inline:{_BORDER}"
        style += f";border-top:{_BORDER};margin-top:3px" if opens else ""
        style += f";border-bottom:{_BORDER};margin-bottom:3px" if closes else ""
        content = f'<div style="{style}">{content}</div>'
    reason = escape(f"{row.line.rule} {row.cited}")
    if row.line.inside:
        summary = f'<summary style="cursor:pointer;display:list-item">{reason}</summary>'
        reason = f"<details>{summary}{_inner_steps(row.line.inside).html()}</details>"
    cell = "padding:.2em .6em;font-size:.9em"
    return (
        f'<div style="{cell};text-align:right;opacity:.65">{number}</div>'
        f'<div style="display:flex;flex-direction:column">{content}</div>'
        f'<div style="{cell};max-width:45vw;overflow-x:auto" class="reason">{reason}</div>'
    )


def _inner_steps(inferences: Sequence[Step]) -> Table:
    """Return a table of the rules inside an automatic step, without routine equality steps."""
    calls: dict[Step, None] = {}
    for step in (step for step in inferences if not step.within("lemma")):
        rules = [g for g in step.enclosing() if g.kind != "phase" and not is_tactic(g)]
        calls[rules[-1] if rules else step] = None
    steps = [step for step in calls if step.rule not in _ROUTINE] or list(calls)
    rows: list[Sequence[Cell]] = [[s.name, _tokens(_claim(s.theorem))] for s in steps[:_INNER_ROWS]]
    if len(steps) > _INNER_ROWS:
        rows.append(["⋮", f"{len(steps) - _INNER_ROWS:,} more are on the explorer's tab Steps"])
    return Table(f"{counted(len(inferences), 'inference')} of the kernel", rows)


def _claim(theorem: Theorem) -> Term:
    """Return a theorem's conclusion, or the clause for which a sequent `¬a, b ⊢ ⊥` stands."""
    if theorem.conclusion is not FALSE:
        return theorem.conclusion
    return disjunction(sorted(map(complement, theorem.hypotheses), key=repr))


def _latex_reason(row: _Row) -> str:
    """Return a line's rule and citations as LaTeX for text mode."""
    rule = row.line.rule
    if not rule.isascii() or rule.startswith("="):
        rule = "".join(
            _SUBSCRIPTS.get(c) or (c if c.isalpha() else f"${latex([c])}$") for c in rule
        )
    elif not rule.isalpha():
        rule = latex_text(rule)
    cited = (
        c.replace("–", "--") if c[0].isdigit() else latex_text(c)
        for c in row.cited.split(", ")
        if c
    )
    return f"{rule} {', '.join(cited)}"
