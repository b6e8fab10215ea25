"""Let a console or a pipe that is not UTF-8 take our text, in the parser's ASCII notation."""

import codecs
import io
import sys

from derived.trusted.syntax.printer import ASCII

_PLAIN = ASCII | {"✓": "ok", "✗": "x", "←": "<-", "├": "|", "│": "|", "└": "`", "─": "-", "⋮": ":"}
_PLAIN |= {"█": "#", "φ": "phi", "ψ": "psi", "χ": "chi", "Γ": "Gamma", "−": "-"}


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    """Replace the characters that cannot be encoded by ASCII, as a handler of codec errors."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(
        _PLAIN.get(c) or ascii(c)[1:-1] for c in error.object[error.start : error.end]
    ), error.end


def fall_back_to_ascii() -> None:
    """Make standard output and error write ASCII where they would raise `UnicodeEncodeError`."""
    codecs.register_error("minilcf", _spelt_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            lacking = not codecs.lookup(stream.encoding).name.startswith("utf")
            if lacking and stream.errors in ("strict", "surrogateescape", "backslashreplace"):
                stream.reconfigure(errors="minilcf")
