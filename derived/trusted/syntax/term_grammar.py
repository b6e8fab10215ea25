"""The grammar of terms, types and sequents, which docs/logic.md describes.

A quantifier with a dot reaches as far as it can. One without, as in `∀x P(x)`, binds one variable
in the next formula only. No grammar can tell them apart by one token, so `_Dots` looks ahead.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from derived.trusted.syntax.grammar import error_at, syntax_tree
from derived.trusted.syntax.notation import IN_ASCII, POWERS, PRODUCTS, RELATIONS, SUMS
from derived.trusted.syntax.printer import NAME

SOURCE = "the term"


def _one_of(symbols: Iterable[str]) -> str:
    return " | ".join(f'"{symbol}"' for symbol in symbols)


_GRAMMAR = rf"""
sequent: term | [term ("," term)*] TURNSTILE term
?term: implication | implication IFF term -> infix
?implication: disjunction | disjunction (IMPLIES | ARROW) implication -> infix
?disjunction: conjunction | conjunction OR disjunction -> infix
?conjunction: equation | equation AND conjunction -> infix
?equation: unary | unary EQUALS unary -> infix
?unary: relation
    | NOT unary -> negation
    | (FORALL | EXISTS | UNIQUE | LAMBDA) binders "." term -> binder
    | TIGHT bare [":" bare] equation -> tight
    | IF term "then" term "else" term -> conditional
?relation: items | items RELATION items -> operator | items UNEQUAL items -> unequal
?items: sum | item CONS items -> cons | sum APPEND product CONS items -> append_cons
?sum: item | sum APPEND product -> operator
?item: product | sum SUM product -> operator
?product: power | product PRODUCT power -> operator
?power: application | application POWER power -> operator
?application: atom | application atom
?atom: named
    | NUMERAL -> numeral
    | "(" term ")"
    | LPAR term ("," term)+ ")" -> arguments
    | LSQB (term ("," term)*)? "]" -> bracketed
    | "(" term ":" type ")" -> typed
    | (TRUE | FALSE) -> constant
    | "(" (IFF | IMPLIES | OR | AND | EQUALS | NOT | FORALL | EXISTS | IF) ")" -> constant
named: [DOLLAR] _name
binders: (bare | "(" annotated ")")+ [":" type]
bare: _name
annotated: bare+ ":" type
_name: NAME | QUOTED | "(" (RELATION | CONS | APPEND | SUM | PRODUCT | POWER) ")"
?type: factors | factors ARROW type -> arrow
?factors: base | base PRODUCT factors -> times
?base: (NAME | QUOTED) -> bare
    | "(" type ")"
    | (base | "(" type ("," type)+ ")") (NAME | QUOTED) -> formed

%declare TIGHT
TURNSTILE.3: "⊢" | "?⊢" | "⊨" | "|-"
IFF.3: "⇔" | "↔" | "⟺" | "⟷" | "<=>" | "<->"
IMPLIES.2: "⇒" | "⟹" | "==>" | "=>"
ARROW.2: "→" | "⟶" | "->"
OR.2: "∨" | "\\/" | "||" | "|"
AND.2: "∧" | "/\\" | "&&" | "&"
EQUALS: "="
UNEQUAL.2: "≠" | "!="
UNIQUE.2: "∃!" | "?!"
RELATION: {_one_of([*RELATIONS, *IN_ASCII.values()])}
LPAR: "("
LSQB: "["
CONS: "::"
APPEND.1: "++"
SUM: {_one_of(sign for sign in SUMS if sign != "++")}
PRODUCT: {_one_of(PRODUCTS)}
POWER: {_one_of(POWERS)}
NUMERAL: /[0-9]+(?![^\Wλ])/
NOT: "¬" | "~"
FORALL.1: /[∀!]|forall(?![^\Wλ]|')/
EXISTS.1: /[∃?]|exists(?![^\Wλ]|')/
TRUE.1: /⊤|true(?![^\Wλ]|')/
FALSE.1: /⊥|false(?![^\Wλ]|')/
LAMBDA: "λ" | "\\"
IF: "if"
DOLLAR: "$"
NAME: /{NAME}/
QUOTED: /"([^"\\\n]|\\["\\]|\\[u]\{{([0-9a-f]{{1,5}}|10[0-9a-f]{{4}})\}})+"/
%ignore /\s+/
"""
_BINDERS = "FORALL", "EXISTS", "UNIQUE", "LAMBDA"
_STARTS_A_FORMULA = "NAME", "LPAR", "LSQB", "NOT", *_BINDERS
_LETTER = r"[a-z][0-9₀-₉]*'*"


def tree_of(start: str, text: str) -> Any:
    """Parse text to a syntax tree. `start` is "term", "sequent" or "type"."""
    name = "the type" if start == "type" else SOURCE
    return syntax_tree(_GRAMMAR, ("term", "sequent", "type"), start, text, name, _Dots)


class _Dots:
    """A Lark postlexer that marks each quantifier with no dot as TIGHT.

    A dot belongs to the last binder before it.
    """

    always_accept = ()

    def process(self, stream: Iterator[Any]) -> Iterator[Any]:
        tokens, dotted = list(stream), False
        for at in reversed(range(len(tokens))):
            token, following = tokens[at], tokens[at + 1 : at + 4]
            named = following and following[0].type in ("NAME", "QUOTED")
            if token.type in _BINDERS and token.type != "LAMBDA" and named and not dotted:
                _check_one_reading(token, *following)
                tokens[at] = token.update("TIGHT")
            if token.type in ("DOT", *_BINDERS):
                dotted = token.type == "DOT"
        return iter(tokens)


def _check_one_reading(quantifier: Any, x: Any, second: Any = None, third: Any = None) -> None:
    """Raise if the tokens after a quantifier with no dot can be read in two ways."""
    sign = f"{quantifier} " if quantifier.isalpha() else str(quantifier)
    if second is None or third is None:
        return
    glued = re.fullmatch(rf"({_LETTER})([A-Z]\w*)", x)
    if second.type == "COMMA":
        readings = f"{sign}{x} {sign}{third} …", f"{sign}{x}. {third} …"
    elif glued and second.type == "LPAR" and second.start_pos == x.end_pos:
        readings = f"{sign}{glued[1]} {glued[2]}(…)", f"{sign}{x}. …"
    elif (
        re.fullmatch(_LETTER, second)
        and third.type in _STARTS_A_FORMULA
        and third.start_pos > second.end_pos
    ):
        readings = f"{sign}{x} {sign}{second} {third}…", f"{sign}{x} ({second} {third}…)"
    else:
        return
    raise error_at(
        SOURCE, quantifier, "this has two readings: write `{}` or `{}`".format(*readings)
    )
