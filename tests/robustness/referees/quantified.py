"""Checkers of QBF certificates that share no code with minilcf. Each takes a formula and rows.

As in `clausal`, a wrong step is left out, and matters only if the proof fails without it.
"""

import math
from functools import cache
from itertools import product

from tests.oracle import is_true, quantifiers
from tests.robustness.referees import clausal
from tests.robustness.referees.clausal import is_rup, lists, negated


def _q_resolution(formula, true, steps, known):
    """Go through steps (id, literals or None, parents). `known` has the lines given beforehand."""
    level = formula.level
    reducible = {v for v in level if (v in formula.universals) != true}

    def reduced(line):
        top = max((level[abs(a)] for a in line if abs(a) not in reducible), default=-1)
        return {a for a in line if level[abs(a)] <= top}

    def resolved(line, other):
        clashes = {abs(a) for a in line if -a in other}
        if len(pivots := clashes - reducible) != 1:  # reduction may have removed the pivot
            return None if pivots else min(line, other, key=len)
        (pivot,) = pivots
        if all(level[v] > level[pivot] for v in clashes - pivots):
            return reduced((line | other) - {pivot, -pivot})
        return None

    def is_leaf(line):
        if not true:
            return any(reduced(c) <= line for c in formula.clauses if not negated(c) & set(c))
        free = [v for v in level if v not in map(abs, line)]
        cubes = (line | set(more) - {0} for more in product(*((v, -v, 0) for v in free)))
        return not negated(line) & line and any(
            reduced(cube) <= line
            and all(cube & set(c) or negated(c) & set(c) for c in formula.clauses)
            for cube in cubes
        )

    known = {id: reduced(line) for id, line in known.items()}
    for id, stated, parents in steps:
        if not parents:
            line = set(stated or ())
            line = reduced(line) if level.keys() >= {*map(abs, line)} and is_leaf(line) else None
        else:
            line, *others = map(known.get, parents)
            for other in others:
                line = None if None in (line, other) else resolved(line, other)
        if line is not None and (stated is None or line <= set(stated)):
            known[id] = line
    return set() in known.values()


def qrp(formula, rows):
    steps = [(row[0], *lists(row[1:])) for row in rows if isinstance(row[0], int)]
    true, ids = rows[-1][-1] == "SAT", {id for id, *_ in steps}
    omitted = {} if true else {n: c for n, c in enumerate(formula.clauses, 1) if n not in ids}
    return _q_resolution(formula, true, steps, omitted)


def qute(formula, rows):
    steps = [(row[0], *lists(row[2:])) for row in rows if isinstance(row[0], int)]
    return any(_q_resolution(formula, true, steps, {}) for true in (False, True))


def qbc_refutation(formula, rows):
    steps = [
        (row[0], None, *lists(row[2:])) if row[1] == "*" else (row[0], *lists(row[1:]))
        for row in rows
        if isinstance(row[0], int)
    ]
    return _q_resolution(formula, False, steps, dict(enumerate(formula.clauses, 1)))


def _wins(formula, true, move):
    """Whether `move(variable, value_of)` wins every play, and reads no later move of the other."""
    order = quantifiers(formula)
    theirs, seen = [v for v, universal in order if universal == true], {}
    for bits in product((False, True), repeat=len(theirs)):
        given = dict(zip(theirs, bits, strict=True))

        @cache
        def value(v, given=given):
            return given[v] if v in given else move(v, value)

        for v in formula.level.keys() - theirs:
            before = tuple(given[u] for u in theirs if formula.level[u] < formula.level[v])
            if seen.setdefault((v, before), value(v)) != value(v):
                return False
        if all(any(value(abs(a)) == (a > 0) for a in c) for c in formula.clauses) != true:
            return False
    return True


def qbc_model(formula, rows):
    gates = {row[1]: row[2:] for row in rows if row[0] == "E"}
    witnesses = dict(zip(rows[-1][2::2], rows[-1][3::2], strict=True))

    def move(v, value):
        def holds(a):
            return value(abs(a)) == (a > 0)

        if v in formula.level:
            return v not in witnesses or holds(witnesses[v])
        kind, *operands = gates[v]
        if kind == "A":
            return all(map(holds, operands[:-1]))
        return holds(operands[1] if holds(operands[0]) else operands[2])

    return _wins(formula, True, move)


def aiger(formula, rows):
    """The file has a symbol for each input and output."""
    _, _, input_count, _, output_count, _ = rows[0]
    ports = [row[0] for row in rows[1 : 1 + input_count + output_count]]
    gates = {row[0]: row[1:] for row in rows[1:] if len(row) == 3 and isinstance(row[0], int)}
    symbols = {row[0]: row[1] for row in rows if isinstance(row[0], str) and len(row) == 2}
    inputs = {ports[k]: symbols[f"i{k}"] for k in range(input_count)}
    outputs = {symbols[f"o{k}"]: ports[input_count + k] for k in range(output_count)}

    def move(v, value):
        def holds(literal):
            if literal % 2:
                return not holds(literal - 1)
            if literal in inputs:
                return value(inputs[literal])
            return literal != 0 and all(map(holds, gates[literal]))

        return holds(outputs.get(v, 1))

    return _wins(formula, is_true(formula), move)


def values(formula, rows):
    """Some value for each variable of the outermost block that is left out must win."""
    given, outermost = set(rows[0][1:]), formula.blocks[0].variables
    plays = product(*([a for a in (v, -v) if -a not in given] for v in outermost))
    return any(is_true(formula, play) == (rows[1][1] == "SAT") for play in plays)


def _spared(formula, clause, pivot, others):
    """Those of the other clauses that do not keep the clause from being QRAT on the pivot."""

    def level(a):
        return formula.level.get(abs(a), len(formula.blocks))

    def is_spared(other):
        outer = [a for a in other if a != -pivot and level(a) <= level(pivot)]
        return -pivot not in other or is_rup([*clause, *outer], others)

    return list(filter(is_spared, others))


def _existentials(formula, clause):
    return [a for a in clause if abs(a) not in formula.universals]


def _qrat_steps(rows):
    for row in rows:
        kind = row[0] if isinstance(row[0], str) else "a"
        yield kind, list(dict.fromkeys(lists(row[1:] if kind != "a" else row)[0]))


def _without(live, clause):
    same = [k for k, other in enumerate(live) if set(other) == set(clause)][:1]
    return [other for k, other in enumerate(live) if k not in same]


def qrat_refutation(formula, rows):
    """Deletions are free, so one QRAT step may first delete the clauses that stand in its way."""
    steps = [step for step in _qrat_steps(rows) if step[0] != "d"]

    def successors(known, kind, clause):
        if kind == "a":
            for pivot in _existentials(formula, clause):
                yield [*_spared(formula, clause, pivot, known), clause]
        elif clause and abs(clause[0]) in formula.universals and is_rup(clause, known):
            yield [*_spared(formula, clause[1:], clause[0], known), clause[1:]]

    def is_reduction(clause):
        if abs(clause[0]) not in formula.universals or -clause[0] in clause:
            return False
        levels = (formula.level.get(abs(a), math.inf) for a in _existentials(formula, clause))
        return all(level < formula.level[abs(clause[0])] for level in levels)

    def refutes(known, k, may_delete):
        if any(is_rup([a], known) for u in formula.universals for a in (u, -u)):
            return True
        if k == len(steps):
            return is_rup([], known)
        kind, clause = steps[k]
        new = clause[1:] if kind == "u" else clause
        if is_rup(new, known) or (new != clause and is_rup(clause, known) and is_reduction(clause)):
            return refutes([*known, new], k + 1, may_delete)
        choices = list(successors(known, kind, clause))
        if [*known, new] in choices:
            return refutes([*known, new], k + 1, may_delete)
        return refutes(known, k + 1, may_delete) or (
            may_delete and any(refutes(after, k + 1, False) for after in choices)
        )

    return refutes(list(formula.clauses), 0, True)


def qrat_satisfaction(formula, rows, ignored=frozenset()):
    """An added clause that cannot be deleted is left out, and the rest is tried again."""
    live, added = list(formula.clauses), set()
    for kind, clause in _qrat_steps(rows):
        new = clause[1:] if kind == "u" else clause
        if kind != "d" and frozenset(new) not in ignored:
            live.append(new)
            added.add(frozenset(new))
        if kind != "a":
            rest, pivots = _without(live, clause), _existentials(formula, clause)
            if is_rup(clause, rest) or any(
                _spared(formula, clause, a, rest) == rest for a in pivots
            ):
                live = rest
    stuck = added.intersection(map(frozenset, live))
    return not live or (bool(stuck) and qrat_satisfaction(formula, rows, ignored | stuck))


def _expansion_axioms(formula, rows, axioms):
    """The axioms, with None for each that is no instance of a clause."""
    copies = {}
    for new, old, annotation in (lists(row[1:]) for row in rows if row[0] == "x"):
        copies |= {n: (v, set(annotation)) for n, v in zip(new, old, strict=True)}

    def instance(clause, values):
        before = {
            a: {u for u in values if formula.level[abs(u)] < formula.level[abs(a)]} for a in clause
        }
        return [(a, before[a]) for a in clause if abs(a) not in formula.universals]

    instances = [
        instance(clause, values)
        for values in product(*((u, -u) for u in formula.universals))
        for clause in formula.clauses
        if set(values).isdisjoint(clause)
    ]

    def holds(axiom):
        meant = [copies.get(abs(a), (0, set())) for a in axiom]
        meant = [(v if a > 0 else -v, at) for a, (v, at) in zip(axiom, meant, strict=True)]
        return any(all(literal in meant for literal in one) for one in instances)

    return [axiom if holds(axiom) else None for axiom in axioms]


def _in_some_completion(referee):
    """An annotation that lacks a universal is harmless if the proof holds with a value for it."""

    def lenient(formula, rows):
        for k, row in enumerate(rows):
            _, old, annotation = lists(row[1:]) if row[0] == "x" else ([], [], [])
            levels = [formula.level.get(v, 0) for v in old]
            before = {u for u in formula.universals if formula.level[u] < min(levels, default=0)}
            if missing := before - set(map(abs, annotation)):
                completed = ([*row[:-1], a, 0] for a in (min(missing), -min(missing)))
                return any(lenient(formula, [*rows[:k], new, *rows[k + 1 :]]) for new in completed)
        return referee(formula, rows)

    return lenient


@_in_some_completion
def ferat(formula, rows):
    axioms = _expansion_axioms(formula, rows, [row[1:-1] for row in rows if row[0] == "e"])
    steps = [row for row in rows if isinstance(row[0], int)]
    if any(row.count(0) == 2 for row in steps):
        return clausal.lrat(axioms, steps)
    return clausal.drat([axiom for axiom in axioms if axiom is not None], steps)


@_in_some_completion
def ferp(formula, rows):
    steps = [(row[0], *lists(row[1:])) for row in rows if isinstance(row[0], int)]
    leaves = _expansion_axioms(
        formula, rows, [line for _, line, parents in steps if len(parents) < 2]
    )
    plain = [
        [id, *line, 0, *(parents if len(parents) > 1 else ()), 0] for id, line, parents in steps
    ]
    return clausal.tracecheck([leaf for leaf in leaves if leaf is not None], plain)
