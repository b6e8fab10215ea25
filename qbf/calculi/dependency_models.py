"""A model of a dependency QBF, replayed as λ-terms. No table is built, whatever the arities.

The formula is `∃f…. prefix. φ`, where φ has each f only as `f x1 … xk`. The circuit gives a term t
over those universals. Under `f = λx1 … xk. t`, β gives `f x1 … xk ⇔ t`, and from those φ follows
propositionally. The definitions are then eliminated as a QBF's are.
"""

from collections.abc import Mapping

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import in_postorder
from derived.rules.connectives import LIST_CONJ
from derived.rules.elimination import Definitions
from derived.rules.equality import TRANS
from derived.trusted.builders import abstracted
from derived.trusted.errors import CertificateError
from derived.trusted.syntax.terms import complement, right_side
from kernel import (
    BETA,
    FALSE,
    MK_COMB,
    MP,
    REFL,
    TRUE,
    Term,
    Theorem,
    Var,
    conj,
    implies,
    occurring,
)
from qbf.certificates.aiger import Aiger
from qbf.translation.dependency_form import DependencyForm
from sat_replay.counterexample import CounterexampleError
from sat_replay.provers.tautology import prove_by_sat


def replay_dependency_model(formula: DependencyForm, circuit: Aiger) -> Theorem:
    """`⊢ formula.term`. An existential with no function is true."""
    with phase(Phase.CHECK_DEPENDENCIES):
        given = _functions(circuit)
        bodies = {x: given.get(x.name, TRUE) for x in formula.dependencies}
        for x, body in bodies.items():
            if strays := occurring(body).difference(formula.dependencies[x]):
                stray = min(y.name for y in strays)
                cause = f"reads the universal {stray[1:]}, on which it does not depend"
                raise CertificateError(f"the function of variable {x.name[1:]} {cause}")
    with phase(Phase.STATE_DEFINITIONS):
        terms = {x: abstracted(formula.arguments.get(x, ()), body) for x, body in bodies.items()}
        definitions = Definitions(formula.term, terms)
        equations = LIST_CONJ([_AT(formula.arguments.get(x, ()), definitions[x]) for x in terms])
    try:
        lemma = prove_by_sat(implies(equations.conclusion, formula.matrix))
    except CounterexampleError as error:
        values = error.counterexample
        moves = [("" if values[x] else "-") + x.name[1:] for x in formula.universals if x in values]
        where = f"where the universals are {' '.join(moves)}" if moves else "under the functions"
        raise CertificateError(f"the model is wrong: a clause is false {where}") from None
    return definitions.PROVE(MP(lemma, equations))


def _AT(arguments: tuple[Var, ...], definition: Theorem) -> Theorem:
    """From `f = λx1 … xk. t` to `f x1 … xk ⇔ t`."""
    for x in arguments:
        applied = MK_COMB(definition, REFL(x))
        definition = TRANS(applied, BETA(right_side(applied)))
    return definition


def _functions(circuit: Aiger) -> Mapping[str, Term]:
    """The term for each output, by the name of its variable."""
    terms: dict[int, Term] = {0: FALSE}
    terms |= {literal: Var(f"x{symbol}") for literal, symbol in circuit.inputs}

    def term(literal: int) -> Term:
        return complement(terms[literal - 1]) if literal % 2 else terms[literal]

    def reads(gate: int) -> list[int]:
        return [literal & ~1 for literal in circuit.gates.get(gate, ())]

    def cycle(gates: list[int]) -> CertificateError:
        return CertificateError(f"the circuit's gate {gates[0]} depends on itself")

    for gate in in_postorder([literal & ~1 for literal, _ in circuit.outputs], reads, cycle):
        if gate in circuit.gates:
            terms[gate] = conj(*map(term, circuit.gates[gate]))
        elif gate not in terms:
            raise CertificateError(f"the circuit's literal {gate} is neither an input nor a gate")
    return {f"x{symbol}": term(literal) for literal, symbol in circuit.outputs}
