"""Checkers of SAT proofs that share no code with minilcf. Each takes clauses and a file's rows.

A checker goes forwards and leaves out each step that does not hold as it is stated. It accepts if
the steps that remain still derive the empty clause. So a wrong step matters only if it is needed.
"""

from itertools import product


def lists(row):
    """Cut a row at its zeros."""
    parts = [[]]
    for word in row:
        if word == 0:
            parts.append([])
        else:
            parts[-1].append(word)
    return parts[:-1]


def negated(literals):
    return {-a for a in literals}


def is_rup(clause, premises):
    """Whether unit propagation over the premises, in any order, refutes the clause's negation."""
    false = set(clause)
    while not false & negated(false):
        rests = [set(p) - false for p in premises if not negated(p) & false]
        units = [rest for rest in rests if len(rest) < 2]
        if not units or not all(units):
            return bool(units)
        false |= negated(units[0])
    return True


def clause_and_witness(literals):
    """Read `C [p true-literals [p pairs]]`, where p is C's first literal. ω maps to True too."""
    cuts = [k for k, a in enumerate(literals) if a == literals[0]][1:3] + [len(literals)] * 2
    clause, true, pairs = literals[: cuts[0]], literals[cuts[0] : cuts[1]], literals[cuts[1] + 1 :]
    witness = {}
    for a, image in zip(pairs[::2], pairs[1::2], strict=False):
        witness |= {a: image, -a: -image}
    for a in true or clause[:1]:
        witness |= {a: "true", -a: "false"}
    return clause, witness


def survives(other, clause, witness, premises):
    """Whether the clause `other` follows under the witness, where the lemma `clause` is false."""
    image = {witness.get(a, a) for a in other} - {"false"}
    return "true" in image or is_rup([*clause, *image], premises)


def spared(clause, witness, live, premises):
    """The live clauses among which the lemma is RAT, PR or SR. A proof may delete the others."""
    if not (clause and survives(clause, clause, witness, premises)):
        return None
    untouched = witness.keys().isdisjoint
    return [c for c in live if untouched(c) or survives(c, clause, witness, premises)]


def drat(clauses, rows):
    """Also DPR and DSR. As in drat-trim, any literal may be the pivot of a RAT step."""
    lemmas = [part for row in rows if row[0] != "d" for part in lists(row)]

    def refutes(known, k, may_delete):
        """Only one lemma may need clauses deleted first, or the search would be exponential."""
        if k == len(lemmas):
            return is_rup([], known)
        clause, witness = clause_and_witness(lemmas[k])
        if is_rup(clause, known):
            return refutes([*known, clause], k + 1, may_delete)
        witnesses = witness, *({a: "true", -a: "false"} for a in clause[1:])
        choices = [spared(clause, each, known, known) for each in witnesses]
        if known in choices:
            return refutes([*known, clause], k + 1, may_delete)
        deletions = [rest for rest in choices if rest is not None and may_delete]
        return refutes(known, k + 1, may_delete) or any(
            refutes([*rest, clause], k + 1, False) for rest in deletions
        )

    return refutes(list(clauses), 0, True)


def frat(clauses, rows):
    """Hints may be wrong, and input clauses are the formula's, so only the lemmas count."""
    segments = (row[2 : row.index(0) + 1] for row in rows if row[0] == "a")
    return drat(clauses, [segment for segment in segments if segment])


def lrat(clauses, rows):
    """Also LPR and LSR. `clauses` may have None for an input clause that must not be used."""
    known = {id: clause for id, clause in enumerate(clauses, 1) if clause is not None}
    steps = [(row[0], *lists(row[1:])) for row in rows if "d" not in row]
    for k, (id, literals, hints) in enumerate(steps):
        clause, witness = clause_and_witness(literals)
        premises = [known[n] for n in hints if n in known]
        live = [known[n] for *_, later in steps[k + 1 :] for n in later if n in known]
        if is_rup(clause, premises) or spared(clause, witness, live, premises) == live:
            known[id] = clause
            if not clause:
                return True
    return False


def tracecheck(clauses, rows):
    """Steps are in no order, so it goes through them until nothing more follows."""
    inputs, known = set(map(frozenset, clauses)), {}
    for row in rows * len(rows):
        literals, antecedents = (None, *lists(row[2:])) if row[1] == "*" else lists(row[1:])
        premises = [known[n] for n in antecedents if n in known]
        if literals is None and len(premises) == len(antecedents):
            every = set().union(*premises)
            literals = every - negated(every)
        if literals is None or row[0] in known:
            continue
        if is_rup(literals, premises) if antecedents else frozenset(literals) in inputs:
            known[row[0]] = set(literals)
    return set() in known.values()


def resolvent(first, others, pivots=None):
    """Resolve from left to right, or give None. Where `pivots` are stated, they must be right."""
    result = first
    for k, other in enumerate(others):
        clashes = [] if result is None or other is None else [a for a in result if -a in other]
        if len(clashes) != 1 or (pivots and pivots[k] != abs(clashes[0])):
            return None
        result = (set(result) - {clashes[0]}) | (set(other) - {-clashes[0]})
    return result


def zchaff(clauses, rows):
    known, units = dict(enumerate(map(set, clauses))), set()
    for row in rows * len(rows):
        if row[0] == "CL:":
            first, *others = map(known.get, row[3:])
            known[row[1]] = resolvent(first, others)
            continue
        literal = {row[1] if row[5] else -row[1]} if row[0] == "VAR:" else set()
        antecedent = known.get(row[7] if literal else row[1])
        if antecedent is not None and negated(antecedent - literal) <= units:
            if not literal:
                return True
            units |= literal
    return False


def minisat(clauses, rows):
    """The rows are the statements of stock MiniSat, each as its numbers."""
    inputs, known = set(map(frozenset, clauses)), []
    for first, *rest in (row[:-1] for row in rows):
        if first % 2 == 0:
            codes = [first // 2 + sum(rest[:k]) for k in range(len(rest) + 1)]
            clause = frozenset((code // 2 + 1) * (-1) ** code for code in codes)
            known.append(clause if clause in inputs else None)
        elif rest:
            distances = [first // 2, *rest[1::2]]
            chain = [known[-d] if 0 < d <= len(known) else None for d in distances]
            known.append(resolvent(chain[0], chain[1:], rest[::2]))
    return set() in known


def xlrup(clauses, rows):
    """Each step must follow from what it names, on all assignments."""
    variables = sorted({abs(a) for clause in clauses for a in clause})
    worlds = [set(values) for values in product(*((v, -v) for v in variables))]

    def models(literals, is_xor):
        counts = (sum(a in world for a in literals) for world in worlds)
        return {k for k, count in enumerate(counts) if (count % 2 if is_xor else count)}

    known = {("clause", id): models(clause, False) for id, clause in enumerate(clauses, 1)}
    sorts = {"i x": ("xor", "clause"), "x": ("xor", "xor"), "i cx": ("clause", "xor")}
    for kind, id, *rest in (row for row in rows if row[0] in sorts):
        (gives, takes), (literals, hints, *_) = sorts[kind], lists(rest)
        premises = [known[takes, n] for n in hints if (takes, n) in known]
        stated = models(literals, gives == "xor")
        if set(range(len(worlds))).intersection(*premises) <= stated:
            known[gives, id] = stated
            if gives == "clause" and not literals:
                return True
    return False


def model(clauses, rows):
    """A variable that is left out is false."""
    true = {a for row in rows if row[0] == "v" for a in row[1:]}
    return all(any(a in true or (a < 0 and -a not in true) for a in c) for c in clauses)
