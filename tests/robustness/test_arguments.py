"""In every subcommand: compressed files, standard input, and slips in naming files."""

import bz2
import gzip
import lzma
from pathlib import Path

import pytest
from click.testing import CliRunner

from derived.trusted.files import open_input
from minilcf.cli import command
from qbf.preprocessing import reconstruct
from qbf.writing import write_certificate
from tests.oracle import is_true
from tests.robustness import formulas
from tests.robustness.certificates import MAKERS, cases, qdimacs
from tests.robustness.outcomes import checked

USES = [
    "check formula certificate",
    "check formula simplified-certificate --preprocessing trace",
    "prove formula --certificate out",
    "extract formula certificate -o out --format aag",
    "preprocess formula -o out --trace second",
    "explain formula certificate -o out",
    "explain formula -o out",
]
INPUTS = "formula", "certificate", "simplified-certificate", "trace"


def run(words, stdin=b""):
    done = CliRunner().invoke(command, words.split(), input=stdin, catch_exceptions=False)
    return done.exit_code, [s for s in done.stdout.splitlines() if s[:2] == "s "], done.stderr


def verified(formula):
    return 0, [f"s VERIFIED {str(is_true(formula)).upper()}"], ""


@pytest.fixture(autouse=True)
def formula(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    formula, certificate, trace = cases("preprocessing")[0]
    Path("formula").write_bytes(qdimacs(formula))
    Path("simplified-certificate").write_bytes(certificate)
    Path("trace").write_bytes(trace)
    write_certificate(
        "certificate", formula, reconstruct(formula, "trace", "simplified-certificate")
    )
    return formula


@pytest.mark.parametrize("words", USES)
def test_each_input_may_be_compressed_or_piped(formula, words):
    for name in set(INPUTS).intersection(words.split()):
        plain = Path(name).read_bytes()
        piped = " ".join("-" if word == name else word for word in words.split())
        assert run(piped, plain) == verified(formula)
        for module in gzip, bz2, lzma:
            Path(name).write_bytes(module.compress(plain))
            assert run(words) == verified(formula)
        assert run(piped, gzip.compress(plain)) == verified(formula)


@pytest.mark.parametrize(
    "format", [format for format in MAKERS if format not in ("preprocessing", "chain")]
)
def test_each_format_is_read_from_a_pipe_and_recognised_in_the_wrong_place(format):
    formula, certificate, _ = cases(format)[0]
    Path("formula").write_bytes(qdimacs(formula))
    assert run("check formula -", lzma.compress(certificate)) == verified(formula)
    for words in "check - formula", "extract - formula -o out.aag", "explain - formula -o out":
        code, lines, message = run(words, certificate)
        assert (code, lines) == (2, [])
        assert "the arguments seem to be swapped: formula is a formula" in message


@pytest.mark.parametrize("format", [format for format in MAKERS if "binary" not in format])
def test_each_text_format_as_editors_save_it(format):
    case = cases(format)[0]
    text = getattr(case, case.subject).decode()
    spaced = text.replace(" ", "\t").replace("\n", " \n\n")
    pasted = text.replace(" -", " −").replace(" ", "\u00a0")
    forms = [text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.rstrip(), spaced, pasted]
    for content in [
        *map(str.encode, forms),
        *map(text.encode, ["utf-8-sig", "utf-16", "utf-16-be"]),
    ]:
        Path("input").write_bytes(content)
        with open_input("input") as file:
            assert checked(*case._replace(**{case.subject: file.read()})) == is_true(case.formula)


@pytest.mark.parametrize("content", [formulas.DIMACS[-1], formulas.QCIR[0], formulas.HOSAT[0]])
def test_any_kind_of_formula_is_recognised_in_second_place(content):
    assert "seem to be swapped" in run("check certificate -", content)[2]
    assert "the formula comes first" in run("check formula -", content)[2]


def test_a_trace_too_large_for_a_formula_is_recognised_in_first_place():
    Path("certificate").write_bytes(b"1 2 0\n" * 1000)
    assert "seem to be swapped" in run("check certificate formula --limit formula_bytes=1000")[2]


@pytest.mark.parametrize("words", [words for words in USES if " out" in words])
@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("./formula", "is an input"),
        ("-", "standard output is for c and s lines"),
        ("absent/out", "cannot be written"),
        ("formula/out", "cannot be written"),
        (".", "cannot be written"),
    ],
)
def test_an_output_that_cannot_be_is_refused_and_nothing_is_written(words, output, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, lines, message = run(words.replace(" out", f" {output}"))
    assert (code, lines) == (2, [])
    assert cause in message
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("words", ["check - -", "extract - - -o out.aag", "explain - - -o out"])
def test_standard_input_twice(words):
    assert run(words) == (2, [], "minilcf: only one file can be standard input\n")
