"""A tiny solver that logs resolution chains, and writers for every format of trace."""

import random
from itertools import combinations, count, pairwise, product

from derived.runtime.files import from_bytes
from kernel import neg
from sat_replay import Cnf, prove_unsatisfiable, read_trace


def is_satisfiable(clauses):
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    assignments = (set(values) for values in product(*((v, -v) for v in variables)))
    return any(all(true.intersection(clause) for clause in clauses) for true in assignments)


def random_cnf(rng, variables=6, clauses=30):
    """Repeated literals and clauses, tautologies and units occur."""
    numbers = rng.sample(range(1, 300), rng.randint(2, variables))
    widths = rng.choices([1, 2, 3, 6], [1, 10, 20, 2], k=rng.randint(4, clauses))
    return [[rng.choice(numbers) * rng.choice([1, -1]) for _ in range(k)] for k in widths]


def unsatisfiable_cnfs(number, seed=0):
    rng = random.Random(seed)
    formulas = (random_cnf(rng) for _ in count())
    unsatisfiable = (clauses for clauses in formulas if not is_satisfiable(clauses))
    return [next(unsatisfiable) for _ in range(number)]


def pigeonhole(holes):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    columns = zip(*rows, strict=True)
    return rows + [[-a, -b] for column in columns for a, b in combinations(column, 2)]


def dpll(clauses):
    """The chains of a refutation, as (literals, indices, pivots). They extend the clause list."""
    known, chains = [frozenset(clause) for clause in clauses], []

    def refute(false):
        """A chain whose resolvent has only false literals."""
        rests = [(len(c - false), k) for k, c in enumerate(known) if not negated(c) & (false | c)]
        size, k = min(rests)
        if not size:
            return known[k], [k], []
        literal = min(known[k] - false)
        resolvent, indices, pivots = chain = refute(false | {-literal})
        if -literal not in resolvent:
            return chain
        other = refute(false | {literal})
        if literal not in other[0]:
            return other
        return (
            (resolvent | other[0]) - {literal, -literal},
            [*indices, learn(other)],
            [*pivots, literal],
        )

    def learn(chain):
        if len(chain[1]) == 1:
            return chain[1][0]
        chains.append((sorted(chain[0]), *chain[1:]))
        known.append(chain[0])
        return len(known) - 1

    learn(refute(frozenset()))
    return chains


def negated(literals):
    return {-literal for literal in literals}


def text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()


def varints(numbers):
    result = bytearray()
    for number in numbers:
        code = 2 * abs(number) + (number < 0)
        while code > 127:
            result.append(code & 127 | 128)
            code >>= 7
        result.append(code)
    return bytes(result)


def binary(rows):
    """The binary form of the rows of text LRAT or DRAT."""
    return b"".join(
        b"d" + varints(row[row.index("d") + 1 :]) if "d" in row else b"a" + varints(row)
        for row in rows
    )


def lrat_rows(clauses):
    rows = [[len(clauses), "d", 0]]
    for id, (literals, indices, _) in enumerate(dpll(clauses), len(clauses) + 1):
        rows.append([id, *literals, 0, *(k + 1 for k in reversed(indices)), 0])
    return rows


def drat_rows(clauses):
    return [[*literals, 0] for literals, _, _ in dpll(clauses)]


def big_endian(number):
    for length, tag in (1, 0), (2, 0x80), (3, 0xA0), (4, 0xC0):
        if number < 1 << (7 if length == 1 else 8 * length - 3):
            return (number | tag << 8 * (length - 1)).to_bytes(length)
    return b"\xe0" + number.to_bytes(8)


def minisat(clauses, hol):
    def code(literal):
        return 2 * (abs(literal) - 1) + (literal < 0)

    numbers = []
    for place, clause in enumerate(clauses, 1):
        codes = sorted(set(map(code, clause)))
        numbers += [2 * place, codes[0]] if hol else [2 * codes[0]]
        numbers += [*(b - a for a, b in pairwise(codes)), 0]
    for id, (_, indices, pivots) in enumerate(dpll(clauses), len(clauses)):
        numbers.append(2 * (id - indices[0]) + 1)
        for pivot, index in zip(pivots, indices[1:], strict=True):
            numbers += [code(pivot) + 1 if hol else abs(pivot), id - index]
        numbers.append(0)
    return b"".join(map(big_endian, [*numbers, 3, 0]))  # it ends with a deletion


def zchaff(clauses):
    chains = list(enumerate(dpll(clauses), len(clauses)))
    rows = [["CL:", id, "<=", *indices] for id, (_, indices, _) in chains]
    return text([*rows, ["CONF:", chains[-1][0], "=="]])


WRITERS = {
    "stock MiniSat": lambda clauses: minisat(clauses, hol=False),
    "HOL MiniSat": lambda clauses: minisat(clauses, hol=True),
    "zChaff": zchaff,
    "LRAT": lambda clauses: text(lrat_rows(clauses)),
    "binary LRAT": lambda clauses: binary(lrat_rows(clauses)),
    "DRAT": lambda clauses: text(drat_rows(clauses)),
    "binary DRAT": lambda clauses: binary(drat_rows(clauses)),
}


def replayed(clauses, content, **options):
    return prove_unsatisfiable(clauses, read_trace(from_bytes(content)), **options)


def refutes(theorem, clauses):
    return not theorem.hypotheses and theorem.conclusion is neg(Cnf(clauses).term)
