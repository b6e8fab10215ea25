"""Write OCaml statements that build types and terms in HOL Light, each shared part once.

No term goes through HOL Light's parser, so no name can be read as anything but a name.
"""

from derived.trusted.graphs import postorder
from derived.trusted.syntax.printer import show
from kernel import BOOL, Abs, App, BaseType, Const, FunctionType, Term, Type, Var

_LOGICAL = {"⊤": "T", "⊥": "F", "¬": "~", "∧": "/\\", "∨": "\\/", "⇒": "==>"}
_LOGICAL |= {"=": "=", "∀": "!", "∃": "?", "if": "COND"}


class Terms:
    """Appends to `statements` the code that builds types and terms in the arrays `ty` and `tm`."""

    def __init__(self, statements: list[str]) -> None:
        self._statements = statements
        self._cells: dict[Type | Term, str] = {BOOL: "bool_ty"}
        self.counts = {"ty": 0, "tm": 0}

    def __call__(self, whole: Type | Term) -> str:
        """Build a type or term unless it is built already, and return its array cell."""
        for value in postorder(whole, lambda value: () if value in self._cells else _parts(value)):
            if value not in self._cells:
                array = "ty" if isinstance(value, Type) else "tm"
                cell = self._cells[value] = f"{array}.({self.counts[array]})"
                self.counts[array] += 1
                self._statements.append(f"{cell} <- {self._construction(value)}")
        return self._cells[whole]

    def _construction(self, value: Type | Term) -> str:
        """Return the OCaml expression that builds a type or term from the cells of its parts."""
        parts = ",".join(self._cells[part] for part in _parts(value))
        match value:
            case BaseType(name):  # uninterpreted, as a type variable is
                return f"mk_vartype {_string(_spelling(name))}"
            case FunctionType():
                return f'mk_type("fun",[{parts.replace(",", "; ")}])'
            case Var(name):
                return f"mk_var({_string(_spelling(name))},{parts})"
            case Const(name) if name in _LOGICAL:
                return f"mk_mconst({_string(_LOGICAL[name])},{parts})"
            case Const(name):  # uninterpreted, as a free variable is
                return f"mk_var({_string('$' + _spelling(name))},{parts})"
        return f"mk_{'comb' if isinstance(value, App) else 'abs'}({parts})"


def _parts(value: Type | Term) -> tuple[Type | Term, ...]:
    match value:
        case FunctionType(first, second) | App(first, second) | Abs(first, second):
            return first, second
        case Var(_, type) | Const(_, type):
            return (type,)
    return ()


def _spelling(name: str) -> str:
    """Return an ASCII name that no other name gets. T and F are quoted, or they would mislead."""
    return f'"{name}"' if name in ("T", "F") else show(Var(name), ascii=True)


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
