"""A tiny solver that logs resolution chains, and writers for every format of trace."""

import random
from itertools import combinations, count, pairwise, product

from derived.trusted.files import from_bytes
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


def minisat(clauses, hol, chains=None):
    def code(literal):
        return 2 * (abs(literal) - 1) + (literal < 0)

    numbers = []
    for place, clause in enumerate(clauses, 1):
        codes = sorted(set(map(code, clause)))
        numbers += [2 * place, codes[0]] if hol else [2 * codes[0]]
        numbers += [*(b - a for a, b in pairwise(codes)), 0]
    for id, (_, indices, pivots) in enumerate(chains or dpll(clauses), len(clauses)):
        numbers.append(2 * (id - indices[0]) + 1)
        for pivot, index in zip(pivots, indices[1:], strict=True):
            numbers += [code(pivot) + 1 if hol else abs(pivot), id - index]
        numbers.append(0)
    return b"".join(map(big_endian, [*numbers, 3, 0]))  # it ends with a deletion


def zchaff(clauses, chains=None):
    chains = list(enumerate(chains or dpll(clauses), len(clauses)))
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


def propagation(clauses, false):
    """The ids that lead to a conflict, from 1, or None. A tautology needs none."""
    false, hints = set(false), []
    while not false & negated(false):
        rests = [
            (len(set(c) - false), id) for id, c in enumerate(clauses, 1) if not negated(c) & false
        ]
        size, id = min(rests, default=(2, 0))
        if size > 1:
            return None
        hints.append(id)
        if not size:
            break
        false |= negated(set(clauses[id - 1]) - false)
    return hints


def pr_rows(clauses, rng, hinted):
    """Random PR lemmas that are not RUP, and then a refutation that uses them where it can."""
    clauses, rows = list(clauses), []
    variables = sorted({abs(a) for clause in clauses for a in clause} | {1, 2})
    for _ in range(60):
        clause = [v * rng.choice([1, -1]) for v in rng.sample(variables, rng.randint(1, 2))]
        others = (v * rng.choice([1, -1]) for v in variables if v != abs(clause[0]))
        witness = [clause[0], *(a for a in others if rng.random() < 0.4)]
        cases = {
            id: propagation(clauses, [*clause, *(set(other) - negated(witness))])
            for id, other in enumerate(clauses, 1)
            if negated(witness) & set(other) and not set(witness) & set(other)
        }
        if len(witness) > 1 and None not in cases.values() and propagation(clauses, clause) is None:
            clauses.append(clause)
            hints = [n for id, found in cases.items() for n in (-id, *found)]
            rows.append(
                [len(clauses), *clause, *witness, 0, *hints, 0]
                if hinted
                else [*clause, *witness, 0]
            )
    return rows + (lrat_rows if hinted else drat_rows)(clauses)


def frat_rows(clauses, rng):
    """Ids are the solver's own, and hints may be missing, shuffled or wrong."""
    rows = [["o", 3 * id, *clause, 0] for id, clause in enumerate(clauses, 1)]
    for id, (literals, indices, _) in enumerate(dpll(clauses), len(clauses) + 1):
        hints = [3 * k + 3 for k in reversed(indices)]
        hints = rng.choice([hints, hints, rng.sample(hints, len(hints)), hints[1:], [3, 1], None])
        rows.append(["a", 3 * id, *literals, 0, *([] if hints is None else ["l", *hints, 0])])
    return [*rows, ["f", 3 * len(rows), 0]]


def binary_frat(rows):
    def segment(letter, numbers):
        if letter == "l":
            return b"l" + varints(numbers)
        id = numbers[0]  # unsigned
        return letter.encode() + varints([-(id // 2) if id % 2 else id // 2, *numbers[1:]])

    parts = (
        [row[: row.index("l")], row[row.index("l") :]] if "l" in row else [row] for row in rows
    )
    return b"".join(segment(part[0], part[1:]) for row in parts for part in row)


def tracecheck_rows(clauses, rng, compact=False):
    rows = [[id, *rng.sample(clause, len(clause)), 0, 0] for id, clause in enumerate(clauses, 1)]
    known = [set(clause) for clause in clauses]
    for id, (literals, indices, _) in enumerate(dpll(clauses), len(clauses) + 1):
        every = set().union(*(known[k] for k in indices))
        known.append(set(literals))
        stated = ["*"] if compact and every - negated(every) == known[-1] else [*literals, 0]
        rows.append([id, *stated, *rng.sample([k + 1 for k in indices], len(indices)), 0])
    return rng.sample(rows, len(rows))
