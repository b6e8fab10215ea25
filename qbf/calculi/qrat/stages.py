"""Cut a checked proof into stages at its extended universal reductions, and check those.

Every other step changes the winner's functions by a few gates. This one does not, so the formula
before it and the formula after it are stated, and the one is proved from the other. That costs as
much as the formula is large, so one cut makes as many reductions as it can.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from derived.host.limits import check_time
from qbf.calculi.qrat.checking import Checked, Kind, Rule, uses
from qbf.calculi.qrat.levels import Levels
from qbf.calculi.qrat.paths import Paths, illegal_reduction
from qbf.certificates.qrat import Qrat
from sat_replay.proof.record import Lemma
from sat_replay.trusted.clauses import Clause


class Cut(NamedTuple):
    """Extended reductions of one universal, in either sign, that are made at once."""

    universal: int
    clauses: Sequence[tuple[Clause, Clause]]
    """Each clause that is needed later, as it is before the cut and after it."""


class Stages(NamedTuple):
    """A proof as stages with no extended reduction. The goals of one are the next one's inputs."""

    earlier: Sequence[tuple[Checked, Cut]]
    """Each stage but the last, with the cut that follows it."""
    last: Checked


def in_stages(checked: Checked, proof: Qrat, levels: Levels) -> Stages:
    """Return the stages, or raise `CertificateError` for the first illegal extended reduction."""
    inputs, lemmas, rules, goals = checked
    earlier: list[tuple[Checked, Cut]] = []
    extended = {id for id, rule in rules.items() if rule.kind is Kind.EXTENDED}
    while (k := next((k for k, a in enumerate(lemmas) if a.id in extended), None)) is not None:
        check_time()
        done, lemmas = lemmas[:k], lemmas[k:]
        known = {**inputs, **{lemma.id: checked.conclusion(lemma) for lemma in done}}
        live = _needed(known, lemmas, goals)
        reductions = _legal_reductions(live, lemmas, rules, proof, levels)
        universal = abs(lemmas[0].literals[0])
        lemmas = [lemma for lemma in lemmas if lemma.id not in reductions]
        kept = _needed(live, lemmas, goals)
        changes = {id: (clause, clause) for id, clause in kept.items()}
        changes |= {id: (clause, clause[1:]) for id, clause in reductions.items()}
        earlier.append((Checked(inputs, done, rules, live), Cut(universal, [*changes.values()])))
        inputs = {id: after for id, (_, after) in changes.items()}
    return Stages(earlier, Checked(inputs, lemmas, rules, goals))


def _needed(
    clauses: Mapping[int, Clause], lemmas: Iterable[Lemma], goals: Iterable[int]
) -> dict[int, Clause]:
    """Return those of the clauses that are goals, or that one of the lemmas uses."""
    used = set(goals).union(*map(uses, lemmas))
    return {id: clause for id, clause in clauses.items() if id in used}


def _legal_reductions(
    live: Mapping[int, Clause],
    lemmas: Sequence[Lemma],
    rules: Mapping[int, Rule],
    proof: Qrat,
    levels: Levels,
) -> dict[int, Clause]:
    """Return the first lemma's reduction and those that can be made with it, pivots first.

    None is moved across a QRAT step on another variable, whose check may rely on the universal.
    """
    first = lemmas[0]
    u = first.literals[0]
    paths = Paths.among(levels, u, live.values())
    forbidden = {pivot: paths.leading_to(-pivot) for pivot in (u, -u)}
    if not forbidden[u].isdisjoint(first.literals):
        raise illegal_reduction(proof, rules[first.id].step, forbidden[u])
    reductions = {}
    for lemma in lemmas:
        if (rule := rules.get(lemma.id)) is None or rule.kind is Kind.REDUCTION:
            continue
        if (pivot := lemma.literals[0]) not in forbidden:
            break
        is_ready = rule.kind is Kind.EXTENDED and lemma.hints[0] in live
        if is_ready and forbidden[pivot].isdisjoint(lemma.literals):
            reductions[lemma.id] = lemma.literals
    return reductions
