"""`check` and `explain` with a preprocessor's QRAT proof and its simplified formula."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from minilcf.cli import command
from tests.oracle import is_true
from tests.robustness.certificates import cases, qdimacs

CHAIN = "formula certificate --preprocessing proof --simplified small"


def run(words):
    done = CliRunner().invoke(command, words.split(), catch_exceptions=False)
    return done.exit_code, done.output


@pytest.fixture(params=[True, False])
def verified(request, tmp_path, monkeypatch):
    """Write the files for a formula of each truth value, and return the `s` line that is due."""
    monkeypatch.chdir(tmp_path)
    formula, *files = next(c for c in cases("chain") if is_true(c.formula) == request.param)
    for name, content in zip(["certificate", "proof", "small"], files, strict=True):
        Path(name).write_bytes(content)
    Path("formula").write_bytes(qdimacs(formula))
    return f"s VERIFIED {str(request.param).upper()}\n"


def test_the_chain_is_checked_saved_and_explained(verified):
    for words in f"check {CHAIN} --save-proof out", "check formula out", f"explain {CHAIN} -o page":
        code, output = run(words)
        assert code == 0
        assert output.endswith(verified)
    assert "minilcf-explorer" in Path("page").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check formula certificate --simplified small", "needs --preprocessing"),
        ("explain formula certificate --simplified small -o page", "needs --preprocessing"),
        ("check formula certificate --preprocessing proof", "proof is a QRAT proof: give"),
        ("check formula certificate --preprocessing small --simplified proof", "not a QRAT proof"),
        (f"check {CHAIN} --save-proof small", "small is an input"),
    ],
)
def test_wrong_arguments(verified, words, message):
    code, output = run(words)
    assert code == 2
    assert message in output
