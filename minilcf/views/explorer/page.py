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

from derived.host.limits import check_time
from derived.host.phases import Phase
from derived.host.progress import collector_paused, phase
from derived.trusted.errors import CertificateError, InputError, LimitError
from derived.trusted.files import Source
from derived.trusted.output import open_output
from derived.trusted.syntax.printer import INFIX, tokens
from derived.trusted.syntax.printer import title as theory_title
from derived.trusted.syntax.terms import free_variables
from kernel import Term
from minilcf.recording import Recording, Step
from minilcf.recording.recorder import keeping_warnings
from minilcf.views.deduction.fitch import fitch
from minilcf.views.explorer.front_end import SCRIPTS, script
from minilcf.views.explorer.page_data import (
    Terms,
    dependency_data,
    graph_data,
    resolution_data,
    step_data,
)
from minilcf.views.explorer.rejection import rejection_html
from minilcf.views.explorer.subject import subject_of
from minilcf.views.pictures.gates import circuit
from minilcf.views.pictures.phases import time_by_phase
from minilcf.views.pictures.resolution import Claims, claimed_graph
from minilcf.views.tables.listings import as_html
from minilcf.views.tables.markup import html
from minilcf.views.tables.matrices import default_names
from minilcf.views.tables.notation import Names
from minilcf.views.tables.numbering import with_gate_names
from minilcf.views.tables.outline import first_opened, outline, theory_of
from minilcf.views.why.explanation import (
    Explanation,
    conditions,
    explain_verdict,
    explaining,
    recorded_problem,
)
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.table import Certificate
from qbf.strategies.simplification import simplified
from qbf.translation.own_terms import OwnTerms
from qbf.translation.problem import Problem
from qbf.trusted.reading import FormulaLike
from sat_replay.proof.record import Trace

_EMBEDDED = 20_000  # up to this many inferences are stored in a notebook, and more go to a widget
_NODES = 2000  # drawn of a certificate's graph. A circuit gets ten times as many
_DRAWN = 20_000  # a trace of more steps gets no tab: reading it again would take too long
_LINES = 2000  # of a proof with boxes
_STATEMENT = 400  # tokens of the theorem above the tabs
_STATIC = 200_000  # characters of an explanation that are stored again, for use without scripts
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
    of `names` is shown as its name: by default, a long matrix is φ. If the certificate has been
    rejected, or is rejected now, the explorer shows why.
    """
    if not isinstance(recording, Recording):
        raise InputError(f"expected a recording from record(), not a {type(recording).__name__}")
    warned = list(recording._warnings)
    with keeping_warnings(warned, quietly=True):
        problem, found, error = subject_of(recording, formula, certificate)
    if error:
        return Explorer(Recording(recording.statistics), problem, found, None, {}, error, warned)
    if not recording.inferences:
        raise InputError("the recording has no inferences")
    names = default_names(recording) if names is None else names
    return Explorer(recording, problem, found, at, names, warnings=warned)


class Explorer:
    """The explanation, the stepper and the pictures of one recording."""

    def __init__(
        self,
        recording: Recording,
        problem: Problem | None,
        certificate: Certificate | None,
        at: Step | None,
        names: Names,
        rejection: CertificateError | None = None,
        warnings: Sequence[str] = (),
    ) -> None:
        self._recording = recording
        self._is_given = problem is not None
        if problem is None and recording.inferences and not rejection:
            problem = recorded_problem(recording, recording.theorem)[0]
        self._own = OwnTerms(problem) if problem else None
        self._formula = with_gate_names(self._own) if self._own else None
        self._certificate = certificate
        self._at = at
        gates = {term: x.name for term, x in self._own.names.items()} if self._own else {}
        self._names, self._gate_names = {t: n for t, n in names.items() if t not in gates}, gates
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
        recording, own = self._recording, self._own
        formula, terms = own.formula if own else None, Terms(_encoded_gates(own) if own else {})
        steps = step_data(recording, terms)
        ids = steps.pop("ids")
        if self._at is not None and self._at not in ids:
            raise InputError("`at` is not a step of this recording")
        is_shown = self._is_given and own and not own.encoding
        found = self._certificate
        found = _in_own_terms(found, own) if isinstance(found, Strategy) else found
        inputs = [value for value in (formula if is_shown else None, found) if value is not None]
        theory = theory_of(recording)
        inferring = {step.name for step in recording.phases}
        data: dict[str, Any] = {
            "style": script("explorer.css"),
            "steps": steps,
            "resolutions": resolution_data(recording, terms),
            "opened": sorted(ids[step] for step in first_opened(recording)),
            "at": self._at and ids[self._at],
            "names": [
                (terms[term], name) for term, name in (self._names | self._gate_names).items()
            ],
            "matrix": own and (terms[own.formula.matrix], len(own.formula.clauses), own.first),
            "conditions": own and own.encoding and [terms[t] for t in own.encoding.conjuncts],
            "theory": theory and (theory_title(theory), [terms[h] for h in theory.hypotheses]),
            "statement": theory and html(tokens(recording.theorem, _STATEMENT)),
            "formula": formula and terms[formula.term],
            "graphs": list(self._graphs(terms)),
            "inputs": [repr(value).strip("<>") for value in inputs],
            "outside": [  # the phases that make no inference
                (name, seconds)
                for name, seconds in recording.statistics.seconds.items()
                if name != Phase.OTHER and name not in inferring
            ],
            "tabs": [],
            "warnings": self._warnings,
            "rejection": self._rejection and self._rejection_html(),
            "why": self._why and self._why._asdict(),
            "deduction": self._deduction(),
        }
        if len(recording.statistics.seconds) > 1 and not self._rejection:
            data["tabs"].append(("Time", time_by_phase(recording).svg()))
        listings = [as_html(value, self._formula) for value in inputs]
        if self._is_given and own and own.encoding:
            listings[:0] = (table.html() for table in conditions(own))
        if listings:
            data["tabs"].append(("Input", "".join(listings)))
        return data | {"parts": terms.parts, "atoms": terms.atoms, "infix": INFIX}

    @cached_property
    def _why(self) -> Explanation | None:
        return None if self._rejection else explain_verdict(self._recording)

    def _deduction(self) -> str | None:
        """Return the HTML of a proof by tactics or by hand with boxes, or of why there is none."""
        if self._rejection or self._why:
            return None
        try:
            with explaining():
                proof = fitch(self._recording)
                if (lines := len(proof._rows)) <= _LINES:
                    return proof.html()
            cause = f"it has {lines:,} lines, and this page shows up to {_LINES:,}"
        except LimitError as error:
            check_time()
            cause = f"{error}. The limit `explaining` sets that time"
        advice = "The tab Steps has every step, and fitch(recording) has no limit."
        return f"<p>The proof is not shown with boxes: {escape(cause)}. {advice}</p>"

    def _graphs(self, terms: Terms) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yield the name and the data of each graph that gets a tab."""
        formula, certificate, error = self._formula, self._certificate, self._rejection
        own = self._own
        with suppress(InputError):  # here and below: the proof has nothing of the kind
            yield "Dependencies", dependency_data(self._recording, terms)
        if isinstance(certificate, Strategy):
            first: list[int] = []  # the variables of the part that fails
            index = (
                own.failing_clause(set(error.values)) if own and error and error.values else None
            )
            if own and index is not None and index >= own.first:
                read = free_variables(own.part(index))
                first = [v for v in own.formula.level if own.formula.variable(v) in read]
            if formula and not error and len(certificate.gates) > _NODES // 10:
                with suppress(CertificateError):
                    certificate = simplified(formula, certificate)
            certificate = _in_own_terms(certificate, own)
            yield "Circuit", graph_data(circuit(certificate, formula, 10 * _NODES, first))
        elif isinstance(certificate, ResolutionProof | Trace) and (
            error or len(certificate.steps) < _DRAWN
        ):
            with suppress(InputError):
                root = error.step if error else None
                claims = Claims(certificate, formula, root, own)
                yield "Certificate", graph_data(claimed_graph(claims, _NODES, bool(error)))

    def _rejection_html(self) -> str:
        error = cast(CertificateError, self._rejection)
        return rejection_html(error, self._own, self._certificate)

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
        if self._why and len(why) > _STATIC:
            why = f"{self._why.opening}<p>The rest of the explanation needs scripts.</p>"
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
        if self._rejection:
            return f"The certificate is rejected: {self._rejection}"
        return outline(self._recording, self._names).text()


def _encoded_gates(own: OwnTerms) -> dict[Term, str]:
    """Return [g] or [¬g] for each variable that the encoding adds for the user's gate g."""
    return {
        own.formula.variable(abs(literal)): f"[{'¬' if literal < 0 else ''}{gate.name}]"
        for literal, gate in own.named_literals.items()
    }


def _in_own_terms(strategy: Strategy, own: OwnTerms | None) -> Strategy:
    """Return the strategy without its part for the variables that the encoding adds."""
    if own is None or not own.gates:
        return strategy
    witnesses = {v: w for v, w in strategy.witnesses.items() if v not in own.gates}
    used, stack = set(), [abs(literal) for literal in witnesses.values()]
    while stack:
        if (number := stack.pop()) in strategy.gates and number not in used:
            used.add(number)
            stack += map(abs, strategy.gates[number].operands)
    gates = {number: gate for number, gate in strategy.gates.items() if number in used}
    return Strategy(strategy.verdict, gates, witnesses)
