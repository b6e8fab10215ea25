"""Parse the equations or rules of one new symbol together, so that each may fix its type."""

import re
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from derived.rules.text import flattened
from derived.syntax.structure import split_block
from derived.trusted.errors import InputError
from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.parser import parse, parse_together, written_as
from derived.trusted.syntax.term_grammar import tree_of
from derived.trusted.syntax.terms import operands
from kernel import RuleError, Term, Var, as_binary

_WILDCARD = r"""(?<![\w'"])_(?![\w'"])"""


def read_lines(
    job: str, lines: tuple[Any, ...], symbols: Signature, replaceable: Iterable[Var]
) -> list[Term]:
    """Return the terms for the arguments of `job`, which is "define" or "inductive".

    A `replaceable` symbol may be defined anew, at another type.
    """
    given = flattened(lines)
    if not given or not all(isinstance(line, Term | str) for line in given):
        what = "equations" if job == "define" else "rules"
        raise RuleError(f"{job}: expected one or more {what}, as text or as terms")
    if all(isinstance(line, str) for line in given):
        terms = _together(
            job, [_with_named_wildcards(line) for line in given], symbols, replaceable
        )
    else:
        terms = [parse(t, context=symbols) if isinstance(t, str) else t for t in given]
    return [part for term in terms for part in _parts(term)]


def _parts(term: Term) -> list[Term]:
    """Split a conjunction of equations into its parts, and leave any other term whole."""
    parts = operands("∧", term)
    return parts if as_binary("=", split_block("∀", parts[-1])[1]) or len(parts) == 1 else [term]


def _together(
    job: str, texts: Sequence[str], symbols: Signature, replaceable: Iterable[Var]
) -> list[Term]:
    """Parse the texts with one type for the new symbol. An error names the text at fault."""
    read = 1
    try:
        name = _subject(tree_of("term", texts[0]), job == "inductive")
        context = symbols.minus(name) if any(x.name == name for x in replaceable) else symbols
        try:
            return parse_together(texts, context, name, job == "inductive")
        except InputError:
            for read in range(1, len(texts) + 1):  # to name the line at fault
                parse_together(texts[:read], context, name, job == "inductive")
            raise
    except InputError as error:
        raise InputError(f"{job}: in `{texts[read - 1]}`: {error}") from None


def _subject(tree: Any, of_a_rule: bool) -> str:
    """Return the name at the head of an equation's left side, or of a rule's conclusion."""
    while tree.data not in ("named", "operator", "numeral", "constant"):
        parts = [part for part in tree.children if hasattr(part, "data")]
        if not parts:
            return ""
        to_the_right = tree.data in ("binder", "tight") or (of_a_rule and tree.data == "infix")
        tree = parts[-1 if to_the_right else 0]
    return written_as(tree.children[1]) if tree.data in ("named", "operator") else ""


def _with_named_wildcards(text: str) -> str:
    """Give each `_` on the left side a name of its own, unless the right side has a `_` too."""
    left, *right = re.split("([=⇔↔])", text, maxsplit=1)
    if re.search(_WILDCARD, "".join(right)):
        return text
    numbers = count(1)
    return re.sub(_WILDCARD, lambda _: f"_{next(numbers)}", left) + "".join(right)
