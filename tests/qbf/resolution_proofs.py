"""Clause and cube proofs for tests: from a plain search, and from DepQBF."""

import shutil
import subprocess

import pytest

from derived.trusted.comparison import decided
from qbf import Block, Formula, ResolutionProof, prove_invalid, prove_valid
from qbf.certificates.resolution_proof import ResolutionStep
from tests.oracle import quantifiers

needs_depqbf = pytest.mark.skipif(not shutil.which("depqbf"), reason="there is no depqbf")


def proved(formula, certificate, expected):
    """The verdict of the theorem that the function for `expected` returns."""
    return decided(formula.term, (prove_valid if expected else prove_invalid)(formula, certificate))


def layered_formula(rng, blocks=5, width=3):
    """Many alternations and few early conflicts, so that proofs have many reductions."""
    prefix = [
        Block((blocks - k) % 2 == 0, range(k * width + 1, (k + 1) * width + 1))
        for k in range(blocks)
    ]
    universals = [v for block in prefix if block.universal for v in block.variables]
    existentials = [v for block in prefix if not block.universal for v in block.variables]
    clauses = [
        [v * rng.choice([1, -1]) for v in rng.sample(universals, 2) + rng.sample(existentials, 3)]
        for _ in range(rng.randint(4, 11) * len(existentials))
    ]
    return Formula(prefix, clauses)


def search_proof(formula, rng):
    """A proof by backtracking in the prefix's order. `rng` picks among the ways to write a step."""
    order = quantifiers(formula)
    place = {v: k for k, (v, _) in enumerate(order)}
    steps = {}

    def add(literals, *parents):
        number = len(formula.clauses) + 1 + len(steps)
        steps[number] = ResolutionStep(literals if literals is None else tuple(literals), parents)
        return number

    def reduced(true, number, literals):
        top = max((place[abs(a)] for a in literals if order[place[abs(a)]][1] == true), default=-1)
        kept = {a for a in literals if place[abs(a)] <= top}
        return true, add(kept, number) if rng.random() < 0.3 else number, kept

    def search(moves):
        for number, clause in enumerate(formula.clauses, 1):
            if all(-a in moves for a in clause):
                return reduced(False, add(clause) if rng.random() < 0.3 else number, set(clause))
        if len(moves) == len(order):
            cube = {next(a for a in clause if a in moves) for clause in formula.clauses}
            return reduced(True, add(cube), cube)
        variable, universal = order[len(moves)]
        branches = []
        for move in rng.sample([variable, -variable], 2):
            true, number, literals = found = search(moves | {move})
            if true != universal or literals.isdisjoint([move, -move]):
                return found
            branches.append((number, literals))
        (first, left), (second, right) = branches
        resolvent = (left | right) - {variable, -variable}
        stated = resolvent if rng.random() < 0.5 else None
        return reduced(true, add(stated, first, second), resolvent)

    true, root, _ = search(frozenset())
    return ResolutionProof(true, steps, root)


def qdimacs(formula):
    rows = [("a" if b.universal else "e", *b.variables) for b in formula.blocks]
    lines = [" ".join(map(str, (*row, 0))) for row in (*rows, *formula.clauses)]
    header = f"p cnf {max(formula.level, default=0)} {len(formula.clauses)}"
    return "\n".join([header, *lines, ""])


def depqbf_trace(formula, *options):
    """DepQBF's verdict and its output."""
    flags = ["--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"]
    version = subprocess.run(["depqbf", "--version"], capture_output=True)
    if b"DepQBF 6" in version.stdout + version.stderr:
        flags += ["--no-dynamic-nenofex", "--no-trivial-falsity", "--no-trivial-truth"]
    run = subprocess.run(
        ["depqbf", *options, *flags], input=qdimacs(formula).encode(), capture_output=True
    )
    return {10: True, 20: False}[run.returncode], run.stdout
