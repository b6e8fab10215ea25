"""A recording as plain data for the stepper's script, which asks for steps by their ids.

A step's id is its place in `Recording.walk`.
"""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from kernel import Term
from minilcf.recording import Recording, Step
from minilcf.views.notation import Names, Notation
from minilcf.views.outline import title

_LISTED = 40  # hypotheses of one sequent
_ARGUMENTS = 8


class Row(NamedTuple):
    """One step. Terms and rules are given by their keys in the batch's tables."""

    rule: int
    arguments: list[list[int]]
    """Each is a term, or a variable and the term for it."""
    conclusion: int
    hypotheses: list[int]
    total: int
    """Of the hypotheses, not all of which are listed."""
    premises: list[int]
    came: list[int]
    """The hypotheses that no premise has."""
    went: list[int]
    """The premises' hypotheses that the step is rid of."""
    changes: tuple[int, int]
    """How many came and went."""


class StepRows:
    def __init__(self, recording: Recording, names: Names) -> None:
        self.steps = list(recording.walk())
        self.ids = {step: id for id, step in enumerate(self.steps)}
        self._numbers: dict[Term, int] = {}  # the same in every batch
        self._notation = Notation(names, atoms=80 if len(self.steps) < 10_000 else 24)

    def skeleton(self) -> dict[str, Any]:
        """The shape of the tree: each step's kind, and how many steps it holds at any depth."""
        codes = {"primitive": "i", "derived": "d", "lemma": "l", "phase": "p", "given": "g"}
        return {
            "kinds": "".join(codes[step.kind] for step in self.steps),
            "spans": [self.ids[step.last] - id for id, step in enumerate(self.steps)],
        }

    def batch(self, ids: Iterable[int]) -> dict[str, Any]:
        """The rows of these steps, with the tables that they refer to."""
        terms: dict[int, str] = {}
        rules: dict[tuple[str, Any], int] = {}

        def number(term: Term) -> int:
            number = self._numbers.setdefault(term, len(self._numbers))
            if number not in terms:
                terms[number] = self._notation.text(term)
            return number

        def listed(hypotheses: frozenset[Term]) -> list[int]:
            return list(map(number, self._notation.in_order(hypotheses)[:_LISTED]))

        def row(step: Step) -> Row:
            own = step.theorem.hypotheses
            premises = [] if step.kind == "phase" else step.premises
            theirs = frozenset[Term]().union(*(premise.theorem.hypotheses for premise in premises))
            came, went = (own - theirs, theirs - own) if step.kind != "phase" else (theirs, theirs)
            return Row(
                rules.setdefault((title(step), step.rule), len(rules)),
                [list(map(number, given)) for given in islice(_arguments(step), _ARGUMENTS)],
                number(step.theorem.conclusion),
                listed(own),
                len(own),
                [self.ids[premise] for premise in premises],
                listed(came),
                listed(went),
                (len(came), len(went)),
            )

        rows = {id: row(self.steps[id]) for id in ids}
        return {
            "rows": rows,
            "terms": terms,
            "rules": [(name, _documentation(rule)) for name, rule in rules],
        }


def _arguments(step: Step) -> Iterator[tuple[Term, ...]]:
    for argument in step.arguments:
        if isinstance(argument, Mapping):
            yield from (pair for pair in argument.items() if isinstance(pair[1], Term))
        else:
            items = argument if isinstance(argument, tuple) else [argument]
            yield from ((item,) for item in items if isinstance(item, Term))


def _documentation(rule: Any) -> str:
    """The rule's docstring, which has its inference figure, without the examples."""
    return (inspect.getdoc(rule) or "").split(">>>")[0].strip() if callable(rule) else ""
