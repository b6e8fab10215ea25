"""Choose the few lemmas that carry most of a refutation, and find what each follows from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from derived.host.limits import check_time
from derived.trusted.graphs import postorder
from qbf.calculi.qresolution.derivation import Derivation, Input, Reduction, Resolvent, premises
from sat_replay.proof.record import Chain, Clauses
from sat_replay.proof.resolution import resolve_chain
from sat_replay.proof.trimming import Refutation
from sat_replay.proof.witness import clause_and_witness

_ALL = 10  # a proof of no more steps is shown whole
_FEW = 6


class Step(NamedTuple):
    """A derived clause, with the ids of the clauses that it comes from."""

    literals: Sequence[int] | None
    """The clause. None if it has a merged literal, or is otherwise no plain clause."""
    parents: Sequence[int]
    implied: bool = True
    """Whether the clause follows from its parents. A RAT, PR or SR lemma need not."""


class Proof(NamedTuple):
    inputs: Mapping[int, int]
    """The index in the formula of each input clause, by id."""
    steps: Mapping[int, Step]
    """The derived clauses in order, up to the empty one."""


class Lemma(NamedTuple):
    """A chosen clause, with a summary of the steps that derive it from the earlier chosen ones."""

    literals: Sequence[int]
    lemmas: list[int]
    """The places of the earlier lemmas that it rests on."""
    clauses: list[int]
    steps: int
    implied: bool


def from_refutation(refutation: Refutation, clauses: Clauses) -> Proof:
    """Return the clauses and steps of a SAT solver's refutation."""
    known = {id: tuple(clauses[index]) for id, index in refutation.inputs.items()}
    steps = {}
    for step, _ in refutation.with_spent():
        check_time()
        if isinstance(step, Chain):
            known[step.id] = resolve_chain(step, known)[1]
            steps[step.id] = Step(known[step.id], step.hints)
        else:
            cases = step.rat_hints or {}
            parents = [*step.hints, *(id for hints in cases.values() for id in hints)]
            implied = bool(step.hints) and not cases
            steps[step.id] = Step(clause_and_witness(step.literals)[0], parents, implied)
    return Proof(refutation.inputs, steps)


def from_derivation(derivation: Derivation, clauses: Clauses) -> Proof:
    """Return the clauses and steps of a Q-resolution derivation, whose lines hold complements."""
    inputs, steps = {}, {}
    known: list[set[int] | None] = []
    for id, line in enumerate(derivation.lines):
        literals = None
        if isinstance(line, Input):
            inputs[id], literals = line.clause, set(clauses[line.clause])
        elif isinstance(line, Reduction):
            literals = {-literal for literal in line.condition}
        elif isinstance(line, Resolvent):
            literals = _resolvent(line, known)
        if literals and not derivation.merges.keys().isdisjoint(map(abs, literals)):
            literals = None
        known.append(literals)
        if id not in inputs:
            steps[id] = Step(
                None if literals is None else sorted(literals, key=abs), premises(line)
            )
    return Proof(inputs, steps)


def _resolvent(line: Resolvent, known: list[set[int] | None]) -> set[int] | None:
    resolvent = known[line.first]
    for pivot, other in line.others:
        if resolvent is None or (clause := known[other]) is None:
            return None
        resolvent = resolvent - {-pivot} | clause - {pivot}
    return resolvent


def key_lemmas(proof: Proof) -> list[Lemma]:
    """Return the lemmas that carry the proof, in order. The last is the empty clause."""
    places = {id: place for place, id in enumerate(_chosen(proof.steps))}

    def summary(root: int) -> Lemma:
        def parents(id: int) -> Sequence[int]:
            stop = id not in proof.steps or (id in places and id != root)
            return () if stop else proof.steps[id].parents

        *cone, _ = postorder(root, parents)
        own = [root, *(id for id in cone if id in proof.steps and id not in places)]
        return Lemma(
            proof.steps[root].literals or (),
            sorted(places[id] for id in cone if id in places),
            sorted({proof.inputs[id] for id in cone if id in proof.inputs}),
            len(own),
            all(proof.steps[id].implied for id in own),
        )

    return list(map(summary, places))


def _chosen(steps: Mapping[int, Step]) -> list[int]:
    """Return the ids of the short clauses with the most weight, and last that of the empty clause.

    The empty clause has weight 1, and each step divides its weight among its derived parents.
    """
    if not steps:
        return []
    *earlier, root = steps
    weight: dict[int, float] = defaultdict(float, {root: 1})
    for id in reversed([*steps]):
        derived = [parent for parent in steps[id].parents if parent in steps]
        for parent in derived:
            weight[parent] += weight[id] / len(derived)
    ranked = {id: weight[id] / len(clause) for id in earlier if (clause := steps[id].literals)}
    best = set(sorted(ranked, key=lambda id: -ranked[id])[: _ALL if len(steps) <= _ALL else _FEW])
    return [*(id for id in earlier if id in best), root]
