"""The resolution graph: of the kernel's replay in a recording, or as a certificate claims it."""

from collections.abc import Mapping, Sequence
from itertools import count

from derived.trusted.errors import InputError
from derived.trusted.files import Source
from derived.trusted.syntax.terms import as_negation, complement
from kernel import App, Term, Var, neg, occurring
from minilcf.recording import Recording, Step
from minilcf.recording.clauses import clause_parents
from minilcf.views.drawing.boxes import Edge, Node
from minilcf.views.drawing.graph import Graph
from minilcf.views.inputs import read_inputs
from minilcf.views.tables.notation import Notation
from minilcf.views.tables.numbering import Numbering
from minilcf.views.tables.table import counted
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.formats.table import Certificate
from qbf.trusted.reading import FormulaLike
from sat_replay.proof.record import Deletion, Trace
from sat_replay.trusted.formula import Formula

_LITERALS = 12  # shown of one clause
REPLAY_CAPTION = (
    "Each clause is the resolvent of those above it, on the pivots beside the arrows. "
    "Input clauses are blue."
)


def resolution_graph(
    proof: Recording | Certificate | Source,
    formula: FormulaLike | None = None,
    *,
    most: int = 30,
) -> Graph:
    """Draw the clauses that lead to the empty one. A certificate needs `formula` for its inputs.

    >>> from minilcf.recording import record
    >>> with record() as proof:
    ...     theorem = RESOLVE(p, CLAUSE(ASSUME(disj(p, q))), CLAUSE(ASSUME(disj(neg(p), r))))
    >>> resolution_graph(proof)
    [0] q ∨ r ← [1], [2] (p)
    [1] ¬p ∨ r
    [2] p ∨ q
    """
    if isinstance(proof, Recording):
        return _replayed_graph(proof, most)
    proof, formula = read_inputs(proof, formula)
    return claimed_graph(Claims(proof, formula), most)


class Claims:
    """The steps of a resolution proof or a trace as the certificate states them, unchecked."""

    def __init__(
        self, proof: Certificate, formula: Formula | None, root: int | None = None
    ) -> None:
        numbering, clauses = Numbering(formula), formula.clauses if formula is not None else ()
        self.steps: Mapping[int, tuple[Sequence[int] | None, Sequence[int]]]
        self.inputs: Mapping[int, Sequence[int]] = dict(enumerate(clauses, 1))
        self.kind, self.write = "clause", numbering.clause
        self._numbers = {frozenset(c): k for k, c in reversed(list(enumerate(clauses, 1)))}
        self._labels: Mapping[int, str] = {}
        if isinstance(proof, ResolutionProof):
            self.steps, last = proof.steps, proof.root
            if proof.verdict:
                self.kind, self.write, self.inputs, self._numbers = "cube", numbering.cube, {}, {}
        elif not isinstance(proof, Trace):
            raise InputError(f"{proof} has no resolutions: record its replay, and draw that")
        elif (not proof.hinted and root is None) or not proof.steps:
            raise InputError("the trace names no premises: record its replay, and draw that")
        else:
            stated = {
                s.id: (s.literals, s.hints) for s in proof.steps if not isinstance(s, Deletion)
            }
            self.steps, self._labels = stated, proof.labels
            last, first = next(reversed(stated), 0), proof.inputs
            self.inputs = dict(enumerate(clauses, first)) if isinstance(first, int) else first
        self.root = last if root is None else root

    def step(self, id: int) -> tuple[Sequence[int] | None, Sequence[int]]:
        """Return a step's literals, or None if they are not stated, and the ids of its parents."""
        return self.steps.get(id) or (self.inputs.get(id), ())

    def label(self, id: int) -> str:
        """Return a step's label. An input clause is called by its number in the formula's file."""
        literals, parents = self.step(id)
        if not parents and (number := literals and self._numbers.get(frozenset(literals))):
            return f"clause #{number}, step {id}" if id in self.steps else f"clause #{number}"
        return self._labels.get(id, f"step {id}" if id in self.steps else f"clause #{id}")


def claimed_graph(claims: Claims, most: int) -> Graph:
    """Return the graph of a certificate's steps, up to the step `claims.root`."""

    def node(id: int) -> Node:
        literals, parents = claims.step(id)
        colour = _colour(is_root=id == claims.root, is_derived=bool(parents))
        if literals is None:
            return Node(claims.label(id), colour=colour)
        return Node("".join(claims.write(literals)), claims.label(id), colour)

    def edges_into(id: int) -> list[Edge[int]]:
        return [Edge(parent) for parent in dict.fromkeys(claims.step(id)[1])]

    steps = counted(len(claims.steps), "step")
    caption = f"The certificate's {steps}, unchecked. Initial {claims.kind}s are blue."
    return Graph([claims.root], node, edges_into, most, caption)


def _replayed_graph(recording: Recording, most: int) -> Graph:
    """Return the graph of the deepest derivation by resolution in a recording."""
    parents = clause_parents(recording)
    if not parents:
        raise InputError("the recording has no resolution")
    depth: dict[Step, int] = {}
    for step, found in parents.items():
        depth[step] = 1 + max(depth.get(parent.step, 0) for parent in found)
    root = max(reversed(depth), key=depth.__getitem__)
    pivots = {parent.pivot for found in parents.values() for parent in found}
    context = {
        h for h in root.theorem.hypotheses if type(_atom(h)) is not Var or _atom(h) in pivots
    }
    notation = Notation({}, atoms=10)
    letters: dict[Term, Var] = {}  # for the solver's variables that stand for whole formulas
    taken = {
        x.name for term in (*root.theorem.hypotheses, *pivots) if term for x in occurring(term)
    }
    free = (Var(f"c{n}") for n in count(1) if f"c{n}" not in taken)

    def short(literal: Term) -> Term:
        """Return the literal, with a letter in place of a compound formula."""
        if type(atom := _atom(literal)) is not App:
            return literal
        if atom not in letters:
            letters[atom] = next(free)
        return letters[atom] if atom is literal else neg(letters[atom])

    def node(step: Step) -> Node:
        literals = notation.in_order(map(complement, step.theorem.hypotheses - context))
        shown = notation.in_order(map(short, literals[:_LITERALS]))
        text = " ∨ ".join(map(notation.text, shown))
        if len(literals) > _LITERALS:
            text += " ∨ …"
        colour = _colour(is_root=step is root, is_derived=step in parents)
        return Node(text or "⊥", colour=colour)

    def edges_into(step: Step) -> list[Edge[Step]]:
        return [
            Edge(parent, notation.text(short(pivot)) if pivot else rule)
            for parent, pivot, rule in parents.get(step, ())
        ]

    graph = Graph([root], node, edges_into, most, REPLAY_CAPTION)
    texts = [*(node.text for node in graph.nodes), *(edge.label for edge, _ in graph.edges)]
    words = set(" ".join(texts).replace("¬", "").split())
    for atom, letter in letters.items():
        if letter.name in words:
            graph.caption += f"\n{letter} is {notation.text(atom)}"
    return graph


def _colour(is_root: bool, is_derived: bool) -> str:
    if is_root:
        return "green"
    return "plain" if is_derived else "blue"


def _atom(literal: Term) -> Term:
    return as_negation(literal) or literal
