"""The witness of a lemma that is redundant and not implied: RAT, PR or SR. See [CAH24]."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from derived.trusted.errors import CertificateError
from sat_replay.naming import clause_text, named
from sat_replay.trusted.clauses import Clause


class Witness(NamedTuple):
    """A substitution ω. RAT makes one literal true, PR several, and SR also moves some."""

    true: Clause
    moved: Mapping[int, int]
    """The image of each literal that ω maps to another. Both signs are listed."""

    @property
    def is_rat(self) -> bool:
        return len(self.true) == 1 and not self.moved

    @property
    def endangered(self) -> list[int]:
        """The literals that ω may turn from true to false."""
        return [*(-w for w in self.true), *self.moved]

    def image(self, clause: Iterable[int]) -> list[int] | None:
        """Return the clause under ω, without its false literals, or None if ω makes it true."""
        rest = []
        for literal in clause:
            if literal in self.true:
                return None
            if -literal not in self.true:
                rest.append(self.moved.get(literal, literal))
        return rest

    def __str__(self) -> str:
        if self.is_rat:
            return f"RAT on {named(self.true[0])}"
        return f"{'SR' if self.moved else 'PR'} by the witness {clause_text(self.true)}" + "".join(
            [f", {named(a)} ↦ {named(b)}" for a, b in self.moved.items() if a > 0][:5]
        )

    def failure(self, id: int, literals: Sequence[int]) -> CertificateError:
        """Return the error for a clause that is not shown to hold under ω."""
        where = f"clause {id} {clause_text(sorted(set(literals), key=abs))}"
        return CertificateError(
            f"its hints reach no conflict, and it is not {self}: that fails at {where}"
        )


def clause_and_witness(literals: Sequence[int]) -> tuple[Clause, Witness]:
    """Split a lemma's literals into its clause and its witness, without repeats.

    The first literal is the pivot. Where it comes again, the literals that ω makes true start, and
    after its third time come pairs of a literal and its image. By default ω is the pivot alone.

    >>> clause_and_witness([1, 2, 1, -2, 1, 3, 4])
    ((1, 2), Witness(true=(1, -2), moved={3: 4, -3: -4}))
    >>> clause_and_witness([1, 2])
    ((1, 2), Witness(true=(1,), moved={}))
    """
    pivots = [place for place, literal in enumerate(literals) if literal == literals[0]]
    if len(pivots) < 2:
        return tuple(dict.fromkeys(literals)), Witness(tuple(literals[:1]), {})
    clause, true, moved = literals[: pivots[1]], literals[pivots[1] :], {}
    if len(pivots) > 2 and len(pairs := literals[pivots[2] + 1 :]) % 2 == 0:
        true = literals[pivots[1] : pivots[2]]
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            moved[old], moved[-old] = new, -new
    kept = tuple(w for w in dict.fromkeys(true) if w not in moved)
    return tuple(dict.fromkeys(clause)), Witness(kept, moved)
