"""Names for the long matrices of a recording, so that its sequents read as in a paper."""

from itertools import islice

from derived.syntax.printer import tokens
from derived.syntax.terms import as_negation, split_prefix
from kernel import Term, Theorem, occurring
from minilcf.recording import Recording

_LETTERS = "φχω"
_WORTH_A_NAME = 24  # tokens


def default_names(recording: Recording) -> dict[Term, str]:
    """φ for the last theorem's matrix, and further letters for those that phases prove."""
    if not recording.inferences:
        return {}
    phases = (step for step in recording.walk() if step.kind == "phase")
    results = [step.theorem for step in phases if len(step.theorem.hypotheses) <= 1]
    found = map(_matrix, [recording.theorem, *reversed(results)])
    long = list(islice(filter(_is_long, filter(None, dict.fromkeys(found))), len(_LETTERS)))
    taken = {x.name for term in long for x in occurring(term)}
    names = {}
    for term, name in zip(long, _LETTERS, strict=False):
        while name in taken:
            name += "'"
        names[term] = name
    return names


def _matrix(theorem: Theorem) -> Term | None:
    """φ, in `⊢ Q…. φ`, in `⊢ ¬Q…. φ`, or in a lone hypothesis of any such form."""
    prefix, matrix = split_prefix(as_negation(theorem.conclusion) or theorem.conclusion)
    if prefix:
        return matrix
    if len(theorem.hypotheses) != 1:
        return None
    (hypothesis,) = theorem.hypotheses
    return split_prefix(as_negation(hypothesis) or hypothesis)[1]


def _is_long(term: Term) -> bool:
    pieces = tokens(term, 2 * _WORTH_A_NAME)
    return len(pieces) > _WORTH_A_NAME or "…" in pieces
