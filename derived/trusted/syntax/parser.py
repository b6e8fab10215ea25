"""Terms and types from text, in Unicode or ASCII. docs/logic.md has the notation."""

import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, cast

from derived.advice.arguments import check_arguments
from derived.host.limits import current_limits
from derived.host.progress import collector_paused
from derived.trusted.errors import InputWarning
from derived.trusted.syntax.formers import formed
from derived.trusted.syntax.generic_types import Uses
from derived.trusted.syntax.grammar import error_at
from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.notation import (
    ARITHMETIC,
    BRACKETS,
    CONS,
    IN_ASCII,
    INDIVIDUAL,
    NAT,
    NIL,
    PAIR,
    RELATIONS,
    SUCCESSOR,
    ZERO,
    conditional,
    exists_unique,
)
from derived.trusted.syntax.term_grammar import SOURCE, tree_of
from derived.trusted.syntax.terms import free_variables, right_side
from derived.trusted.syntax.type_inference import (
    Arrow,
    CircularError,
    Compound,
    Guess,
    Unknown,
    known,
    known_arrow,
    known_shape,
    result,
    settle,
    unify,
)
from derived.trusted.trampoline import Recursive, run
from kernel import (
    AND,
    BOOL,
    FALSE,
    IFF,
    IMPLIES,
    INST,
    NOT,
    OR,
    REFL,
    TRUE,
    Abs,
    App,
    BaseType,
    Const,
    FunctionType,
    RuleError,
    Term,
    Type,
    Var,
)

_CONSTANTS = {"TRUE": TRUE, "FALSE": FALSE, "NOT": NOT, "AND": AND, "OR": OR}
_CONSTANTS |= {"IMPLIES": IMPLIES, "ARROW": IMPLIES, "IFF": IFF}
_FROM_ASCII = {text: symbol for symbol, text in IN_ASCII.items()}
_QUANTIFIERS = dict.fromkeys(["∀", "!", "forall"], "FORALL")
_QUANTIFIERS |= dict.fromkeys(["∃", "?", "exists"], "EXISTS") | {"∃!": "UNIQUE", "?!": "UNIQUE"}
_OURS = "derived", "sat_replay", "qbf", "minilcf", "contextlib"

# A term whose types are not settled: a finished term, or a constructor with its two arguments. A
# variable or constant also has its token, for messages. A list holds a draft that is chosen late.
_Draft = Term | tuple[Any, ...] | list[Any]
_Typed = tuple[_Draft, Guess, Any]  # with its type, and its first token for messages


class _Bracket(NamedTuple):
    """A text `[t]` whose reading is yet to be chosen."""

    token: Any
    inner: _Typed
    type: Guess
    chosen: list[_Draft]


def parse(text: str, *, context: Iterable[Var] = (), type: Type | None = None) -> Term:
    r"""Read a term. Types are inferred, and a variable is Boolean unless something says otherwise.

    A free name that belongs to a variable in `context` means that variable. The term gets this
    `type` if it can.

    >>> parse(r"!x. ?y. x /\ y ==> ~(x <=> z)")
    ∀x. ∃y. x ∧ y ⇒ ¬(x ⇔ z)
    >>> parse("∀x y : i. x ≠ y ⇒ R x y")
    ∀x y : i. x ≠ y ⇒ (R : i → i → bool) x y
    >>> parse("∀n. n + 0 <= 2 * n")
    ∀n : nat. n + 0 ≤ 2 * n
    >>> parse("∀x (P(x) → ∃y R(x, y))")
    ∀x : i. (P : i → bool) x ⇒ ∃y : i. (R : i → i → bool) x y
    >>> parse("p ∧")
    Traceback (most recent call last):
    derived.trusted.errors.InputError: the term, line 1, column 3: the text ends too early
    """
    context = tuple(context) if isinstance(context, Iterator) else context
    check_arguments(parse, text=text, context=context, type=type)
    reader = _Reader(context)
    with collector_paused():
        draft, guess, _ = run(reader.term(tree_of("term", text)))
        if type is not None:
            unify(guess, type)
        return reader.finished([draft])[0]


def parse_sequent(text: str, context: Iterable[Var] = ()) -> tuple[list[Term], Term]:
    """Read a sequent, and return its hypotheses and conclusion. A lone term has no hypotheses.

    >>> parse_sequent("a ∨ b, ¬a ⊢ b")
    ([a ∨ b, ¬a], b)
    """
    reader = _Reader(context)
    with collector_paused():
        parts = tree_of("sequent", text).children
        trees = [part for part in parts if hasattr(part, "data")]
        reader.as_in_textbooks = len(parts) > 1
        formulas = [run(reader.term(tree)) for tree in trees]
        reader.preferred[:0] = [(guess, BOOL) for _, guess, _ in formulas]
        *hypotheses, conclusion = reader.finished([draft for draft, _, _ in formulas])
    return hypotheses, conclusion


def parse_together(
    texts: Sequence[str], context: Iterable[Var], shared: str, individuals: bool
) -> list[Term]:
    """Read several terms in which the name `shared` has one type. Other variables are separate.

    With `individuals`, an argument has the type `i` unless something says otherwise. Whatever else
    is left open in the shared type becomes a type variable.
    """
    reader, drafts = _Reader(context), []
    reader.as_in_textbooks = individuals
    if shared not in reader.context:
        reader.defined = [Unknown()]
        reader.bound[shared] += reader.defined
    for text in texts:
        reader.forget_free()
        draft, guess, _ = run(reader.term(tree_of("term", text)))
        reader.preferred.append((guess, BOOL))  # a rule like `small 0` does not show its type
        drafts.append(draft)
    return reader.finished(drafts)


def parse_type(text: str) -> Type:
    """Read a type. The arrow groups to the right.

    >>> parse_type("(person -> bool) -> bool")
    (person → bool) → bool
    """
    check_arguments(parse_type, text=text)
    return run(_type(tree_of("type", text)))


def written_as(token: str) -> str:
    """Return the name that a token stands for, without quotes and escapes."""
    if not token.startswith('"'):
        return _FROM_ASCII.get(token, str(token))
    escape = r"\\(?:u\{(\w+)\}|(.))"
    return re.sub(escape, lambda found: found[2] or chr(int(found[1], 16)), token[1:-1])


def _type(tree: Any) -> Recursive[Type]:
    if tree.data == "bare":
        return BaseType(written_as(tree.children[0]))
    arguments = []
    for part in tree.children:
        if hasattr(part, "data"):
            arguments.append((yield _type(part)))
    if tree.data == "formed":
        return formed(written_as(tree.children[-1]), arguments)
    if tree.data == "times" and (sign := tree.children[1]) not in ("×", "*"):
        raise error_at("the type", sign, f"unexpected {sign[:]!r}")
    return formed("pair" if tree.data == "times" else None, arguments)


def _settled(guess: Guess, place: Any, settled: dict[Compound, Type]) -> Type:
    try:
        return settle(guess, settled)
    except CircularError:
        raise error_at(SOURCE, place, "the type of this would have to contain itself") from None


def _build(draft: _Draft, settled: dict[Compound, Type]) -> Recursive[Term]:
    """Make the term for a draft, with its types settled."""
    if isinstance(draft, Term):
        return draft
    if isinstance(draft, list):
        return cast(Term, (yield _build(draft[0], settled)))
    constructor, first, second, *token = draft
    if constructor in (App, Abs, exists_unique):
        parts = (yield _build(first, settled)), (yield _build(second, settled))
        return cast(Term, constructor(*parts))
    try:
        return cast(Term, constructor(first, _settled(second, token[0], settled)))
    except RuleError as error:  # such as $"¬", at a type that ¬ does not have
        raise error_at(SOURCE, token[0], str(error)) from None


def _constant(token: Any) -> _Typed:
    """Return the draft and the type of the logical constant that a token names."""
    if token.type in _CONSTANTS:
        return _CONSTANTS[token.type], _CONSTANTS[token.type].type, token
    a = Unknown()
    name = {"FORALL": "∀", "EXISTS": "∃", "UNIQUE": "∃"}.get(token.type, "=")
    guess = Arrow(a, Arrow(a, BOOL)) if name == "=" else Arrow(Arrow(a, BOOL), BOOL)
    return (Const, name, guess, token), guess, token


def _apply(function: _Typed, *arguments: _Typed) -> _Typed:
    """Apply a draft to arguments, unifying their types. Raise at the first that does not fit."""
    draft, guess, token = function
    for argument, argument_guess, place in arguments:
        if (codomain := result(guess, argument_guess)) is None:
            needs, found = _settled(guess, token, {}), _settled(argument_guess, place, {})
            wanted = needs.domain if isinstance(needs, FunctionType) else "no argument"
            cause = f"this has the type {found}, but {token[:30]} takes {wanted}"
            if isinstance(found, FunctionType) or not isinstance(needs, FunctionType):
                cause += ": count the arguments, and put parentheses around each that has parts"
            raise error_at(SOURCE, place, cause)
        draft, guess = (App, draft, argument), codomain
    return draft, guess, token


def _is_pair(guess: Guess) -> bool:
    return (shape := known_shape(guess)) is not None and shape.former == "pair"


def _negated(formula: _Typed) -> _Typed:
    return (App, NOT, formula[0]), BOOL, formula[2]


def warn(message: str) -> None:
    """Warn in the name of the nearest caller that is not part of minilcf."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def _warn(message: str) -> None:
    warn(f"{SOURCE}: {message}")


class _Reader:
    """Turns syntax trees into drafts: it resolves each name, and infers each subterm's type."""

    def __init__(self, context: Iterable[Var]) -> None:
        self.signature = context if isinstance(context, Signature) else Signature(context)
        self.context = {x.name: x for x in self.signature}
        self.uses = Uses(self.signature)
        self.defined: list[Guess] = []  # the type of the symbol that the texts define, if any
        self.has_lists, self.has_pairs = CONS in self.signature, PAIR in self.signature
        self.brackets: list[_Bracket] = []
        self.preferred: list[tuple[Guess, Guess]] = []  # to be unified at the end, if they can be
        self.branches: list[Guess] = []  # the type of each `if`
        self.bound: dict[str, list[Guess]] = defaultdict(list)
        self.forget_free()
        self.defaults: list[tuple[Guess, Type]] = []  # the types that hold if nothing else does
        self.individuals: list[Guess] = []  # of type `i` by default, in a textbook's notation
        self.as_in_textbooks = False
        self.quantified: dict[Guess, str] = {}  # the variables that are bound with no type
        self.tightly_bound: set[str] = set()
        self.used: set[Guess] = set()
        self.binder_names: set[str] = set()
        self.binder_types: list[Guess] = []
        self.annotated: set[str] = set()
        self.stand_ins: dict[Var, Term] = {}  # for the variables of notation that a binder hides

    def forget_free(self) -> None:
        """Start a new term, whose free variables are unrelated to those read so far."""
        self.free: dict[tuple[type, str], Guess] = defaultdict(Unknown)
        self.free.update(((Var, name), x.type) for name, x in self.context.items())

    def term(self, tree: Any) -> Recursive[_Typed]:
        """Read any syntax tree, and return its draft, its type and its first token."""
        match tree.data, *tree.children:
            case "named", _, _:
                return self.named(tree, None)
            case "typed", inner, annotation:
                return (yield from self.typed(inner, (yield _type(annotation))))
            case "application", function, argument:
                return (yield from self.application(function, argument))
            case "numeral", token:
                return self.numeral(token)
            case "operator", left, token, right:
                return self.operator(token, (yield self.term(left)), (yield self.term(right)))
            case "binder", token, binders, body:
                return (yield from self.binder(token, binders.children, body))
            case "tight", token, x, annotation, body:
                self.as_in_textbooks = True
                token = token.update(_QUANTIFIERS[token])
                return (yield from self.binder(token, [x, annotation], body, tight=True))
            case "arguments" | "bracketed" | "cons" | "append_cons", *parts:
                typed = []
                for part in parts:
                    typed.append((yield self.term(part)) if hasattr(part, "data") else part)
                return self.collection(tree.data, typed)
        return (yield from self.connective(tree))

    def collection(self, form: str, parts: list[Any]) -> _Typed:
        """Read a pair or a list, from its tokens and from the drafts of its operands."""
        written: list[Any] = [form, *parts]
        match written:
            case "arguments", token, *items, last:
                return self.chained(PAIR, token, items, last)
            case "cons", first, token, rest:
                return self.chained(CONS, token, [first], rest)
            case "append_cons", left, append, first, token, rest:
                return self.operator(append, left, self.chained(CONS, token, [first], rest))
            case "bracketed", token, only:
                return self.bracketed(token, only)
        return self.listed(parts[0], parts[1:])

    def listed(self, token: Any, items: Sequence[_Typed]) -> _Typed:
        return self.chained(CONS, token, items, self.notation(NIL, token))

    def chained(self, link: Var, token: Any, items: Sequence[_Typed], last: _Typed) -> _Typed:
        """Join the items by `::` or by the comma, nested to the right."""
        for item in reversed(items):
            last = _apply(self.notation(link, token), item, last)
        return last

    def notation(self, x: Var, token: Any) -> _Typed:
        """Return one use of a variable that the notation for lists and pairs stands for."""
        guess = self.uses.new(x, BRACKETS)
        draft = (lambda name, kind: self.uncaptured(Var(name, kind))), x.name, guess, token
        return draft, guess, token.update(value=x.name)

    def bracketed(self, token: Any, inner: _Typed) -> _Typed:
        """Read `[t]`, which is a formula in brackets or a list. With lists, types decide later."""
        if not self.has_lists or known(inner[1]) not in (BOOL, None):
            return inner if unify(inner[1], BOOL) else self.listed(token, [inner])
        self.brackets.append(bracket := _Bracket(token, inner, Unknown(), []))
        return bracket.chosen, bracket.type, token

    def decide_brackets(self) -> None:
        """Read `[t]` as a formula where one is needed, or where t is one and no list is needed."""
        for token, inner, guess, chosen in reversed(self.brackets):
            is_formula = (known(guess) or known(inner[1])) is BOOL
            draft, found, _ = inner if is_formula else self.listed(token, [inner])
            if not unify(guess, found):
                cause = f"this has the type {_settled(found, token, {})}"
                raise error_at(SOURCE, token, f"{cause}, not {_settled(guess, token, {})}")
            chosen.append(draft)

    def connective(self, tree: Any) -> Recursive[_Typed]:
        """Read an infix connective, an equation, a negation, a conditional or a constant."""
        match tree.data, *tree.children:
            case "unequal", left, token, right:
                sides = (yield self.term(left)), (yield self.term(right))
                return _negated(_apply(_constant(token), *sides))
            case "infix", left, token, right if token.type == "EQUALS" and left.data == "negation":
                return (yield from self.negated_equation(left, token, right))
            case "infix", left, token, right:
                first = yield self.term(left)
                draft, guess, _ = _apply(_constant(token), first, (yield self.term(right)))
                return draft, guess, first[2]
        token, *operands = tree.children  # a constant, a negation or a conditional
        arguments = []
        for operand in operands:
            arguments.append((yield self.term(operand)))
        head = self.conditional(token) if token.type == "IF" else _constant(token)
        return _apply(head, *arguments)

    def conditional(self, token: Any) -> _Typed:
        """Read the operator `if`, whose branches are formulas unless something says otherwise."""
        self.branches.append(a := Unknown())
        draft = (lambda _, kind: self.uncaptured(conditional(kind))), "if", a, token
        return draft, Arrow(BOOL, Arrow(a, Arrow(a, a))), token

    def uncaptured(self, x: Term) -> Term:
        """Return a variable that notation stands for, or a stand-in if a binder has its name.

        `finished` substitutes for the stand-ins, which renames each binder that would capture.
        """
        if not isinstance(x, Var) or x.name not in self.binder_names:
            return x
        self.stand_ins[stand_in := Var(f"\0{x.name}", x.type)] = x
        return stand_in

    def application(self, function: Any, argument: Any) -> Recursive[_Typed]:
        """Read an application. `f(x, y)` means `f x y`, unless f takes a pair."""
        typed: _Typed = yield self.term(function)
        bracket, *trees = argument.children if argument.data == "arguments" else (None, argument)
        operands = []
        for each in trees:
            operands.append((yield self.term(each)))
        if bracket and self.takes_pair(function, typed, bracket, operands[0][1]):
            operands = [self.chained(PAIR, bracket, operands[:-1], operands[-1])]
        elif bracket:
            self.as_in_textbooks = True
            if function.data == "application" and function.children[1].data == "named":
                g, f = typed[2], function.children[1].children[1]
                cause = f"this has two readings: write `{g} ({f}(…))`, or `{g}({f}, …)`"
                raise error_at(SOURCE, g, cause)
        self.individuals += (guess for _, guess, _ in operands)
        return _apply(typed, *operands)

    def takes_pair(self, function: Any, typed: _Typed, bracket: Any, first: Guess) -> bool:
        """Return whether `(x, y)` after this function is one argument.

        It is if the function is known to take a pair. Where the theory has pairs, and a symbol of
        it could take either, a space before the bracket makes it a pair.
        """
        domain, codomain = known_arrow(typed[1]) or (Unknown(), Unknown())
        is_spaced = function.data != "named" or typed[2].end_pos < bracket.start_pos
        takes_one = known(codomain) and not known_arrow(codomain)
        if known(domain):
            is_curried = _is_pair(first) and known_arrow(codomain) and not is_spaced
            return _is_pair(domain) and not is_curried
        name = written_as(typed[2])
        if self.bound[name]:
            is_symbol = self.bound[name] == self.defined
        else:
            is_symbol = self.context.get(name) in self.signature.generic
        return self.has_pairs and is_symbol and bool(is_spaced or takes_one)

    def typed(self, tree: Any, stated: Type) -> Recursive[_Typed]:
        """Read a term that must have the stated type."""
        typed = self.named(tree, stated) if tree.data == "named" else (yield self.term(tree))
        _, guess, token = typed
        if not unify(guess, stated):
            cause = f"this has the type {_settled(guess, token, {})}, not {stated}"
            raise error_at(SOURCE, token, cause)
        return typed

    def negated_equation(self, negation: Any, equals: Any, right: Any) -> Recursive[_Typed]:
        """Read `¬s = t`: as `(¬s) = t` if s may be a formula, and otherwise as `¬(s = t)`."""
        sign, left = negation.children
        first, second = (yield self.term(left)), (yield self.term(right))
        individual = self.as_in_textbooks and first[1] in self.individuals and not known(first[1])
        if left.data == "operator" or individual or known(first[1]) not in (BOOL, None):
            return _negated(_apply(_constant(equals), first, second))
        return _apply(_constant(equals), _apply(_constant(sign), first), second)

    def binder(
        self, token: Any, binders: list[Any], body: Any, tight: bool = False
    ) -> Recursive[_Typed]:
        """Read a λ or a quantifier. A `tight` one has no dot, and binds just the next formula."""
        names = []
        for group in binders[:-1]:
            *members, annotation = (group, binders[-1]) if group.data == "bare" else group.children
            for member in members:
                names.append(name := written_as(member.children[0]))
                guess = (yield _type(annotation)) if annotation else Unknown()
                self.bound[name].append(guess)
                self.binder_names.add(name)
                self.binder_types.append(guess)
                if tight:
                    self.individuals.append(guess)
                    self.tightly_bound.add(name)
                elif not annotation and token.type != "LAMBDA":
                    self.quantified[guess] = name
        typed: _Typed = yield self.term(body)
        for name in reversed(names):
            guess = self.bound[name].pop()
            x, inner = (Var, name, guess, token), typed[0]
            typed = (Abs, x, inner), Arrow(guess, typed[1]), token
            if token.type != "LAMBDA":
                typed = _apply(_constant(token), typed)
            if token.type == "UNIQUE":
                typed = (exists_unique, x, inner), BOOL, token
        return typed

    def numeral(self, token: Any) -> _Typed:
        """Read digits as `S (… 0)`, or as the context's variable of that name, like a ring's 0."""
        if len(token) > 9 or int(token) > current_limits().nesting:
            raise current_limits().exceeded("nesting", f"{SOURCE}: numerals are unary")
        if own := self.context.get(token):
            return self.uncaptured(own), own.type, token
        term, successor = self.uncaptured(ZERO), self.uncaptured(SUCCESSOR)
        for _ in range(int(token)):
            term = App(successor, term)
        return term, NAT, token

    def operator(self, token: Any, left: _Typed, right: _Typed) -> _Typed:
        """Read an infix operator: the context's if its type fits, or else one of the usual type."""
        name, a = written_as(token), Unknown()
        b = Unknown() if name == "∈" else a
        guess: Guess = Arrow(a, Arrow(b, BOOL if name in RELATIONS else a))
        declared = None if self.bound[name] else self.context.get(name)
        any_result = Arrow(left[1], Arrow(right[1], Unknown()))
        if self.defined and self.bound[name] == self.defined:  # which may have an unusual type
            self.preferred += [] if name == "∘" else [(any_result, guess)]
            guess = any_result
        elif declared and unify(own := self.uses.new(declared, self.signature), any_result):
            guess = own
        elif declared:
            cause = f"this {name} is a new variable, of which nothing is known"
            _warn(f"{cause}, for its operands do not fit {name} : {declared.type}")
        draft, result_guess, _ = _apply(((Var, name, guess, token), guess, token), left, right)
        for bound in reversed(self.bound[name]):  # the innermost binder whose type fits
            if unify(bound, guess):
                break
        self.defaults += ((side, NAT if name in ARITHMETIC else INDIVIDUAL) for side in (a, b))
        return draft, result_guess, left[2]

    def finished(self, drafts: Sequence[_Draft]) -> list[Term]:
        """Give default types where none is known, warn of likely slips, and return the terms."""
        self.settle_types()
        self.warn_of_likely_mistakes()
        terms = [run(_build(draft, {})) for draft in drafts]
        if self.stand_ins:
            terms = [right_side(INST(self.stand_ins, REFL(term))) for term in terms]
        for term in terms if self.tightly_bound else ():
            for x in self.tightly_bound & {x.name for x in free_variables(term)}:
                _warn(
                    f"{x} is also free, for a quantifier with no dot binds just the next formula: "
                    "add parentheses if it is to reach further"
                )
        return terms

    def settle_types(self) -> None:
        """Give a type variable or a default to each type that nothing has fixed."""
        self.decide_brackets()
        for guess, preferred in self.preferred:
            unify(guess, preferred)
        every = [*self.used, *self.binder_types, *self.defined]
        self.uses.settle([*self.defined, *self.binder_types, *self.free.values()], every)
        if not self.defined:
            self.defaults[:0] = [(guess, BOOL) for guess in self.branches]
        if self.as_in_textbooks:
            self.defaults += ((guess, INDIVIDUAL) for guess in self.individuals)
        for guess, default in self.defaults:
            if not known(guess):
                unify(guess, default)
        self.uses.generalise(self.defined, every)

    def warn_of_likely_mistakes(self) -> None:
        """Warn of a quantifier that is Boolean by default, and of variables like `and`."""
        doubtful = [
            x for guess, x in self.quantified.items() if guess in self.used and not known(guess)
        ]
        if names := " ".join(dict.fromkeys(doubtful)):
            _warn(
                f"nothing gives a type to {names}, so the quantifier is over just ⊤ and ⊥: "
                f"for individuals write `{names} : i` after it, and else `{names} : bool`"
            )
        for word, sign in {"and": "∧", "or": "∨", "not": "¬", "implies": "⇒", "iff": "⇔"}.items():
            if (Var, word) in self.free and word not in self.context:
                _warn(f"`{word}` is a variable here: for the connective, write {sign}")
        for name in "True", "False":
            if name in self.bound and name not in self.context:  # which lists every name seen
                _warn(f"{name} is a variable here: for the truth value, write {name.lower()}")
        for name, sign in ("T", "⊤"), ("F", "⊥"):
            guess = None if name in {*self.context, *self.annotated} else self.free.get((Var, name))
            if guess and guess in self.used and known(guess) in (BOOL, None):
                advice = f"for the truth value write {sign}, and else ({name} : bool)"
                _warn(f"{name} is a variable here: {advice}")

    def named(self, tree: Any, stated: Type | None) -> _Typed:
        """Read a name as the variable of its innermost binder, or else as a free variable.

        With a stated type, it passes over those that have another type.
        """
        dollar, token = tree.children
        kind, name = Const if dollar else Var, written_as(token)
        binders = [] if dollar else self.bound[name]
        symbol = None if dollar or binders else self.context.get(name)
        free = self.uses.new(symbol, self.signature) if symbol else self.free[kind, name]
        meanings = chain(reversed(binders), [free], [stated or BOOL])
        guess = next(guess for guess in meanings if stated is None or unify(guess, stated))
        self.used.add(guess)
        if stated:
            self.annotated.add(name)
        return (kind, name, guess, token), guess, token
