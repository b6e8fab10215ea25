"""The explorer as a widget, for large proofs: the script fetches only the steps that it shows."""

import json
from typing import Any

import anywidget
import traitlets

from minilcf.views.front_end import script
from minilcf.views.step_rows import StepRows


class ExplorerWidget(anywidget.AnyWidget):
    _esm = script("steps.js", "explorer.js", "widget.js")
    proof = traitlets.Unicode().tag(sync=True)

    def __init__(self, data: dict[str, Any], rows: StepRows) -> None:
        super().__init__(proof=json.dumps(data, separators=(",", ":")))
        self._rows = rows
        self.on_msg(self._answer)

    def _answer(self, _: object, request: dict[str, Any], buffers: object) -> None:
        self.send({"ticket": request["ticket"], "batch": self._rows.batch(request["ids"])})

    def __repr__(self) -> str:
        return "<A stepper, which needs a running kernel>"
