"""Formulas with proofs in DSR, LSR and XLRUP."""

from itertools import product

from tests.sat_replay import solvers


def _varints(row):
    return solvers.varints([word for word in row if isinstance(word, int)])


def symmetric(rng):
    """Clauses, and a symmetry of theirs that swaps 1 and 2, swaps 3 and ¬4, and flips 5."""
    symmetry = {1: 2, 2: 1, 3: -4, 4: -3, 5: -5, 6: 6}
    symmetry |= {-a: -b for a, b in symmetry.items()}
    clauses = set()
    for _ in range(rng.randint(12, 30)):
        clause = [v * rng.choice([1, -1]) for v in rng.sample(range(1, 7), 3)]
        clauses |= {frozenset(clause), frozenset(map(symmetry.get, clause))}
    return sorted(map(sorted, clauses)), symmetry


def sr_rows(clauses, symmetry, hinted):
    """It opens by breaking the symmetry, with the clause 1 ∨ ¬2."""
    lemma, extended = [1, -2, 1, -2, 1, 3, -4, 4, -3, 5, -5, 0], [*clauses, [1, -2]]
    if not hinted:
        return [lemma, *solvers.drat_rows(extended)]
    images = (clauses.index(sorted(map(symmetry.get, clause))) for clause in clauses)
    hints = [n for id, image in enumerate(images, 1) for n in (-id, image + 1)]
    return [[len(extended), *lemma, *hints, 0], *solvers.lrat_rows(extended)]


def binary_sr(rows, hinted):
    marks = b"\3\4" if hinted else b"\1\2"
    return b"".join(bytes([marks["d" in row]]) + _varints(row) for row in rows)


def xor_cycle(rng, length):
    """XORs on the vertices of a ladder that is a ring, with an odd sum. Each edge is in two."""
    xors = []
    for k, side in product(range(length), (1, 2)):
        edges = [3 * k + side, 3 * ((k + 1) % length) + side, 3 * k + 3]
        xors.append([edge * rng.choice([1, -1]) for edge in edges])
    if (len(xors) + sum(a < 0 for xor in xors for a in xor)) % 2 == 0:
        xors[0][0] *= -1
    signs = [s for s in product((1, -1), repeat=3) if s.count(-1) % 2 == 0]
    clauses = [[a * s for a, s in zip(xor, row, strict=True)] for xor in xors for row in signs]
    return clauses, xors


def xlrup_rows(xors):
    rows = [["i x", n, *x, 0, *range(4 * n - 3, 4 * n + 1), 0] for n, x in enumerate(xors, 1)]
    total = len(xors) + 1
    rows += ["x", total, 0, *range(1, total), 0], ["x d", 1, 2, 0]
    return [*rows, ["i cx", 4 * total, 0, total, 0]]


def binary_xlrup(rows):
    marks = {"i x": b"xi", "x": b"xa", "x d": b"xd", "i cx": b"xc"}
    steps = []
    for row in rows:
        if row[0] == "x":  # a sum always has a list of unit clauses
            row = [0 if word == "u" else word for word in row] if "u" in row else [*row, 0]
        steps.append(marks[row[0]] + _varints(row) if row[0] in marks else solvers.binary([row]))
    return b"".join(steps)
