"""Small texts in every format of formula, with all of its syntax between them."""

import random

from derived import show
from tests.kernel.random_terms import random_term
from tests.oracle import random_formula
from tests.robustness.certificates import qdimacs

_rng = random.Random(0)

TERMS = [
    *(show(random_term(_rng, depth=3), ascii=k % 2 == 0).encode() for k in range(24)),
    rb"forall p (f : bool -> bool). exists q. f p <-> f q || false && ~true",
    rb'if $c then (\x. x) "a\"\u{e9}" else (=) p q -> (!) (\y : thing. P y)',
]
DIMACS = [
    *(qdimacs(random_formula(_rng)) for _ in range(10)),
    b"c a comment\np cnf 3 3\n1 -2\n0 2 3 0\ncccc\n-1 -3 0\n%\n0\n",
    b"p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 -3 0\n-1 3 0\n2 4 0\n-2 -4 0\n",
    b"p cnf 5 3\ne 5 0\na 1 2 0\nd 3 2 0\ne 4 0\n1 -3 5 0\n-1 3 0\n-5 4 0\n",
]
QCIR = [
    b"#QCIR-G14 5\nforall(1)\nexists(2)\noutput(5)\n3 = and(1, 2)\n4 = and(-1, -2)\n5 = or(3, 4)\n",
    b"# a comment\nfree(z)\nexists(x)\nforall(y)\noutput(-g)\ng = ite(x, h, z)\nh = xor (y, -z)\n",
    b"#QCIR-G14\noutput(g)\nt = and()\nf = or()\nm = or(x, -y, f)\nn = and(m, t)\n"
    b"e = exists(y; n)\ng = forall(x, u; e)\n",
]
HOSAT = [
    b"_forall f : bool -> bool. _forall x : bool. f(f(f(x))) = f(x ())\n",
    b"(* a (* nested *) comment *)\n_exists g : (bool -> bool) -> bool.\n"
    b"  _forall f : bool -> bool. g(f) <=> f(tt) && not f(ff)\n",
    b"_exists r : bool -> bool -> bool. (_forall x : bool. r(x, x) => ff)\n"
    b"  || r(|r(tt, ff)|, tt) <> tt\n",
]
