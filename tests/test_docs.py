"""The manual's examples run, its links lead somewhere, and it describes every limit.

The blocks of a page run in order, in one folder. `pycon` and `console` blocks must print what they
show, and `python` blocks must not fail. A `text` block after "as `NAME`:" is saved under that name.
The `sh` blocks install, build or test the project, which other tests and CI do.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import minilcf
from derived.host.limits import Limits
from minilcf.course import write_course
from qbf.formats.table import CERTIFICATE_FORMATS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:as `([\w.]+)`:\n\n)?^```(\S*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
OUTSIDE_PROGRAMS = {"bloqqer", "cadical", "depqbf", "yosys"}


def text(page):
    return page.read_text(encoding="utf-8")


def name(page):
    return page.relative_to(ROOT).as_posix()


def run_pycon(examples, names):
    test = doctest.DocTestParser().get_doctest(examples, {}, "the manual", None, 0)
    test.globs = names
    assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0


def run_console(session):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for command, *shown in (part.splitlines() for part in re.split(r"(?m)^\$ ", session)[1:]):
        program = command.split()[0]
        if program in OUTSIDE_PROGRAMS and not shutil.which(program):
            pytest.skip(f"needs {program}")
        done = subprocess.run(
            command,
            shell=True,
            env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        pattern = re.escape("".join(f"{line}\n" for line in shown)).replace("…", "(?s:.*)")
        assert re.fullmatch(pattern, done.stdout), f"{command}\n{done.stdout}"


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=name(page), marks=[pytest.mark.slow] * ("```console" in text(page)))
        for page in PAGES
        if re.search("```(py|console)", text(page))
    ],
)
def test_examples(page, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    if page.parent.name != "tutorials":
        list(write_course(tmp_path / "examples"))
    names = {"__name__": "__main__"}
    for file, language, content in BLOCK.findall(text(page)):
        if language == "pycon":
            run_pycon(content, names)
        elif language == "python":
            exec(content, names)
        elif language == "console":
            run_console(content)
        elif file:
            Path(file).write_text(content, encoding="utf-8")
        else:
            assert language in ("text", "sh", "{toctree}")


def program(page):
    """The page's Python, without the examples that show an error."""
    for _, language, content in BLOCK.findall(text(page)):
        if language == "python":
            yield content
        elif language == "pycon":
            examples = doctest.DocTestParser().get_examples(content)
            yield from (example.source for example in examples if not example.exc_msg)


@pytest.mark.slow
def test_a_type_checker_accepts_what_the_manual_teaches_and_not_everything(tmp_path):
    pytest.importorskip("mypy")
    pages = [page for page in PAGES if page.parent != ROOT and "".join(program(page))]
    assert sum(page.parent.name == "tutorials" for page in pages) == 3
    for page in pages:
        (tmp_path / f"{page.stem}_page.py").write_text("".join(program(page)), encoding="utf-8")
    (tmp_path / "wrong.py").write_text("from minilcf import *\nCONJ(1, 2)\nprove('p', 'auto')\n")
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--follow-imports=silent", "--no-error-summary", "."],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        encoding="utf-8",
    )
    errors = [line for line in done.stdout.splitlines() if ": error: " in line]
    assert all(line.startswith("wrong.py") for line in errors), done.stdout
    assert len(errors) == 2


def test_the_examples_of_the_reference_need_only_public_names(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    public = {name: getattr(minilcf, name) for name in minilcf.__all__}
    for value in public.values():
        run_pycon(value.__doc__ or "", public | {name: minilcf.Var(name) for name in "pqr"})


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            assert f"# {anchor}\n" in re.sub(r"(?<!#) ", "-", text(target).lower().replace(",", ""))


def test_every_limit_is_described():
    page = text(ROOT / "docs" / "formats.md")
    assert [limit for limit in attrs.fields_dict(Limits) if f"| `{limit}` |" not in page] == []


def test_every_citation_is_in_the_bibliography():
    packages = "kernel", "derived", "sat_replay", "qbf", "minilcf"
    source = "".join(text(path) for name in packages for path in (ROOT / name).rglob("*.py"))
    cited = set(re.findall(r"\[([A-Z][A-Za-z]+\d\d)\]", source))
    listed = set(re.findall(r"(?m)^\| (\w+\d\d) ", text(ROOT / "docs" / "bibliography.md")))
    assert "KW11" in cited
    assert cited == listed


def test_every_suffix_that_batch_takes_is_listed():
    page = text(ROOT / "docs" / "command.md")
    suffixes = {suffix for format in CERTIFICATE_FORMATS for suffix in format.suffixes}
    assert len(suffixes) > 20
    assert [suffix for suffix in suffixes if f"`{suffix}`" not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_source_files_that_a_page_names_exist(page):
    paths = re.findall(r"`((?:kernel|derived|sat_replay|qbf|minilcf|tests)/[\w/.]*)`", text(page))
    made_up = {"sat_replay/formats/listing.py"}  # the example of a new format
    assert [path for path in set(paths) - made_up if not (ROOT / path).exists()] == []
