import pytest

from tests.minilcf.batch.workspace import MODEL

pytestmark = pytest.mark.slow


def test_a_formula_with_no_certificate_is_not_verified_even_if_it_was_solved_before(space):
    space.add("given")
    space.add("odd", certificate=None)
    (space.set / "odd.out").write_text(MODEL)
    solved = space.run("--solver", "builtin")
    assert (solved.returncode, "2 of 2 verified" in solved.stdout) == (0, True)
    assert "odd.out is ignored" in solved.stderr

    for progress in "1 done, 1 to run", "2 done, 0 to run":
        checked = space.run("--solver", "builtin", "--check-only")
        assert (checked.returncode, "1 of 2 verified" in checked.stdout) == (2, True)
        assert progress in checked.stdout
        assert "odd.out is ignored" in checked.stderr
    assert space.outcomes() == [("given", "true"), ("odd", "missing"), ("odd", "true")]
    assert "2 of 2 verified" in space.run("--solver", "builtin").stdout

    (space.set / "odd.out").rename(space.set / "odd.cert")
    assert space.run("--check-only").returncode == 0


@pytest.mark.parametrize(("line", "outcome"), [("", "missing"), ("gone.qbc", "unreadable")])
def test_a_list_without_the_certificate(space, line, outcome):
    space.add("a")
    result = space.run("--check-only", source="-", stdin=f"set/a.qdimacs {line}\n")
    assert (result.returncode, "0 of 1 verified" in result.stdout) == (2, True)
    assert f"c {outcome} " in result.stdout
