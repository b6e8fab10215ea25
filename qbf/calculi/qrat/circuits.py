"""Turn checked QRAT steps into gates, and a propositional proof of the conclusion's clauses.

A variable has *versions*, which are literals of a circuit. The first is the premise's variable, and
the last is the conclusion's. Let O say that the outer parts of the clauses with ¬l are all true.

    QRAT on an existential l     the next version is   l' = l ∨ O
    QRAT on a universal l        this version is       l = l' ∧ ¬O
    reduction of l from C ∨ l    this version is       l = C ∧ l'

So an existential's versions are defined from earlier ones, and a universal's from later ones. After
a QRAT step the clauses with that variable are derived again for its next version. After a reduction
C is known, so the two versions are equivalent and no clause need change.

A variable that is in no live clause has no version, and starts afresh if it comes back. That is why
the blocks on either side of an unused one may count as a single block.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain

from derived.host.phases import Phase
from derived.host.progress import phase
from qbf.calculi.qrat.checking import Checked, Kind, Rule, uses
from qbf.calculi.qrat.derivation import Derivation, Implication
from qbf.calculi.qrat.levels import Levels, variables_of
from sat_replay.circuits.gate import And, Ite
from sat_replay.proof.record import Deletion, Lemma
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


def implication_by(
    stage: Checked, premise: Formula, conclusion: Formula, levels: Levels
) -> Implication:
    """Return the gates and steps for a stage that has no extended reduction.

    The premise has the stage's inputs. Its goals are the conclusion's clauses, or the empty one.
    """
    circuits = _Circuits(premise, levels)
    circuits.take(stage)
    return circuits.concluded(conclusion)


class _Circuits:
    """The live clauses and the present versions, as they change from step to step."""

    def __init__(self, premise: Formula, levels: Levels) -> None:
        self._levels = levels
        self._derivation = Derivation()
        self._premise = self._derivation.side(premise, {})
        self._true, _ = self._derivation.conjunction([])
        self._versions: dict[int, int] = {}  # the present one of each literal
        # A universal's `_open` version has no gate yet. The two lemmas in `_equal` say that it
        # equals the version in the clauses.
        self._open: dict[int, int] = {}
        self._equal: dict[int, list[int]] = defaultdict(list)
        self._stated: dict[int, Clause] = {}  # the live clauses, as the QRAT proof has them
        self._proved: dict[int, Lemma] = {}  # the same clauses, over the present versions
        self._occurrences: dict[int, set[int]] = defaultdict(set)

    def take(self, stage: Checked) -> None:
        """Derive the stage's lemmas, and forget each clause but the goals after its last use."""
        last_use: dict[int, int] = {}
        for lemma in stage.lemmas:
            last_use |= dict.fromkeys(uses(lemma), lemma.id)
        last_use |= dict.fromkeys(stage.goals, 0)
        spent = defaultdict(list)  # for each lemma, the clauses that it is the last to use
        for id, user in last_use.items():
            spent[user].append(id)
        inputs = {id: clause for id, clause in stage.inputs.items() if id in last_use}
        for v in variables_of(inputs.values()):
            self._start(v, self._premise.numbers[v])
        for id, clause in inputs.items():
            literals = self._premise.renumbered(clause)
            self._keep(id, clause, Lemma(self._derivation.input(literals), literals))
        with phase(Phase.BUILD_STRATEGY) as progress:
            for lemma in progress.over(stage.lemmas):
                self._derive(lemma, stage.rules.get(lemma.id), spent[lemma.id])
                for id in spent[lemma.id]:
                    self._forget(id)

    def concluded(self, conclusion: Formula) -> Implication:
        """Make the last versions the conclusion's variables, and give the hints for its clauses."""
        derivation, premise = self._derivation, self._premise
        # An open version can be the conclusion's universal itself, unless it is the premise's.
        own = {v: last for v, last in self._open.items() if last != premise.numbers.get(v)}
        side = derivation.side(conclusion, own)
        links = self._equal
        for v, number in side.numbers.items():
            if v in self._open and v not in own:
                links[v] = derivation.define(self._open[v], And((number,)))
            elif v in self._versions and v not in own:
                links[v] = derivation.define(number, And((self._versions[v],)))
        goals = {frozenset(self._stated[id]): [proved.id] for id, proved in self._proved.items()}
        reasons = [
            [*(id for a in clause for id in links[abs(a)]), *goals.get(frozenset(clause), ())]
            for clause in conclusion.clauses
        ]
        return Implication([premise], side, derivation, reasons)

    def _derive(self, lemma: Lemma, rule: Rule | None, spent: Collection[int]) -> None:
        """Prove a lemma over the present versions, by its rule or else by RUP."""
        for a in lemma.literals:
            if a not in self._versions:
                is_universal = self._levels.is_universal(a)
                self._start(abs(a), self._derivation.number() if is_universal else self._true)
        hints = self._hints(lemma.hints)
        if rule is None:
            proved = self._derivation.lemma(self._current(lemma.literals), hints)
            self._keep(lemma.id, lemma.literals, proved)
        elif rule.kind is Kind.REDUCTION:
            self._keep(lemma.id, lemma.literals[1:], self._reduce(lemma.literals, hints))
        else:
            self._redefine(lemma, rule, hints, spent)
        if rule is not None:
            self._retire_if_unused(abs(lemma.literals[0]))

    def _reduce(self, literals: Clause, hints: list[int]) -> Lemma:
        """Prove the clause without its first literal, which universal reduction removes.

        All the universal literals after the last existential are made false where the others are.
        If only the first were, its function could read a later universal.
        """
        levels, derivation = self._levels, self._derivation
        top = max((levels[abs(a)] for a in literals if not levels.is_universal(a)), default=-1)
        fired, firing = self._all_false(a for a in literals if levels[abs(a)] <= top)
        passed = {abs(a): self._falsify(a, fired) for a in literals if levels[abs(a)] > top}
        never = derivation.lemma([-fired], [*firing, *chain(*passed.values()), *hints])
        for v, reasons in passed.items():
            now, rest = self._versions[v], self._open[v]
            self._equal[v] = [derivation.lemma(c, reasons).id for c in ([-now, rest], [now, -rest])]
        return derivation.lemma(self._current(literals[1:]), [never.id, *firing])

    def _redefine(self, lemma: Lemma, rule: Rule, hints: list[int], spent: Collection[int]) -> None:
        """Give the pivot of a QRAT step its next version, and prove its live clauses for that."""
        pivot, levels, derivation = lemma.literals[0], self._levels, self._derivation
        universal, old = rule.kind is Kind.QRATU, self._versions[pivot]
        clause = lemma.literals[1:] if universal else lemma.literals
        changing = sorted(self._occurrences[abs(pivot)].difference(spent))
        parts, reasons, cases = {}, defaultdict[int, list[int]](list), []
        for id in changing:
            if -pivot in (other := self._stated[id]) and pivot not in other:
                outer = (a for a in other if a != -pivot and levels[abs(a)] <= rule.level)
                false, reasons[id] = self._all_false(outer)
                further = [*reasons[id], *self._hints((lemma.rat_hints or {}).get(id, ()))]
                cases.append(derivation.lemma([*self._current(clause), -false], further))
                parts[id] = -false
        all_true, joining = derivation.conjunction([*parts.values()])
        for id, implied in zip(parts, joining, strict=False):
            reasons[id].append(implied)
        if universal:
            change = self._falsify(pivot, all_true)
            self._start(abs(pivot), self._open[abs(pivot)])
        elif (last := derivation.gates.get(-old)) and last.operands[1:] == (-all_true,):
            change, changing = derivation.conjunction(last.operands)[1], []  # l is already `… ∨ O`
        else:
            neither, change = derivation.conjunction([-old, -all_true])
            self._versions[pivot], self._versions[-pivot] = -neither, neither
        all_hints = [*change, *joining[-1:], *(case.id for case in cases), *hints]
        proved, obsolete = derivation.lemma(self._current(clause), all_hints), cases
        for id in changing:
            obsolete.append(before := self._proved[id])
            self._proved[id] = derivation.lemma(
                self._current(self._stated[id]), [before.id, *change, *reasons[id]]
            )
        derivation.steps += (Deletion(step.literals) for step in obsolete)
        self._keep(lemma.id, clause, proved)

    # Versions

    def _start(self, variable: int, version: int) -> None:
        """Give the variable a version, which for a universal is also the open one."""
        self._versions[variable], self._versions[-variable] = version, -version
        if self._levels.is_universal(variable):
            self._open[variable], self._equal[variable] = version, []

    def _retire_if_unused(self, variable: int) -> None:
        if not self._occurrences[variable] and variable in self._versions:
            del self._versions[variable], self._versions[-variable]
            self._open.pop(variable, None)

    def _current(self, literals: Iterable[int]) -> list[int]:
        """Return the present version of each literal."""
        return [*map(self._versions.__getitem__, literals)]

    def _all_false(self, literals: Iterable[int]) -> tuple[int, list[int]]:
        """Return a literal which says that these are all false, and the hints that show it.

        It reads a universal's open version, since an older one depends on what its reductions read.
        """
        operands, hints = [], []
        for a in literals:
            if abs(a) in self._open:
                operands.append(-self._open[a] if a > 0 else self._open[-a])
                hints += self._equal[abs(a)]
            else:
                operands.append(-self._versions[a])
        gate, definition = self._derivation.conjunction(operands)
        return gate, [*definition, *hints]

    def _falsify(self, literal: int, condition: int) -> list[int]:
        """Make a universal literal false under the condition, and leave it open elsewhere.

        Return the hints that relate the present version to the new open one.
        """
        v, rest = abs(literal), self._derivation.number()
        gate = Ite(condition, -self._true if literal > 0 else self._true, rest)
        definition = self._derivation.define(self._open[v], gate)
        self._open[v] = rest
        return [*definition, *self._equal[v]]

    # The live clauses

    def _keep(self, id: int, stated: Clause, proved: Lemma) -> None:
        self._stated[id], self._proved[id] = stated, proved
        for literal in stated:
            self._occurrences[abs(literal)].add(id)

    def _forget(self, id: int) -> None:
        for literal in self._stated.pop(id):
            self._occurrences[abs(literal)].discard(id)
            self._retire_if_unused(abs(literal))
        self._derivation.steps.append(Deletion(self._proved.pop(id).literals))

    def _hints(self, ids: Iterable[int]) -> list[int]:
        return [self._proved[id].id for id in ids]
