"""Read a teacher's sheet of statements, and mark one hand-in against it."""

import os
import tomllib
from typing import Any, NoReturn

from derived.saved.storage import hand_in
from derived.theories.groups import groups
from derived.theories.naturals import naturals
from derived.theories.theory import Theory
from derived.trusted.errors import InputError
from derived.trusted.files import open_input
from derived.trusted.theories.marking import marked, read_statement
from kernel import MinilcfError, RuleError, Term
from minilcf.batch.worker import Send, finish

VERSION = 2  # of the sheet's format. Version 1 has no datatypes and no inductive predicates
_BASES = {
    "logic": lambda: Theory("Logic"),
    "naturals": lambda: naturals(laws=False),
    "groups": lambda: groups(laws=False),
}
_KEYS = {"version": int, "base": str, "definitions": list}
_KEYS |= {"symbols": dict, "axioms": dict, "statements": dict}
_WORDS = {int: "a number", str: "text", list: "a list", dict: "a table"}


class Exercises:
    """A sheet: its base theory, and the statements to prove, parsed in that theory."""

    def __init__(self, name: str, content: dict[str, Any]) -> None:
        self._source = name, content
        where = name
        try:
            _check_form(content)
            base = _BASES[content.get("base", "logic")]()
            self.base = base.extended(
                base.name, content.get("symbols", {}), content.get("axioms", {})
            )
            for number, equations in enumerate(content.get("definitions", ()), 1):
                where = f"{name}, definition {number}"
                _declare(self.base, equations)
            self.statements: dict[str, Term] = {}
            for label, text in content["statements"].items():
                where = f"{name}, statement {label}"
                self.statements[label] = read_statement(self.base, label, text)
        except MinilcfError as error:
            raise InputError(f"{where}: {error}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the sheet as its text, since terms cannot be sent to another process."""
        return Exercises, self._source


def _declare(base: Theory, entry: Any) -> None:
    """Add one entry of the sheet's `definitions` to the base theory."""
    match entry:
        case {"datatype": declaration} if len(entry) == 1:
            base.datatype(declaration)
        case {"inductive": rules} if len(entry) == 1:
            base.inductive(rules)
        case dict():
            raise InputError('expected equations, {datatype = "…"} or {inductive = […]}')
        case _:
            base.define(entry)


def read_exercises(path: str) -> Exercises:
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
    _, theory = hand_in(path, exercises.base)
    faults = {}
    for name, statement in exercises.statements.items():
        try:
            marked(theory, exercises.base, name, statement)
        except RuleError as error:
            faults[name] = str(error)
    finish(send, verdict=not faults, faults=faults)
