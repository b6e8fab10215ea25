"""Tell IPython how to display minilcf's values. The views are imported on the first display.

The kernel's classes are sealed and the lower packages know nothing of this one, so none of them
can have a `_repr_html_` of its own.
"""

import sys
from typing import Any

from kernel import MinilcfError, Term, Theorem, Type

# Classes are named in strings so that importing minilcf does not import them. A test resolves each.
_ON_A_LINE: list[type | str] = [Type, Term, Theorem]
_GOAL = "derived.tactics.goals.Goal"
_ON_A_LINE += [_GOAL, "derived.tactics.proofs.Proof", "derived.theories.theory.Theory"]
_RECORDING = "minilcf.recording.steps.Recording"
_AS_TABLES = [
    "minilcf.recording.steps.Step",
    "qbf.certificates.aiger.Aiger",
    "derived.host.timing.Statistics",
    "qbf.certificates.expansion.ExpansionProof",
    "qbf.certificates.qrat.Qrat",
    "qbf.certificates.strategy.Countermodel",
    "qbf.preprocessing.schedule.Preprocessed",
    "qbf.preprocessing.trace.PreprocessingTrace",
    "qbf.trusted.truth_tables.SkolemFunctions",
    "sat_replay.trusted.formula.Formula",
    "qbf.certificates.resolution_proof.ResolutionProof",
    "qbf.certificates.strategy.Strategy",
    "sat_replay.trusted.formula.Cnf",
    "sat_replay.proof.record.Model",
    "sat_replay.proof.record.Trace",
    _RECORDING,
]


def register() -> None:
    """Register the displays with the running IPython. Outside one, do nothing."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        return
    display = shell.display_formatter
    for kind in *_ON_A_LINE, *_AS_TABLES:
        display.formatters["text/html"].for_type(kind, _html)
    for name in _AS_TABLES:
        display.formatters["text/plain"].for_type(name, _text)
    display.ipython_display_formatter.for_type(_RECORDING, _explore)
    display.formatters["text/plain"].for_type(_GOAL, _goal)
    MinilcfError._render_traceback_ = _one_line  # type: ignore[attr-defined]


def _one_line(error: MinilcfError) -> list[str]:
    """Return the line that IPython shows in place of a traceback. `%debug` still has the frames."""
    import traceback  # only now, since start-up counts

    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_globals.get("__name__") == "__main__"]
    where = f" in line {lines[-1]}" if lines else ""
    return [f"\x1b[31m{type(error).__name__}\x1b[0m{where}: {error}"]


def _goal(goal: object, printer: Any, cycle: bool) -> None:
    printer.text(str(goal) if len(printer.stack) > 1 else repr(goal))  # a line each, in a list


def _html(value: object) -> str:
    from minilcf.views.tables.listings import as_html

    return as_html(value)


def _text(value: object, printer: Any, cycle: bool) -> None:
    from minilcf.views.tables.listings import as_text

    inside_another = len(printer.stack) > 1  # a list of steps stays a line for each
    printer.text(repr(value) if inside_another else as_text(value))


def _explore(recording: Any) -> None:
    from minilcf.views.explorer.page import explore

    if not recording.inferences and not recording._rejection:
        raise NotImplementedError  # IPython's signal to go on to the other formatters
    explore(recording)._ipython_display_()
