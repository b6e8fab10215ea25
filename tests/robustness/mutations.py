"""Small damage to a file or a formula, of the kinds that a faulty solver or a broken copy does."""

import re

from qbf import Block, Formula

_NUMBER = re.compile(rb"-?\b\d{1,18}\b")
_ODD_WORDS = b"0 -0 - * d a e 1.5 2147483648 99999999999999999999 \0 \xff ( ) , \n".split(b" ")


def _steps(content):
    """Lines, or in a binary file the runs that a NUL ends."""
    return re.findall(rb"[^\0]*\0|[^\0]+" if b"\0" in content else rb".*\n|.+", content)


def change_literal(rng, content):
    """Or an id, or a count: to its negation, to a neighbour, or to another number of the file."""
    if not content:
        return content
    if b"\0" in content or not (numbers := list(_NUMBER.finditer(content))):
        at = rng.randrange(len(content))
        byte = rng.choice([content[at] ^ 1, content[at] + 2 & 255, rng.choice(content)])
        return content[:at] + bytes([byte]) + content[at + 1 :]
    old = rng.choice(numbers)
    new = rng.choice([-int(old[0]), int(old[0]) ^ 1, int(old[0]) + 2, int(rng.choice(numbers)[0])])
    return content[: old.start()] + b"%d" % new + content[old.end() :]


def _rearranged(change):
    def mutate(rng, content):
        if steps := _steps(content):
            change(steps, rng.randrange(len(steps)), rng.randrange(len(steps)))
        return b"".join(steps)

    return mutate


@_rearranged
def drop_step(steps, one, other):
    del steps[one]


@_rearranged
def swap_steps(steps, one, other):
    steps[one], steps[other] = steps[other], steps[one]


@_rearranged
def repeat_step(steps, one, other):
    steps.insert(other, steps[one])


def cut(rng, content):
    return content[: rng.randrange(len(content) + 1)]


def change_word(rng, content):
    """Drop a word, or put another in its place."""
    if not (words := list(re.finditer(rb"\w+|[^\w\s]+", content))):
        return content
    old, new = rng.choice(words), rng.choice([b"", rng.choice(words)[0], rng.choice(_ODD_WORDS)])
    return content[: old.start()] + new + content[old.end() :]


def claim_the_opposite(rng, content):
    opposites = {b"UNSAT": b"SAT", b"SAT": b"UNSAT", b"INVALID": b"VALID", b"VALID": b"INVALID"}
    changed = re.sub(b"|".join(opposites), lambda found: opposites[found[0]], content)
    return change_literal(rng, content) if changed == content else changed


OF_FILES = [change_literal] * 4 + [drop_step, swap_steps, repeat_step, cut, change_word] * 2
OF_FILES.append(claim_the_opposite)


def damaged(rng, content):
    """The content after one mutation, or now and then a few."""
    for mutate in rng.choices(OF_FILES, k=rng.choice([1, 1, 1, 2, 4])):
        content = mutate(rng, content)
    return content


def change_quantifier(rng, formula):
    """Give one variable to the other player, or move it in the prefix."""
    prefix = [Block(v in formula.universals, [v]) for v in formula.level]
    block = prefix.pop(at := rng.randrange(len(prefix)))
    if rng.random() < 0.6:
        prefix.insert(at, Block(not block.universal, block.variables))
    else:
        prefix.insert(rng.randint(0, len(prefix)), block)
    return Formula(prefix, formula.clauses)


def change_clause(rng, formula):
    """Negate or drop a literal, or drop the clause, or make it a tautology."""
    clauses = list(formula.clauses)
    clause = clauses[at := rng.randrange(len(clauses))]
    literal = rng.choice(clause)
    rest = [k for k in clause if k != literal]
    clauses[at : at + 1] = rng.choice([[[*rest, -literal]], [rest], [], [[*clause, -literal]]])
    return Formula(formula.prefix, clauses)
