"""Types, terms and theorems as text that the parser reads back.

Parentheses are minimal. A variable that is not Boolean shows its type where it is bound or first
used, and a name that stands for two variables shows its type everywhere. An abbreviated theorem
has the name of a theory in place of that theory's hypotheses.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from itertools import islice
from typing import NamedTuple, cast

from derived.advice.arguments import check_arguments
from derived.trusted.errors import LimitError
from derived.trusted.graphs import postorder
from derived.trusted.syntax.formers import shape_of
from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.locales import Locale, folding, namesakes
from derived.trusted.syntax.notation import (
    BRACKETS,
    CONS,
    IN_ASCII,
    NAT,
    NIL,
    OPERATORS,
    PAIR,
    POWERS,
    PRODUCTS,
    RELATIONS,
    SUCCESSOR,
    SUMS,
    ZERO,
    as_conditional,
    as_exists_unique,
    as_numeral,
    conditional,
    has_usual_type,
    is_notation,
    is_own_numeral,
)
from derived.trusted.syntax.terms import as_negation, components, free_variables, spine
from kernel import (
    BOOL,
    IFF,
    TRUE,
    Abs,
    App,
    BaseType,
    Const,
    FunctionType,
    Term,
    Theorem,
    Type,
    Var,
    as_binary,
    as_quantified,
)

NAME = r"[^\W\dλ][^\Wλ]*'*"
KEYWORDS = frozenset({"if", "then", "else", "true", "false", "forall", "exists"})
_LOOK_LATIN = frozenset("АВЕКМНОРСТХаеорсухіјѕΑΒΕΖΗΙΚΜΝΟΡΤΥΧνο")
_LOGICAL = frozenset({"⊤", "⊥", "¬", "∧", "∨", "⇒", "=", "∀", "∃", "if"})
ASCII = {"⊤": "true", "⊥": "false", "¬": "~", "∧": "/\\", "∨": "\\/", "⇒": "==>", "⇔": "<=>"}
ASCII |= {"∀": "!", "∃": "?", "λ": "\\", "→": "->", "⊢": "|-", "…": "...", "≠": "!="}
ASCII |= IN_ASCII

# How tightly each form binds. A binder or an `if` reaches as far to the right as it can.
INFIX = {"⇔": 1, "⇒": 2, "∨": 3, "∧": 4, "=": 5}
_NEGATION, _RELATION, _SUM, _PRODUCT, _POWER, _APPLICATION, _ATOM = range(6, 13)
INFIX |= dict.fromkeys([*RELATIONS, "≠"], _RELATION) | dict.fromkeys(SUMS, _SUM)
INFIX |= dict.fromkeys(PRODUCTS, _PRODUCT) | dict.fromkeys(POWERS, _POWER)

_REPR_TOKENS = 1200
_REPR_RUN = 6  # of a long prefix or nest, an abbreviation shows this many and the last

# Written out, a term may have this many nodes, and a few more for each node that it has in memory.
# That admits any formula that was read from a file of clauses.
_PRINTABLE_NODES = 20_000_000
_PRINTABLE_GROWTH = 16


class Name(str):
    """A token that is a name, as opposed to a piece of notation."""


_Place = tuple[Term, int, bool]  # a term, how tightly it must bind, and whether nothing follows it
_Binding = tuple[Var, bool]  # a variable at its binder, and whether more of its type follow
_Piece = str | Var | Const | _Binding


def show(value: Type | Term | Theorem, *, ascii: bool = False) -> str:
    r"""Return the whole text, where `repr` abbreviates.

    Raise `LimitError` if shared parts would make the text too large to write out.

    >>> show(forall(p, implies(conj(p, q), neg(neg(p)))))
    '∀p. p ∧ q ⇒ ¬¬p'
    >>> print(show(forall(p, implies(conj(p, q), neg(neg(p)))), ascii=True))
    !p. p /\ q ==> ~~p
    """
    check_arguments(show, value=value)
    parts = tokens(value, ascii=ascii)
    return "".join(map(_in_ascii, parts) if ascii else parts)


def abbreviate(value: Type | Term | Theorem, most: int = _REPR_TOKENS) -> str:
    """Return the text, with `…` for what does not fit in about `most` tokens.

    >>> abbreviate(conjunction([p, q] * 1000))
    'p ∧ q ∧ p ∧ q ∧ p ∧ q ∧ … ∧ q'
    """
    return "".join(tokens(value, most))


def tokens(value: Type | Term | Theorem, most: int | None = None, ascii: bool = False) -> list[str]:
    """Return the text as tokens, cut after about `most`. Each name is a `Name`."""
    if most is None:
        check_printable(value)
    if isinstance(value, Type):
        return _cut(_type_tokens(value), most)
    if isinstance(value, Term):
        return _with_names(_Layout(most, ascii).pieces(value), most)
    locale, folded = folding(value) if most and value.hypotheses else (None, frozenset())
    own = value.hypotheses - folded
    declared = locale.signature if locale else Signature()
    share = most and max(most // (min(len(own), 8) + 1), 24)
    layout = _Layout(share, ascii, declared)
    hypotheses = sorted(map(layout.pieces, own), key=lambda h: "".join(_with_names(h, share)))
    hypotheses[:0] = [[title(locale)]] if locale else []
    pieces: list[_Piece] = []
    for count, hypothesis in enumerate(hypotheses, 1):
        full = most is not None and len(pieces) > most
        pieces += ["…"] if full else hypothesis
        pieces.append(" " if full or count == len(hypotheses) else ", ")
        if full:
            break
    return _with_names([*pieces, "⊢ ", *layout.pieces(value.conclusion)], most, declared)


def check_printable(value: Type | Term | Theorem) -> None:
    """Raise `LimitError` if writing out every shared part would give too long a text.

    The time is linear in the number of distinct parts, though the text may be exponential in it.
    """
    nodes = postorder(value, components)
    most = _PRINTABLE_NODES + _PRINTABLE_GROWTH * len(nodes)
    sizes: dict[Type | Term | Theorem, int] = {}
    for node in nodes:
        sizes[node] = 1 + sum(sizes[part] for part in components(node))
        if sizes[node] > most:
            raise LimitError(
                f"this is too large to write out: its {len(nodes):,} shared parts would become "
                f"more than {most:,}. `repr` gives an abbreviation"
            )


def type_tokens(kind: Type) -> list[str]:
    """Return the tokens of a type, abbreviated as `repr` does."""
    return tokens(kind, _REPR_TOKENS)


def title(locale: Locale) -> Name:
    """Return a locale's name, numbered if an older one has that name and other axioms."""
    older = namesakes(locale)
    return Name(f"{written_name(locale.name)}#{older + 1}") if older else written_name(locale.name)


def joined(
    parts: Iterable[Term | str], declared: Set[Var] = frozenset(), most: int = _REPR_TOKENS
) -> list[str]:
    """Return the tokens for several terms and the text between them, stating each type once.

    The types of the `declared` variables go without saying.
    """
    layout = _Layout(most, False, declared)
    pieces = ([part] if isinstance(part, str) else layout.pieces(part) for part in parts)
    return _with_names([piece for some in pieces for piece in some], most, declared)


def plainly(term: Term) -> str:
    """Return the abbreviated text without the types of free variables, for a message on a goal."""
    any_type = BaseType("a")
    names = {Var(x.name, any_type): frozenset[Type]([any_type]) for x in free_variables(term)}
    return "".join(joined([term], Signature(names, names)))


def _cut(pieces: Iterable[str], most: int | None) -> list[str]:
    kept = list(islice(pieces, most and most + 1))
    return kept if most is None or len(kept) <= most else [*kept[:most], "…"]


class _Layout(NamedTuple):
    """Turns a term into pieces: notation as text, and names still as variables and constants."""

    most: int | None
    ascii: bool
    declared: Set[Var] = frozenset()
    hidden: frozenset[Term] = frozenset()
    """The variables of notation that a binder has taken. In its scope they are written plainly."""

    def pieces(self, term: Term) -> list[_Piece]:
        """Return at most `most` pieces.

        Long prefixes and nests are shortened before the end is cut.
        """
        if self.most is None:
            return list(self._walk(term, None))
        for run in None, _REPR_RUN:
            pieces = list(islice(self._walk(term, run), self.most + 1))
            if len(pieces) <= self.most:
                return pieces
        return [*pieces[: self.most], "…"]

    def _walk(self, whole: Term, run: int | None) -> Iterator[_Piece]:
        """Yield the pieces from left to right. `run` limits the length of each prefix and nest."""
        stack: list[_Piece | _Place] = [(whole, 0, True)]
        no_numerals: set[Term] = set()  # if `S t` is none, nor is t: do not count down again
        while stack:
            top = stack.pop()
            if not isinstance(top, tuple) or len(top) == 2:
                yield top
                continue
            term, needed, last = top
            if term not in no_numerals and (number := self._number(term)) is not None:
                yield str(number)
                continue
            if isinstance(term, App) and term.function is SUCCESSOR and term.argument is not ZERO:
                no_numerals.add(term.argument)
            if isinstance(term, Var | Const):
                yield term
            else:
                strength, parts = self._form(term, last, run)
                if (needed > _NEGATION or not last) if strength == 0 else strength < needed:
                    stack += ")", (term, 0, True), "("
                elif strength == 0 and (taken := _notation_bound_by(term) - self.hidden):
                    yield from self._replace(hidden=self.hidden | taken)._walk(term, run)
                else:
                    stack += reversed(parts)

    def _number(self, term: Term) -> int | None:
        """Return the number that the term is, unless a binder has taken its 0 or its S."""
        if term.type is not NAT or ZERO in self.hidden:
            return None
        return None if SUCCESSOR in self.hidden and term is not ZERO else as_numeral(term)

    def _infix(self, term: Term) -> tuple[str, Term, Term] | None:
        """Return the operator and the operands, if the term is written infix."""
        if (sides := as_binary("=", as_negation(term) or TRUE)) and sides[0].type is not BOOL:
            return "≠", *sides
        if not (isinstance(term, App) and isinstance(partial := term.function, App)):
            return None
        operator = partial.function
        if isinstance(operator, Const) and operator.name in INFIX and operator.name in _LOGICAL:
            return "⇔" if operator is IFF else operator.name, partial.argument, term.argument
        if isinstance(operator, Var) and operator.name in OPERATORS:
            writable = not self.ascii or _in_ascii(operator.name).isascii()
            if writable and (operator in self.declared or self._is_evident(operator)):
                return operator.name, partial.argument, term.argument
        return None

    def _is_evident(self, operator: Var) -> bool:
        """Return whether an operator has the usual type, and cannot pass for a declared one."""
        return has_usual_type(operator) and all(x.name != operator.name for x in self.declared)

    def _form(self, term: Term, last: bool, run: int | None) -> tuple[int, list[_Piece | _Place]]:
        """Return how tightly the term's outermost form binds, and its parts."""
        if infix := self._infix(term):
            symbol, left, right = infix
            strength = INFIX[symbol]
            if strength < INFIX["="]:
                return strength, self._nest(symbol, term, last, run)
            before = strength if strength in (_SUM, _PRODUCT) else strength + 1
            after = strength if strength == _POWER else strength + 1
            return strength, [(left, before, False), f" {symbol} ", (right, after, last)]
        if _binder(term):
            return 0, _prefix(term, run)
        if collection := self._collection(term, last):
            return collection
        operator = conditional(term.type) if (branches := as_conditional(term)) else None
        if branches and spine(term)[0] is operator and operator not in self.hidden:
            condition, then, otherwise = ((branch, 0, True) for branch in branches)
            return 0, ["if ", condition, " then ", then, " else ", otherwise]
        if negated := as_negation(term):
            relation = (infix := self._infix(negated)) and INFIX[infix[0]] == _RELATION
            return _NEGATION, ["¬", (negated, _ATOM if relation else _NEGATION, last)]
        function, argument = cast(App, term).function, cast(App, term).argument
        return _APPLICATION, [(function, _APPLICATION, False), " ", (argument, _ATOM, False)]

    def _collection(self, term: Term, last: bool) -> tuple[int, list[_Piece | _Place]] | None:
        """Return the form of a tuple or a list, as `_form` does, or None for another term."""
        items, rest = self._chain(PAIR, term)
        if items:
            return _ATOM, ["(", *_with_commas([*items, rest]), ")"]
        items, rest = self._chain(CONS, term)
        if not items:
            return None
        is_formula = len(items) == 1 and items[0].type is BOOL  # as which [p] would be read
        if BRACKETS.symbol_of(rest) is NIL and rest not in self.hidden and not is_formula:
            return _ATOM, ["[", *_with_commas(items), "]"]
        parts: list[_Piece | _Place] = []
        for item in items:
            parts += (item, _PRODUCT, False), " :: "
        return _RELATION, [*parts, (rest, _SUM, last)]

    def _chain(self, link: Var, term: Term) -> tuple[list[Term], Term]:
        """Return the items that `::` or the comma joins, and what is left to their right."""
        items = []
        while isinstance(term, App) and isinstance(half := term.function, App):
            if BRACKETS.symbol_of(half.function) is not link or half.function in self.hidden:
                break
            items.append(half.argument)
            term = term.argument
        return items, term

    def _nest(self, symbol: str, term: Term, last: bool, run: int | None) -> list[_Piece | _Place]:
        """Return the parts of a chain of one connective that is nested to the right."""
        parts: list[_Piece | _Place] = []
        while (infix := self._infix(term)) and infix[0] == symbol:
            parts += (infix[1], INFIX[symbol] + 1, False), f" {symbol} "
            term = infix[2]
        if run and len(parts) > 2 * run + 2:
            parts[2 * run : -1] = "…"
        return [*parts, (term, INFIX[symbol], last)]


def _with_commas(items: list[Term]) -> list[_Piece | _Place]:
    parts: list[_Piece | _Place] = []
    for item in items:
        parts += ", ", (item, 0, True)
    return parts[1:]


def _binder(term: Term) -> tuple[str, Var, Term] | None:
    if isinstance(term, Abs):
        return "λ", term.variable, term.body
    if unique := as_exists_unique(term):
        return "∃!", *unique
    for symbol in "∀∃":
        if parts := as_quantified(symbol, term):
            return symbol, *parts
    return None


def _notation_bound_by(term: Term) -> set[Term]:
    """Return the variables of a term's leading binders that notation stands for, such as S."""
    found: set[Term] = set()
    while binder := _binder(term):
        _, x, term = binder
        if is_notation(x):
            found.add(x)
    return found


def _prefix(term: Term, run: int | None) -> list[_Piece | _Place]:
    """Return the parts of a run of binders and its body. Like binders of one type are grouped."""
    groups: list[tuple[str, list[Var]]] = []
    while binder := _binder(term):
        symbol, x, term = binder
        if groups and groups[-1][0] == symbol and x.type is groups[-1][1][0].type:
            groups[-1][1].append(x)
        else:
            groups.append((symbol, [x]))
    parts: list[_Piece | _Place] = []
    for index, (symbol, variables) in enumerate(groups):
        if run and run <= index < len(groups) - 1:
            parts += ["… "] if index == run else []
            continue
        names: list[_Piece] = [piece for x in variables for piece in (" ", (x, True))]
        names[-1] = variables[-1], False
        if run and len(variables) > run + 1:
            names[2 * run + 1 : -2] = "…"
        parts += symbol, *names[1:], ". "
    return [*parts, (term, 0, True)]


def _with_names(
    pieces: list[_Piece], most: int | None, declared: Set[Var] = frozenset()
) -> list[str]:
    """Write each variable and constant, with its type where that is needed."""
    signature = declared if isinstance(declared, Signature) else Signature(declared)
    meanings = defaultdict(set)
    for piece in (*pieces, *declared):
        if isinstance(atom := piece[0] if isinstance(piece, tuple) else piece, Var | Const):
            meanings[type(atom), atom.name].add(signature.symbol_of(atom) or atom)
    bound = {piece[0] for piece in pieces if isinstance(piece, tuple)}
    text: list[str] = []
    typed: set[Term] = set()
    for piece in pieces:
        if isinstance(piece, str):
            text.append(piece)
            continue
        atom = piece[0] if isinstance(piece, tuple) else piece
        if isinstance(atom, Const) and atom.name in _LOGICAL:
            name = [atom.name if atom.type is BOOL else "(⇔)" if atom is IFF else f"({atom.name})"]
            annotate = atom.name in ("=", "∀", "∃") and atom is not IFF
        else:
            name = (
                ["$", written_name(atom.name)]
                if isinstance(atom, Const)
                else [written_name(atom.name)]
            )
            is_declared = atom in signature
            name = [Name(atom.name)] if is_declared and is_own_numeral(atom) else name
            is_evident = atom is piece and (is_declared or atom in typed)
            annotate = len(meanings[type(atom), atom.name]) > 1 or not (
                atom.type is BOOL or is_evident
            )
            if BRACKETS.symbol_of(atom) is NIL and atom not in bound:
                name, annotate = ["[]"], not is_declared
        typed.add(atom)
        followed = isinstance(piece, tuple) and piece[1]
        if not annotate or (followed and atom.type is not BOOL):
            text += name
            continue
        annotated = [*name, " : ", *_cut(_type_tokens(atom.type), most)]
        text += ["(", *annotated, ")"] if atom is piece or followed else annotated
    return text


def _type_tokens(whole: Type) -> Iterator[str]:
    stack: list[str | Type] = [whole]
    while stack:
        match stack.pop():
            case FunctionType(FunctionType() as domain, codomain):
                stack += codomain, ") → ", domain, "("
            case FunctionType(domain, codomain):
                stack += codomain, " → ", domain
            case BaseType() as kind if shape := shape_of(kind):
                first, *others = shape.arguments
                stack += written_name(shape.former or ""), " "
                if others or isinstance(first, FunctionType):
                    stack += ")", *(piece for other in reversed(others) for piece in (other, ", "))
                    stack += first, "("
                else:
                    stack.append(first)
            case BaseType(name):
                yield written_name(name)
            case str(text):
                yield text


def written_name(name: str) -> Name:
    """Return a name, quoted if it is no identifier, with look-alike characters escaped."""
    if name.isascii() and name.isidentifier() and name not in KEYWORDS:
        return Name(name)
    plain = "".join(c if _is_distinct(c) else _escape(c) for c in name)
    return Name(plain if re.fullmatch(NAME, plain) and name not in KEYWORDS else f'"{plain}"')


def _is_distinct(character: str) -> bool:
    """Return whether a character is visible, and cannot be mistaken for another."""
    if character.isascii():
        return character.isprintable() and character not in '"\\'
    stable = unicodedata.is_normalized("NFKC", character) or character in "₀₁₂₃₄₅₆₇₈₉"
    return stable and unicodedata.category(character)[0] in "LNS" and character not in _LOOK_LATIN


def _escape(character: str) -> str:
    return "\\" + character if character in '"\\' else f"\\u{{{ord(character):x}}}"


def _in_ascii(token: str) -> str:
    if not isinstance(token, Name):
        return "".join(ASCII.get(c, c) for c in token)
    if token.isascii():
        return token
    escaped = "".join(c if c.isascii() else _escape(c) for c in token)
    return escaped if token.startswith('"') else f'"{escaped}"'
