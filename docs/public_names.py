"""A Sphinx extension that makes the reference from the docstrings, which are Markdown.

The line `<!-- names: kernel.rules derived.rules -->` becomes an entry for each public name that is
defined in those modules, in the order of the source. The line may also list public names, which
then stand there and nowhere else. A name that no page has fails the build.
"""

import ast
import inspect
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.pycode import ModuleAnalyzer

import minilcf

_PLACE = re.compile(r"<!-- names: (.*) -->")
_FOR_THE_DISPLAYS = {"parts", "lines", "written"}
_EXAMPLE = re.compile(r"^>>>.*(?:\n.+)*", re.MULTILINE)


@cache
def _homes() -> dict[str, tuple[str, int]]:
    """The module and line of each public name."""
    homes = {}
    for name in minilcf.__all__:
        value = inspect.unwrap(getattr(minilcf, name))
        if inspect.isfunction(value) or inspect.isclass(value):
            homes[name] = value.__module__, inspect.getsourcelines(value)[1]
        else:
            homes[name] = (
                "kernel.plain.types" if isinstance(value, minilcf.Type) else "kernel.logic",
                0,
            )
    return homes


@cache
def _words_of_all_places() -> list[str]:
    pages = Path(__file__).parent.glob("reference/*.md")
    return " ".join(_PLACE.findall("".join(page.read_text("utf-8") for page in pages))).split()


def _names(words: list[str]) -> Iterator[str]:
    """The public names that these words stand for. Each is such a name, or a module."""
    rest = _homes().keys() - _words_of_all_places()
    for word in words:
        inside = [name for name in rest if f"{_homes()[name][0]}.".startswith(f"{word}.")]
        yield from [word] if word in _homes() else sorted(inside, key=lambda n: (_homes()[n], n))


def _directive(kind: str, heading: str, text: str, *inner: str) -> str:
    fence = "`" * (5 if inner else 4)
    text = _EXAMPLE.sub(r"```pycon\n\g<0>\n```", text)
    return "\n".join([f"{fence}{{py:{kind}}} {heading}", "", text, "", *inner, fence, ""])


def _signature(function: Any) -> str:
    try:
        whole = inspect.signature(function)
    except ValueError:  # an exception that takes what Python's own do
        return ""
    parameters = [p for p in whole.parameters.values() if p.name not in ("self", "cls")]
    if inspect.isclass(function):
        parameters = [p.replace(annotation=p.empty) for p in parameters]
        whole = whole.replace(return_annotation=whole.empty)
    return str(whole.replace(parameters=parameters)).replace("=NOTHING", "=...")


def _members(kind: type) -> Iterator[str]:
    """The fields, properties and methods that have a docstring."""
    for (owner, name), lines in ModuleAnalyzer.for_module(kind.__module__).find_attr_docs().items():
        if owner == kind.__name__ and name[0] != "_":
            yield _directive("attribute", name, "\n".join(lines))
    for node in ast.parse(inspect.getsource(kind)).body[0].body:
        if isinstance(node, ast.FunctionDef) and (text := ast.get_docstring(node)):
            if node.name[0] == "_" or node.name in _FOR_THE_DISPLAYS:
                continue
            if inspect.isroutine(member := getattr(kind, node.name)) and callable(member):
                yield _directive("method", node.name + _signature(member), text)
            else:
                yield _directive("attribute", node.name, text)


def _entry(name: str) -> str:
    value = getattr(minilcf, name)
    text = inspect.getdoc(value) or ""
    if inspect.isclass(value):
        kind = "exception" if issubclass(value, BaseException) else "class"
        return _directive(kind, name + _signature(value), text, *_members(value))
    if inspect.isfunction(inspect.unwrap(value)):
        return _directive("function", name + _signature(value), text)
    if isinstance(value, minilcf.Type):
        return _directive("data", name, f"The type `{value}`.")
    return _directive("data", name, f"The constant `{value.name}`, of type `{value.type}`.")


def _fill(app: Sphinx, page: str, source: list[str]) -> None:
    def entries(place: re.Match[str]) -> str:
        names = _names(place[1].split())
        return "\n".join(["```{py:currentmodule} minilcf\n```", *map(_entry, names)])

    source[0] = _PLACE.sub(entries, source[0])


def _check_all_have_a_place(app: Sphinx) -> None:
    if missing := set(_homes()).difference(_names(_words_of_all_places())):
        raise ExtensionError(f"the reference has no place for {', '.join(sorted(missing))}")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _check_all_have_a_place)
    app.connect("source-read", _fill)
