"""Time and inferences by phase, as in Figures 3 and 4 of [KW11]."""

from collections.abc import Iterator, Mapping

from derived.advice.arguments import checked
from derived.host.phases import Phase
from derived.host.timing import Statistics
from minilcf.recording import Recording
from minilcf.views.drawing.picture import SMALL, Picture, box, text, text_width
from minilcf.views.tables.table import counted

_FULL = 380  # the length of the longest bar
_BAR = 13


@checked
def time_by_phase(measured: Recording | Statistics) -> Picture:
    """Draw each phase's share of the time, and for a recording its share of the inferences.

    Recording slows the phases that infer. For true times, pass what `measuring` gives.
    """
    if isinstance(measured, Recording):
        return _Bars(measured.statistics.seconds, measured.inferences_by_phase())
    return _Bars(measured.seconds, None)


class _Bars(Picture):
    """A bar chart with a row for each phase: its share of the time, and of any inferences."""

    def __init__(self, seconds: Mapping[str, float], inferences: Mapping[str, int] | None) -> None:
        total, count = sum(seconds.values()), sum((inferences or {}).values())
        # For each phase, each bar's share, label and colour.
        self._bars: dict[str, list[tuple[float, str, str]]] = {}
        for name in sorted(seconds, key=lambda name: name == Phase.OTHER):
            bars = self._bars[name] = [
                (seconds[name] / (total or 1), _time(seconds[name]), "accent")
            ]
            if made := (inferences or {}).get(name):
                bars.append((made / count, counted(made, "inference"), "orange"))
        self._total, self._count = total, count

    def _notes(self) -> Iterator[str]:
        yield f"Blue: the share of {_time(self._total)}."
        if self._count:
            yield f"Orange: the share of {counted(self._count, 'inference')}, if the phase has any."
            yield "The times include the work of recording."

    def _lines(self) -> Iterator[str]:
        width = max(map(len, self._bars), default=0)
        for name, bars in self._bars.items():
            figures = "".join(f"{label:>20} {share:4.0%}" for share, label, _ in bars)
            yield f"{name:<{width}} {'█' * round(20 * bars[0][0]):<20}{figures}"

    def _draw(self) -> tuple[list[str], float, float]:
        left = max(map(text_width, self._bars), default=0) + 12
        largest = max((share for bars in self._bars.values() for share, _, _ in bars), default=0)
        elements, y = [], 0
        for name, bars in self._bars.items():
            elements.append(text(left - 10, y + (_BAR + 2) * len(bars) / 2 + 3, name, anchor="end"))
            for share, label, colour in bars:
                length = _FULL * share / (largest or 1)
                outline = "faint" if colour == "orange" else None
                elements.append(box(left, y, max(length, 0.5), _BAR, colour, outline))
                figure = f"{share:.0%} · {label}"
                elements.append(
                    text(left + length + 6, y + _BAR - 2, figure, "faint", SMALL, "start")
                )
                y += _BAR + 2
            y += 10
        return elements, left + _FULL + 170, y - 10


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.1f} ms"
