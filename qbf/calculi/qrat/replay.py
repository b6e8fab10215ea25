"""Turn a QRAT proof into a theorem, or into the winner's functions."""

from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.equality import ALPHA
from derived.trusted.errors import InputError
from kernel import ASSUME, CUT, DISCH, MP, Theorem
from qbf.calculi.qrat.circuits import implication_by
from qbf.calculi.qrat.derivation import IMPLICATION, Derivation, Names, Side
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
    plan = deciding_plan(formula, proof, all_steps)
    if plan.verdict:
        return _FOLLOW(plan, _TRUE, formula, Names(formula))
    return NOT_INTRO(formula.term, _FOLLOW(plan, formula, _FALSE, Names(formula)))


def replay_preprocessing(
    formula: Formula, proof: Qrat, simplified: Formula, verdict: bool, all_steps: bool = False
) -> Theorem:
    """Return `⊢ G ⇒ F` if the verdict is true and else `⊢ F ⇒ G`, for a proof that takes F to G."""
    plan, names = simplifying_plan(formula, proof, simplified, verdict, all_steps), Names(formula)
    renamed = names.renamed(simplified)
    if not verdict:
        return DISCH(formula.term, ALPHA(simplified.term, _FOLLOW(plan, formula, renamed, names)))
    links = []
    while found := misplaced(proof, renamed, plan.levels):
        link, renamed = MOVE_OUTWARDS(renamed, *found, names)
        links.append(link)
    return DISCH(simplified.term, CUT(reversed(links), _FOLLOW(plan, renamed, formula, names)))


def CARRY_BACK(implication: Theorem, formula: Formula, verdict: bool, theorem: Theorem) -> Theorem:
    """Derive `⊢ F` from `⊢ G ⇒ F` and `⊢ G`, or `⊢ ¬F` from `⊢ F ⇒ G` and `⊢ ¬G`."""
    if verdict:
        return MP(implication, theorem)
    return NOT_INTRO(formula.term, NOT_ELIM(theorem, MP(implication, ASSUME(formula.term))))


def _FOLLOW(plan: Plan, premise: Formula, conclusion: Formula, names: Names) -> Theorem:
    """Prove `premise ⊢ conclusion`, stage by stage. No variable's name is in both."""
    links, levels = [], plan.levels
    for stage, cut in plan.stages.earlier:
        before = names.renamed(levels.formula([clause for clause, _ in cut.clauses]))
        links.append(IMPLICATION(implication_by(stage, premise, before, levels), names))
        link, premise = EXTENDED_REDUCTION(before, cut, levels, names)
        links.append(link)
    last = IMPLICATION(implication_by(plan.stages.last, premise, conclusion, levels), names)
    return CUT(reversed(links), last) if links else last


def extracted(formula: Formula, proof: Qrat, all_steps: bool = False) -> Strategy:
    """Return the Skolem or Herbrand functions, after checking the proof outside the kernel."""
    verdict, levels, stages = deciding_plan(formula, proof, all_steps)
    if stages.earlier:
        cause = "extended universal reduction, so it can be checked, but gives no strategy"
        raise InputError(f"{proof.source} uses {cause}")
    ends = (_TRUE, formula) if verdict else (formula, _FALSE)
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
