"""Resolution chains on plain numbers: to find pivots, and to say where a chain goes wrong."""

from collections.abc import Mapping
from operator import neg

from derived.errors import CertificateError
from sat_replay.matrix import Clause
from sat_replay.traces.record import Chain, clause_text


def resolve(chain: Chain, clauses: Mapping[int, Clause]) -> tuple[tuple[int, ...], Clause]:
    """The chain's pivots and its resolvent. An error gives the reason, but not the step.

    >>> resolve(Chain(3, (1, 2)), {1: (1, -2), 2: (2, 3)})
    ((2,), (1, 3))
    """
    resolvent, pivots = set(clauses[chain.hints[0]]), []
    for k, hint in enumerate(chain.hints[1:]):
        clause = clauses[hint]
        clashes = resolvent.intersection(map(neg, clause))
        if chain.pivots is not None:
            clashes &= {chain.pivots[k], -chain.pivots[k]}
        if len(clashes) != 1:
            pair = f"{clause_text(sorted(resolvent, key=abs))} and {clause_text(clause)}"
            on = "one variable" if chain.pivots is None else f"variable {chain.pivots[k]}"
            raise CertificateError(f"in resolution {k + 1}, {pair} do not clash on {on}")
        (literal,) = clashes
        if literal in clause:
            raise CertificateError(f"in resolution {k + 1}, {clause_text(clause)} is a tautology")
        kept = -literal in resolvent
        resolvent.update(clause)
        resolvent -= {literal} if kept else {literal, -literal}
        pivots.append(abs(literal))
    result = tuple(sorted(resolvent, key=abs))
    if chain.literals is not None and not resolvent.issubset(chain.literals):
        claim = clause_text(chain.literals) if chain.literals else "the empty clause"
        raise CertificateError(f"it derives {clause_text(result)}, not {claim}")
    return tuple(pivots), result
