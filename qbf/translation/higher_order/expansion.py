"""Prove a closed formula of any order equivalent to a Boolean one."""

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.equality import TRANS
from derived.syntax.names import Names
from derived.syntax.structure import CONNECTIVES, quantifier_of, subterms
from derived.trusted.errors import InputError
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import right_side
from kernel import BOOL, Const, FunctionType, Term, Theorem, Type, Var, as_quantified
from qbf.translation.higher_order.dependencies import Plan
from qbf.translation.higher_order.normal_form import NORMAL_FORM, Normaliser
from qbf.translation.higher_order.size import TableSizes, check_size, expansion_sizes
from qbf.translation.higher_order.tables import TABULATE


class Expansion:
    """Proves the `equation` `⊢ term ⇔ Boolean formula`, or raises `LimitError` if it is too large.

    With `keep_prefix`, the leading quantifiers stay in their order.

    >>> right_side(Expansion(parse("∀f. ∃x. f x")).equation)
    ∀f_1 f_2. ∃x. if x then f_2 else f_1
    """

    def __init__(self, term: Term, *, keep_prefix: bool = False) -> None:
        _check_signature(term)
        with phase(Phase.EXPAND_FUNCTIONS):
            equation = NORMAL_FORM(term)
            sizes = expansion_sizes(normal := right_side(equation))
            names = Names(term, normal)
            plan = None if keep_prefix else Plan(normal)
            check_size(sizes | plan.sizes() if plan else sizes)
            if plan:
                equation = TRANS(equation, plan.CARRY_OUT(names))
            tabulator = _Tabulator(names)
            self.equation = TRANS(equation, tabulator.NORMALISE(right_side(equation)))
        self.bits = tabulator.bits
        """The Boolean variables for each function's table, at its outermost quantifier."""


class _Tabulator(Normaliser):
    """A normaliser that also replaces each quantified function by its truth table."""

    def __init__(self, names: Names) -> None:
        super().__init__()
        self._names = names
        self._sizes = TableSizes()
        self.bits: dict[Var, list[Var]] = {}

    def EARLY_STEP(self, term: Term) -> Theorem | None:
        if (quantifier := quantifier_of(term)) is None:
            return None
        bits: dict[Var, list[Var]] = {}
        while (parts := as_quantified(quantifier, term)) and parts[0].type is not BOOL:
            if (f := parts[0]) in bits:
                break
            check_size({f: self._sizes[f.type]})
            bits[f] = [self._names.fresh(f.name) for _ in range(int(self._sizes[f.type]))]
            self.bits.setdefault(f, bits[f])
            term = parts[1]
        return TABULATE(quantifier, bits, term) if bits else None


def _check_signature(term: Term) -> None:
    """Raise `InputError` for a constant that is not logical, or a type that is not finite."""
    finite: set[Type] = {BOOL}

    def parts(whole: Type) -> list[Type]:
        if isinstance(whole, FunctionType) and whole not in finite:
            return [whole.domain, whole.codomain]
        return []

    for atom in subterms(term):
        if type(atom) is Const and atom not in CONNECTIVES and atom.name not in ("=", "∀", "∃"):
            raise InputError(f"the constant {atom.name} has no fixed meaning: use a variable")
        if type(atom) is Var or type(atom) is Const:
            for part in postorder(atom.type, parts):
                if part not in finite and not isinstance(part, FunctionType):
                    raise InputError(
                        f"{atom.name} has the type {atom.type}, but only types made of bool and → "
                        "can be decided"
                    )
                finite.add(part)
