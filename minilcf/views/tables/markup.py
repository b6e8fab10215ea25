"""Write the printer's tokens as HTML and LaTeX. No character of a name is read as markup."""

import re
import unicodedata
from collections.abc import Iterable
from html import escape

from derived.advice.arguments import checked
from derived.tactics.proofs import Aside, Heading
from derived.trusted.syntax.printer import Name, check_printable, tokens
from kernel import Term, Theorem, Type

NO_MATHJAX = "tex2jax_ignore mathjax_ignore"
"""The classes that stop a notebook from reading `$…$` in a name as LaTeX."""


class Fault(str):
    """A token that says what is wrong, which a notebook shows in red."""


# Inline, because a notebook that is not trusted drops style sheets. The colours suit both themes.
_HTML = {
    "∀": "color:#c2620f",
    "∃": "color:#2f7fe0",
    "∃!": "color:#2f7fe0",
}
_HTML |= dict.fromkeys(["⊢", "?⊢"], "font-weight:bold;padding:0 .2em;white-space:nowrap")
_KINDS: dict[type, str] = {
    Heading: "font-weight:bold",
    Fault: "font-weight:bold;color:light-dark(#b01e26,#ff9c9c)",
    Aside: "opacity:.65;font-family:monospace;font-size:.85em",
}

_LATEX = {"⊤": r"\top ", "⊥": r"\bot ", "¬": r"\lnot ", "∧": r"\land ", "∨": r"\lor "}
_LATEX |= {
    "⇒": r"\Rightarrow ",
    "⇔": r"\Leftrightarrow ",
    "→": r"\to ",
    "↔": r"\leftrightarrow ",
    "⊢": r"\vdash ",
}
_LATEX |= {"∀": r"\forall ", "∃": r"\exists ", "λ": r"\lambda ", "…": r"\dots ", "$": r"\$"}
_LATEX |= {"≠": r"\neq ", "≤": r"\leq ", "≥": r"\geq ", "∣": r"\mid ", "∈": r"\in ", "%": r"\%"}
_LATEX |= {"⊆": r"\subseteq ", "⊂": r"\subset ", "⊑": r"\sqsubseteq ", "≺": r"\prec "}
_LATEX |= {"≼": r"\preceq ", "≈": r"\approx ", "≡": r"\equiv ", "∼": r"\sim ", "≅": r"\cong "}
_LATEX |= {"∪": r"\cup ", "⊔": r"\sqcup ", "⊕": r"\oplus ", "·": r"\cdot ", "×": r"\times "}
_LATEX |= {"∩": r"\cap ", "⊓": r"\sqcap ", "⊗": r"\otimes ", "∘": r"\circ ", "⋆": r"\star "}
_LATEX |= {"^": r"\mathbin{\hat{}}"}
_LATEX_WORDS = {" ": r"\;", ". ": r".\;", ", ": r",\;", "if ": r"\mathbf{if}\;"}
_LATEX_WORDS |= {" then ": r"\;\mathbf{then}\;", " else ": r"\;\mathbf{else}\;"}
_GREEK = "αβγδεζηθικμξπρστυφχψωΓΔΘΞΠΣΦΨΩ"


def html(pieces: Iterable[str]) -> str:
    """Return tokens as HTML, with names in italics."""
    return "".join(map(_html_token, pieces))


def _html_token(token: str) -> str:
    if isinstance(token, Name):
        return f"<i>{escape(token)}</i>"
    style = _KINDS.get(type(token)) or _HTML.get(token.strip())
    return f'<span style="{style}">{escape(token)}</span>' if style else escape(token)


@checked
def as_latex(value: Type | Term | Theorem) -> str:
    r"""Return a type, term or theorem in full, for LaTeX's math mode. It needs no package.

    As with `show`, a term whose shared parts make the text too long gives a `LimitError`.

    >>> print(as_latex(ASSUME(forall(Var("x1"), neg(Var("x1"))))))
    \forall x_{1}.\;\lnot x_{1}\;\vdash  \forall x_{1}.\;\lnot x_{1}
    """
    check_printable(value)
    return latex(tokens(value))


def latex(pieces: Iterable[str]) -> str:
    """Return tokens as LaTeX for math mode."""
    return "".join(
        _latex_name(token)
        if isinstance(token, Name)
        else _LATEX_WORDS.get(token) or "".join(_LATEX.get(c, c) for c in token)
        for token in pieces
    )


def _latex_name(name: str) -> str:
    """Return a name for math mode, with Greek letters as commands and digits as a subscript."""
    if not (parts := re.fullmatch(rf"([A-Za-z]+|[{_GREEK}])([0-9]*)('*)", name)):
        return rf"\mbox{{{latex_text(name)}}}"
    stem, digits, primes = parts.groups()
    if stem in _GREEK:
        letter = unicodedata.name(stem).split()[-1]
        stem = f"{{\\{letter.lower() if stem.islower() else letter.capitalize()}}}"
    elif len(stem) > 1:
        stem = rf"\mathit{{{stem}}}"
    return f"{stem}{primes}_{{{digits}}}" if digits else stem + primes


def latex_text(text: str) -> str:
    r"""Return any text as LaTeX in typewriter type, with all but letters and digits escaped.

    >>> print(latex_text("a_{"))
    \texttt{a\symbol{95}\symbol{123}}
    """
    plain = text.encode("ascii", "backslashreplace").decode()
    return rf"\texttt{{{''.join(c if c.isalnum() else _symbol(c) for c in plain)}}}"


def _symbol(character: str) -> str:
    return "~" if character == " " else rf"\symbol{{{ord(character)}}}"
