"""From checked QRAT steps to a strategy, and a propositional proof that it wins.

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
    """`steps` is a proof with the hints of each lemma in no order, as FRAT allows."""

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
        # The opponent's variables are themselves. A universal's `_open` version has no gate yet,
        # and two lemmas say that it equals the one in the clauses.
        self._versions = {a: self._true * sign for v in levels for a, sign in ((v, 1), (-v, -1))}
        for v in formula.universals if verdict else formula.level:
            self._set_version(v, v)
        self._open = {} if verdict else {v: next(self._numbers) for v in formula.universals}
        self._witnesses = dict(self._open)
        self._equal: dict[int, list[int]] = defaultdict(list)
        self._stated: dict[int, Clause] = {}  # the live clauses, as the QRAT proof has them
        self._proved: dict[int, Lemma] = {}
        self._occurrences: dict[int, set[int]] = defaultdict(set)

    def strategy(self, checked: Checked) -> Strategy:
        last_use: dict[int, int] = {}
        for lemma in checked.lemmas:
            further = chain.from_iterable((lemma.rat_hints or {}).values())
            last_use |= dict.fromkeys((*lemma.hints, *further), lemma.id)
        last_use |= dict.fromkeys(checked.goals, 0)
        spent = defaultdict(list)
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
        hints = self._hints(lemma.hints)
        if rule is None:
            self._keep(lemma.id, lemma.literals, self._lemma(self._now(lemma.literals), hints))
        elif rule.kind == "reduction":
            self._keep(lemma.id, lemma.literals[1:], self._reduce(lemma.literals, hints))
        else:
            self._redefine(lemma, rule, hints, spent)

    def _reduce(self, literals: Clause, hints: list[int]) -> Lemma:
        """All universals after the last existential go, or the condition would read some."""
        levels = self._levels
        top = max((levels[abs(a)] for a in literals if not levels.is_universal(a)), default=-1)
        kept = self._now([a for a in literals if levels[abs(a)] <= top])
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
        return self._lemma(self._now(literals[1:]), [never.id, *firing])

    def _redefine(self, lemma: Lemma, rule: Rule, hints: list[int], spent: Collection[int]) -> None:
        pivot, levels, universal = lemma.literals[0], self._levels, rule.kind == "qratu"
        clause, old = lemma.literals[universal:], self._versions[pivot]
        changing = sorted(self._occurrences[abs(pivot)].difference(spent))
        parts, reasons, cases = [], defaultdict[int, list[int]](list), []
        for id in changing:
            if -pivot in self._stated[id] and pivot not in self._stated[id]:
                outer = (
                    a for a in self._stated[id] if a != -pivot and levels[abs(a)] <= rule.level
                )
                false, reasons[id] = self._and([-a for a in self._now(outer)])
                further = self._hints((lemma.rat_hints or {}).get(id, ()))
                cases.append(self._lemma([*self._now(clause), -false], [*reasons[id], *further]))
                parts.append((id, -false))
        all_true, joining = self._and([part for _, part in parts])
        for k, (id, _) in enumerate(parts):
            reasons[id] = [*reasons[id], joining[k]]
        if universal:
            new, sign = next(self._numbers), 1 if pivot > 0 else -1
            gate = Ite(all_true, -sign * self._true, new)
            change = self._define(self._open[abs(pivot)], gate) + self._equal.pop(abs(pivot), [])
            self._open[abs(pivot)] = new
            self._set_version(abs(pivot), new)
        elif (last := self._gates.get(-old)) and last.operands[1:] == (-all_true,):
            change, changing = self._and([*last.operands])[1], []  # l is already `… ∨ O`
        else:
            neither, change = self._and([-old, -all_true])
            self._set_version(pivot, -neither)
        bag = [*change, joining[-1], *(case.id for case in cases), *hints]
        proved, obsolete = self._lemma(self._now(clause), bag), cases
        for id in changing:
            obsolete.append(before := self._proved[id])
            self._proved[id] = self._lemma(
                self._now(self._stated[id]), [before.id, *change, *reasons[id]]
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

    def _now(self, literals: Iterable[int]) -> list[int]:
        return [*map(self._versions.__getitem__, literals)]

    # Gates and steps

    def _and(self, operands: list[int]) -> tuple[int, list[int]]:
        """The one gate with these operands, and the ids of its clauses."""
        if (key := tuple(operands)) not in self._ands:
            self._ands[key] = (gate := next(self._numbers)), self._define(gate, And(key))
        return self._ands[key]

    def _define(self, number: int, gate: Gate) -> list[int]:
        self._gates[number] = gate
        return [*map(self._input, gate_clauses(number, gate))]

    def _input(self, clause: Clause) -> int:
        self.steps.append(InputClause(id := next(self._ids), clause))
        return id

    def _lemma(self, literals: Iterable[int], hints: Iterable[int]) -> Lemma:
        self.steps.append(lemma := Lemma(next(self._ids), tuple(literals), tuple(hints)))
        return lemma
