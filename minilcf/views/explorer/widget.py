"""The explorer as a widget, for large proofs: their data then stays out of the notebook's file."""

import anywidget
import traitlets

from minilcf.views.explorer.front_end import SCRIPTS, script


class ExplorerWidget(anywidget.AnyWidget):
    _esm = script(*SCRIPTS, "widget.js")
    proof = traitlets.Unicode().tag(sync=True)

    def __repr__(self) -> str:
        return "<An explorer, which needs a running kernel>"
