"""Plain, slow ways to make and to check certificates of small formulas, and formulas to try."""

from itertools import product

from qbf import Block, Formula, Strategy
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.strategies.builder import StrategyBuilder
from tests.oracle import is_true, quantifiers, random_formula


def formula_of(prefix, *clauses):
    """`formula_of("a1 e2,3", [1, 2], …)`"""
    blocks = [Block(word[0] == "a", map(int, word[1:].split(","))) for word in prefix.split()]
    return Formula(blocks, clauses)


def copying(n):
    """Formula (1) of the paper: each existential must copy the universal before it."""
    prefix = [Block(v % 2 == 1, [v]) for v in range(1, 2 * n + 1)]
    pairs = (([-u, u + 1], [u, -u - 1]) for u in range(1, 2 * n, 2))
    return Formula(prefix, [clause for pair in pairs for clause in pair])


def structured_formula(rng):
    """A random formula, often with the gates and the cycles of implications that chance lacks."""
    if rng.random() < 0.3:
        return random_formula(rng, 8, 16)
    count = rng.randint(4, 8)
    prefix = [Block(rng.random() < 0.35 and v < count, [v]) for v in range(1, count + 1)]

    def literals(k):
        return [v * rng.choice([1, -1]) for v in rng.sample(range(1, count + 1), k)]

    clauses = [literals(rng.choice([2, 3, 3, 3, 4])) for _ in range(rng.randint(1, 10))]
    if rng.random() < 0.5:
        *inputs, output = sorted(literals(3), key=abs if rng.random() < 0.7 else hash)
        clauses += [[output, *(-k for k in inputs)], *([-output, k] for k in inputs)]
    for _ in range(rng.choice([0, 0, 1, 2])):
        cycle = literals(rng.randint(2, 3))
        clauses += [[-cycle[k - 1], literal] for k, literal in enumerate(cycle)]
    rng.shuffle(clauses)
    return Formula(prefix, clauses)


def winning_strategy(formula, rng):
    """Decision trees that pick at random among the winning moves."""
    order, verdict = quantifiers(formula), is_true(formula)
    circuit = StrategyBuilder(max(formula.level, default=0) + 1)
    cases = {v: [] for v, universal in order if universal != verdict}
    plays = [()]
    for v, _ in order:
        if v not in cases:
            plays = [(*play, move) for play in plays for move in (v, -v)]
            continue
        for k, play in enumerate(plays):
            move = rng.choice([m for m in (v, -v) if is_true(formula, (*play, m)) == verdict])
            plays[k] = (*play, move)
            if move > 0:
                cases[v].append(circuit.all(m for m in play if abs(m) not in cases))
    return circuit.strategy(verdict, {v: circuit.any(cubes) for v, cubes in cases.items()})


def reduce(formula, clause):
    place = {v: (k, universal) for k, (v, universal) in enumerate(quantifiers(formula))}
    last = max((place[abs(k)][0] for k in clause if not place[abs(k)][1]), default=-1)
    return frozenset(k for k in clause if place[abs(k)][0] <= last)


def refutation(formula, rng):
    """Saturate by QU-resolution, shortest clause first. Universal pivots are frequent."""
    steps, done = {}, []
    numbers = {
        reduce(formula, clause): number
        for number, clause in enumerate(formula.clauses, 1)
        if not any(-k in clause for k in clause)
    }
    pending = list(numbers)
    while frozenset() not in numbers:
        pending.sort(key=lambda clause: -len(clause) - 2 * rng.random())
        clause = pending.pop()
        for other in done:
            pivots = [k for k in clause if -k in other]
            if len(pivots) == 1:
                new = reduce(formula, (clause | other) - {pivots[0], -pivots[0]})
                if new not in numbers:
                    numbers[new] = len(formula.clauses) + len(steps) + 1
                    steps[numbers[new]] = ResolutionStep(
                        tuple(new), (numbers[clause], numbers[other])
                    )
                    pending.append(new)
        done.append(clause)
    return ResolutionProof(False, steps, numbers[frozenset()])


def check(formula, certificate):
    """Fail unless the certificate is right for the formula."""
    if isinstance(certificate, Strategy):
        _check_strategy(formula, certificate)
    else:
        assert not certificate.verdict
        assert not _clause(formula, certificate, certificate.root, {})


def _check_strategy(formula, strategy):
    theirs = [v for v, universal in quantifiers(formula) if universal == strategy.verdict]
    for values in product([False, True], repeat=len(theirs)):
        play = dict(zip(theirs, values, strict=True))
        play |= strategy.evaluate(formula, play)  # which refuses a function that looks ahead
        matrix = all(any(play[abs(k)] == (k > 0) for k in clause) for clause in formula.clauses)
        assert matrix == strategy.verdict


def _clause(formula, proof, number, known):
    if number in known:
        return known[number]
    literals, parents = proof.steps.get(number) or (formula.clauses[number - 1], ())
    if parents:
        clause, *others = (_clause(formula, proof, parent, known) for parent in parents)
        for other in others:
            (pivot,) = (k for k in clause if -k in other)
            clause = reduce(formula, (clause | other) - {pivot, -pivot})
        assert literals is None or reduce(formula, literals) == clause
    else:
        assert set(literals) in map(set, formula.clauses)
        assert not any(-k in literals for k in literals)
        clause = reduce(formula, literals)
    known[number] = clause
    return clause
