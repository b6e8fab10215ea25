"""The driver for Qute, with stand-ins for both of the ways in which it takes `--trace`."""

import pytest

from minilcf import Block, Formula, SolverError, decide, verdict
from tests.systems import WINDOWS

FALSE = Formula([Block(True, [1])], [[1]])
TRACE = r"printf 'a 1 0\n1 0 1 0 0\n2 0 0 1 0\n'"

pytestmark = pytest.mark.skipif(WINDOWS, reason="Windows has no /bin/sh")


def decided_by(usage, body, folder, monkeypatch):
    script = folder / "qute"
    script.write_text(f'#!/bin/sh\nif [ "$1" = --help ]; then echo "{usage}"; exit; fi\n{body}\n')
    script.chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))
    return decide(FALSE, solver="qute", preprocess=False, timeout=20)


@pytest.mark.parametrize(
    ("usage", "body"),
    [
        ("  --trace <string>   into this file", f'{TRACE} > "$2"; echo UNSAT; exit 20'),
        (
            "  --trace            output a trace",
            f'[ -z "$2" ] || read line < "$2"; {TRACE}; exit 20',
        ),
    ],
    ids=["file", "switch"],
)
def test_the_option_follows_the_help(usage, body, tmp_path, monkeypatch):
    assert not verdict(FALSE, decided_by(usage, body, tmp_path, monkeypatch))


def test_a_qute_that_cannot_trace(tmp_path, monkeypatch):
    with pytest.raises(SolverError, match="no option --trace"):
        decided_by("  --verbose", "exit 20", tmp_path, monkeypatch)
