"""Say what is wrong with a step's hints, on plain numbers.

The replay only notices that a step is doubtful. The judgement and the message come from here.
"""

from collections.abc import Callable

from derived.trusted.errors import CertificateError
from sat_replay.proof.record import Chain, Lemma, is_tautology, lrat_hints
from sat_replay.proof.resolution import ClausesById, propagate, reaches_conflict, resolve_chain
from sat_replay.proof.witness import Witness, clause_and_witness
from sat_replay.trusted.clauses import Clause


def check_hints_exist(
    step: Chain | Lemma, known: ClausesById, was_known: Callable[[int], bool] = lambda _: False
) -> None:
    """Check that each id in the step's hints is live. A case of a RAT step may name the step."""
    for hint in step.hints if isinstance(step, Chain) else lrat_hints(step):
        is_case = isinstance(step, Lemma) and hint < 0
        id = -hint if is_case else hint
        if id not in known and not (is_case and id == step.id):
            cause = "which has been deleted" if was_known(id) else "which is not there"
            raise CertificateError(f"it uses clause {id}, {cause}")


def check_step(step: Chain | Lemma, known: ClausesById) -> Clause:
    """Check that a chain resolves, or that each hint of a lemma is unit, and return the clause.

    Hints that are all unit may still reach no conflict. The replay reports that.
    """
    if isinstance(step, Chain):
        return resolve_chain(step, known)[1]
    clause, witness = intended_clause(step, known)
    false = set(clause)
    if not is_tautology(clause) and not reaches_conflict(false, step.hints, known):
        for id, hints in (step.rat_hints or {}).items():
            rest = witness.image(known[id] if id in known else clause)  # noqa: SIM401
            if rest is not None and not is_tautology([*clause, *rest]):
                reaches_conflict(false.union(rest), hints, known)
    return clause


def intended_clause(lemma: Lemma, known: ClausesById) -> tuple[Clause, Witness]:
    """Return a lemma's clause and witness, allowing for a solver that merely repeats a literal.

    A repeated first literal opens a witness, unless that witness would contradict itself, or the
    hints show the whole list of literals by RUP.
    """

    def follows(literals: Clause) -> bool:
        steps = propagate(set(literals), lemma.hints, known)
        return is_tautology(literals) or any(not rest for _, rest in steps)

    clause, witness = clause_and_witness(lemma.literals)
    whole = tuple(dict.fromkeys(lemma.literals))
    if whole == clause or follows(clause):
        return clause, witness
    if is_tautology(witness.true) or (lemma.hints and not lemma.rat_hints and follows(whole)):
        return whole, Witness(whole[:1], {})
    return clause, witness
