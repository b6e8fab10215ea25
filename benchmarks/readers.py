"""Measure each reader on generated files, at multiples of the largest real file of its format.

A reader is linear if its seconds and memory for each MB stay level as the file grows. The files
are well formed, and all steps of a proof are needed, but they prove nothing: only reading is timed.
"""

import argparse
import resource
import tempfile
import time
from functools import partial
from pathlib import Path

from derived import parse
from derived.host.processes.runner import isolated
from derived.varints import varint
from minilcf.batch import Row, read_results
from minilcf.batch.cases import find_cases
from minilcf.batch.rows import encode
from qbf import read_certificate
from qbf.preprocessing import read_preprocessing_trace
from qbf.trusted.reading import read_formula


def line(*words):
    return " ".join(map(str, words)).encode() + b"\n"


def coded(*numbers):
    return b"".join([varint(2 * abs(n) + (n < 0)) for n in numbers])


def literals(k, width=4, variables=1000):
    return [(k * (j + 7) % variables + 1) * (-1) ** (k + j) for j in range(width)]


def earlier(k, count=12):
    return range(k - 1, max(k - 1 - count, 0), -1)


def qdimacs(n, prefix=True):
    yield line("p cnf", n, n)
    yield from (line("ae"[v % 2], v, 0) for v in range(1, n + 1) if prefix)
    yield from (line(*literals(k, 3, n), 0) for k in range(n))


def dqdimacs(n):
    yield line("p cnf", 2 * n, n) + line("a", *range(1, n + 1), 0)
    yield from (line("d", n + v, *earlier(v + 1, 3), 0) for v in range(1, n + 1))
    yield from (line(*literals(k, 3, 2 * n), 0) for k in range(n))


def qcir(n):
    yield f"#QCIR-G14\nforall({', '.join(f'x{k}' for k in range(n))})\noutput(g{n})\n".encode()
    yield line("g0 = and()")
    for k in range(n):
        yield line(f"g{k + 1} = {('and', 'or', 'xor')[k % 3]}(g{k}, -x{k})")


def hosat(n):
    yield line("_exists f : bool -> bool -> bool. _forall x0 : bool.")
    yield from (line(f"_forall x{k + 1} : bool. (f(x{k}, x{k + 1}) || ff) &&") for k in range(n))
    yield line("tt")


def term(n):
    yield from (line(f"∀x{k + 1} : bool. (f x{k} x{k + 1} ∨ ⊥) ∧") for k in range(n))
    yield line("⊤")


def qbc_model(n):
    yield line("QBCertificate")
    yield from (line("E", k, "A", *earlier(k, 3), 0) for k in range(1, n + 1))
    yield line("CONCLUDE VALID", *(k // 2 for k in range(2, n // 2 * 2)))


def qbc_refutation(n):
    yield line("QBCertificate")
    yield from (line(k, *literals(k), 0, *earlier(k, 2), 0) for k in range(1, n + 1))
    yield line("CONCLUDE INVALID", n)


def qrp(n):
    yield line("p qrp 1000 1") + line("e", *range(1, 1001), 0)
    yield from (line(k, *literals(k), 0, *earlier(k, 2), 0) for k in range(1, n + 1))
    yield line("r UNSAT")


def binary_qrp(n):
    yield b"p bqrp 1000 1\0"
    for k in range(1, n + 1):
        yield varint(k) + coded(*literals(k), 0) + b"".join(map(varint, [*earlier(k, 2), 0]))
    yield b"\0r UNSAT\n"


def aag(n):
    yield line("aag", n + 1, 1, 0, 1, n) + line(2) + line(2 * n + 2)
    yield from (line(2 * k + 2, 2 * k, 2 * k - 1) for k in range(1, n + 1))


def aig(n):
    yield line("aig", n + 1, 1, 0, 1, n) + line(2 * n + 2)
    yield from (varint(2) + varint(k) for k in range(1, n + 1))


def lrat(n, binary=False):
    for k in range(2, n + 1):
        numbers = k, *literals(k, 8 * (k < n)), 0, *earlier(k, 24), 0
        yield b"a" + coded(*numbers) if binary else line(*numbers)


def drat(n, binary=False):
    for k in range(n):
        added, deleted = (*literals(k), 0), (*literals(k // 2), 0)
        text = line(*added) + line("d", *deleted)
        yield b"a" + coded(*added) + b"d" + coded(*deleted) if binary else text


def minisat(n):
    yield bytes([0, 2, 0]) * 12
    for k in range(n):
        pivots = ((0x8000 + abs(v)).to_bytes(2) for v in literals(k, 10))
        yield (
            b"\3" + b"".join(pivot + bytes([back]) for back, pivot in enumerate(pivots, 2)) + b"\0"
        )


def zchaff(n):
    yield from (line("CL:", k, "<=", *earlier(k)) for k in range(2, n + 1))
    yield line("CONF:", n, "==")


def model(n):
    yield from (line("v", *range(k * 10 + 1, k * 10 + 11)) for k in range(n))


def preprocessing(n):
    yield line("p minilcf-preprocessing 1") + line("formula", "0" * 64, 2)
    yield from (line("resolve", k, *earlier(k, 2), 0) for k in range(3, n))
    yield line("end", "0" * 64)


def results(n):
    yield from (encode(Row(formula=f"{k}.cnf", verdict=True)) for k in range(n))


def batch_list(n):
    yield from (line(f"set/{k}.qdimacs set/{k}.qrp") for k in range(n))


# With the bytes of the largest real file, unpacked, or of a like file where there is none.
FORMATS = {
    "dimacs": (partial(qdimacs, prefix=False), read_formula, 549_401),
    "qdimacs": (qdimacs, read_formula, 849_836),
    "dqdimacs": (dqdimacs, read_formula, 1_810),
    "qcir": (qcir, read_formula, 109_354),
    "hosat": (hosat, read_formula, 1_140),
    "term": (term, lambda path: parse(Path(path).read_text("utf-8")), 1_140),
    "qbc-model": (qbc_model, read_certificate, 701_292),
    "qbc-refutation": (qbc_refutation, read_certificate, 739_809),
    "qrp": (qrp, read_certificate, 1_047_317),
    "qrp-binary": (binary_qrp, read_certificate, 435_993),
    "aag": (aag, read_certificate, 518_050),
    "aig": (aig, read_certificate, 71_428),
    "lrat": (lrat, read_certificate, 59_563_225),
    "lrat-binary": (partial(lrat, binary=True), read_certificate, 2_528_681),
    "drat": (drat, read_certificate, 21_562),
    "drat-binary": (partial(drat, binary=True), read_certificate, 21_562),
    "minisat": (minisat, read_certificate, 7_597_557),
    "zchaff": (zchaff, read_certificate, 1_282_382),
    "model": (model, read_certificate, 549_401),
    "preprocessing": (preprocessing, read_preprocessing_trace, 849_836),
    "results": (results, read_results, 200_000),
    "list": (batch_list, find_cases, 50_000),
}


def write(path, generate, size):
    """About `size` bytes: the count of steps is scaled up from a sample."""
    sample = 20
    while (length := sum(map(len, generate(sample)))) < size / 20:
        sample *= 2
    with path.open("wb") as stream:
        stream.writelines(generate(max(20, sample * size // length + 1)))


def measure(read, path, small):
    """CPU seconds and the MB that the process grows by. A small file takes the cost of imports."""
    read(str(small))
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    record = read(str(path))
    seconds = time.process_time() - start
    del record
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1e3


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formats", nargs="*", metavar="FORMAT", help=", ".join(FORMATS))
    parser.add_argument("--times", nargs="+", type=int, default=[1, 10], metavar="N")
    given = parser.parse_args()
    print("format          times   file MB     CPU s  memory MB  s per MB  MB per MB")
    with tempfile.TemporaryDirectory() as folder:
        small, path = Path(folder, "small"), Path(folder, "input")
        for name in given.formats or FORMATS:
            generate, read, largest = FORMATS[name]
            write(small, generate, 0)
            for times in given.times:
                isolated("the generator", partial(write, path, generate, times * largest), "fork")
                seconds, memory = isolated(
                    "the reader", partial(measure, read, path, small), "fork"
                )
                size = path.stat().st_size / 1e6
                figures = size, seconds, memory, seconds / size, memory / size
                print(f"{name:15} {times:5}", *(f"{x:9.3f}" for x in figures), flush=True)
