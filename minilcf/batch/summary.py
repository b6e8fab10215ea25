"""Rows as text for the terminal."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from minilcf.batch.rows import REASONS, Row, printable

_OUTCOMES = {"true": "the kernel proved the formula", "false": "the kernel proved its negation"}
_OUTCOMES |= REASONS


def describe(row: Row) -> str:
    """Return a line for one row, with any message and warnings on lines below it."""
    names = " ".join(filter(None, [row.formula, row.certificate]))
    notes = filter(None, [row.message, *(f"warning: {text}" for text in row.warnings)])
    lines = [f"{row.outcome:<11}{row.seconds:>9.2f} s  {names}", *(f"    {n}" for n in notes)]
    return "\n".join(map(printable, lines))


def summarise(rows: Sequence[Row]) -> str:
    """Return a table of the rows by outcome, one of the time by phase, and the count verified."""
    lines = [f"{'outcome':<11}{'rows':>7}{'wall s':>11}{'CPU s':>11}{'max s':>9}{'max MiB':>9}"]
    for outcome, meaning in _OUTCOMES.items():
        if group := [row for row in rows if row.outcome == outcome]:
            lines.append(f"{_totals(outcome, group)}  {meaning}")
    lines.append(_totals("all", rows))
    lines += ["", f"{'phase':<29}{'wall s':>11}"]
    lines += [f"{printable(name):<29}{time:>11.2f}" for name, time in phase_totals(rows).items()]
    counts = Counter(row.outcome for row in rows)
    warned = sum(bool(row.warnings) for row in rows)
    ending = f", {warned} with warnings" if warned else ""
    lines += ["", f"{counts['true'] + counts['false']} of {len(rows)} verified{ending}"]
    return "\n".join(lines)


def phase_totals(rows: Sequence[Row]) -> dict[str, float]:
    """Return the time of each phase over all rows, longest first."""
    totals: dict[str, float] = defaultdict(float)
    for row in rows:
        for name, seconds in row.phases.items():
            totals[name] += seconds
    return dict(sorted(totals.items(), key=lambda total: -total[1]))


def _totals(label: str, rows: Sequence[Row]) -> str:
    return (
        f"{label:<11}{len(rows):>7}"
        f"{sum(row.seconds for row in rows):>11.2f}"
        f"{sum(row.cpu_seconds for row in rows):>11.2f}"
        f"{max((row.seconds for row in rows), default=0):>9.2f}"
        f"{max((row.peak_bytes for row in rows), default=0) / 2**20:>9.0f}"
    )
