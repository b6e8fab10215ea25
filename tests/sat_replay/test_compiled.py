"""The compiled modules give what the plain ones give, on right proofs and on damaged ones."""

import os
import pickle
import random

import pytest

from derived.host.compiled import compiled_version, interpreted
from derived.trusted.files import from_bytes
from kernel import MinilcfError
from sat_replay import prove_unsatisfiable, read_trace
from sat_replay.formats.decoding import Decoder
from sat_replay.formats.minisat_steps import Statements
from sat_replay.formats.numbers import BinaryRuns, TextRuns, decoded_by
from sat_replay.proof import packed
from sat_replay.proof.blocks import trim
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.trimming import refutation_from
from sat_replay.replay.database import ClauseDatabase
from tests.robustness.certificates import cases
from tests.robustness.mutations import damaged
from tests.rounds import rounds
from tests.sat_replay import solvers

needs_modules = pytest.mark.skipif(compiled_version(trim) is trim, reason="nothing is compiled")


@pytest.mark.skipif(not os.environ.get("MINILCF_EXPECT_COMPILED"), reason="a compiler is optional")
def test_every_twin_was_built():
    assert all(
        compiled_version(x) is not x
        for x in (Decoder, Statements, trim, Propagator, ClauseDatabase)
    )


def outcome(clauses, content):
    try:
        trace = read_trace(from_bytes(content))
        steps = list(refutation_from(trace, clauses).steps.every()) if not trace.verdict else None
        return trace, steps, prove_unsatisfiable(clauses, trace).conclusion
    except MinilcfError as error:
        return type(error), str(error)


@needs_modules
@pytest.mark.parametrize(
    "format",
    [
        "lrat",
        "lrat-rat",
        "lrat-binary",
        "drat",
        "drat-rat",
        "drat-binary",
        "minisat-binary",
        "minisat-hol-binary",
        "frat",
        "pr",
        "pr-hinted",
    ],
)
@pytest.mark.filterwarnings("ignore:.*The step is wrong")
def test_modules_agree(format):
    rng = random.Random(0)
    for formula, content, _ in cases(format):
        for mutant in content, *(damaged(rng, content) for _ in rounds(40)):
            with interpreted():
                expected = outcome(formula.clauses, mutant)
            assert outcome(formula.clauses, mutant) == expected


@pytest.mark.parametrize("format", ["lrat", "lrat-binary", "drat", "drat-binary"])
def test_the_decoder_takes_well_formed_files(format):
    for _, content, _ in cases(format):
        file, hinted = from_bytes(content), "lrat" in format
        runs = BinaryRuns(file, 1 + hinted) if "binary" in format else TextRuns(file)
        with interpreted():
            assert decoded_by(Decoder, runs, hinted) == read_trace(file).steps


@pytest.mark.parametrize("format", solvers.WRITERS)
def test_a_proof_that_does_not_fit_in_memory(format, monkeypatch):
    monkeypatch.setattr(packed, "_IN_MEMORY", 100)
    monkeypatch.setattr(packed, "_BLOCK", 20)
    clauses = solvers.pigeonhole(4)
    trace = read_trace(from_bytes(solvers.WRITERS[format](clauses)))
    assert pickle.loads(pickle.dumps(trace)) == trace
    assert solvers.refutes(prove_unsatisfiable(clauses, trace), clauses)


@pytest.mark.parametrize("hinted", [False, True])
def test_random_pr_lemmas(hinted):
    rng, lemmas = random.Random(0), 0
    for clauses in [
        solvers.pigeonhole(2),
        *solvers.unsatisfiable_cnfs(len(rounds(150))),
        *[solvers.pigeonhole(3)] * 3,
    ]:
        trace = read_trace(from_bytes(solvers.text(solvers.pr_rows(clauses, rng, hinted))))
        assert solvers.refutes(prove_unsatisfiable(clauses, trace), clauses)
        lemmas += trace.steps.has_witnesses
    assert lemmas > 1


@pytest.mark.parametrize("holes", [5, 7])
def test_the_short_pr_proof_of_the_pigeonhole_principle(holes):
    """If a pigeon sits in the last hole, swap it with the last pigeon."""
    clauses, rows = solvers.pigeonhole(holes), []
    for last in range(holes, 1, -1):
        for pigeon in range(last):
            own, final = pigeon * holes, last * holes
            for hole in range(1, last):
                clause = [-(own + last), -(final + hole)]
                rows.append([*clause, *clause, own + hole, final + last, 0])
            rows.append([-(own + last), 0])
    trace = read_trace(from_bytes(solvers.text([*rows, [0]])))
    assert refutation_from(trace, clauses).steps.has_witnesses
    assert solvers.refutes(prove_unsatisfiable(clauses, trace), clauses)
