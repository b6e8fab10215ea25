"""Plain provers that write QRAT, long-distance and expansion proofs of small formulas."""

from itertools import product

from qbf import Block, Formula
from tests.sat_replay import solvers
from tests.sat_replay.solvers import negated, propagation


def equality(n):
    """False. Its refutations are exponential without merged literals."""
    xs, us, ts = (range(k * n + 1, k * n + n + 1) for k in range(3))
    clauses = [[s * x, s * u, -t] for x, u, t in zip(xs, us, ts, strict=True) for s in (1, -1)]
    return Formula([Block(False, xs), Block(True, us), Block(False, ts)], [*clauses, ts])


def qrat_rows(formula, rng):
    """Random QRAT steps, and then elimination of the innermost variable, again and again."""
    level, universals = dict(formula.level), formula.universals
    clauses, rows = [list(dict.fromkeys(clause)) for clause in formula.clauses], []

    def is_qrat(clause, pivot, others):
        outer = (
            [a for a in d if a != -pivot and level[abs(a)] <= level[abs(pivot)]]
            for d in others
            if -pivot in d
        )
        return all(propagation(others, [*clause, *part]) is not None for part in outer)

    def delete(clause, pivot):
        clauses.remove(clause)
        rows.append(["d", pivot, *(a for a in clause if a != pivot), 0, "some reason"])

    def reduce(clause, pivot):
        clauses[clauses.index(clause)] = rest = [a for a in clause if a != pivot]
        rows.append(["u", pivot, *rest, 0])

    for clause in [clause for clause in clauses if negated(clause) & set(clause)]:
        delete(clause, clause[0])
    for _ in range(25):
        new = [
            v * rng.choice([1, -1])
            for v in rng.sample(sorted(level), min(len(level), rng.randint(1, 3)))
        ]
        if abs(new[0]) not in universals and is_qrat(new, new[0], clauses):
            clauses.append(new)
            rows.append([*new, 0])
        # Checkers keep a deleted clause that has become unit, so none such is touched.
        if min(map(len, clauses), default=0) > 1 and (old := rng.choice(clauses)):
            pivot, others = rng.choice(old), [c for c in clauses if c is not old]
            if abs(pivot) in universals and is_qrat([a for a in old if a != pivot], pivot, clauses):
                reduce(old, pivot)
            elif abs(pivot) not in universals and is_qrat(old, pivot, others):
                delete(old, pivot)
    eliminate_all(formula, clauses, rows, reduce, delete)
    return rows


def eliminate_all(formula, clauses, rows, reduce, delete):
    universals = formula.universals
    for v in reversed(formula.level):
        sides = [[c for c in clauses if a in c] for a in (v, -v)]
        for first, second in product(*sides) if v not in universals else ():
            resolvent = sorted({*first, *second} - {v, -v})
            if not negated(resolvent) & set(resolvent) and resolvent not in clauses:
                clauses.append(resolvent)
                rows.append([*resolvent, 0])
        if [] in clauses:
            break
        for pivot, side in zip((v, -v), sides, strict=True):
            for clause in side:
                (reduce if v in universals else delete)(clause, pivot)


def long_distance_steps(formula, true, rng):
    """Resolve at random, outer pivots first, until a line is empty. Gives literals and parents."""
    level = formula.level
    players = {v for v in level if (v in formula.universals) != true}

    def reduced(line):
        top = max((level[abs(a)] for a in line if abs(a) not in players), default=-1)
        return frozenset(a for a in line if level[abs(a)] <= top)

    leaves = [clause for clause in formula.clauses if not negated(clause) & set(clause)]
    if true:
        plays = product(*((v, -v) for v in level))
        leaves = [play for play in plays if all(set(play) & set(c) for c in formula.clauses)]
    steps = [(leaf, ()) for leaf in leaves]
    ids = {reduced(leaf): id for id, leaf in enumerate(leaves, 1)}
    while frozenset() not in ids:
        for first, second in sorted(
            product(ids, ids),
            key=lambda pair: (
                len(pair[0] | pair[1]) - 3 * len(negated(pair[0]) & pair[1]) + rng.random()
            ),
        ):
            clashes = {abs(a) for a in first if -a in second}
            if len(pivots := clashes - players) == 1:
                (pivot,) = pivots
                line = reduced((first | second) - {pivot, -pivot})
                if all(level[v] > level[pivot] for v in clashes - pivots) and line not in ids:
                    steps.append((sorted(line), (ids[first], ids[second])))
                    ids[line] = len(steps)
                    if not line or len(steps) % 8 == 0:
                        break
    return [*steps, ((), (ids[frozenset()],))]


def trace_rows(formula, true, steps, qute):
    prefix = [["a" if block.universal else "e", *block.variables, 0] for block in formula.blocks]
    rows = [
        [id, *[int(true)] * qute, *line, 0, *parents, 0]
        for id, (line, parents) in enumerate(steps, 1)
    ]
    if qute:
        return prefix + rows
    return [
        ["p qrp", max(formula.level), len(formula.clauses)],
        *prefix,
        *rows,
        ["r", "SAT" if true else "UNSAT"],
    ]


def expansion_rows(formula, rng, form):
    """Expand every universal. The form is `drat`, `lrat` or `ferp`."""
    copies, axioms, origins = {}, [], []
    for values in product(*((v, -v) for v in formula.universals)):
        for number, clause in enumerate(formula.clauses, 1):
            if set(values).isdisjoint(clause):
                axioms.append([])
                origins.append(number)
                for a in (a for a in clause if abs(a) not in formula.universals):
                    before = tuple(
                        u for u in values if formula.level[abs(u)] < formula.level[abs(a)]
                    )
                    copy = copies.setdefault((abs(a), before), len(copies) + 1)
                    axioms[-1].append(copy if a > 0 else -copy)
    rows = [["x", copy, 0, v, 0, *before, 0] for (v, before), copy in copies.items()]
    if form == "ferp":
        rows += [[id, *axiom, 0, origins[id - 1], 0] for id, axiom in enumerate(axioms, 1)]
        return rows + solvers.lrat_rows(axioms)[1:]
    rows += [["o", *origins, 0]] * (rng.random() < 0.5) + [["e", *axiom, 0] for axiom in axioms]
    return rows + (solvers.drat_rows if form == "drat" else solvers.lrat_rows)(axioms)


class Preprocessor:
    """Takes random steps of QRAT, and keeps the clauses that are left. New variables are innermost.

    Steps that are not `sound` skip their checks.
    """

    def __init__(self, formula, rng):
        self.formula, self.rng, self.rows = formula, rng, []
        self.clauses = [list(dict.fromkeys(clause)) for clause in formula.clauses]
        self.level, self.universals = dict(formula.level), formula.universals
        self.new = []

    def add(self, *clause):
        self.clauses.append([*clause])
        self.rows.append([*clause, 0])

    def delete(self, clause):
        self.clauses.remove(clause)
        self.rows.append(["d", *clause, 0, "some reason"])

    def reduce(self, clause, pivot):
        self.clauses[self.clauses.index(clause)] = rest = [a for a in clause if a != pivot]
        self.rows.append(["u", pivot, *rest, 0])

    def is_inner(self, literal, u):
        return abs(literal) not in self.universals and self.level[abs(literal)] > self.level[abs(u)]

    def is_qrat(self, clause, pivot, others):
        outer = (
            [a for a in d if a != -pivot and self.level[abs(a)] <= self.level[abs(pivot)]]
            for d in others
            if -pivot in d
        )
        return all(propagation(others, [*clause, *part]) is not None for part in outer)

    def has_path(self, clause, pivot):
        reached = {a for a in clause if self.is_inner(a, pivot)}
        for _ in range(2 * len(self.level)):
            for d, entry in product(self.clauses, negated(reached)):
                if entry in d and -pivot in d:
                    return True
                if entry in d:
                    reached |= {a for a in d if a != entry and self.is_inner(a, pivot)}
        return False

    def step(self, sound=True):
        """Try to add a clause, to delete one, or to remove a universal from one."""
        rng = self.rng
        if rng.random() < 0.3 or not self.clauses:
            variables = rng.sample(sorted(self.formula.level), min(len(self.formula.level), 3))
            new = [v * rng.choice([1, -1]) for v in variables[: rng.randint(2, 3)]]
            is_legal = abs(new[0]) not in self.universals
            if not sound or (is_legal and self.is_qrat(new, new[0], self.clauses)):
                self.add(*new)
        elif len(old := rng.choice(self.clauses)) > 2:  # checkers keep clauses that are unit
            pivot, others = rng.choice(old), [c for c in self.clauses if c is not old]
            if abs(pivot) in self.universals:
                is_qratu = self.is_qrat([a for a in old if a != pivot], pivot, self.clauses)
                if not sound or is_qratu or not self.has_path(old, pivot):
                    self.reduce(old, pivot)
            elif not sound or self.is_qrat(old, pivot, others):
                self.delete(old)

    def expand(self, u):
        """Expand a universal as Bloqqer does, unless its clauses are connected to a later one."""
        connected = {u}
        for _ in self.level:
            touched = [c for c in self.clauses if not connected.isdisjoint(map(abs, c))]
            connected |= {abs(a) for c in touched for a in c if self.level[abs(a)] > self.level[u]}
        if connected & self.universals != {u}:
            return
        copies = {x: max(self.level) + k for k, x in enumerate(sorted(connected - {u}), 1)}
        definitions = [c for x, y in copies.items() for c in ([-y, u, x], [y, u, -x])]
        for clause in definitions:
            self.add(*clause)
        self.new += copies.values()
        self.level |= dict.fromkeys(copies.values(), len(self.formula.blocks))
        copies |= {-x: -y for x, y in copies.items()}
        for clause in [c for c in touched if -u not in c]:
            if u not in clause:
                self.add(-u, *clause)
            self.add(u, *(copies.get(a, a) for a in clause if a != u))
            self.delete(clause)
        for clause in definitions:
            self.delete(clause)
        for pivot in u, -u:
            for clause in [c for c in self.clauses if pivot in c]:
                self.reduce(clause, pivot)

    def simplified(self):
        return Formula([*self.formula.blocks, Block(False, self.new)], self.clauses)


def layered_formula(rng):
    """A random prefix, and clauses sparse enough that resolution paths do not join them all."""
    variables = range(1, rng.randint(5, 8))
    prefix = [Block(rng.random() < 0.4, [v]) for v in variables]
    prefix[-1] = Block(False, [variables[-1]])
    existentials = [block.variables[0] for block in prefix if not block.universal]
    clauses = []
    for _ in range(rng.randint(3, 8)):
        chosen = dict.fromkeys([*rng.choices(existentials, k=2), *rng.sample(variables, 2)])
        clauses.append([v * rng.choice([1, -1]) for v in [*chosen][: rng.randint(2, 4)]])
    return Formula(prefix, clauses)


def preprocessed(formula, rng, sound=True):
    """The rows of a random QRAT proof, and the formula that it leaves."""
    preprocessor = Preprocessor(formula, rng)
    for _ in range(rng.randint(1, 12)):
        preprocessor.step(sound or rng.random() < 0.7)
    for u in rng.sample(sorted(formula.universals), min(len(formula.universals), 2)):
        if rng.random() < 0.6:
            preprocessor.expand(u)
    return preprocessor.rows, preprocessor.simplified()
