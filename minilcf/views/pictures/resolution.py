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
from qbf.translation.own_terms import OwnTerms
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
    """The steps of a resolution proof or a trace as the certificate states them, unchecked.

    `root` is the step that fails, if one does. Then no clause is abbreviated. With `own`, the
    formula's clauses are called after the parts of the formula that they encode.
    """

    def __init__(
        self,
        proof: Certificate,
        formula: Formula | None,
        root: int | None = None,
        own: OwnTerms | None = None,
    ) -> None:
        self.fails, self._is_trace = root is not None, False
        self._describe = own.describe if own else lambda index: f"clause #{index + 1}"
        numbering = Numbering(formula, whole=self.fails)
        self._clauses = clauses = formula.clauses if formula is not None else ()
        self.steps: Mapping[int, tuple[Sequence[int] | None, Sequence[int]]]
        self.inputs: Mapping[int, Sequence[int]] = dict(enumerate(clauses, 1))
        self.kind, self.write = "clause", numbering.clause
        self._numbers = {frozenset(c): k for k, c in reversed(list(enumerate(clauses)))}
        self._labels: Mapping[int, str] = {}
        self._noun, self._first = "step", 1  # `_first` is the id of the formula's first clause
        if isinstance(proof, ResolutionProof):
            self.steps, last = proof.steps, proof.root
            if proof.verdict:
                self.kind, self.write, self.inputs, self._numbers = "cube", numbering.cube, {}, {}
                self._clauses = ()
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
            self._is_trace, self._noun = True, "step" if proof.hinted else "lemma"
            self._first = first if isinstance(first, int) else 1
        self.root = last if root is None else root

    def step(self, id: int) -> tuple[Sequence[int] | None, Sequence[int]]:
        """Return a step's literals, or None if they are not stated, and the ids of its parents."""
        return self.steps.get(id) or (self.inputs.get(id), ())

    def is_initial(self, id: int) -> bool:
        """Return whether a step is given, and not derived. A trace's lemma may name no parents."""
        if id not in self.steps:
            return id in self.inputs
        return not self._is_trace and not self.step(id)[1]

    def label(self, id: int) -> str:
        """Return a step's label. An input clause is called by its number in the formula's file."""
        if id not in self.steps and id not in self.inputs:
            return f"id {id}" if self.inputs else f"clause #{id}"  # no formula was given
        own = self._labels.get(id, f"{self._noun} {id}")
        if not self.is_initial(id):
            return own
        literals, index = frozenset(self.step(id)[0] or ()), id - self._first
        if not (0 <= index < len(self._clauses) and literals == set(self._clauses[index])):
            if literals not in self._numbers:
                return own
            index = self._numbers[literals]
        return f"{self._describe(index)}, {own}" if id in self.steps else self._describe(index)


def claimed_graph(claims: Claims, most: int, rejected: bool = False) -> Graph:
    """Return the graph of a certificate's steps up to `claims.root`, green unless `rejected`."""

    def node(id: int) -> Node:
        literals, label = claims.step(id)[0], claims.label(id)
        is_result = id == claims.root and not rejected
        colour = _colour(is_root=is_result, is_derived=not claims.is_initial(id))
        if id == claims.root and claims.fails:
            colour, label = "red", f"{label} fails"
        if literals is None:
            return Node(label, colour=colour)
        return Node("".join(claims.write(literals)), label, colour)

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
