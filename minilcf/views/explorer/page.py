"""The explorer: a stepper and the pictures of one recording, in a notebook or as a page."""

import base64
import gzip
import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from html import escape
from typing import Any, cast

from derived.host.phases import Phase
from derived.host.progress import collector_paused, phase
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import Source
from derived.trusted.output import open_output
from derived.trusted.syntax.printer import INFIX
from minilcf.recording import Recording, Step
from minilcf.views.deduction.fitch import fitch
from minilcf.views.explorer.front_end import SCRIPTS, script
from minilcf.views.explorer.page_data import (
    Terms,
    dependency_data,
    graph_data,
    resolution_data,
    step_data,
)
from minilcf.views.explorer.rejection import failing_clause, rejection_tables
from minilcf.views.inputs import prenex, read_inputs
from minilcf.views.pictures.gates import circuit
from minilcf.views.pictures.phases import time_by_phase
from minilcf.views.pictures.resolution import Claims, claimed_graph
from minilcf.views.tables.listings import as_html
from minilcf.views.tables.matrices import default_names
from minilcf.views.tables.notation import Names
from minilcf.views.tables.outline import first_opened, outline
from minilcf.views.why.explanation import Explanation, explain_verdict
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.table import Certificate
from qbf.strategies.simplification import simplified
from qbf.trusted.reading import FormulaLike
from sat_replay.proof.record import Trace
from sat_replay.trusted.formula import Formula

_EMBEDDED = 20_000  # up to this many inferences are stored in a notebook, and more go to a widget
_NODES = 2000  # drawn of a certificate's graph. A circuit gets ten times as many
_DRAWN = 20_000  # a trace of more steps gets no tab: reading it again would take too long
_SCRIPTS = *SCRIPTS, "element.js"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; font-family: system-ui, sans-serif; }}
body {{ max-width: 80rem; margin: 1rem auto; padding: 0 1rem; }}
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
    """Return the explorer of a recording, to display in a notebook or `save` as a page.

    `formula` and `certificate` get tabs of their own. The stepper starts `at` a step. Each term
    of `names` is shown as its name: by default, a long matrix is φ.
    """
    if not isinstance(recording, Recording):
        raise InputError(f"expected a recording from record(), not a {type(recording).__name__}")
    if not recording.inferences:
        raise InputError("the recording has no inferences")
    names = default_names(recording) if names is None else names
    found, formula = (
        (None, prenex(formula)) if certificate is None else read_inputs(certificate, formula)
    )
    return Explorer(recording, formula, found, at, names)


class Explorer:
    """The explanation, the stepper and the pictures of one recording."""

    def __init__(
        self,
        recording: Recording,
        formula: Formula | None,
        certificate: Certificate | None,
        at: Step | None,
        names: Names,
        rejection: CertificateError | None = None,
        warnings: Sequence[str] = (),
    ) -> None:
        self._recording = recording
        self._formula = formula
        self._certificate = certificate
        self._at = at
        self._names = names
        self._rejection = rejection
        self._warnings = [f"Warning: {text}" for text in dict.fromkeys(warnings)]

    def page(self, title: str = "A recorded proof") -> str:
        """Return one HTML page that holds every step, and loads nothing."""
        digest = hashlib.sha256(script(*_SCRIPTS).encode()).digest()
        return _PAGE.format(
            digest=base64.b64encode(digest).decode(), title=escape(title), explorer=self._element()
        )

    def save(self, path: str | os.PathLike[str], title: str = "A recorded proof") -> None:
        """Write the explorer to a file, as one HTML page."""
        page = self.page(title).encode(errors="replace")
        with open_output(path) as stream:
            stream.write(page)

    def _data(self) -> dict[str, Any]:
        """Return all that the page's script is given, ready for JSON."""
        recording, formula, terms = self._recording, self._formula, Terms()
        steps = step_data(recording, terms)
        ids = steps.pop("ids")
        if self._at is not None and self._at not in ids:
            raise InputError("`at` is not a step of this recording")
        inputs = [value for value in (formula, self._certificate) if value is not None]
        inferring = {step.name for step in recording.phases}
        data: dict[str, Any] = {
            "style": script("explorer.css"),
            "steps": steps,
            "resolutions": resolution_data(recording, terms),
            "opened": sorted(ids[step] for step in first_opened(recording)),
            "at": self._at and ids[self._at],
            "names": [(terms[term], name) for term, name in self._names.items()],
            "matrix": formula and (terms[formula.matrix], len(formula.clauses)),
            "formula": formula and terms[formula.term],
            "graphs": list(self._graphs(terms)),
            "inputs": [repr(value).strip("<>") for value in inputs],
            "outside": [  # the phases that make no inference
                (name, seconds)
                for name, seconds in recording.statistics.seconds.items()
                if name != "other" and name not in inferring
            ],
            "tabs": [],
            "warnings": self._warnings,
            "rejection": self._rejection and self._rejection_html(),
            "why": self._why and self._why._asdict(),
            "deduction": self._deduction(),
        }
        if len(recording.statistics.seconds) > 1 and not self._rejection:
            data["tabs"].append(("Time", time_by_phase(recording).svg()))
        if inputs:
            data["tabs"].append(("Input", "".join(as_html(value, formula) for value in inputs)))
        return data | {"parts": terms.parts, "atoms": terms.atoms, "infix": INFIX}

    @cached_property
    def _why(self) -> Explanation | None:
        return None if self._rejection else explain_verdict(self._recording)

    def _deduction(self) -> str | None:
        """Return the proof with boxes as HTML, if it is a short proof by tactics or by hand."""
        if self._rejection or self._why or len(self._recording.inferences) > _DRAWN:
            return None
        return fitch(self._recording).html()

    def _graphs(self, terms: Terms) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yield the name and the data of each graph that gets a tab."""
        formula, certificate, error = self._formula, self._certificate, self._rejection
        with suppress(InputError):  # here and below: the proof has nothing of the kind
            yield "Dependencies", dependency_data(self._recording, terms)
        if isinstance(certificate, Strategy):
            first: list[int] = []  # the variables of the clause that fails
            if (
                formula
                and error
                and error.values
                and (number := failing_clause(formula, set(error.values)))
            ):
                first = [abs(literal) for literal in formula.clauses[number - 1]]
            if formula and not error and len(certificate.gates) > _NODES // 10:
                with suppress(CertificateError):
                    certificate = simplified(formula, certificate)
            yield "Circuit", graph_data(circuit(certificate, formula, 10 * _NODES, first))
        elif isinstance(certificate, ResolutionProof | Trace) and (
            error or len(certificate.steps) < _DRAWN
        ):
            with suppress(InputError):
                claims = Claims(certificate, formula, error.step if error else None)
                yield "Certificate", graph_data(claimed_graph(claims, _NODES))

    def _rejection_html(self) -> str:
        error = cast(CertificateError, self._rejection)
        tables = rejection_tables(error, self._formula, self._certificate)
        return f'<p class="cause">{escape(str(error))}</p>' + "".join(t.html() for t in tables)

    @collector_paused()
    def _packed(self) -> str:
        """Return the script's data as JSON, compressed and in Base64."""
        with phase(Phase.WRITE_PAGE):
            text = json.dumps(self._data(), separators=(",", ":"), check_circular=False)
            return base64.b64encode(gzip.compress(text.encode(), 1, mtime=0)).decode()

    def _static(self) -> str:
        """Return the HTML that shows where scripts do not run."""
        warnings = "".join(f"<p>{escape(text)}</p>" for text in self._warnings)
        if self._rejection:
            return warnings + self._rejection_html()
        why = self._why.html if self._why else ""
        return warnings + why + outline(self._recording, self._names).html()

    def _element(self) -> str:
        """Return the explorer's HTML element with all its data, and its script."""
        return (
            f'<minilcf-explorer data-proof="{self._packed()}">{self._static()}</minilcf-explorer>'
            f'<script type="module">{script(*_SCRIPTS)}</script>'
        )

    def _ipython_display_(self) -> None:
        """Display the explorer in a notebook, through a widget if the proof is large."""
        from IPython.display import display

        def show(html: str) -> None:
            display({"text/html": html, "text/plain": repr(self)}, raw=True)  # type: ignore[no-untyped-call]

        if len(self._recording.inferences) > _EMBEDDED:
            with suppress(ImportError):  # without anywidget, even a large proof is embedded
                from minilcf.views.explorer.widget import ExplorerWidget

                display(ExplorerWidget(proof=self._packed()))  # type: ignore[no-untyped-call]
                summary = "The outline, for when the kernel behind the explorer is gone"
                return show(f"<details><summary>{summary}</summary>{self._static()}</details>")
        return show(self._element())

    def __repr__(self) -> str:
        return outline(self._recording, self._names).text()
