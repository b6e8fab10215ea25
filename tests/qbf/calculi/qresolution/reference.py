"""A checker of resolution proofs on plain sets, against which the packed one is compared."""

from itertools import product


class Rejected(Exception):
    """Its argument is the id of the first bad step."""


class Reference:
    """Checks the steps that the root needs. Each must have a higher id than its parents."""

    def __init__(self, formula, proof):
        self.formula, self.proof = formula, proof
        self.proved = {}  # what follows for each step, fully reduced
        self.claimed = {}  # what the proof takes it to be

    def check(self):
        needed, pending = set(), [self.proof.root]
        while pending:
            if (id := pending.pop()) not in needed:
                needed.add(id)
                pending += self.proof.steps.get(id, (None, ()))[1]
        for id in sorted(needed, key=lambda id: (id in self.proof.steps, id)):
            stated, parents = self.proof.steps.get(id, (None, ()))
            found = self.derived(stated, parents) if parents else self.leaf(id, stated)
            if found is None:
                raise Rejected(id)
            self.proved[id] = found[0]
            self.claimed[id] = found[1] if stated is None else set(stated)
        if self.proved[self.proof.root]:
            raise Rejected(self.proof.root)

    def level(self, literal):
        return self.formula.level[abs(literal)]

    def is_players(self, literal):
        return (abs(literal) in self.formula.universals) != self.proof.verdict

    def reduced(self, line):
        top = max((self.level(a) for a in line if not self.is_players(a)), default=-1)
        return {a for a in line if self.level(a) <= top}

    def leaf(self, id, stated):
        clauses = [set(clause) for clause in self.formula.clauses]
        if stated is None and (self.proof.verdict or not 0 < id <= len(clauses)):
            return None
        line = clauses[id - 1] if stated is None else set(stated)
        if any(-a in line or abs(a) not in self.formula.level for a in line):
            return None
        clauses = [clause for clause in clauses if not any(-a in clause for a in clause)]
        if self.proof.verdict:
            is_right = any(all(c & cube for c in clauses) for cube in self.completions(line))
        else:
            is_right = self.reduced(line) in map(self.reduced, clauses)
        return (self.reduced(line), line) if is_right else None

    def completions(self, cube):
        """The cube with each choice of the existentials that come after its universals."""
        top = max((self.level(a) for a in cube if not self.is_players(a)), default=-1)
        late = [v for v in self.formula.level if self.is_players(v) and self.level(v) > top]
        choices = [(v, -v) for v in late if not cube & {v, -v}]
        return (cube.union(choice) for choice in product(*choices))

    def derived(self, stated, parents):
        line, claim = self.proved[parents[0]], self.claimed[parents[0]]
        for parent in parents[1:]:
            other, other_claim = self.proved[parent], self.claimed[parent]
            clashes = [a for a in other if -a in line]
            unmerged = [a for a in clashes if a not in line and -a not in other]
            claimed_pivot = min(
                (a for a in other_claim if -a in claim),
                key=lambda a: (self.is_players(a), abs(a)),
                default=0,
            )
            if unmerged:
                pivot = min(unmerged, key=lambda a: (self.is_players(a), self.level(a)))
                for a in set(clashes) - {pivot}:
                    if not self.is_players(a) or self.level(a) <= self.level(pivot):
                        return None
                line = self.reduced((line | other) - {pivot, -pivot})
            elif claimed_pivot:  # reduction took it from a parent, which does for the resolvent
                sides = (line, -claimed_pivot), (other, claimed_pivot)
                free = [side for side, half in sides if half not in side]
                wanted = set(stated or ()) if len(parents) == 2 else set()
                line = ([s for s in (*free, line, other) if s <= wanted] or free or [line])[0]
            else:
                return None
            claim = (claim | other_claim) - {claimed_pivot, -claimed_pivot}
        return (line, claim) if stated is None or line <= set(stated) else None
