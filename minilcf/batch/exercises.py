"""Read a teacher's sheet of statements, and mark one hand-in against it."""

import os
import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NoReturn

from derived.list_theory import lists
from derived.saved.keeping import keep_proofs, rests_on
from derived.saved.storage import hand_in
from derived.theories.groups import groups
from derived.theories.library import LAWS
from derived.theories.naturals import naturals
from derived.theories.theory import Theory
from derived.trusted.errors import InputError
from derived.trusted.files import Source, open_input
from derived.trusted.syntax.notation import ZERO
from derived.trusted.theories.marking import marked, read_statement
from kernel import MinilcfError, RuleError, Term, Theorem, alpha_equal, is_free
from minilcf.batch.worker import Send, finish

# Of the sheet's format. 2 brought datatypes and inductive predicates, 3 `laws`, and 4 the base
# `lists`, parameters and measures.
VERSION = 4
_BASES: dict[str, Callable[..., Theory]] = {
    "logic": lambda laws: Theory("Logic"),
    "naturals": naturals,
    "lists": lists,
    "groups": groups,
}
_KEYS = {"version": int, "base": str, "laws": bool, "definitions": list}
_KEYS |= {"symbols": dict, "axioms": dict, "statements": dict}
_WORDS = {int: "a number", bool: "true or false", str: "text", list: "a list", dict: "a table"}
_VARIABLE = r"[^\W\d]s?[\d₀-₉]*'*"  # such as x, xs, P or n1: any other name was meant as a symbol


class Exercises:
    """A sheet: its base theory, and the statements to prove, parsed in that theory."""

    def __init__(self, name: str, content: dict[str, Any]) -> None:
        self._source = name, content
        with _at(name):
            _check_form(content)
        self.has_laws: bool = content.get("laws", True)
        """Whether students may use the ready-made laws of the base."""
        self.base = self.theory(laws=False)
        self.statements: dict[str, Term] = {}
        for label, text in content["statements"].items():
            with _at(f"{name}, statement {label}"):
                self.statements[label] = read_statement(self.base, label, text)

    def theory(self, laws: bool) -> Theory:
        """Return a new copy of the sheet's theory, with or without the laws of its base."""
        name, content = self._source
        with _at(name):
            base = _BASES[content.get("base", "logic")](laws=laws)
            theory = base.extended(base.name, content.get("symbols", {}), content.get("axioms", {}))
        for number, entry in enumerate(content.get("definitions", ()), 1):
            with _at(f"{name}, definition {number}"):
                _declare(theory, entry)
        return theory

    def slips(self) -> Iterator[str]:
        """Yield a warning for each undefined symbol, and each statement that is a ready law."""
        name, content = self._source
        ready = _BASES[content.get("base", "logic")](laws=self.has_laws).theorems
        for label, statement in self.statements.items():
            where = f"{name}, statement {label}"
            for x in self.base._undeclared(statement):
                if not re.fullmatch(_VARIABLE, x.name):
                    advice = "define it, or if it is to stand for anything, bind it with ∀"
                    yield f"{where}: {x.name} is not defined at the type {x.type}: {advice}"
            if is_free(ZERO, statement) and ZERO not in self.base.symbols.values():
                yield f'{where}: nothing is known of numerals: set base = "naturals"'
            for law, theorem in ready.items():
                if theorem in LAWS and alpha_equal(theorem.conclusion, statement):
                    yield f"{where}: it is the law {law}, which students have: set laws = false"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the sheet as its text, since terms cannot be sent to another process."""
        return Exercises, self._source


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Report any error of the block as one at this place of the sheet."""
    try:
        yield
    except MinilcfError as error:
        raise InputError(f"{place}: {error}") from None


def _declare(base: Theory, entry: Any) -> None:
    """Add one entry of the sheet's `definitions` to the base theory."""
    match entry:
        case {"datatype": declaration} if len(entry) == 1:
            base.datatype(declaration)
        case {"inductive": rules} if len(entry) == 1:
            base.inductive(rules)
        case {"equations": equations, "measure": measure} if len(entry) == 2:
            base.define(equations, measure=measure)
        case dict():
            tables = '{datatype = "…"}, {inductive = […]} or {equations = […], measure = "…"}'
            raise InputError(f"expected equations, {tables}")
        case _:
            base.define(entry)


def load_sheet(source: Source) -> Theory:
    """Return the theory of a sheet of exercises, for a student to start from.

    It calls `keep_proofs()`, so that `save_proof` can save the theory as a hand-in.
    """
    keep_proofs()
    sheet = read_exercises(source)
    return sheet.theory(sheet.has_laws)


def read_exercises(path: Source) -> Exercises:
    with open_input(path) as file:
        try:
            return Exercises(file.name, tomllib.loads(file.read().decode()))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file.name}: expected TOML with [statements]: {error}") from None


def _check_form(content: dict[str, Any]) -> None:
    """Check the sheet's version, its keys, and the types of their values."""
    if (version := content.get("version", VERSION)) not in range(1, VERSION + 1):
        raise InputError(f"it has version {version}: this minilcf reads 1 to {VERSION}")
    for key, value in content.items():
        if key not in _KEYS:
            raise InputError(f"there is no key {key!r}: the keys are {', '.join(_KEYS)}")
        if not isinstance(value, _KEYS[key]):
            raise InputError(f"expected {_WORDS[_KEYS[key]]} for `{key}`")
    if content.get("base", "logic") not in _BASES:
        raise InputError(f"there is no base {content['base']!r}: choose {' or '.join(_BASES)}")
    if not content.get("statements"):
        raise InputError("there are no [statements]")


def mark_file(exercises: Exercises, path: str, send: Send) -> NoReturn:
    """Mark one hand-in, and send as `faults` the reason for each statement that is not proved."""
    if not os.path.isfile(path):
        raise InputError("it is not an ordinary file")
    with nullcontext() if exercises.has_laws else keep_proofs():
        _, theory = hand_in(path, exercises.base)
    faults = {}
    for name, statement in exercises.statements.items():
        try:
            marked(theory, exercises.base, name, statement)
            if not exercises.has_laws:
                _check_no_law(name, theory.theorems[name])
        except RuleError as error:
            faults[name] = str(error)
    finish(send, verdict=not faults, faults=faults)


def _check_no_law(name: str, theorem: Theorem) -> None:
    """Raise if the theorem's proof goes through a ready-made law."""
    if used := [LAWS[step] for step in rests_on(theorem) if step in LAWS]:
        advice = "start from `load_sheet`, and prove it"
        raise RuleError(f"{name} uses the law {used[-1]!r}, which the sheet withholds: {advice}")
