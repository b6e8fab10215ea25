"""A recording as plain data for the explorer's script.

Nothing is turned into text here. The script gets the terms as a graph, and prints only those that
come into view. That keeps `explain` within a few times the cost of the proof itself.
"""

import inspect
from collections.abc import Mapping
from itertools import islice
from types import MappingProxyType
from typing import Any, cast

from derived.host.phases import Phase
from derived.saved.keeping import theorems_in
from derived.syntax.structure import CONNECTIVES
from derived.trusted.syntax.notation import OPERATORS, ZERO
from derived.trusted.syntax.printer import abbreviate, written_name
from kernel import BOOL, IFF, Abs, App, Const, Term, Theorem, Var, equals
from minilcf.recording.clauses import clause_parents
from minilcf.recording.recorder import RESOLUTION
from minilcf.recording.steps import Recording, Step
from minilcf.views.drawing.boxes import Edge
from minilcf.views.drawing.graph import Graph
from minilcf.views.pictures.dependencies import FEW, Dependencies
from minilcf.views.pictures.resolution import REPLAY_CAPTION

_LISTED = 500  # hypotheses of one sequent
_ARGUMENTS = 8
_KINDS = {"primitive": "i", "derived": "d", "lemma": "l", "phase": "p", "given": "g"}

_PHASE_HELP: dict[str, str] = {
    Phase.POSE_SAT_PROBLEM: "The functions and the matrix become a question for the SAT solver.",
    Phase.STATE_DEFINITIONS: "The winner's functions are assumed, as definitions x ⇔ t.",
    Phase.REPLAY_RESOLUTION: "The kernel derives the solver's clauses, down to a contradiction.",
    Phase.CHECK_CUBES: "Each cube's proof shows that the formula has no model in that cube.",
    Phase.CHECK_MODEL: "The given values are shown to make every clause true.",
    Phase.CHECK_AXIOMS: "Each clause of the expansion is matched with a clause of the formula.",
    Phase.EXPAND_UNIVERSALS: "The formula is shown to imply its instances for the chosen values.",
    Phase.ELIMINATE_HYPOTHESES: (
        "The quantifiers are put on from the inside out, and each definition goes as soon as "
        "nothing else mentions its variable."
    ),
    Phase.CONVERT_TO_CNF: "The formula is turned into clauses for the SAT solver.",
    Phase.EXPAND_FUNCTIONS: "A quantifier over functions becomes quantifiers over a truth table.",
    Phase.CONVERT_TO_PRENEX_CNF: "The formula is brought into the form that solvers take.",
    Phase.PROVE_CNF_CONVERSION: "The verdict is carried back from the clauses to their circuit.",
    Phase.PROVE_PRENEXING: "The verdict is carried back from the prenex form to the given formula.",
}


class Terms(dict[Term, int]):
    """A number for each term, greater than those of its parts. Looking a term up numbers it."""

    def __init__(self, texts: Mapping[Term, str] = MappingProxyType({})) -> None:
        self.texts = texts
        """What to write for some variables, in place of their names."""
        self.parts: list[int] = []
        """Two numbers for each term: function and argument, variable and ~body, or -1 and atom."""
        self.atoms: list[tuple[str, str]] = []
        """The text of each variable or constant, and its type unless that is `bool`."""

    def __missing__(self, whole: Term) -> int:
        stack, parts, known = [whole], self.parts, self.get
        while stack:
            term = stack[-1]
            if type(term) is App:
                first, second = term.function, term.argument
            elif type(term) is Abs:
                first, second = term.variable, term.body
            else:
                if stack.pop() not in self:
                    parts += -1, len(self.atoms)
                    text, kind = _atom(cast(Var | Const, term))
                    self.atoms.append((self.texts.get(term, text), kind))
                    self[term] = len(self)
                continue
            if (left := known(first)) is None:
                stack.append(first)
            elif (right := known(second)) is None:
                stack.append(second)
            elif stack.pop() not in self:
                parts += left, right if type(term) is App else ~right
                self[term] = len(self)
        return self[whole]


def _atom(atom: Var | Const) -> tuple[str, str]:
    """Return the text of a variable or constant, and that of its type unless it is `bool`."""
    if type(atom) is Const:
        logical = atom in CONNECTIVES or atom.name in ("=", "∀", "∃")
        symbol = "⇔" if atom is IFF else atom.name
        text = symbol if logical else f"${written_name(atom.name)}"
    else:
        text = atom.name if atom.name in OPERATORS or atom is ZERO else written_name(atom.name)
    return text, "" if atom.type is BOOL else abbreviate(atom.type, 40)


def step_data(recording: Recording, terms: Terms) -> dict[str, Any]:
    """Return the tree of steps as parallel lists in pre-order, in the form that steps.js reads."""
    steps = list(recording.walk())
    ids = {step: id for id, step in enumerate(steps)}
    rules: dict[tuple[str, str, Any], int] = {}
    number, origins = terms.__getitem__, recording._origins
    leaves = [step.theorem for step in steps if not step.steps]

    def arguments(step: Step) -> list[Any]:
        found: list[Any] = []
        for given in step.arguments:
            if type(given) is Theorem:
                continue
            if isinstance(given, Term):
                found.append(number(given))
            elif type(given) is tuple:
                found += (number(t) for t in given[:_ARGUMENTS] if type(t) is not Theorem)
            else:
                pairs = islice(given.items(), _ARGUMENTS)
                found += ([number(x), number(t)] for x, t in pairs if isinstance(t, Term))
        return found

    def uses(step: Step) -> list[int]:
        if step.steps:
            return [origins[t].number for t in theorems_in(step.arguments) if t in origins]
        return [premise.number for premise in step.uses]

    return {
        "kinds": "".join([_KINDS[step.kind] for step in steps]),
        "spans": [
            ids[origins[step.theorem]] - id if step.steps else 0 for id, step in enumerate(steps)
        ],
        "rule": [rules.setdefault((s.kind, s.name, s.rule), len(rules)) for s in steps],
        "rules": [_described(*rule) for rule in rules],
        "arguments": list(map(arguments, steps)),
        "uses": list(map(uses, steps)),
        "conclusions": [number(theorem.conclusion) for theorem in leaves],
        "hypotheses": [list(map(number, islice(t.hypotheses, _LISTED))) for t in leaves],
        "unlisted": {
            k: len(t.hypotheses) - _LISTED
            for k, t in enumerate(leaves)
            if len(t.hypotheses) > _LISTED
        },
        "ids": ids,
        "special": {  # the places in `rules` of those that the script treats in a way of their own
            "resolution": rules.get(("derived", RESOLUTION.__name__, RESOLUTION)),
            "replay": rules.get(("phase", Phase.REPLAY_RESOLUTION, None)),
            "elimination": rules.get(("phase", Phase.ELIMINATE_HYPOTHESES, None)),
        },
    }


def resolution_data(recording: Recording, terms: Terms) -> dict[str, Any]:
    """Return each derived clause's number and parents. A parent has its pivot or a rule's name."""
    parents = [
        (step.number, [(p.step.number, terms[p.pivot] if p.pivot else p.rule) for p in found])
        for step, found in clause_parents(recording).items()
    ]
    return {"parents": parents, "caption": REPLAY_CAPTION}


def _described(kind: str, name: str, rule: Any) -> tuple[str, str]:
    """Return a rule's title, and its docstring without examples and notes on parameters."""
    if kind == "phase":
        return name, _PHASE_HELP.get(name, "")
    docstring = inspect.getdoc(rule) if callable(rule) else None
    first, *rest = (docstring or "").split(">>>")[0].split("\n\n")
    help = "\n\n".join([first, *(part for part in rest if not part.startswith("`"))])
    return f"lemma {name}" if kind == "lemma" else name, help.replace("`", "").strip()


def graph_data(graph: Graph) -> dict[str, Any]:
    """Return a graph's nodes, and the edges into each, in the form that graph.js reads."""
    into: list[list[Edge[int]]] = [[] for _ in graph.nodes]
    for edge, target in graph.edges:
        into[target].append(edge)
    return {
        "roots": list(range(graph.roots)),
        "nodes": graph.nodes,
        "edges": into,
        "caption": graph.caption,
    }


def dependency_data(recording: Recording, terms: Terms) -> dict[str, Any]:
    """Return the dependency graph, with the number of each variable's definition as its remark."""
    found = Dependencies(recording, FEW)
    nodes = [
        (
            text.replace(x.name, terms.texts.get(x, x.name)),
            terms[equals(x, found.definitions[x])] if x in found.definitions else "",
            *rest,
        )
        for x in found.turn
        for text, _, *rest in [found.node(x)]
    ]
    edges = [[(found.turn[e.source] - 1, *e[1:]) for e in found.edges_into(x)] for x in found.turn]
    roots = [found.turn[x] - 1 for x in found.roots]
    return {"roots": roots, "nodes": nodes, "edges": edges, "caption": found.caption}
