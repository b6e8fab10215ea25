"""The tables of results that are neither formulas nor proofs to replay."""

from collections import Counter
from collections.abc import Sequence

from derived.host.timing import Statistics
from derived.tactics.proofs import Aside
from derived.trusted.syntax.printer import tokens
from kernel import BOOL, Var
from minilcf.views.tables.table import Cell, Table, counted
from qbf.preprocessing import Preprocessed
from qbf.preprocessing.trace import PreprocessingTrace
from qbf.trusted.truth_tables import SkolemFunctions, truth_rows

_TOKENS = 400
Rows = list[Sequence[Cell]]


def skolem_table(found: SkolemFunctions) -> Table:
    """Each function as a term, and below it a line for each list of arguments if those are few."""
    rows: Rows = []
    for x, function in found.functions.items():
        name = tokens(Var(x.name))
        rows.append([name, [":= ", *tokens(function, _TOKENS)], ""])
        heading, *lines = (function.type is not BOOL and truth_rows(x.name, function)) or [[]]
        for *arguments, value in lines:
            where = ", ".join(map(" = ".join, zip(heading, arguments, strict=False)))
            rows.append(["", [Aside(f"where {where}")], [value]])
    kind, winner = ("Skolem", "∃") if found.verdict else ("Herbrand", "∀")
    functions = counted(len(found.functions), f"{kind} function")
    return Table(f"{functions}, by which {winner} wins", rows)


def preprocessing_table(result: Preprocessed) -> Table:
    before, after = result.trace.inputs, len(result.formula.clauses)
    rows: Rows = [[name, f"{count:,}"] for name, count in result.uses.items() if count]
    return Table(f"Preprocessing left {after:,} of {counted(before, 'clause')}", rows)


def trace_table(trace: PreprocessingTrace) -> Table:
    kinds = Counter(type(step).__name__ for step in trace.steps)
    rows: Rows = [[kind, f"{count:,}"] for kind, count in kinds.items()]
    return Table(f"Preprocessing trace of {counted(len(trace.steps), 'step')}", rows)


def statistics_table(statistics: Statistics) -> Table:
    rows: Rows = [[name, f"{seconds:.2f} s"] for name, seconds in statistics.seconds.items()]
    rows += ([rule, f"{count:,}"] for rule, count in statistics.inferences.most_common())
    return Table("Time by phase, and inferences by rule", rows)
