"""Recorded proofs for the tests of the views and the export."""

from itertools import combinations
from pathlib import Path

from derived.trusted.syntax.printer import show
from kernel import Var
from minilcf.recording import record
from qbf import Block, Formula, prove_valid, read_certificate, read_qdimacs
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And
from sat_replay.trusted.proving import prove_unsatisfiable

EXAMPLES = Path(__file__).parents[2] / "examples"

# Each would be markup, were it not escaped.
MARKUP_NAMES = {
    1: '<img src=x onerror="document.title=1"></script>&lt;',
    2: r"$\input{x}%_^~#$",
    3: '\\N"];n9[label="*) `\n\x00é',
}


def printed(name):
    return show(Var(name))


def papers_example(names=None):
    """The recording, the formula and the certificate."""
    plain, certificate = read_qdimacs(EXAMPLES / "xor.qdimacs"), EXAMPLES / "xor.qbc"
    formula = Formula(plain.prefix, plain.clauses, names or {})
    with record() as recording:
        prove_valid(formula, strategy := read_certificate(certificate))
    return recording, formula, strategy


def pigeonhole(holes):
    def sits(pigeon, hole):
        return pigeon * holes + hole + 1

    pigeons = range(holes + 1)
    clauses = [[sits(pigeon, hole) for hole in range(holes)] for pigeon in pigeons]
    for hole in range(holes):
        clauses += [[-sits(a, hole), -sits(b, hole)] for a, b in combinations(pigeons, 2)]
    return clauses


def refutation(holes):
    with record() as recording:
        prove_unsatisfiable(pigeonhole(holes))
    return recording


def copying(count):
    """∀x1 ∃x2 ∀x3 ∃x4 …, where each existential copies the universal before it."""
    pairs = [(2 * k + 1, 2 * k + 2) for k in range(count)]
    prefix = [Block(v % 2 == 1, [v]) for pair in pairs for v in pair]
    formula = Formula(prefix, [clause for x, y in pairs for clause in ([x, -y], [-x, y])])
    gates = {2 * count + y: And((x,)) for x, y in pairs}
    strategy = Strategy(True, gates, {y: 2 * count + y for _, y in pairs})
    with record() as recording:
        prove_valid(formula, strategy)
    return recording, formula, strategy
