"""Export a recorded proof as a script in which HOL Light derives the theorem by its own rules.

Each inference becomes one statement. Nothing here is trusted: HOL Light's kernel checks every
statement, and prints the theorem at the end.
"""

import re
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import kernel
from derived.advice.arguments import checked
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import InputError
from kernel import AND, IF, NOT, OR, TRUE, Term, Theorem
from minilcf import rules
from minilcf.export.ocaml_terms import Terms
from minilcf.recording import Recording, Step

_RULES: dict[object, str] = {
    rules.ASSUME: "ASSUME {}",
    rules.BETA: "BETA_CONV {}",
    rules.CCONTR: "CCONTR {} {}",
    rules.CHOOSE: "CHOOSE ({},{}) {}",
    kernel.CUT: "minilcf_cut {} {}",
    kernel.DEDUCT_ANTISYM: "DEDUCT_ANTISYM_RULE {} {}",
    rules.DISCH: "DISCH {} {}",
    kernel.EQ_MP: "EQ_MP {} {}",
    rules.EXISTS: "EXISTS ({},{}) {}",
    kernel.EXT: "minilcf_ext {}",
    rules.GEN: "GEN {} {}",
    rules.INST: "INST {} {}",
    rules.INST_TYPE: "INST_TYPE {} {}",
    kernel.MK_COMB: "MK_COMB ({},{})",
    kernel.MP: "MP {} {}",
    rules.REFL: "REFL {}",
    rules.SPEC: "SPEC {} {}",
}
_DEFINITIONS: dict[Term, str] = {TRUE: "true", NOT: "not", AND: "and", OR: "or", IF: "if"}
_ARRAYS = """(* Types, terms and theorems by number. The function keeps them from being printed. *)
let minilcf_arrays =
  let ty = Array.make {ty} bool_ty and tm = Array.make {tm} `T` and th = Array.make {th} TRUTH in
  fun () -> ty,tm,th;;
"""
_PHRASE = 100  # statements: OCaml's toplevel is slow on many small phrases, and on one large one


@checked
def hol_light_script(
    recording: Recording, theorem: Theorem | None = None, *, name: str = "MINILCF_THEOREM"
) -> str:
    """Return an OCaml script for HOL Light that binds `name` to `theorem`, by default the last.

    It has only the inferences that the theorem needs, and these must all be in the recording.
    """
    if not re.fullmatch(r"[A-Z][A-Z0-9]*_[A-Z0-9_]*|[A-Z]{2,}[0-9]*", name):
        raise InputError(f"{name!r} is no name for a HOL Light theorem: use CAPITALS_LIKE_THESE")
    steps = recording.origin(theorem).ancestry()
    if steps[0].kind == "given":
        raise InputError(f"{steps[0].theorem} was proved before the recording: prove it inside")
    with phase(Phase.EXPORT):
        return "\n".join(_Script(steps).phrases(name))


class _Script:
    """The OCaml statements for some inferences, each of which fills one cell of the array `th`."""

    def __init__(self, steps: list[Step]) -> None:
        self._statements: list[str] = []
        self._terms = Terms(self._statements)
        self._cells: dict[Theorem, str] = {}
        for step in steps:
            inference = self._inference(step)
            cell = self._cells[step.theorem] = f"th.({len(self._cells)})"
            self._statements.append(f"{cell} <- {inference}  (* step {step.label} *)")
        theorem = steps[-1].theorem
        stated = tuple(sorted(theorem.hypotheses, key=repr)), theorem.conclusion, theorem
        self._conclusion = f"minilcf_conclude {' '.join(map(self._argument, stated))}"

    def _inference(self, step: Step) -> str:
        if step.rule is rules.DEFINITION:
            return f"minilcf_{_DEFINITIONS[step.arguments[0]]}"
        return _RULES[step.rule].format(*map(self._argument, step.arguments))

    def _argument(self, argument: Any) -> str:
        if isinstance(argument, Theorem):
            return self._cells[argument]
        if isinstance(argument, Term):
            return self._terms(argument)
        if isinstance(argument, tuple):
            return f"[{'; '.join(map(self._argument, argument))}]"
        pairs = (f"{self._terms(t)},{self._terms(x)}" for x, t in argument.items())
        return f"[{'; '.join(pairs)}]"

    def phrases(self, name: str) -> Iterator[str]:
        """Yield the script's top-level phrases, of which the last binds `name` to the theorem."""
        yield f"(* A proof in {len(self._cells)} inferences, from minilcf. Load it with loadt. *)\n"
        yield (files("minilcf.export") / "prelude.ml").read_text(encoding="ascii")
        yield _ARRAYS.format(**self._terms.counts, th=len(self._cells))
        opening = "let ty,tm,th = minilcf_arrays() in"
        for start in range(0, len(self._statements), _PHRASE):
            statements = ";\n".join(self._statements[start : start + _PHRASE])
            yield f"let () = {opening}\n{statements};;\n"
        yield f"let {name} = {opening}\n  {self._conclusion};;\n"
