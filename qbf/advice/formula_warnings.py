"""Warnings about QCIR and HOSAT files that have been read. Nothing here changes a formula."""

import re
from collections.abc import Iterable

from derived.trusted.files import InputFile


def warn_of_qcir_slips(
    file: InputFile, statements: Iterable[tuple[int, str | None, str, str]]
) -> None:
    """Warn of lost text after a comment, misplaced declarations and repeated gates."""
    text = file.text()
    if hidden := re.search(r"(?m)^[^#\n]*+#[^\r\n]*+\r[ \t\r]*+[^#\n]", text):
        cause = "a lone CR does not end this comment, so what follows it is lost"
        file.warn(text.count("\n", 0, hidden.start()) + 1, cause)
    gates, free, repeats, kinds = dict[str, int](), dict[str, int](), [], set[str]()
    for line, gate, kind, inside in statements:
        if gate and gate in gates:
            repeats.append((line, gate))
        elif gate:
            gates[gate] = line
        elif kind == "free":
            free |= dict.fromkeys(map(str.strip, inside.split(",")), line)
            if kinds - {"free"}:
                file.warn(line, "`free` belongs first: its variables are read as the outermost")
        elif kind != "output" and (gates or "output" in kinds):
            cause = f"`{kind}` belongs before the output and the gates"
            file.warn(line, f"{cause}: it is read as the next block of the prefix")
        kinds.add(kind)
    for line, gate in repeats[:1]:
        file.warn(line, f"gate {gate} is defined again, in the same way as on line {gates[gate]}")
    for name in filter(gates.__contains__, free):
        file.warn(free[name], f"{name} is not free: it is read as the gate")


def warn_of_grouping(file: InputFile, text: str, spans: Iterable[tuple[int, int]]) -> None:
    """Warn that HOMCSat's grammar groups the shortest of these spans, and a textbook does not."""
    start, end = min(spans, key=lambda span: span[1] - span[0])
    inside = re.sub(r"(?s)(?<=\A.{60}).{5,}(?=.{60}\Z)", " … ", text[start:end])
    read = f"{text[max(start - 30, 0) : start]}({inside}){text[end : end + 30]}"
    cause = f"as in HOMCSat, this is read as `{' '.join(read.split())}`: add parentheses"
    file.warn(text.count("\n", 0, start) + 1, cause)
