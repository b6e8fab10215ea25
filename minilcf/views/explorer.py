"""The explorer: a stepper and the pictures of one recording, in a notebook or as a page."""

import base64
import gzip
import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from html import escape
from typing import Any

from derived.runtime.errors import InputError
from derived.runtime.files import Source
from derived.runtime.output import open_output
from derived.runtime.progress import collector_paused, phase
from minilcf.recording import Recording, Step
from minilcf.views.dependencies import dependency_graph
from minilcf.views.front_end import script
from minilcf.views.gates import strategy_circuit
from minilcf.views.inputs import certified, prenex
from minilcf.views.listings import as_html
from minilcf.views.matrices import default_names
from minilcf.views.notation import Names, Notation
from minilcf.views.outline import first_opened, outline
from minilcf.views.phases import time_by_phase
from minilcf.views.picture import Picture
from minilcf.views.resolution import resolution_graph
from minilcf.views.step_rows import StepRows
from minilcf.views.tree import proof_tree
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.table import Certificate
from qbf.formulas.formula import Formula
from qbf.frontend.objects import FormulaLike
from sat_replay.proof.record import Trace

_EMBEDDED = 10_000  # up to this many steps are stored in a notebook, and more are served on demand

_SCRIPTS = "steps.js", "explorer.js", "element.js"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; font-family: system-ui, sans-serif; }}
body {{ max-width: 72rem; margin: 1rem auto; padding: 0 1rem; }}
h1 {{ font-size: 1.2rem; overflow-wrap: anywhere; }}
</style>
<h1>{title}</h1>
{explorer}
</html>
"""


def explore(
    recording: Recording,
    formula: FormulaLike | None = None,
    certificate: Certificate | Source | None = None,
    *,
    at: Step | None = None,
    names: Names | None = None,
) -> "Explorer":
    """The stepper and the pictures. Display the result in a notebook, or `save` it as a page.

    `formula` and `certificate` get tabs of their own. The stepper starts `at` a step. Each term
    of `names` is shown as its name: by default, a long matrix is φ.
    """
    if not isinstance(recording, Recording):
        raise InputError(f"expected a recording from record(), not a {type(recording).__name__}")
    names = default_names(recording) if names is None else names
    found, formula = (
        (None, prenex(formula)) if certificate is None else certified(certificate, formula)
    )
    return Explorer(recording, formula, found, at, names)


class Explorer:
    """What `explore` returns."""

    def __init__(
        self,
        recording: Recording,
        formula: Formula | None,
        certificate: Certificate | None,
        at: Step | None,
        names: Names,
    ) -> None:
        self._recording = recording
        self._formula = formula
        self._certificate = certificate
        self._at = at
        self._names = names

    def page(self, title: str = "A recorded proof") -> str:
        """One HTML page that holds every step, and loads nothing."""
        digest = hashlib.sha256(script(*_SCRIPTS).encode()).digest()
        return _PAGE.format(
            digest=base64.b64encode(digest).decode(), title=escape(title), explorer=self._element()
        )

    def save(self, path: str | os.PathLike[str], title: str = "A recorded proof") -> None:
        """Write the `page`."""
        page = self.page(title).encode(errors="replace")
        with open_output(path) as stream:
            stream.write(page)

    @cached_property
    def _rows(self) -> StepRows:
        return StepRows(self._recording, self._names)

    def _data(self, ids: Iterable[int]) -> dict[str, Any]:
        """All that the script starts with. It has the rows of these steps."""
        rows, notation = self._rows, Notation(self._names, atoms=60)
        if self._at is not None and self._at not in rows.ids:
            raise InputError("`at` is not a step of this recording")
        opened = first_opened(self._recording)
        return {
            "style": script("explorer.css"),
            "theorem": "".join(notation.sequent(self._recording.theorem, 200)),
            "names": [(name, "".join(notation.meaning(t))) for t, name in self._names.items()],
            **rows.skeleton(),
            "opened": sorted(rows.ids[step] for step in opened),
            "at": rows.ids[self._at or next(step for step in rows.steps if step not in opened)],
            "tabs": list(self._tabs()),
            "batch": rows.batch(ids),
        }

    def _tabs(self) -> Iterator[tuple[str, str]]:
        recording, formula, certificate = self._recording, self._formula, self._certificate
        pictures: dict[str, Callable[[], Picture]] = {
            "Tree": lambda: proof_tree(recording, names=self._names),
            "Resolution": lambda: resolution_graph(recording),
            "Dependencies": lambda: dependency_graph(recording),
        }
        if isinstance(certificate, Strategy):
            pictures["Circuit"] = lambda: strategy_circuit(certificate, formula)
        elif isinstance(certificate, ResolutionProof | Trace):
            pictures["Certificate"] = lambda: resolution_graph(certificate, formula)
        if len(recording.statistics.seconds) > 1:
            pictures["Time"] = lambda: time_by_phase(recording)
        for name, draw in pictures.items():
            with suppress(InputError):  # this proof has nothing of the kind
                yield name, draw().svg()
        if inputs := [value for value in (formula, certificate) if value is not None]:
            yield "Input", "".join(as_html(value, formula) for value in inputs)

    def _element(self) -> str:
        """The explorer with all its data. Where scripts do not run, the outline shows instead."""
        with phase("write page") as progress:
            data = self._data(progress.over(range(len(self._rows.steps))))
            text = json.dumps(data, separators=(",", ":"))
            packed = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
        static = outline(self._recording, self._names).html()
        return (
            f'<minilcf-explorer data-proof="{packed}">{static}</minilcf-explorer>'
            f'<script type="module">{script(*_SCRIPTS)}</script>'
        )

    @collector_paused()
    def _ipython_display_(self) -> None:
        from IPython.display import display

        def show(html: str) -> None:
            display({"text/html": html, "text/plain": repr(self)}, raw=True)  # type: ignore[no-untyped-call]

        if len(self._rows.steps) > _EMBEDDED:
            with suppress(ImportError):  # without anywidget, even a large proof is embedded
                from minilcf.views.widget import ExplorerWidget

                display(ExplorerWidget(self._data(()), self._rows))  # type: ignore[no-untyped-call]
                static = outline(self._recording, self._names).html()
                summary = "The outline, for when the kernel behind the stepper is gone"
                return show(f"<details><summary>{summary}</summary>{static}</details>")
        return show(self._element())

    def __repr__(self) -> str:
        return outline(self._recording, self._names).text()
