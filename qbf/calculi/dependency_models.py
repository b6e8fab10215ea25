"""Replay a model of a dependency QBF as λ-terms. No table is built, whatever the arities.

The formula is `∃f…. prefix. φ`, where φ has each f only as `f x1 … xk`. The model gives a term t
over those universals. Under `f = λx1 … xk. t`, β gives `f x1 … xk ⇔ t`, and from those φ follows
propositionally. The definitions are then eliminated as a QBF's are.
"""

import re
from collections.abc import Iterable, Mapping

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import needed_by
from derived.rules.connectives import LIST_CONJ
from derived.rules.elimination import Definitions
from derived.rules.equality import TRANS
from derived.syntax.names import Names
from derived.trusted.builders import Literals, abstracted
from derived.trusted.errors import CertificateError
from derived.trusted.syntax.terms import right_side
from kernel import BETA, INST, MK_COMB, MP, REFL, TRUE, Term, Theorem, Var, implies, occurring
from qbf.certificates.strategy import Strategy
from qbf.translation.dependency_form import DependencyForm
from sat_replay.circuits.gate_clauses import gate_term
from sat_replay.counterexample import CounterexampleError
from sat_replay.provers.tautology import prove_by_sat
from sat_replay.trusted.formula import Block, Formula


def file_numbers(names: Iterable[str]) -> dict[str, int]:
    """Return the number n for each name xn, which is what a file's variable n is called.

    >>> file_numbers(["x7", "rain"])
    {'x7': 7}
    """
    return {name: int(name[1:]) for name in names if re.fullmatch(r"x[1-9][0-9]{0,17}", name)}


def flat_prefix(dqbf: DependencyForm) -> Formula:
    """Return `∀ all universals. ∃ all existentials. ⊤`, for which any model is a strategy."""
    universals = file_numbers(x.name for x in dqbf.universals).values()
    existentials = sorted(file_numbers(dqbf.names).values())
    return Formula([Block(True, universals), Block(False, existentials)], [])


def replay_dependency_model(dqbf: DependencyForm, model: Strategy) -> Theorem:
    """Return `⊢ dqbf.term`, from Skolem functions for `flat_prefix(dqbf)`."""
    # A λ binds copies of the universals. If it bound the universals themselves, GEN would have to
    # search all the definitions for each of them, which is quadratic.
    names = Names(dqbf.term)
    copies = {x: names.fresh(x.name) for x in dqbf.universals}
    with phase(Phase.CHECK_DEPENDENCIES):
        model = model.normalised(flat_prefix(dqbf))
        booleans = [y for y in dqbf.dependencies if y not in dqbf.arguments]
        terms = _witness_terms(model, booleans, {x: x for x in dqbf.universals})
        bodies = _witness_terms(model, dqbf.arguments, copies)
        _check_dependencies(dqbf, terms | bodies, copies)
    with phase(Phase.STATE_DEFINITIONS):
        parameters = {f: [copies[x] for x in xs] for f, xs in dqbf.arguments.items()}
        terms |= {f: abstracted(parameters[f], body) for f, body in bodies.items()}
        definitions = Definitions(dqbf.term, terms)
        about_copies = LIST_CONJ([_APPLIED(definitions[y], parameters.get(y, [])) for y in terms])
        equations = INST({copy: x for x, copy in copies.items()}, about_copies)
    try:
        lemma = prove_by_sat(implies(equations.conclusion, dqbf.matrix))
    except CounterexampleError as error:
        values = error.counterexample
        moves = [("" if values[x] else "-") + x.name[1:] for x in dqbf.universals if x in values]
        where = f"where the universals are {' '.join(moves)}" if moves else "under the functions"
        raise CertificateError(f"the model is wrong: a clause is false {where}") from None
    return definitions.PROVE(MP(lemma, equations))


def _APPLIED(definition: Theorem, parameters: Iterable[Var]) -> Theorem:
    """From `Γ ⊢ f = λx1 … xk. t` derive `Γ ⊢ f x1 … xk ⇔ t`."""
    for x in parameters:
        applied = MK_COMB(definition, REFL(x))
        definition = TRANS(applied, BETA(right_side(applied)))
    return definition


def _witness_terms(
    model: Strategy, existentials: Iterable[Var], inputs: Mapping[Var, Var]
) -> dict[Var, Term]:
    """Return the function of each existential as a term, with `inputs` for the universals."""
    numbers = file_numbers(x.name for x in (*existentials, *inputs))
    atoms: dict[int, Term] = {numbers[x.name]: inputs[x] for x in inputs if x.name in numbers}
    witnesses = {y: model.witnesses[numbers[y.name]] for y in existentials if y.name in numbers}
    operands = ((number, gate.operands) for number, gate in reversed([*model.gates.items()]))
    needed, literals = needed_by(witnesses.values(), operands), Literals(atoms.__getitem__)
    for number, gate in model.gates.items():
        if number in needed:
            atoms[number] = gate_term(gate, literals)
    return {y: literals[witnesses[y]] if y in witnesses else TRUE for y in existentials}


def _check_dependencies(
    dqbf: DependencyForm, terms: Mapping[Var, Term], copies: Mapping[Var, Var]
) -> None:
    """Check that each existential's term has only the universals it depends on, or their copies."""
    position = {x: k for k, x in enumerate(dqbf.universals)}
    originals = {copy: x for x, copy in copies.items()}
    for y, term in terms.items():
        if y in dqbf.arguments:
            strays = {originals[copy] for copy in occurring(term)}.difference(dqbf.arguments[y])
        else:  # it depends on the first so many universals
            strays = {x for x in occurring(term) if position[x] >= len(dqbf.dependencies[y])}
        if strays:
            stray = min(strays, key=position.__getitem__)
            cause = f"reads the universal {stray.name[1:]}, on which it does not depend"
            raise CertificateError(f"the function of variable {y.name[1:]} {cause}")
