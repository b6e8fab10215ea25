"""The page prints terms and lays out graphs with no Python at hand. Both must agree with Python."""

import json
import random
import shutil
import subprocess

import pytest

from derived.trusted.syntax.printer import INFIX, plainly
from minilcf import (
    FALSE,
    TRUE,
    Var,
    conj,
    disj,
    equals,
    exists,
    forall,
    implies,
    ite,
    naturals,
    neg,
    parse,
)
from minilcf.views.drawing import layout
from minilcf.views.explorer.front_end import script
from minilcf.views.explorer.page_data import Terms

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs Node")


def evaluate(expression, data):
    program = f"""{script("dom.js", "terms.js", "layout.js")}
        const data = {json.dumps(data)};
        console.log(JSON.stringify({expression}));"""
    return json.loads(subprocess.check_output(["node"], input=program.encode()))


def number(rng, depth):
    if not depth:
        return rng.choice(["m", "n", "2"])
    a, b = number(rng, depth - 1), number(rng, rng.randrange(depth))
    return rng.choice([f"({a} + {b})", f"({a} * {b})", f"({a} ^ {b})", f"(S {a})"])


def formula(rng, depth, atoms):
    if not depth:
        return rng.choice(atoms)
    a, b = formula(rng, depth - 1, atoms), formula(rng, rng.randrange(depth), atoms)
    a, b = rng.sample([a, b], 2)
    p = Var(rng.choice("pq"))
    binary = [connective(a, b) for connective in (conj, disj, implies, equals)]
    return rng.choice([*binary, neg(a), forall(p, a), exists(p, a), ite(p, a, b)])


def test_terms_that_are_short_enough_to_be_written_out_print_alike():
    rng, theory, terms = random.Random(1), naturals(laws=False), Terms()
    power = Var("^", theory.symbols["+"].type)
    context = [*theory.symbols.values(), power]
    texts = [f"{number(rng, 2)} {sign} {number(rng, 0)}" for sign in "=≠" * 10]
    atoms = [TRUE, FALSE, *map(Var, ["p", "q", "a b"] * 10)]
    atoms += [parse(f"{text} ∧ m + n = n", context=context).function.argument for text in texts]
    formulas = [formula(rng, rng.randrange(4), atoms) for _ in range(600)]
    data = {"roots": [terms[term] for term in formulas], "parts": terms.parts, "atoms": terms.atoms}
    data |= {"infix": INFIX, "names": [], "matrix": None, "formula": None}
    show = 'terms.sizes[t] > SHORT ? null : terms.show(t).flat(Infinity).join("")'
    printed = evaluate(f"((terms) => data.roots.map((t) => {show}))(new Terms(data))", data)
    pairs = [(text, plainly(term)) for text, term in zip(printed, formulas, strict=True) if text]
    assert len(pairs) > 400
    assert [(ours, theirs) for ours, theirs in pairs if ours != theirs] == []


def test_nodes_get_the_same_rows():
    rng = random.Random(2)
    graphs = [
        [rng.sample(range(n), min(n, rng.randrange(3))) for n in range(12)] for _ in range(50)
    ]
    ranked = evaluate("data.map((g) => [...rank([...g.keys()], (key) => g[key])])", graphs)
    for graph, ranks in zip(graphs, ranked, strict=True):
        edges = [(source, target) for target, sources in enumerate(graph) for source in sources]
        rows = layout.layered([10] * 12, edges).row[:12]
        assert dict(ranks) == {node: max(rows) - row for node, row in enumerate(rows)}


def test_a_row_is_spread_alike():
    rng = random.Random(3)
    rows = [
        [{"wanted": rng.uniform(-300, 300), "width": rng.randrange(10, 90)} for _ in range(8)]
        for _ in range(50)
    ]
    placed = evaluate("data.map((row) => (spread(row), row.map(({ x }) => x)))", rows)
    for row, centres in zip(rows, placed, strict=True):
        wanted, widths = [node["wanted"] for node in row], [node["width"] for node in row]
        assert centres == pytest.approx(layout._spread(wanted, widths))
