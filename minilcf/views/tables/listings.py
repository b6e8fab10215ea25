"""How each kind of value shows itself: terms and theorems on a line, and records as tables."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import singledispatch
from itertools import islice

from derived.host.timing import Statistics
from derived.tactics.goals import Goal
from derived.tactics.proofs import Aside, Proof
from derived.theories.theory import Theory
from derived.trusted.syntax import printer
from derived.trusted.syntax.printer import tokens
from kernel import BOOL, Term, Theorem, Type, Var
from minilcf.recording import Recording, Step
from minilcf.views.inputs import prenex
from minilcf.views.tables.markup import NO_MATHJAX, html
from minilcf.views.tables.matrices import default_names
from minilcf.views.tables.numbering import Numbering, separated
from minilcf.views.tables.outline import outline, title
from minilcf.views.tables.table import Cell, Rows, Table, counted
from qbf.certificates.aiger import Aiger
from qbf.certificates.expansion import ExpansionProof
from qbf.certificates.qrat import Qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Countermodel, Strategy
from qbf.preprocessing import Preprocessed
from qbf.preprocessing.trace import PreprocessingTrace
from qbf.trusted.reading import FormulaLike
from qbf.trusted.truth_tables import SkolemFunctions, truth_rows
from sat_replay.proof.record import Chain, Deletion, Lemma, Model, Trace
from sat_replay.trusted.formula import Cnf, Formula

_ROWS = 16
_TOKENS = 1200
_LINES = "font-size:1.1em;line-height:1.6;white-space:pre-wrap"


def as_text(value: object, formula: FormulaLike | None = None) -> str:
    """Return what a notebook shows of a value, as text. A certificate takes `formula`'s names.

    >>> print(as_text(Cnf([(1, -2), (2,)])))
    CNF with 2 variables and 2 clauses
      1  x1 ∨ ¬x2
      2  x2
    """
    shown = listing(value, prenex(formula))
    return shown.text() if isinstance(shown, Table) else "".join(shown)


def as_html(value: object, formula: Formula | None = None) -> str:
    shown = listing(value, formula)
    if isinstance(shown, Table):
        return shown.html()
    return f'<div class="{NO_MATHJAX}" style="{_LINES}">{html(shown)}</div>'


@singledispatch
def listing(value: object, formula: Formula | None) -> Table | list[str]:
    """Return the display of a value: a table, or the printer's tokens for a line."""
    return [repr(value)]


@listing.register
def _(value: Type | Term | Theorem, formula: Formula | None) -> list[str]:
    return tokens(value, _TOKENS)


@listing.register
def _(goal: Goal, formula: Formula | None) -> list[str]:
    return separated("\n", goal.lines())


@listing.register
def _(proof: Proof, formula: Formula | None) -> list[str]:
    return separated("\n", proof.lines())


@listing.register
def _(theory: Theory, formula: Formula | None) -> Table:
    return Table(f"Theory {printer.title(theory)}", list(theory.rows()))


@listing.register
def _(recording: Recording, formula: Formula | None) -> Table:
    return outline(recording, default_names(recording))


@listing.register
def _(step: Step, formula: Formula | None) -> Table:
    premises = step.premises
    rows = ([f"from {p.label}", tokens(p.theorem, _TOKENS)] for p in premises)
    size = f", in {counted(step.size, 'inference')}" if step.steps else ""
    proved = ["proves", tokens(step.theorem, _TOKENS)]
    return Table(
        f"Step {step.label}: {title(step)}{size}", [*_first_rows(rows, len(premises)), proved]
    )


@listing.register
def _(value: Formula, formula: Formula | None) -> Table:
    numbering = Numbering(value)
    blocks = (
        ["∀" if block.universal else "∃", *numbering.joined(" ", block.variables), "."]
        for block in value.blocks[:_ROWS]
    )
    prefix: Rows = [["prefix", separated(" ", blocks, len(value.blocks) > _ROWS)]]
    return Table(
        f"QBF with {counted(len(value.level), 'variable')} in "
        f"{counted(len(value.blocks), 'block')} and {counted(len(value.clauses), 'clause')}",
        prefix + _clauses(value.clauses, numbering),
    )


@listing.register
def _(cnf: Cnf, formula: Formula | None) -> Table:
    sizes = f"{counted(len(cnf.variables), 'variable')} and {counted(len(cnf.clauses), 'clause')}"
    return Table(f"CNF with {sizes}", _clauses(cnf.clauses, Numbering()))


def _clauses(clauses: Sequence[Sequence[int]], numbering: Numbering) -> Rows:
    rows = ([str(n), numbering.clause(clause)] for n, clause in enumerate(clauses, 1))
    return _first_rows(rows, len(clauses))


@listing.register
def _(strategy: Strategy, formula: Formula | None) -> Table:
    numbering = Numbering(formula, strategy)
    witnesses = (
        ["witness", [*numbering.literal(v), " ⇔ ", *numbering.literal(witness)]]
        for v, witness in strategy.witnesses.items()
    )
    gates = (
        ["gate", [numbering.name(v), " ⇔ ", *numbering.gate(gate)]]
        for v, gate in strategy.gates.items()
    )
    functions = f"{'Skolem' if strategy.verdict else 'Herbrand'} function"
    return Table(
        f"Strategy of {counted(len(strategy.witnesses), functions)} "
        f"with {counted(len(strategy.gates), 'gate')}",
        _first_rows(witnesses, len(strategy.witnesses)) + _first_rows(gates, len(strategy.gates)),
    )


@listing.register
def _(circuit: Aiger, formula: Formula | None) -> Table:
    def row(kind: str, literal: int, name: str | None) -> list[Cell]:
        return [kind, [str(literal), ", named ", *tokens(Var(name))] if name else str(literal)]

    inputs = (row("input", *entry) for entry in circuit.inputs)
    outputs = (row("output", *entry) for entry in circuit.outputs)
    gates = (["gate", f"{gate} = {a} ∧ {b}"] for gate, (a, b) in circuit.gates.items())
    rows = _first_rows(inputs, len(circuit.inputs)) + _first_rows(outputs, len(circuit.outputs))
    heading = (
        f"AIGER circuit of {counted(len(circuit.gates), 'gate')}, where n + 1 negates an even n"
    )
    return Table(heading, rows + _first_rows(gates, len(circuit.gates)))


@listing.register
def _(proof: ResolutionProof, formula: Formula | None) -> Table:
    numbering = Numbering(formula)
    write = numbering.cube if proof.verdict else numbering.clause
    rows = (
        [str(id), "" if literals is None else write(literals), _sources(parents) or "initial"]
        for id, (literals, parents) in proof.steps.items()
    )
    kind = "Proof by cube resolution" if proof.verdict else "Refutation by Q-resolution"
    return Table(
        f"{kind} in {counted(len(proof.steps), 'step')}", _first_rows(rows, len(proof.steps))
    )


@listing.register
def _(trace: Trace, formula: Formula | None) -> Table:
    numbering = Numbering(formula)

    def row(step: Chain | Lemma | Deletion) -> list[Cell]:
        clause = "" if step.literals is None else numbering.clause(step.literals)
        if isinstance(step, Deletion):
            return ["", clause, "deleted"]
        return [str(step.id), clause, _sources(step.hints)]

    heading = f"{trace.format} trace of {counted(len(trace.steps), 'step')}"
    return Table(heading, _first_rows(map(row, trace.steps), len(trace.steps)))


@listing.register
def _(model: Model, formula: Formula | None) -> Table:
    literals = Numbering(formula).joined(", ", sorted(model.literals, key=abs))
    return Table(f"Model of {counted(len(model.literals), 'literal')}", [["true", literals]])


@listing.register
def _(proof: Qrat, formula: Formula | None) -> Table:
    numbering, words = Numbering(formula), {"a": "adds", "d": "deletes", "u": "reduces"}
    rows = ([f"line {s.line}", words[s.kind], numbering.clause(s.literals)] for s in proof.steps)
    return Table(
        f"QRAT proof of {counted(len(proof.steps), 'step')}", _first_rows(rows, len(proof.steps))
    )


@listing.register
def _(proof: ExpansionProof, formula: Formula | None) -> Table:
    numbering = Numbering(formula)
    rows = (
        [
            f"copy {number}",
            [numbering.name(copy.variable), " where ", *numbering.cube(copy.annotation)],
        ]
        for number, copy in proof.copies.items()
    )
    sizes = f"{counted(len(proof.axioms), 'axiom')} and {counted(len(proof.trace.steps), 'step')}"
    return Table(f"Refutation by expansion, with {sizes}", _first_rows(rows, len(proof.copies)))


@listing.register
def _(values: Countermodel, formula: Formula | None) -> Table:
    literals = Numbering(formula).joined(", ", sorted(values.literals, key=abs))
    return Table("Values of the outermost universals", [["true", literals]])


@listing.register
def _(found: SkolemFunctions, formula: Formula | None) -> Table:
    """Show each function as a term, and below it as a truth table if that is small."""
    rows: Rows = []
    for x, function in found.functions.items():
        name = tokens(Var(x.name))
        rows.append([name, [":= ", *tokens(function, _TOKENS // 3)], ""])
        if function.type is BOOL or not (table := truth_rows(x.name, function)):
            continue
        heading, *lines = table
        for *arguments, value in lines:
            where = ", ".join(map(" = ".join, zip(heading, arguments, strict=False)))
            rows.append(["", [Aside(f"where {where}")], [value]])
    kind, winner = ("Skolem", "∃") if found.verdict else ("Herbrand", "∀")
    functions = counted(len(found.functions), f"{kind} function")
    return Table(f"{functions}, by which {winner} wins", rows)


@listing.register
def _(result: Preprocessed, formula: Formula | None) -> Table:
    before, after = result.trace.inputs, len(result.formula.clauses)
    rows: Rows = [[name, f"{count:,}"] for name, count in result.uses.items() if count]
    return Table(f"Preprocessing left {after:,} of {counted(before, 'clause')}", rows)


@listing.register
def _(trace: PreprocessingTrace, formula: Formula | None) -> Table:
    kinds = Counter(type(step).__name__ for step in trace.steps)
    rows: Rows = [[kind, f"{count:,}"] for kind, count in kinds.items()]
    return Table(f"Preprocessing trace of {counted(len(trace.steps), 'step')}", rows)


@listing.register
def _(statistics: Statistics, formula: Formula | None) -> Table:
    rows: Rows = [[name, f"{seconds:.2f} s"] for name, seconds in statistics.seconds.items()]
    rows += ([rule, f"{count:,}"] for rule, count in statistics.inferences.most_common())
    return Table("Time by phase, and inferences by rule", rows)


def _sources(ids: Sequence[int]) -> str:
    more = ", …" if len(ids) > _ROWS else ""
    return f"from {', '.join(map(str, ids[:_ROWS]))}{more}" if ids else ""


def _first_rows(rows: Iterable[Sequence[Cell]], total: int) -> Rows:
    """Return the first rows, and a last one that counts those left out."""
    shown: Rows = list(islice(rows, _ROWS))
    if total > len(shown):
        shown.append(["⋮", f"{total - len(shown):,} more", *[""] * (len(shown[0]) - 2)])
    return shown
