"""Turn a QRAT proof into a theorem, or into the winner's functions."""

from collections.abc import Sequence

from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.equality import ALPHA
from derived.trusted.errors import InputError
from kernel import ASSUME, CUT, DISCH, MP, Theorem
from qbf.calculi.qrat.circuits import implication_by
from qbf.calculi.qrat.derivation import IMPLICATION, Derivation, Implication, Names, Side
from qbf.calculi.qrat.plan import Plan, deciding_plan, simplifying_plan
from qbf.calculi.qrat.reopening import EXTENDED_REDUCTION, MOVE_OUTWARDS
from qbf.calculi.qrat.simplified import misplaced
from qbf.certificates.qrat import Qrat
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.trusted.formula import Formula

_TRUE, _FALSE = Formula([], []), Formula([], [[]])


def replay_qrat(formula: Formula, proof: Qrat, all_steps: bool = False) -> Theorem:
    """Return `⊢ ψ` from a satisfaction proof, or `⊢ ¬ψ` from a refutation."""
    plan, names = deciding_plan(formula, proof, all_steps), Names(formula)
    verdict = plan.verdict
    links, last = _all_but_last(plan, *_ends(formula, verdict), names)
    del plan  # the replay needs the memory
    theorem = _JOIN(links, last, names)
    return theorem if verdict else NOT_INTRO(formula.term, theorem)


def _ends(formula: Formula, verdict: bool) -> tuple[Formula, Formula]:
    """Return the premise and the conclusion of the implication that decides the formula."""
    return (_TRUE, formula) if verdict else (formula, _FALSE)


def replay_preprocessing(
    formula: Formula, proof: Qrat, simplified: Formula, verdict: bool, all_steps: bool = False
) -> Theorem:
    """Return `⊢ G ⇒ F` if the verdict is true and else `⊢ F ⇒ G`, for a proof that takes F to G."""
    plan, names = simplifying_plan(formula, proof, simplified, verdict, all_steps), Names(formula)
    renamed = names.renamed(simplified)
    if not verdict:
        theorem = _JOIN(*_all_but_last(plan, formula, renamed, names), names)
        return DISCH(formula.term, ALPHA(simplified.term, theorem))
    moves = []
    while found := misplaced(proof, renamed, plan.levels):
        move, renamed = MOVE_OUTWARDS(renamed, *found, names)
        moves.append(move)
    links, last = _all_but_last(plan, renamed, formula, names)
    return DISCH(simplified.term, _JOIN([*moves, *links], last, names))


def CARRY_BACK(implication: Theorem, formula: Formula, verdict: bool, theorem: Theorem) -> Theorem:
    """Derive `⊢ F` from `⊢ G ⇒ F` and `⊢ G`, or `⊢ ¬F` from `⊢ F ⇒ G` and `⊢ ¬G`."""
    if verdict:
        return MP(implication, theorem)
    return NOT_INTRO(formula.term, NOT_ELIM(theorem, MP(implication, ASSUME(formula.term))))


def _all_but_last(
    plan: Plan, premise: Formula, conclusion: Formula, names: Names
) -> tuple[list[Theorem], Implication]:
    """Prove the links from the premise up to the last stage, and return that stage's gates.

    Each link is `F ⊢ G`, where G is the next one's F. No variable's name is in both of the ends.
    """
    links, levels = [], plan.levels
    for stage, cut in plan.stages.earlier:
        before = names.renamed(levels.formula([clause for clause, _ in cut.clauses]))
        links.append(IMPLICATION(implication_by(stage, premise, before, levels), names))
        link, premise = EXTENDED_REDUCTION(before, cut, levels, names)
        links.append(link)
    return links, implication_by(plan.stages.last, premise, conclusion, levels)


def _JOIN(links: Sequence[Theorem], last: Implication, names: Names) -> Theorem:
    """Prove the last implication's conclusion from the first link's hypothesis."""
    theorem = IMPLICATION(last, names)
    return CUT(reversed(links), theorem) if links else theorem


def extracted(formula: Formula, proof: Qrat, all_steps: bool = False) -> Strategy:
    """Return the Skolem or Herbrand functions, after checking the proof outside the kernel."""
    verdict, levels, stages = deciding_plan(formula, proof, all_steps)
    if stages.earlier:
        cause = "extended universal reduction, so it can be checked, but gives no strategy"
        raise InputError(f"{proof.source} uses {cause}")
    ends = _ends(formula, verdict)
    (premise,), conclusion, derivation, _ = implication_by(stages.last, *ends, levels)
    return _strategy(conclusion if verdict else premise, derivation, verdict).normalised(formula)


def _strategy(side: Side, derivation: Derivation, verdict: bool) -> Strategy:
    """Return the gates in the formula's numbering. A version with no gate becomes true."""
    formula, numbers = side
    theirs = {numbers[v]: v for v in numbers if (v in formula.universals) == verdict}
    offset = max(formula.level, default=0)
    every = range(1, derivation.largest + 1)
    outside = Side(formula, {n: theirs.get(n, n + offset) for n in every})
    gates: dict[int, Gate] = {}
    for n in every:
        if n not in theirs:
            gate = derivation.gates.get(n, And(()))
            operands = outside.renumbered(gate.operands)
            gates[n + offset] = Ite(*operands) if isinstance(gate, Ite) else And(operands)
    witnesses = {v: n + offset for v, n in numbers.items() if n not in theirs}
    return Strategy(verdict, gates, witnesses)
