"""Names for the long matrices of a recording, so that its sequents read as in a paper."""

from derived.trusted.syntax.printer import tokens
from derived.trusted.syntax.terms import as_negation, split_prefix
from kernel import Term, Theorem, Var, as_binary, occurring
from minilcf.recording import Recording
from minilcf.views.tables.outline import theory_of

_LETTERS = "φχω"
_WORTH_A_NAME = 24  # tokens


def default_names(recording: Recording) -> dict[Term, str]:
    """Name long terms: φ for the last theorem's matrix, χ and ω for others, D for definitions."""
    if not recording.inferences or theory_of(recording):
        return {}
    phases = recording.phases
    results = [step.theorem for step in phases if len(step.theorem.hypotheses) <= 1]
    found = map(_matrix, [recording.theorem, *reversed(results)])
    matrices = (t for t in dict.fromkeys(found) if t and not _is_bundle(t) and _is_long(t))
    long = dict(zip(matrices, _LETTERS, strict=False))
    assumed = (h for step in phases for h in step.theorem.hypotheses if _is_bundle(h))
    if bundle := max(assumed, key=lambda h: len(occurring(h)), default=None):
        long[bundle] = "D"
    taken = {x.name for term in long for x in occurring(term)}
    names = {}
    for term, name in long.items():
        while name in taken:
            name += "'"
        names[term] = name
    return names


def _matrix(theorem: Theorem) -> Term | None:
    """Return the matrix φ of `⊢ Q…. φ`, of `⊢ ¬Q…. φ`, or of a lone hypothesis of such a form."""
    prefix, matrix = split_prefix(as_negation(theorem.conclusion) or theorem.conclusion)
    if prefix:
        return matrix
    if len(theorem.hypotheses) != 1:
        return None
    (hypothesis,) = theorem.hypotheses
    return split_prefix(as_negation(hypothesis) or hypothesis)[1]


def _is_bundle(term: Term) -> bool:
    """Return whether a term is a large conjunction of definitions, as `Assumptions` makes."""
    depth = 0
    while halves := as_binary("∧", term):
        term, depth = halves[0], depth + 1
    sides = as_binary("=", term)
    return depth > 3 and sides is not None and type(sides[0]) is Var


def _is_long(term: Term) -> bool:
    pieces = tokens(term, 2 * _WORTH_A_NAME)
    return len(pieces) > _WORTH_A_NAME or "…" in pieces
