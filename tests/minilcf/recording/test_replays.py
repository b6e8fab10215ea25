"""How the steps of a replay are grouped, and which clauses they are seen to derive."""

from derived.host.phases import Phase
from minilcf import prove_invalid, prove_unsatisfiable, record
from minilcf.recording.clauses import clause_parents
from minilcf.recording.recorder import RESOLUTION
from sat_replay.replay.rat import Redefinitions


def replay(recording):
    (phase,) = [step for step in recording.phases if step.name == Phase.REPLAY_RESOLUTION]
    return phase.steps


def test_a_rat_lemma_is_not_filed_under_the_next_resolution(tmp_path):
    clauses = [[1, 2, -3], [-1, -2, 3], [2, 3, -4], [-2, -3, 4], [-1, -3, -4], [1, 3, 4]]
    clauses += [[-1, 2, 4], [1, -2, -4]]
    (tmp_path / "proof").write_text("-1 0\n2 0\n0\n")
    with record() as recording:
        prove_unsatisfiable(clauses, tmp_path / "proof")
    rules = [step.rule for step in replay(recording)]
    assert (rules.count(Redefinitions.SR), rules[-1]) == (1, RESOLUTION)


def test_a_reduced_clause_has_one_parent(tmp_path):
    (tmp_path / "f").write_text("p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n1 -3 0\n-1 -2 0\n")
    steps = "1 1 2 3 0 0\n2 1 -3 0 0\n3 -1 -2 0 0\n4 1 0 1 2 0\n5 -1 0 3 0\n6 0 4 5 0\n"
    (tmp_path / "proof").write_text(f"p qrp 3 3\ne 1 0\na 2 0\ne 3 0\n{steps}r UNSAT\n")
    with record() as recording:
        prove_invalid(tmp_path / "f", tmp_path / "proof")
    derived = clause_parents(recording).values()
    assert sorted(str(parents[-1].pivot) for parents in derived if len(parents) == 2) == [
        "x1",
        "x3",
    ]
    assert [bool(parents[0].rule) for parents in derived if len(parents) == 1] == [True, True]
