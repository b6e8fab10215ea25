"""Names for the long matrices of a recording, so that its sequents read as in a paper."""

from derived.printer import tokens
from derived.syntax import as_negation, split_prefix
from kernel import Term, Theorem, occurring
from minilcf.recording import Recording

_LETTERS = "φχω"
_WORTH_A_NAME = 24  # tokens


def default_names(recording: Recording) -> dict[Term, str]:
    """φ for the last theorem's matrix, and further letters for those that phases prove."""
    if not recording.inferences:
        return {}
    phases = (step for step in recording.walk() if step.kind == "phase")
    closed = [step.theorem for step in phases if not step.theorem.hypotheses]
    found = map(_matrix, [recording.theorem, *reversed(closed)])
    long = [term for term in dict.fromkeys(found) if term and _is_long(term)]
    taken = {x.name for term in long for x in occurring(term)}
    names = {}
    for term, name in zip(long, _LETTERS, strict=False):
        while name in taken:
            name += "'"
        names[term] = name
    return names


def _matrix(theorem: Theorem) -> Term | None:
    """φ, in `⊢ Q…. φ`, in `⊢ ¬Q…. φ` or in `φ ⊢ …`."""
    prefix, matrix = split_prefix(as_negation(theorem.conclusion) or theorem.conclusion)
    if prefix:
        return matrix
    return next(iter(theorem.hypotheses)) if len(theorem.hypotheses) == 1 else None


def _is_long(term: Term) -> bool:
    pieces = tokens(term, 2 * _WORTH_A_NAME)
    return len(pieces) > _WORTH_A_NAME or "…" in pieces
