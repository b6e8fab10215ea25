"""Advice to add to a syntax error in a term."""

import re

_BY_TOKEN = {
    ("⊢", "?⊢", "⊨", "|-"): "a sequent is a goal, for `prove` or `Proof`, and has one ⊢",
    (
        ",",
    ): "commas are for f(x, y), pairs, lists and the hypotheses of a sequent: join formulas with ∧",
    ("[", "]"): "write a list as [1, 2] or as x :: xs",
    ("{", "}"): "group with ( ), and write a set as a predicate",
    ("⊃",): "write → for implication",
    ("−", "–"): "write - for minus",
    ("=",): "write one = for equality, and join two equations with ∧",
    ("<", "≤", ">", "≥"): "relations do not chain: join two with ∧",
    ("-",): "write ¬ or ~ for negation. There are no negative numbers",
    (":",): "write a type as (x : nat), or as in ∀x : nat. …",
    ("∈",): "write a bounded quantifier as ∀x. x ∈ A ⇒ …",
    ("∀", "∃", "λ", "if"): "as an argument or an operand, this needs parentheses",
}


def syntax_advice(found: str, text: str) -> str:
    """Return advice, or "", for a text whose token `found` is at fault. At its end, that is ""."""
    if any(character in text for character in "\a\b\f\v"):
        return 'Python may have eaten a backslash: write r"…"'
    if (unclosed := text.count("(") - text.count(")")) and found in ("", ")"):
        return "a ( is not closed" if unclosed > 0 else "it closes no ("
    if re.search(r"\bif\b", text) and not re.search(r"\belse\b", text):
        return "`if` needs `then` and `else`: for an implication, write ⇒"
    if re.search(r"\([∀∃]\w+\)", text):
        return "write ∀x P(x), with no parentheses around the quantifier"
    if found and re.search(rf"\([^():]*:[^().]*{re.escape(found)}", text) and found not in ":)":
        return "a stated type ends at its ), so put the term in parentheses: (q : bool) ⇔ q"
    return next((advice for tokens, advice in _BY_TOKEN.items() if found in tokens), "")
