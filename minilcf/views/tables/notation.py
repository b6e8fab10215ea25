"""Terms and sequents cut down to what a picture has room for, with names for the large ones.

A term is pruned before the printer sees it, so its cost is that of the part that is shown.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from derived.trusted.syntax.locales import Locale
from derived.trusted.syntax.printer import Name, title, tokens
from derived.trusted.syntax.terms import as_negation
from kernel import BOOL, Abs, App, Const, Term, Theorem, Var, exists, forall

Names = Mapping[Term, str]

_GAP = "\0"  # a variable of this name stands for what is left out
_GAP_TOKEN = tokens(Var(_GAP))[0]
_TOKENS = 2000  # pruning leaves types whole, and one with shared parts may be huge
_PREFIX = 8  # how many quantifiers in a row are shown


class Notation:
    """Writes each term with about `atoms` variables at most, and each of `names` as its name.

    >>> Notation({conj(q, r): "φ"}, atoms=3).text(disjunction([p, conj(q, r), q, r, p]))
    'p ∨ φ ∨ q ∨ …'
    """

    def __init__(self, names: Names, atoms: int, theory: Locale | None = None) -> None:
        self._theory = theory  # whose name stands for its hypotheses
        self.names = names
        self._atoms = atoms
        self._left = 0  # how many more variables the term being pruned may show
        self._tokens: dict[Term, list[str]] = {}
        self._bodies: dict[Term, Term] = {}
        self._keys: dict[Term, list[Any]] = {}

    def tokens(self, term: Term) -> list[str]:
        if term not in self._tokens:
            self._tokens[term] = self._print(term, term in self.names)
        return self._tokens[term]

    def text(self, term: Term) -> str:
        return "".join(self.tokens(term))

    def meaning(self, term: Term) -> list[str]:
        """Return the tokens of a named term itself, for a legend."""
        return self._print(term, False)

    def in_order(self, hypotheses: Iterable[Term]) -> list[Term]:
        """Sort hypotheses for display: named ones first and literals last, with x2 before ¬x10."""
        return sorted(hypotheses, key=self._sort_key)

    def sequent(self, theorem: Theorem, room: int) -> list[str]:
        """Return a sequent's tokens, with as many hypotheses as fit in `room` characters."""
        own = theorem.hypotheses - self._theory.hypotheses if self._theory else theorem.hypotheses
        pieces = [title(self._theory), ", "] if self._theory and own != theorem.hypotheses else []
        for count, hypothesis in enumerate(self.in_order(own)):
            room -= len(self.text(hypothesis)) + 2
            if room < 0 and 0 < count < len(own) - 1:
                pieces += "…", ", "
                break
            pieces += *self.tokens(hypothesis), ", "
        return [*pieces[:-1], " ⊢ " if pieces else "⊢ ", *self.tokens(theorem.conclusion)]

    def _sort_key(self, term: Term) -> list[Any]:
        if term not in self._keys:
            atom = as_negation(term) or term
            words = re.split(r"([0-9]{1,18})", self.text(atom))
            natural = [int(word) if place % 2 else word for place, word in enumerate(words)]
            self._keys[term] = [
                atom not in self.names,
                type(atom) is Var,
                natural,
                atom is not term,
            ]
        return self._keys[term]

    def _print(self, term: Term, named: bool) -> list[str]:
        """Return a pruned term's tokens. If `named`, the whole term may be written as its name."""
        self._left = self._atoms
        pieces = tokens(self._prune(term, 0) if named else self._prune_parts(term, 0), _TOKENS)
        if _GAP_TOKEN not in pieces:
            return pieces
        for at in reversed(range(1, len(pieces) - 1)):
            if pieces[at : at + 2] == [_GAP_TOKEN, ". "]:
                pieces[at - 1 : at + 2] = ["… "]
        return ["…" if isinstance(t, Name) and t == _GAP_TOKEN else t for t in pieces]

    def _prune(self, term: Term, depth: int) -> Term:
        """Return the term with variables in place of named parts and of parts that do not fit.

        The recursion ends at a depth in proportion to `atoms`, however deep the term is.
        """
        # Only formulas are cut while there is a choice, since any other gap must show its type.
        spare = 0 if term.type is BOOL else self._atoms // 2 + 8
        full = self._left + spare <= 0 or depth > 2 * self._atoms + spare
        if term in self.names:
            self._left -= 1
            return Var(self.names[term], term.type)
        if full and type(as_negation(term) or term) not in (Var, Const):
            self._left -= 1
            return Var(_GAP, term.type)
        return self._prune_parts(term, depth)

    def _prune_parts(self, term: Term, depth: int) -> Term:
        """Prune a term's parts, but do not replace the term itself by a name or a gap."""
        if _quantifier(term):
            return self._prune_prefix(term, depth)
        if isinstance(term, App):
            return App(self._prune(term.function, depth + 1), self._prune(term.argument, depth + 1))
        if isinstance(term, Abs):
            return Abs(term.variable, self._prune(term.body, depth + 1))
        if isinstance(term, Var) or term.type is BOOL:
            self._left -= 1
        return term

    def _prune_prefix(self, term: Term, depth: int) -> Term:
        """Prune a quantified term, and keep only its first few quantifiers."""
        shown: list[tuple[Const, Abs]] = []
        while (parts := _quantifier(term)) and len(shown) < min(_PREFIX, self._atoms // 3 + 1):
            shown.append(parts)
            if (term := parts[1].body) in self.names:
                break
        hidden = term not in self.names and _quantifier(term)
        term = self._prune(self._body(term) if hidden else term, depth + 1)
        if hidden:  # a block of its own for the gap, which `_print` turns into an ellipsis
            term = (exists if shown[-1][0].name == "∀" else forall)(Var(_GAP), term)
        for quantifier, binder in reversed(shown):
            term = App(quantifier, Abs(binder.variable, term))
        return term

    def _body(self, term: Term) -> Term:
        """Return the body under all of a term's quantifiers, and cache it for each inner prefix."""
        passed = []
        while term not in self._bodies and (parts := _quantifier(term)):
            passed.append(term)
            term = parts[1].body
        body = self._bodies.get(term, term)
        self._bodies.update(dict.fromkeys(passed, body))
        return body


def _quantifier(term: Term) -> tuple[Const, Abs] | None:
    match term:
        case App(Const("∀" | "∃") as quantifier, Abs() as binder):
            return quantifier, binder
    return None
