import re
import shutil
import subprocess

import pytest

from derived import REWRITE_TAC, prove, quantifier_laws
from derived.rules.connectives import ADD_ASSUM, LIST_CONJ
from derived.rules.equality import ABS
from derived.theories.theory import Theory
from derived.trusted.errors import InputError
from derived.trusted.syntax.parser import parse
from kernel import (
    AND,
    ASSUME,
    BOOL,
    DEFINITION,
    DISCH,
    IF,
    INST,
    INST_TYPE,
    NOT,
    OR,
    REFL,
    SPEC,
    TRUE,
    BaseType,
    Var,
)
from minilcf.export import hol_light, hol_light_script
from minilcf.recording import record
from qbf import decide, prove_invalid
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from sat_replay import FOL_TAC
from tests.kernel.player import RULES
from tests.minilcf.proofs import MARKUP_NAMES, papers_example, refutation

p, q = Var("p"), Var("q")


def test_every_rule_of_the_kernel_has_a_translation():
    assert set(RULES) == {*(rule.__name__ for rule in hol_light._RULES), "DEFINITION"}


def test_the_script_has_only_what_the_theorem_needs():
    with record() as recording:
        REFL(q)
        theorem = DISCH(p, ASSUME(p))
        REFL(p)
    script = hol_light_script(recording, theorem, name="IDENTITY")
    assert re.findall(r"th\.\(\d\) <- .*\)  \(\* step \d", script) == [
        "th.(0) <- ASSUME tm.(0)  (* step 2",
        "th.(1) <- DISCH tm.(0) th.(0)  (* step 3",
    ]
    assert "let IDENTITY =" in script


def test_the_script_uses_no_automation_and_no_axiom():
    script = hol_light_script(papers_example(MARKUP_NAMES)[0])
    assert script.isascii()
    assert not re.search("TAUT|_TAC|MESON|METIS|REWRITE|SIMP|prove|mk_thm|axiom", script)


def test_what_cannot_be_exported():
    before = ASSUME(p)
    with record() as recording:
        DISCH(p, before)
    with pytest.raises(InputError, match="p ⊢ p was proved before the recording"):
        hol_light_script(recording)
    with pytest.raises(InputError, match="not proved in this recording"):
        hol_light_script(recording, ASSUME(q))
    with pytest.raises(InputError, match="no name"):
        hol_light_script(recording, name="x = exit 0;;")


def recorded(prove):
    with record() as recording:
        theorem = prove()
    return hol_light_script(recording, theorem)


def q_refutation():
    steps = {
        3: ResolutionStep((1,), (1,)),
        4: ResolutionStep((-1,), (2,)),
        5: ResolutionStep((), (3, 4)),
    }
    return prove_invalid(parse("∃y. ∀x. (y ∨ x) ∧ (¬y ∨ ¬x)"), ResolutionProof(False, steps, 5))


def renamed_binders():
    """Hypotheses that are two here and one in HOL Light, and a binder that must be renamed."""
    twice = ADD_ASSUM(parse("∀q. q"), SPEC(p, ASSUME(parse("∀p. p"))))
    return LIST_CONJ([twice, INST({p: q}, ASSUME(parse("∃q. p ∧ q")))])


def defined_and_eliminated():
    theory = Theory("Relations")
    reflexive = theory.define("reflexive R ⇔ ∀x : A. R x x")
    rewrite = REWRITE_TAC(reflexive, quantifier_laws().not_forall)
    return theory.eliminate(theory.prove("∀R. ¬reflexive R ⇔ ∃x. ¬R x x", rewrite))


XOR = r"(x \/ y \/ ~z) /\ (x \/ ~y \/ z) /\ (~x \/ y \/ z) /\ (~x \/ ~y \/ ~z) /\ (~y \/ z)"
# Each script, and what it must prove, stated for HOL Light's parser with no help from the export.
CASES = {
    "the paper's example": (lambda: hol_light_script(papers_example()[0]), f"!x. ?y z. {XOR}"),
    "names": (lambda: hol_light_script(papers_example(MARKUP_NAMES)[0]), f"!x. ?y z. {XOR}"),
    "a SAT refutation": (
        lambda: hol_light_script(refutation(2)),
        r"~(?a b c d e f. (a \/ b) /\ (c \/ d) /\ (e \/ f) /\ (~a \/ ~c) /\ (~a \/ ~e) /\ "
        r"(~c \/ ~e) /\ (~b \/ ~d) /\ (~b \/ ~f) /\ (~d \/ ~f))",
    ),
    "a Q-refutation": (lambda: recorded(q_refutation), r"~(?y. !x. (y \/ x) /\ (~y \/ ~x))"),
    "a higher-order formula": (
        lambda: recorded(lambda: decide(parse("∀f : bool → bool. ∀x. f (f (f x)) ⇔ f x"))),
        "!f:bool->bool. !x. f (f (f x)) <=> f x",
    ),
    "a false higher-order formula": (
        lambda: recorded(lambda: decide(parse("∃g : (bool → bool) → bool. ∀f. f (g f)"))),
        "~(?g:(bool->bool)->bool. !f. f (g f))",
    ),
    "the definitions": (
        lambda: recorded(lambda: LIST_CONJ([DEFINITION(c) for c in (TRUE, NOT, AND, OR, IF)])),
        r"(T <=> F ==> F) /\ (~p <=> p ==> F) /\ (p /\ q <=> ~(p ==> ~q)) /\ "
        r"(p \/ q <=> ~p ==> q) /\ ((if p then q else r) <=> (p ==> q) /\ (~p ==> r))",
    ),
    "base types": (
        lambda: recorded(lambda: ABS(x := parse("(x : A)"), REFL(x))),
        r"(\x:A. x) = (\x. x)",
    ),
    "types that become one": (
        lambda: recorded(
            lambda: INST_TYPE({BaseType("a"): BOOL}, REFL(parse("λx : a. (x : bool)")))
        ),
        r"(\y:bool. x:bool) = (\y. x)",
    ),
    "a definition, and a law at another type": (
        lambda: recorded(defined_and_eliminated),
        r"!R:A->A->bool. ~(\R. !x:A. R x x) R <=> ?x. ~R x x",
    ),
    "first-order logic": (
        lambda: recorded(lambda: prove("∃y : A. ∀x. f y = y ⇒ f (f x) = x", FOL_TAC)),
        "?y:A. !x. f y = y ==> f (f x) = x",
    ),
    "renamed binders": (
        lambda: recorded(renamed_binders),
        r"(?r. q /\ r) ==> (!p. p) ==> p /\ (?r. q /\ r)",
    ),
}


def checking(name, path, statement):
    """OCaml that prints a verdict. A script that fails leaves the theorem as it was: ⊢ T."""
    return (
        f'let MINILCF_THEOREM = TRUTH;;\nloadt "{path}";;\n'
        f"let stated = `{statement}` and proved = concl (DISCH_ALL MINILCF_THEOREM) in\n"
        "let good = aconv stated proved && length (axioms()) = 3 in\n"
        f'print_endline ("\\n" ^ (if good then "accepted" else "refused") ^ ": {name}");;\n'
    )


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    """One run for all cases: HOL Light takes over a minute to start."""
    if not shutil.which("hol-light"):
        pytest.skip("needs HOL Light")
    folder, session = tmp_path_factory.mktemp("hol"), ""
    scripts = {name: (script(), statement) for name, (script, statement) in CASES.items()}
    script, statement = scripts["the paper's example"]
    scripts["a wrong step"] = script.replace("<- GEN", "<- DISCH"), statement
    for number, (name, (script, statement)) in enumerate(scripts.items()):
        (path := folder / f"{number}.ml").write_text(script)
        session += checking(name, path, statement)
    run = subprocess.run(["hol-light"], input=session, capture_output=True, text=True, timeout=3000)
    print(run.stdout[-20_000:], run.stderr[-2000:])
    return {name: word for word, name in re.findall(r"^(accepted|refused): (.*)", run.stdout, re.M)}


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", CASES)
def test_hol_light_accepts(verdicts, name):
    assert verdicts[name] == "accepted"


@pytest.mark.exhaustive
def test_hol_light_refuses_a_wrong_step(verdicts):
    assert verdicts["a wrong step"] == "refused"
