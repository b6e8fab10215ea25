"""Tables that show why a certificate fails: a step with its premises, or a counterexample."""

import re
from collections.abc import Sequence, Set
from html import escape

from derived.tactics.proofs import Aside
from derived.trusted.errors import CertificateError
from derived.trusted.syntax.printer import tokens
from derived.trusted.syntax.terms import free_in_order
from kernel import Term
from minilcf.views.pictures.resolution import Claims
from minilcf.views.tables.markup import Fault
from minilcf.views.tables.numbering import Numbering, listed, separated, with_gate_names
from minilcf.views.tables.table import Cell, Rows, Table, counted
from minilcf.views.why.sharing import Sharing, value_in
from qbf.certificates.qrat import Qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.formats.table import Certificate
from qbf.translation.own_terms import OwnTerms
from sat_replay.proof.hints import intended_clause
from sat_replay.proof.record import Lemma, Trace, is_tautology

_ROWS = 60
_BEFORE = 8  # steps or hints that are shown up to the one that fails


def rejection_html(error: CertificateError, own: OwnTerms | None, found: Certificate | None) -> str:
    """Return the error's message, and the tables that explain it if it names a step or values."""
    message, tables = str(error), list[Table]()
    if own and error.values is not None:
        tables = _counterexample(own, set(error.values), found)
    elif own and error.step is not None and isinstance(found, Qrat):
        tables = _qrat_steps(own, found, error.step)
    elif own and error.step is not None and isinstance(found, Trace | ResolutionProof):
        claims = Claims(found, with_gate_names(own), error.step, own)
        tables = _FailingStep(claims, own).tables(found)
        if isinstance(found, Trace) and found.hinted:
            message = _with_labels(message, claims)
    return f'<p class="cause">{escape(message)}</p>' + "".join(table.html() for table in tables)


def _with_labels(message: str, claims: Claims) -> str:
    """Return a message about a trace, with each "clause ID" called what the tables call it."""
    return re.sub(r"\bclause (\d+)", lambda found: claims.label(int(found[1])), message)


def _qrat_steps(own: OwnTerms, proof: Qrat, line: int) -> list[Table]:
    numbering = Numbering(with_gate_names(own), whole=True)
    steps = [step for step in proof.steps if step.line <= line][-_BEFORE:]
    words = {"a": "adds", "d": "deletes", "u": "reduces"}
    rows: Rows = [
        [
            f"line {step.line}",
            [words[step.kind], " ", *numbering.clause(step.literals)],
            [Fault("fails")] if step.line == line else "",
        ]
        for step in steps
    ]
    involved = {abs(literal) for step in steps for literal in step.literals}
    return [Table("The failing step, after those just before it", rows), *_legend(own, involved)]


class _FailingStep:
    """Builds the tables for the step `claims.root`, and collects the variables that they show."""

    def __init__(self, claims: Claims, own: OwnTerms) -> None:
        self._claims, self._own = claims, own
        self._numbering = Numbering(with_gate_names(own), whole=True)
        self._involved: set[int] = set()

    def tables(self, proof: Trace | ResolutionProof) -> list[Table]:
        """Return the tables of the step, of its premises, and of what their variables are."""
        root = self._claims.root
        steps = proof.steps if isinstance(proof, Trace) else ()
        lemma = next((s for s in steps if isinstance(s, Lemma) and s.id == root), None)
        if lemma:
            tables = self._lemma(lemma)
        else:
            tables = [Table("The failing step", [self._row(root)])]
            if rows := list(map(self._row, self._claims.step(root)[1])):
                tables.append(Table("Its premises", rows, shown=_ROWS))
        return tables + _legend(self._own, self._involved)

    def _row(self, id: int, remark: Cell = "") -> list[Cell]:
        claims, literals = self._claims, self._claims.step(id)[0]
        if literals is None:
            absent = "does not state its literals" if id in claims.steps else "does not exist"
            return [claims.label(id), "", [absent if id in claims.steps else Fault(absent)]]
        self._involved.update(map(abs, literals))
        return [claims.label(id), claims.write(literals), remark]

    def _lemma(self, lemma: Lemma) -> list[Table]:
        """Return the tables of a lemma, of its hints, and of each case of a RAT, PR or SR step."""
        known = {id: self._claims.step(id)[0] or () for id in lemma.hints}
        clause, witness = intended_clause(lemma, known)
        self._involved.update(map(abs, lemma.literals))
        rows: Rows = [[self._claims.label(lemma.id), self._claims.write(clause)]]
        if clause and not witness.is_rat:
            rows.append(["its witness sets", self._numbering.cube(witness.true)])
        tables, false = [Table("The failing step", rows)], set(clause)
        if lemma.hints:
            note = "The step's literals are taken to be false. Each hint must then give one more."
            tables += self._hints("Its hints", lemma.hints, false, note, bool(lemma.rat_hints))
        for id, hints in (lemma.rat_hints or {}).items():
            rest = witness.image(self._claims.step(id)[0] or ())
            if rest is not None and not is_tautology([*false, *rest]):
                note = f"Also {''.join(self._claims.write(rest))} is taken to be false."
                case = f"The case of {self._claims.label(id)}"
                tables += self._hints(case, hints, false.union(rest), note, False)
        return tables

    def _hints(
        self, title: str, hints: Sequence[int], false: set[int], note: str, has_cases: bool
    ) -> list[Table]:
        """Return the tables of what each hint gives. The complement of that is added to `false`."""
        rows, faults, conflict = Rows(), list[int](), False
        for id in hints:
            literals = self._claims.step(id)[0]
            rest = sorted(set(literals or ()) - false, key=abs)
            true = [literal for literal in rest if -literal in false]
            if conflict:
                remark: list[str] = [Aside("is not needed")]
            elif true:
                remark = [Fault("is true already"), ", by ", *self._numbering.literal(true[0])]
            elif len(rest) > 1:
                remark = [Fault("is not unit"), ": it leaves ", *self._numbering.joined(", ", rest)]
            elif rest:
                false.add(-rest[0])
                remark = ["gives ", *self._numbering.literal(rest[0])]
            else:
                remark, conflict = ["is false: a conflict"], literals is not None
            rows.append(row := self._row(id, remark))
            if type(row[-1][0]) is Fault:
                faults.append(len(rows))
        if not conflict and not has_cases:
            rows.append(["", [Fault("No hint is false, so there is no conflict.")], ""])
        start = min(faults, default=len(rows)) - _BEFORE
        if start < _ROWS // 2:
            return [Table(title, rows, note, _ROWS)]
        good = Table(f"{title}, of which the first {start:,} hold", rows[:start], note, 0)
        return [good, Table(f"After {counted(start, 'hint')}", rows[start:], shown=_ROWS)]


def _legend(own: OwnTerms, involved: Set[int]) -> list[Table]:
    """Return the tables of these variables' quantifiers, and of the gates among them."""
    formula, tables = with_gate_names(own), []
    numbering = Numbering(formula)
    if formula.universals and involved:
        blocks = (
            ["∀" if block.universal else "∃", *separated(" ", some), "."]
            for block in formula.blocks
            if (some := [[numbering.name(v)] for v in block.variables if v in involved])
        )
        tables.append(Table("The variables, outermost first", [[separated(" ", blocks)]]))
    if gates := [-v if -v in own.named_literals else v for v in own.gates if v in involved]:
        names = {own.literals[literal]: formula.variable(abs(literal)) for literal in gates}
        shared = Sharing(list(names), formula.fresh, own.names | names)
        needed = dict.fromkeys([*names.values(), *shared.used_by(names)])
        rows: Rows = [[tokens(x), [":= ", *tokens(shared.definitions[x])]] for x in needed]
        note = "The certificate is about the clauses that encode the formula, which read its gates."
        tables.append(Table("The gates", rows, note, _ROWS))
    return tables


def _counterexample(own: OwnTerms, true: Set[int], found: Certificate | None) -> list[Table]:
    """Return the tables of the winning play against the certificate, and of what it makes false."""
    numbering, index = Numbering(own.formula, whole=True), own.failing_clause(true)

    def values(universal: bool) -> Cell:
        chosen = (v for turn in own.turns if turn.universal == universal for v in turn.variables)
        return listed([numbering.literal(v if v in true else -v) for v in chosen])

    tables = [] if index is None else _false_part(own, index, true)
    if not own.formula.universals:
        return [*tables, Table("The model", [["true", values(False)]])]
    herbrand = found is not None and found.verdict is False
    rows: Rows = [
        [f"the {'existentials' if herbrand else 'universals'} are", values(not herbrand)],
        ["the certificate answers", values(herbrand)],
    ]
    title = f"Every {own.noun} is true where" if index is None else "It fails where"
    return [*tables, Table(title, rows)]


def _false_part(own: OwnTerms, index: int, true: Set[int]) -> list[Table]:
    """Return the tables of the clause, condition or definition that these literals leave false."""
    formula = own.formula

    def setter(v: int) -> Cell:
        return [Aside(f"set by the {'opponent' if v in formula.universals else 'certificate'}")]

    if not own.encoding:
        numbering, clause = Numbering(formula, whole=True), formula.clauses[index]
        whole = Table("The clause that fails", [[own.describe(index), numbering.clause(clause)]])
        rows: Rows = [[[*numbering.literal(a), " is false"], setter(abs(a))] for a in clause]
        return [whole, Table("Its literals", rows, shown=_ROWS)] if rows else [whole]
    gate = own.defined_by(index) if index < own.first else None
    part = own.literals[gate] if gate else own.part(index)
    numbers: dict[Term, int] = {formula.variable(v): v for v in formula.level}
    values = {x: v in true for x, v in numbers.items()}
    shared = Sharing([part], formula.fresh, own.names)
    rows = [[own.describe(index), tokens(shared.short[part]), [_truth(value_in(part, values))]]]
    for x, term in shared.definitions.items():
        values[x] = value_in(term, values)
    rows += (
        [tokens(x), [":= ", *tokens(shared.definitions[x])], [_truth(values[x])]]
        for x in shared.used_by([part])
    )
    note = f"But the certificate gives this gate the value {str(gate in true).lower()}."
    title = "The gate that gets a wrong value" if gate else "The condition that fails"
    inputs: Rows = [
        [[*tokens(x), " ", _truth(values[x])], setter(numbers[x])] for x in free_in_order(part)
    ]
    tables = [Table(title, rows, note if gate else "", _ROWS)]
    return [*tables, Table("Its variables", inputs, shown=_ROWS)] if inputs else tables


def _truth(value: bool) -> str:
    return "is true" if value else "is false"
