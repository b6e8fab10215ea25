"""Check a resolution proof step by step, and say what is wrong with the first bad one.

The kernel would refuse a bad proof too, but could not say why in the proof's own terms. Besides,
the replay must know every reduction before it starts.
"""

from array import array
from collections.abc import Callable, Sequence
from itertools import chain, compress

from derived.host.phases import Phase
from derived.host.progress import Progress, phase
from derived.ordering import in_postorder
from derived.trusted.errors import CertificateError
from qbf.calculi.qresolution.chains import Checker, count_uses, parents_come_first
from qbf.calculi.qresolution.derivation import Derivation
from qbf.calculi.qresolution.elaboration import Elaborator
from qbf.calculi.qresolution.faults import Fault, shown_literals
from qbf.calculi.qresolution.mixed import MixedChecker
from qbf.calculi.qresolution.tables import Tables
from qbf.certificates.resolution_proof import PackedSteps, ResolutionProof
from sat_replay.trusted.formula import Formula


def check_proof(formula: Formula, proof: ResolutionProof, all_steps: bool = False) -> Derivation:
    """Check the steps that the root depends on, or all, and return the derivation of the root.

    Raises a `CertificateError` that names the first bad step and the reason.
    """
    with phase(Phase.CHECK_STEPS) as progress:
        return _Proof(formula, proof, progress).checked(all_steps)


class _Proof:
    """A proof with its steps packed, while it is checked."""

    def __init__(self, formula: Formula, proof: ResolutionProof, progress: Progress) -> None:
        steps = proof.steps
        if not (isinstance(steps, PackedSteps) and proof.root in steps.ids):
            steps = PackedSteps.of(steps, proof.root)
        self._formula, self._proof, self._steps, self._progress = formula, proof, steps, progress
        self._root: int = steps.ids.index(proof.root)
        self._tables = Tables(formula, packed=not isinstance(steps.literals, list))

    def checked(self, all_steps: bool) -> Derivation:
        formula, steps, tables, root = self._formula, self._steps, self._tables, self._root
        verdict = self._proof.verdict
        uses = tables.version(count_uses)(steps, [root])
        if all_steps:
            self._check_all_steps(needed=None if steps.literals_at(root) else uses)
        checker = tables.version(Checker)(formula, steps, verdict, uses, tables)
        self._check_each(checker.check, self._in_order(uses))
        checker.finish()
        last = checker.line_of(root)
        if left := checker.resolver.kept(last):
            what = f"the last, is not the empty {'cube' if verdict else 'clause'}"
            raise self._rejection(root, f", {what}: it is {shown_literals(left)}")
        elaborator = Elaborator(formula, verdict, checker.resolver)
        for found in self._progress.over(checker.chains):
            elaborator.add(found)
        return elaborator.derivation(last)

    def _check_all_steps(self, needed: Sequence[int] | None) -> None:
        steps = self._steps
        mixed = MixedChecker(self._formula, steps, self._proof.verdict, needed, self._tables)
        self._check_each(mixed.check, self._in_order([True] * len(steps.ids)))

    def _in_order(self, wanted: Sequence[object]) -> Sequence[int]:
        """Return the places that are flagged in `wanted`, each after those of its parents."""
        steps = self._steps
        count, everything = len(steps), range(len(steps.ids))
        cited = compress(everything[count:], wanted[count:])
        places = array("q", chain(cited, compress(everything[:count], wanted)))
        if self._tables.version(parents_come_first)(steps):
            return places

        def cyclic(cycle: list[int]) -> CertificateError:
            return self._rejection(cycle[0], " is derived from itself")

        return in_postorder(places, steps.parents_at, cyclic)

    def _check_each(self, check: Callable[[int], None], places: Sequence[int]) -> None:
        for place in self._progress.over(places):
            try:
                check(place)
            except Fault as fault:
                raise self._rejection(place, f" {fault}") from None

    def _rejection(self, place: int, rest: str) -> CertificateError:
        """Return the error whose message is the step's line and id, and then `rest`."""
        id, line = self._steps.ids[place], self._steps.lines[place]
        where = f"line {line}: step {id}" if line else f"step {id}"
        return CertificateError(f"{where}{rest}\n{self._proof.advice}".rstrip()).at(id)
