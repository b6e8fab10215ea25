"""Turn checked QRAT steps into a strategy, and a propositional proof that it wins.

A variable has *versions*, which are literals of a circuit. Let O say that the outer parts of the
clauses with ¬l are all true.

    QRAT on an existential l     the next version is   l' = l ∨ O
    QRAT on a universal l        this version is       l = l' ∧ ¬O
    reduction of l from C ∨ l    this version is       l = C ∧ l'

So an existential's versions are defined from earlier ones, and a universal's from later ones. After
a QRAT step the clauses with that variable are derived again for its next version. After a reduction
C is known, so the two versions are equivalent and no clause need change.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from itertools import chain, count

from derived.host.phases import Phase
from derived.host.progress import phase
from qbf.calculi.qrat.checking import Checked, Levels, Rule
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.clausify.gates import gate_clauses
from sat_replay.proof.packed import InputClause
from sat_replay.proof.record import Deletion, Lemma
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


class Circuits:
    """Builds the strategy's gates, and the proof as `steps`, whose hints are in no order."""

    def __init__(self, formula: Formula, levels: Levels, verdict: bool) -> None:
        self.steps: deque[Lemma | Deletion | InputClause] = deque()
        self._formula = formula
        self._levels = levels
        self._verdict = verdict
        self._numbers = count(max(levels, default=0) + 1)
        self._ids = count(1)
        self._gates: dict[int, Gate] = {}
        self._ands: dict[Clause, tuple[int, list[int]]] = {}
        self._true = self._and([])[0]
        self._versions: dict[int, int] = {}  # the present one of each literal
        for v in levels:
            self._set_version(v, self._true)
        for v in formula.universals if verdict else formula.level:
            self._set_version(v, v)
        # A universal's `_open` version has no gate yet. The two lemmas in `_equal` say that it
        # equals the version in the clauses.
        self._open = {} if verdict else {v: next(self._numbers) for v in formula.universals}
        self._witnesses = dict(self._open)
        self._equal: dict[int, list[int]] = defaultdict(list)
        self._stated: dict[int, Clause] = {}  # the live clauses, as the QRAT proof has them
        self._proved: dict[int, Lemma] = {}  # the same clauses, over the present versions
        self._occurrences: dict[int, set[int]] = defaultdict(set)

    def strategy(self, checked: Checked) -> Strategy:
        """Go through the checked lemmas, fill `steps`, and return the strategy."""
        last_use: dict[int, int] = {}
        for lemma in checked.lemmas:
            further = chain.from_iterable((lemma.rat_hints or {}).values())
            last_use |= dict.fromkeys((*lemma.hints, *further), lemma.id)
        last_use |= dict.fromkeys(checked.goals, 0)
        spent = defaultdict(list)  # for each lemma, the clauses that it is the last to use
        for id, user in last_use.items():
            spent[user].append(id)
        for id in filter(last_use.__contains__, checked.inputs):
            self._keep(
                id, checked.inputs[id], Lemma(self._input(checked.inputs[id]), checked.inputs[id])
            )
        with phase(Phase.BUILD_STRATEGY) as progress:
            for lemma in progress.over(checked.lemmas):
                if lemma.id in last_use:
                    self._derive(lemma, checked.rules.get(lemma.id), spent[lemma.id])
                for id in spent[lemma.id]:
                    self._forget(id)
        self._gates |= dict.fromkeys(self._open.values(), And(()))
        if self._verdict:
            self._witnesses = {
                v: self._versions[v]
                for v in self._formula.level
                if v not in self._formula.universals
            }
        return Strategy(self._verdict, self._gates, self._witnesses)

    def _derive(self, lemma: Lemma, rule: Rule | None, spent: Collection[int]) -> None:
        """Prove a lemma over the present versions, by its rule or else by RUP."""
        hints = self._hints(lemma.hints)
        if rule is None:
            self._keep(lemma.id, lemma.literals, self._lemma(self._current(lemma.literals), hints))
        elif rule.kind == "reduction":
            self._keep(lemma.id, lemma.literals[1:], self._reduce(lemma.literals, hints))
        else:
            self._redefine(lemma, rule, hints, spent)

    def _reduce(self, literals: Clause, hints: list[int]) -> Lemma:
        """Prove the clause without its first literal, which universal reduction removes.

        All the universal literals after the last existential are made false where the others are.
        If only the first were, its function could read a later universal.
        """
        levels = self._levels
        top = max((levels[abs(a)] for a in literals if not levels.is_universal(a)), default=-1)
        kept = self._current([a for a in literals if levels[abs(a)] <= top])
        fired, firing = self._and([-a for a in kept])
        passed = {}
        for a in literals:
            if levels[abs(a)] > top:
                rest = next(self._numbers)
                gate = Ite(fired, -self._true if a > 0 else self._true, rest)
                passed[abs(a)] = self._define(self._open[abs(a)], gate) + self._equal[abs(a)]
                self._open[abs(a)] = rest
        never = self._lemma([-fired], [*firing, *chain.from_iterable(passed.values()), *hints])
        for v, reasons in passed.items():
            now, rest = self._versions[v], self._open[v]
            self._equal[v] = [self._lemma(c, reasons).id for c in ([-now, rest], [now, -rest])]
        return self._lemma(self._current(literals[1:]), [never.id, *firing])

    def _redefine(self, lemma: Lemma, rule: Rule, hints: list[int], spent: Collection[int]) -> None:
        """Give the pivot of a QRAT step its next version, and prove its live clauses for that."""
        pivot, levels, universal = lemma.literals[0], self._levels, rule.kind == "qratu"
        clause, old = lemma.literals[1:] if universal else lemma.literals, self._versions[pivot]
        changing = sorted(self._occurrences[abs(pivot)].difference(spent))
        parts, reasons, cases = [], defaultdict[int, list[int]](list), []
        for id in changing:
            if -pivot in self._stated[id] and pivot not in self._stated[id]:
                outer = (
                    a for a in self._stated[id] if a != -pivot and levels[abs(a)] <= rule.level
                )
                false, reasons[id] = self._and([-a for a in self._current(outer)])
                further = self._hints((lemma.rat_hints or {}).get(id, ()))
                cases.append(
                    self._lemma([*self._current(clause), -false], [*reasons[id], *further])
                )
                parts.append((id, -false))
        all_true, joining = self._and([part for _, part in parts])
        for k, (id, _) in enumerate(parts):
            reasons[id] = [*reasons[id], joining[k]]
        if universal:
            new = next(self._numbers)
            gate = Ite(all_true, -self._true if pivot > 0 else self._true, new)
            change = self._define(self._open[abs(pivot)], gate) + self._equal.pop(abs(pivot), [])
            self._open[abs(pivot)] = new
            self._set_version(abs(pivot), new)
        elif (last := self._gates.get(-old)) and last.operands[1:] == (-all_true,):
            change, changing = self._and([*last.operands])[1], []  # l is already `… ∨ O`
        else:
            neither, change = self._and([-old, -all_true])
            self._set_version(pivot, -neither)
        all_hints = [*change, joining[-1], *(case.id for case in cases), *hints]
        proved, obsolete = self._lemma(self._current(clause), all_hints), cases
        for id in changing:
            obsolete.append(before := self._proved[id])
            self._proved[id] = self._lemma(
                self._current(self._stated[id]), [before.id, *change, *reasons[id]]
            )
        self.steps += (Deletion(step.literals) for step in obsolete)
        self._keep(lemma.id, clause, proved)

    # The live clauses

    def _keep(self, id: int, stated: Clause, proved: Lemma) -> None:
        self._stated[id], self._proved[id] = stated, proved
        for literal in stated:
            self._occurrences[abs(literal)].add(id)

    def _forget(self, id: int) -> None:
        for literal in self._stated.pop(id, ()):
            self._occurrences[abs(literal)].discard(id)
        if id in self._proved:
            self.steps.append(Deletion(self._proved.pop(id).literals))

    def _hints(self, ids: Iterable[int]) -> list[int]:
        return [self._proved[id].id for id in ids]

    def _set_version(self, literal: int, version: int) -> None:
        self._versions[literal], self._versions[-literal] = version, -version

    def _current(self, literals: Iterable[int]) -> list[int]:
        """Return the present version of each literal."""
        return [*map(self._versions.__getitem__, literals)]

    # Gates and steps

    def _and(self, operands: list[int]) -> tuple[int, list[int]]:
        """Return the gate with these operands, made only once, and the ids of its clauses."""
        if (key := tuple(operands)) not in self._ands:
            self._ands[key] = (gate := next(self._numbers)), self._define(gate, And(key))
        return self._ands[key]

    def _define(self, number: int, gate: Gate) -> list[int]:
        """Add a gate, and return the ids of its clauses."""
        self._gates[number] = gate
        return [*map(self._input, gate_clauses(number, gate))]

    def _input(self, clause: Clause) -> int:
        self.steps.append(InputClause(id := next(self._ids), clause))
        return id

    def _lemma(self, literals: Iterable[int], hints: Iterable[int]) -> Lemma:
        self.steps.append(lemma := Lemma(next(self._ids), tuple(literals), tuple(hints)))
        return lemma
