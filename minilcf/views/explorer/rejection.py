"""Tables that show why a certificate fails: a step with its premises, or a counterexample."""

from collections.abc import Set

from derived.trusted.errors import CertificateError
from minilcf.views.pictures.resolution import Claims
from minilcf.views.tables.numbering import Numbering, separated
from minilcf.views.tables.table import Cell, Table
from qbf.certificates.qrat import Qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.formats.table import Certificate
from sat_replay.proof.record import Deletion, Lemma, Trace
from sat_replay.proof.resolution import propagate
from sat_replay.trusted.formula import Formula

_ROWS = 60
_FATES = {0: "is false: a conflict", 1: "gives "}  # of a hint, by its literals that are not false


def rejection_tables(
    error: CertificateError, formula: Formula | None, found: Certificate | None
) -> list[Table]:
    """Return the tables that explain the error, if it names a step or values."""
    if formula is None:
        return []
    if error.values is not None:
        return _counterexample(formula, set(error.values), found)
    if error.step is not None and isinstance(found, Qrat):
        steps = [step for step in found.steps if step.line <= error.step][-8:]
        words = {"a": "adds", "d": "deletes", "u": "reduces"}
        rows = [
            [f"line {s.line}", words[s.kind], Numbering(formula).clause(s.literals)] for s in steps
        ]
        return [Table("The failing step, after those just before it", rows)]
    if error.step is not None and isinstance(found, Trace | ResolutionProof):
        return _failing_step(Claims(found, formula, error.step), formula, found)
    return []


def _failing_step(claims: Claims, formula: Formula, found: Trace | ResolutionProof) -> list[Table]:
    """Return the table of a step below its premises, and for a QBF that of their variables."""
    stated, parents = claims.step(claims.root)
    numbering = Numbering(formula)
    by_propagation = isinstance(found, Trace) and isinstance(
        next(iter(found.steps)), Lemma | Deletion
    )
    rows: list[list[Cell]] = []
    known = {id: clause for id in parents if (clause := claims.step(id)[0]) is not None}
    propagation = propagate(set(stated or ()), filter(known.__contains__, parents), known)
    for parent in parents:
        literals = claims.step(parent)[0]
        absent = "does not state its literals" if parent in claims.steps else "does not exist"
        remark: Cell = absent if literals is None else ""
        if by_propagation and literals is not None and (turn := next(propagation, None)):
            _, rest = turn
            fate = _FATES.get(len(rest), "is not unit: it leaves ")
            remark = [fate, *numbering.joined(", ", rest)]
        rows.append(
            [claims.label(parent), "" if literals is None else claims.write(literals), remark]
        )
    if len(rows) > _ROWS:
        rows[_ROWS // 2 : -_ROWS // 2] = [["⋮", f"{len(rows) - _ROWS:,} more", ""]]
    claim = "not stated" if stated is None else claims.write(stated)
    rows.append([claims.label(claims.root), claim, "is what the step claims"])
    note = "The step's literals are taken to be false, and each premise must then give one more."
    title = "The failing step, below its premises" if parents else "The failing step"
    tables = [Table(title, rows, note if by_propagation and parents else "")]
    involved = {abs(a) for id in (*parents, claims.root) for a in claims.step(id)[0] or ()}
    if formula.universals and involved:
        blocks = (
            ["∀" if block.universal else "∃", *numbering.joined(" ", some), "."]
            for block in formula.blocks
            if (some := [v for v in block.variables if v in involved])
        )
        tables.append(
            Table("Their variables, outermost first", [["prefix", separated(" ", blocks)]])
        )
    return tables


def failing_clause(formula: Formula, true: Set[int]) -> int | None:
    """Return the number of the first clause that has none of these literals, or None."""
    return next((k for k, c in enumerate(formula.clauses, 1) if true.isdisjoint(c)), None)


def _counterexample(formula: Formula, true: set[int], found: Certificate | None) -> list[Table]:
    """Return the tables of the clause that these values leave false, and of the values."""
    numbering, number = Numbering(formula), failing_clause(formula, true)
    herbrand = found is not None and found.verdict is False

    def values(universal: bool) -> Cell:
        chosen = [v for v in formula.level if (v in formula.universals) == universal]
        literals = (numbering.literal(v if v in true else -v) for v in chosen[:2000])
        return separated(", ", literals, len(chosen) > 2000)

    def setter(literal: int) -> str:
        return (
            "set by the opponent"
            if abs(literal) in formula.universals
            else "set by the certificate"
        )

    tables = []
    if number is not None:
        clause = formula.clauses[number - 1]
        rows: list[list[Cell]] = [[f"clause #{number}", numbering.clause(clause), ""]]
        rows += (["false", numbering.literal(a), setter(a)] for a in clause[:_ROWS])
        tables.append(Table("The clause that fails", rows))
    sides = [("universals", values(True)), ("existentials", values(False))]
    sides = sides[::-1] if herbrand else sides
    if not formula.universals:
        return [*tables, Table("The model", [["true", values(False)]])]
    title = "Every clause is true where" if number is None else "It fails where"
    rows = [[f"the {sides[0][0]} are", sides[0][1]], ["and the certificate answers", sides[1][1]]]
    return [*tables, Table(title, rows)]
