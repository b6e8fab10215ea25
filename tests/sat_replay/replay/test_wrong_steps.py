"""A wrong step that the proof needs is rejected or warned of. Only harmless damage passes."""

import random
import warnings
from collections import Counter
from itertools import product

import pytest

from derived import CertificateError, InputError, InputWarning
from derived.host.compiled import interpreted
from tests.rounds import rounds
from tests.sat_replay import dialects, solvers
from tests.sat_replay.solvers import binary, refutes, replayed, text

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]


def outcome(clauses, content):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            assert refutes(replayed(clauses, content), clauses)
        except (CertificateError, InputError):
            return "rejected"
    return "warned" if caught else "passed"


def damaged(rng, numbers, largest):
    """Drop, negate or replace one number."""
    numbers = list(numbers)
    if numbers:
        k = rng.randrange(len(numbers))
        numbers[k : k + 1] = rng.choice([[], [], [-numbers[k]], [rng.randint(1, largest)]])
    return numbers


def holds(claim, true):
    literals, is_xor = claim
    count = len([a for a in literals if a in true])
    return count % 2 == 1 if is_xor else count > 0


def entails(premises, claim):
    """By brute force. A claim is its literals, and whether they are an XOR and not a clause."""
    variables = {abs(a) for literals, _ in [*premises, claim] for a in literals}
    assignments = map(set, product(*((x, -x) for x in variables)))
    return all(holds(claim, t) for t in assignments if all(holds(p, t) for p in premises))


def needed_steps_follow(clauses, steps):
    """`steps` has a claim and the ids of its premises for each id. The last is the empty clause."""
    claims = {id: (clause, False) for id, clause in enumerate(clauses, 1)}
    claims |= {id: claim for id, (claim, _) in steps.items()}
    needed = {next(id for id, (claim, _) in steps.items() if claim == ([], False))}
    for id, (claim, premises) in reversed(steps.items()):
        if id in needed:
            needed.update(premises)
            used = [claims[premise] for premise in premises if premise in claims]
            if not entails(used, claim) and not is_pure(claim, needed - {id}, claims, id):
                return False
    return True


def is_pure(claim, needed, claims, id):
    """A lemma is RAT if no earlier clause that is needed has its first literal's complement."""
    earlier = [claims[other][0] for other in needed if other in claims and other < id]
    return bool(claim[0]) and not claim[1] and all(-claim[0][0] not in c for c in earlier)


def as_tracecheck(clauses, rows):
    return text([*([id, *clause, 0, 0] for id, clause in enumerate(clauses, 1)), *rows])


LEMMA_WRITERS = {
    "LRAT": lambda _, rows: text(rows),
    "binary LRAT": lambda _, rows: binary(rows),
    "TraceCheck": as_tracecheck,
    "XLRUP": lambda clauses, rows: text([["i x", 1, 1, -1, 0, 0], *rows]),
}


@pytest.mark.parametrize("format", LEMMA_WRITERS)
def test_damage_to_lemmas(format):
    rng, clauses, seen = random.Random(0), solvers.pigeonhole(3), Counter()
    chains = solvers.dpll(clauses)
    for _ in rounds(150):
        steps = {
            id: ((list(literals), False), [k + 1 for k in reversed(indices)])
            for id, (literals, indices, _) in enumerate(chains, len(clauses) + 1)
        }
        (literals, _), hints = steps[id := rng.choice([*steps][:-1])]
        if rng.random() < 0.7:
            literals[:] = damaged(rng, literals, 12)
        else:
            hints[:] = map(abs, damaged(rng, hints, id - 1))
        rows = [[id, *claim[0], 0, *hints, 0] for id, (claim, hints) in steps.items()]
        seen[result := outcome(clauses, LEMMA_WRITERS[format](clauses, rows))] += 1
        assert result != "passed" or needed_steps_follow(clauses, steps)
    assert seen["rejected"]
    assert seen["warned"]


def resolves(clauses, chains, with_pivots):
    """Whether the chains that the last one needs resolve, and it is empty."""

    def resolvent(index):
        if index < len(clauses):
            return set(clauses[index])
        _, (first, *others), pivots = chains[index - len(clauses)]
        result = resolvent(first)
        for other, pivot in zip(map(resolvent, others), pivots, strict=True):
            clashes = result & solvers.negated(other)
            [literal] = clashes & {pivot, -pivot} if with_pivots else clashes
            result = (result - {literal}) | (other - {-literal})
        return result

    try:
        return not resolvent(len(clauses) + len(chains) - 1)
    except ValueError:
        return False


@pytest.mark.parametrize("format", ["MiniSat", "zChaff"])
def test_damage_to_chains(format):
    rng, clauses, seen = random.Random(0), solvers.pigeonhole(3), Counter()
    right = solvers.dpll(clauses)
    for _ in rounds(150):
        chains = [(literals, list(indices), list(pivots)) for literals, indices, pivots in right]
        _, indices, pivots = chains[at := rng.randrange(len(chains))]
        k, added = rng.randrange(len(pivots)), rng.choice([0, 1])
        indices[k + 1 : k + 2 - added] = [rng.randrange(len(clauses) + at)]
        pivots[k : k + 1 - added] = [rng.choice([pivots[k], rng.randint(1, 12)])]
        if format == "MiniSat":
            content = solvers.minisat(clauses, False, chains)
        else:
            content = solvers.zchaff(clauses, chains)
        seen[result := outcome(clauses, content)] += 1
        assert result != "passed" or resolves(clauses, chains, format == "MiniSat")
    assert seen["rejected"]
    assert seen["warned"] or format == "zChaff"


@pytest.mark.parametrize("encode", [text, dialects.binary_xlrup])
def test_damage_to_xor_steps(encode):
    rng, seen = random.Random(0), Counter()
    clauses, xors = dialects.xor_cycle(rng, 2)
    for _ in rounds(100):
        rows = [row for row in dialects.xlrup_rows(xors) if row[0] != "x d"]
        row = rng.choice(rows)
        end = row.index(0)
        if rng.random() < 0.5:
            row[2:end] = damaged(rng, row[2:end], 6)
        else:
            row[end + 1 : -1] = map(abs, damaged(rng, row[end + 1 : -1], 4))
        steps = {}
        for kind, id, *rest in rows:  # the XORs get ids from 100
            end, shift = rest.index(0), 0 if kind == "i x" else 100
            premises = [hint + shift for hint in rest[end + 1 : -1]]
            steps[200 if kind == "i cx" else id + 100] = (rest[:end], kind != "i cx"), premises
        seen[result := outcome(clauses, encode(rows))] += 1
        assert result != "passed" or needed_steps_follow(clauses, steps)
    assert seen["rejected"]


@pytest.mark.parametrize("format", ["DRAT", "FRAT"])
def test_damage_to_lemmas_without_hints(format):
    """Such a proof is right if some of its lemmas, each RUP or RAT, lead to a conflict."""
    rng, clauses, seen = random.Random(0), solvers.pigeonhole(3), Counter()
    right = [row[:-1] for row in solvers.drat_rows(clauses)]
    for _ in rounds(60):
        lemmas, k = list(right), rng.randrange(len(right) - 1)
        lemmas[k] = damaged(rng, lemmas[k], 12)
        rows = [[*lemma, 0] for lemma in lemmas]
        if format == "FRAT":
            rows = [["o", 1, *clauses[0], 0], *(["a", id, *r] for id, r in enumerate(rows, 2))]
        seen[result := outcome(clauses, text(rows))] += 1
        if result == "passed":
            others = [*lemmas[:k], *lemmas[k + 1 :]]
            assert refuted_by_right_ones(clauses, lemmas) or refuted_by_right_ones(clauses, others)
    assert seen["rejected"]


def refuted_by_right_ones(clauses, lemmas):
    known = list(clauses)
    for lemma in lemmas:
        if solvers.propagation(known, lemma) is not None or any(
            all(solvers.propagation(known, {*lemma, *set(c) - {-a}}) is not None for c in against)
            for a in lemma
            for against in [[c for c in known if -a in c]]
        ):
            known.append(lemma)
    return solvers.propagation(known, []) is not None


def test_the_warning_names_line_step_and_hint():
    clauses = [[1, 3, 2], [-1, 2], [-3], [-2, 3]]
    proof = b"c\n5 -2 0 3 4 0\n6 2 0 1 2 0\n7 0 3 6 5 0\n"  # step 6 lacks the literal 3
    with pytest.warns(InputWarning, match="line 3: step 6: hint 1 is not unit"):
        assert refutes(replayed(clauses, proof), clauses)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"c\n\n5 2 0 1 2 0\nc\n6 0\n3 5 4 0\n", "line 5: step 6: hint 3"),
        (b"5 2 0 1 2 0\r\n5 d 1 0\r\n6 0 5 9 0\r\n", "line 3: step 6: it uses clause 9"),
        (b"5 2 0 1 2 0\r5 d 1 0\r6 0 5 9 0\r", "line 3: step 6: it uses clause 9"),
        (b"5 2 0 1 2 0\n5 1 0 3 0\n6 0 5 2 4 0\n", "line 2: step 5: "),
        (b"c\n1 2 0\nd 1 2 0\n0\n", "line 4: lemma 2: the empty clause"),
        (b"o 1 1 2 0\nc\na 7 0\n", "line 3: lemma 7: the empty clause"),
        (b"1 1 2 0 0\n2 -1 2 0 0\n\n3 0 1 2 0\n", "line 4: step 3: "),
        (b"CL: 4 <= 0 1\nCL: 5 <= 0 3\nCONF: 5 ==\n", "line 2: step 5: "),
        (b"i x 1 1 2 0 1 4 0\n\ni cx 5 1 0 1 0\n6 0 5 2 4 0\n", r"line 3: step 5 is wrong: \(1\)"),
    ],
)
def test_a_rejection_gives_the_line(content, message):
    with pytest.raises(CertificateError, match=message):
        replayed(SQUARE, content)
    with interpreted(), pytest.raises(CertificateError, match=message):
        replayed(SQUARE, content)
