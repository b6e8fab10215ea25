"""Prove that a function equals its truth table, and so replace quantifiers over functions."""

from collections.abc import Mapping, Sequence
from functools import reduce

from derived.rules.connectives import NOT_ELIM
from derived.rules.elimination import Definitions
from derived.rules.equality import ABS, AP_TERM, SYM, TRANS
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import APPLY_TO_OWN, BIND_CONCLUSION, BIND_EQUATION, BIND_HYPOTHESIS
from derived.trusted.builders import abstracted, applied, block, quantified
from derived.trusted.syntax.terms import right_side
from kernel import (
    ASSUME,
    BOOL,
    CCONTR,
    DEDUCT_ANTISYM,
    EQ_MP,
    EXT,
    FALSE,
    IF,
    INST,
    MK_COMB,
    REFL,
    TRUE,
    Term,
    Theorem,
    Type,
    Var,
    neg,
    variant,
)
from qbf.translation.higher_order.cases import SHANNON
from qbf.trusted.table_terms import entries, parameters, select, selectors_of, table


def _BRANCH(selector: Term, high: Theorem, low: Theorem) -> Theorem:
    return MK_COMB(AP_TERM(applied(IF, [selector]), high), low)


def OWN_TABLE(function: Term) -> Theorem:
    """`⊢ f = the table of f's entries`

    >>> OWN_TABLE(parse("(f : bool → bool)"))
    ⊢ (f : bool → bool) = λa1. if a1 then f ⊤ else f ⊥
    """
    return INST({Var("f", function.type): function}, _own_table(function.type))


@lemma
def _own_table(function_type: Type) -> Theorem:
    """Prove OWN_TABLE by induction on the type: split on the entries of each argument's table."""
    f, variables = Var("f", function_type), parameters(function_type)
    if function_type is BOOL:
        return REFL(f)
    tabled = reduce(MK_COMB, map(OWN_TABLE, variables), REFL(f))
    selectors = {x: entries(x) for x in variables}
    bits = {x: [Var(f"{x.name}_{i}") for i in range(len(selectors[x]))] for x in variables}
    general = applied(f, [table(x.type, bits[x]) for x in variables])
    split = REFL(general)
    for bit in reversed([bit for x in variables for bit in bits[x]]):
        branches = _BRANCH(bit, INST({bit: TRUE}, split), INST({bit: FALSE}, split))
        split = TRANS(SHANNON(bit, general), branches)
    looked_up = {bit: s for x in variables for bit, s in zip(bits[x], selectors[x], strict=True)}
    equation = TRANS(tabled, INST(looked_up, split))
    equation = TRANS(equation, SYM(APPLY_TO_OWN(variables, right_side(equation))))
    for _ in variables:
        equation = EXT(equation)
    return equation


def TABULATE(quantifier: str, bits: Mapping[Var, Sequence[Var]], body: Term) -> Theorem:
    """`⊢ (Q f…. body) ⇔ Q bits…. (λf…. body) tables`, with fresh `bits` for the tables' entries.

    >>> f = Var("f", parse_type("bool → bool"))
    >>> TABULATE("∃", {f: [p, q]}, App(f, r)).conclusion.argument
    ∃p q. (λf : bool → bool. f r) (λa1. if a1 then q else p)
    """
    functions = list(bits)
    tables: dict[Var, Term] = {f: table(f.type, bits[f]) for f in functions}
    predicate = abstracted(functions, body)
    general, tabled = applied(predicate, functions), applied(predicate, tables.values())
    terms = {bit: entry for f in functions for bit, entry in zip(bits[f], entries(f), strict=True)}
    before, after = block(quantifier, functions), block(quantifier, terms)
    definitions = Definitions(quantified(after, tabled), terms)
    same = reduce(MK_COMB, (_AS_TABLE(f, bits, definitions) for f in functions), REFL(predicate))
    if quantifier == "∃":
        forward = BIND_HYPOTHESIS(before, general, definitions.PROVE(EQ_MP(same, ASSUME(general))))
        instance = INST(tables, BIND_CONCLUSION(before, ASSUME(general)))
        backward = BIND_HYPOTHESIS(after, tabled, instance)
    else:
        instance = INST(tables, BIND_HYPOTHESIS(before, general, ASSUME(general)))
        forward = BIND_CONCLUSION(after, instance)
        refuted = definitions.REFUTE(
            NOT_ELIM(ASSUME(neg(general)), EQ_MP(SYM(same), ASSUME(tabled)))
        )
        absurd = NOT_ELIM(refuted, ASSUME(forward.conclusion))
        backward = BIND_CONCLUSION(before, CCONTR(general, absurd))
    unfolded = BIND_EQUATION(before, SYM(APPLY_TO_OWN(functions, body)))
    return TRANS(unfolded, DEDUCT_ANTISYM(backward, forward))


def _AS_TABLE(f: Var, bits: Mapping[Var, Sequence[Var]], definitions: Definitions) -> Theorem:
    """`D ⊢ f = table of its bits`, where D defines the bits as the entries of the functions."""
    variables = parameters(f.type)
    if any(x in bits for x in variables):  # D has that function free, so ABS cannot bind it
        variables = [variant(x, *bits) for x in variables]
    tree = select(selectors_of(variables), [SYM(definitions[bit]) for bit in bits[f]], _BRANCH)
    for x in reversed(variables):
        tree = ABS(x, tree)
    return TRANS(OWN_TABLE(f), tree)
