"""Prove any propositional tautology, by having the SAT solver refute its negation."""

from collections.abc import Collection, Mapping

from derived.host.phases import Phase
from derived.host.progress import collector_paused, phase
from derived.rules.conjunctions import Conjuncts
from derived.rules.equality import ALPHA
from derived.trusted.errors import InputError, SolverError
from derived.trusted.syntax.printer import abbreviate
from derived.trusted.syntax.terms import as_negation
from kernel import ASSUME, CCONTR, CUT, DISCH, Term, Theorem, conjunction, implies, neg
from sat_replay.circuits.skeleton import Skeleton
from sat_replay.clausify.implicit import ImplicitCnf
from sat_replay.clausify.numbering import NumberedCnf
from sat_replay.counterexample import CounterexampleError
from sat_replay.formats.model import model_or_proof
from sat_replay.formats.table import TraceLike, as_trace
from sat_replay.naming import naming
from sat_replay.proof.record import Model, Trace
from sat_replay.provers.given import REFUTED, check_model
from sat_replay.solvers.cadical import BOUNDED_VARIABLE_ADDITION
from sat_replay.solvers.search import refute
from sat_replay.trusted.formula import Cnf


@collector_paused()
def prove_by_sat(term: Term, options: Mapping[str, int] = BOUNDED_VARIABLE_ADDITION) -> Theorem:
    """Return `⊢ term` for a tautology, and raise `CounterexampleError` for any other formula."""
    with phase(Phase.CONVERT_TO_CNF):
        encoding = Skeleton(neg(term))
        cnf = ImplicitCnf(encoding)
    answer = refute(cnf.clauses, encoding.literals, cnf.PREMISE, options)
    if not isinstance(answer, Theorem):
        raise counterexample_error(term, encoding, answer)
    return _BY_CONTRADICTION(term, encoding, answer)


@collector_paused()
def prove_by_certificate(term: Term, certificate: TraceLike, all_steps: bool) -> Theorem:
    """Return `⊢ term` from a refutation of `clauses_of_term(¬term)`, or raise for a model."""
    with phase(Phase.CONVERT_TO_CNF):
        numbered = NumberedCnf(neg(term))
    cnf, encoding = numbered.cnf, numbered.skeleton
    with naming(cnf.names):
        given = as_trace(certificate, None, all_steps)
        answer = model_or_proof(cnf, given) if isinstance(given, Trace) else given
        if isinstance(answer, Model):
            check_model(answer, cnf.clauses)
            raise counterexample_error(term, encoding, numbered.true_nodes(answer.literals))
        denial = {encoding.literals[encoding.root]}
        absurd = REFUTED(
            answer, cnf.clauses, numbered.literals, numbered.PREMISE, denial, all_steps
        )
    return _BY_CONTRADICTION(term, encoding, absurd)


def clauses_of_term(term: Term) -> Cnf:
    """Return clauses that are satisfiable just if the term is, as far as its connectives say."""
    with phase(Phase.CONVERT_TO_CNF):
        numbered = NumberedCnf(term)
    if term.has_binder and abs(numbered.skeleton.root) in numbered.skeleton.atoms:
        cause = "is quantified, and would be just one variable: use write_qdimacs"
        raise InputError(f"{abbreviate(term)} {cause}")
    return numbered.cnf


def _BY_CONTRADICTION(term: Term, encoding: Skeleton, absurd: Theorem) -> Theorem:
    """From `¬t ⊢ ⊥` to `⊢ term`, where ¬t is the skeleton of `¬term`."""
    skeleton = as_negation(encoding.literals[encoding.root]) or term
    return ALPHA(term, encoding.RESTORE(CCONTR(skeleton, absurd)))


def counterexample_error(
    term: Term, encoding: Skeleton, model: Collection[int]
) -> CounterexampleError:
    """Return the error for a term that the model falsifies, with the theorem that it does."""
    values = {atom: number in model for number, atom in encoding.atoms.items()}
    assignment = conjunction([atom if value else neg(atom) for atom, value in values.items()])
    theorem = EVALUATE(encoding, [n if n in model else -n for n in encoding.atoms])
    where = f"where {assignment}" if values else "whatever is assumed"
    error = CounterexampleError(f"{term} is not a tautology: it is false {where}")
    error.counterexample = values
    error.theorem = ALPHA(implies(assignment, neg(term)), encoding.RESTORE(theorem))
    return error


def EVALUATE(encoding: Skeleton, assignment: list[int]) -> Theorem:
    """`⊢ l1 ∧ … ∧ ln ⇒ t`, for literals of all the atoms that make the encoded term t true."""
    literals, true, reasons = encoding.literals, set(assignment), []
    with phase(Phase.CHECK_MODEL) as progress:
        for gate in progress.over(encoding.gates.values()):
            for index, (output, *others) in enumerate(gate.clauses()):
                if all(-literal in true for literal in others):
                    true.add(output)
                    reasons.append(encoding.REASON(output, gate, index))
                    break
        if encoding.root not in true:
            raise SolverError("the SAT solver's counterexample is none")
        given = conjunction([literals[literal] for literal in assignment])
        conjuncts = Conjuncts(ASSUME(given), len(assignment))
        theorem = CUT(reversed(reasons), ASSUME(literals[encoding.root]))
        return DISCH(given, CUT([conjuncts[k] for k in range(len(assignment))], theorem))
