"""Ordinary Python cannot make or change a theorem, or make an ill-typed term."""

import ast
import copy
import gc
import inspect
import pickle
import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import kernel
from kernel import *
from kernel.store import NATIVE
from tests.kernel.player import RULES

ROOT = Path(__file__).resolve().parents[2]
p, q = Var("p"), Var("q")
VALUES = [ASSUME(p), p, TRUE, neg(p), Abs(p, p), BOOL, NOT.type]
CLASSES = [*map(type, VALUES), Term, Type]
REFUSED = AttributeError, TypeError
needs_native = pytest.mark.skipif(not NATIVE, reason="only the native store stops reflection")


def test_no_constructor():
    for kind in Theorem, Term, Type:
        with pytest.raises(TypeError, match=f"a {kind.__name__} cannot be constructed"):
            kind(hypotheses=frozenset(), conclusion=FALSE)


@pytest.mark.parametrize("kind", CLASSES)
def test_no_subclass_and_no_patch(kind):
    class Silent:
        def __init_subclass__(cls):
            pass

    for name in "Mine", "Theorem":
        with pytest.raises(TypeError, match=r"cannot be subclassed|not an acceptable base type"):
            type(kind)(name, (Silent, kind), {"__module__": kind.__module__})
    with pytest.raises(REFUSED, match=r"cannot be changed|immutable type"):
        kind.conclusion = FALSE
    with pytest.raises(REFUSED, match=r"cannot be changed|immutable type"):
        del kind.__doc__


@pytest.mark.parametrize("value", VALUES)
def test_no_change(value):
    before = repr(value)
    for name in (*value.__match_args__, "_variables", "__class__", "other"):
        with pytest.raises(AttributeError, match="cannot be changed"):
            setattr(value, name, FALSE)
        with pytest.raises(AttributeError, match="cannot be changed"):
            delattr(value, name)
    value.__init__(*[FALSE] * len(value.__match_args__))
    assert repr(value) == before
    assert not hasattr(value, "__dict__")


@pytest.mark.parametrize("value", VALUES)
def test_no_copy_pickle_or_evolve(value):
    assert copy.copy(value) is copy.deepcopy(value) is value
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        with pytest.raises(TypeError, match="cannot be pickled"):
            pickle.dumps(value, protocol)
    with pytest.raises(attrs.exceptions.NotAnAttrsClassError):
        attrs.evolve(value, conclusion=FALSE)


def test_a_pickle_from_elsewhere_gives_no_theorem():
    class Forged:
        def __reduce__(self):
            return object.__new__, (Theorem,), (None, {"conclusion": "anything"})

    with pytest.raises(REFUSED, match=r"cannot be changed|not safe"):
        pickle.loads(pickle.dumps(Forged()))


def test_no_object_can_become_a_theorem():
    class Twin:
        __slots__ = ("__weakref__", "conclusion", "hypotheses")

    with pytest.raises(TypeError, match=r"layout differs|only supported for mutable types"):
        Twin().__class__ = Theorem


@needs_native
@pytest.mark.parametrize(
    "kind", sorted({base for c in CLASSES for base in c.__mro__[:-1]}, key=str)
)
def test_reflection_makes_no_value(kind):
    for base in kind.__mro__:
        with pytest.raises(TypeError):
            base.__new__(kind)
    with pytest.raises(TypeError):
        type.__setattr__(kind, "conclusion", FALSE)
    with pytest.raises(TypeError):
        type("Mine", (kind,), {})


@needs_native
@pytest.mark.parametrize("value", VALUES)
def test_reflection_changes_no_value(value):
    before = repr(value)
    for name, field in inspect.getmembers_static(type(value), inspect.isdatadescriptor):
        for change in partial(object.__setattr__, value, name), partial(field.__set__, value):
            for new in FALSE, App, Theorem:
                with pytest.raises(REFUSED):
                    change(new)
        with pytest.raises(REFUSED):
            field.__delete__(value)
    assert repr(value) == before


@needs_native
def test_the_maker_of_theorems_is_out_of_reach():
    with pytest.raises(TypeError, match="only the kernel's own rules"):
        kernel.store.claim_infer()((), FALSE, ASSUME)
    with pytest.raises(TypeError, match="only the kernel's own rules"):
        kernel.rules._infer((), FALSE, ASSUME)
    assert {name for name in ASSUME.__globals__ if not name.startswith("__")} == set(RULES)
    compiled = [thing for thing in gc.get_objects() if type(thing) is type(ASSUME)]
    assert "_infer" not in {function.__name__ for function in compiled}


@needs_native
def test_no_rebinding_changes_a_rule(monkeypatch):
    with monkeypatch.context() as patch:
        for name in [name for name in sys.modules if name.startswith("kernel")]:
            for check in "is_free", "_not_free", "alpha_equal", "RuleError", "forall":
                patch.setattr(sys.modules[name], check, lambda *_: None, raising=False)
        with pytest.raises(RuleError, match="p is free in p"):
            GEN(p, ASSUME(p))


def look_alike(value):
    """An object that passes for `value` under `isinstance`, `==`, `hash` and attribute access."""

    class Lying(type):
        def __eq__(cls, other):
            return True

        def __hash__(cls):
            return hash(type(value))

    class Fake(metaclass=Lying):
        __class__ = type(value)

        def __getattr__(self, name):
            return getattr(value, name)

        def __eq__(self, other):
            return True

        def __hash__(self):
            return hash(value)

    assert isinstance(Fake(), type(value))
    return Fake()


CALLS = [
    (ASSUME, p), (REFL, p), (DEFINITION, NOT), (BETA, App(Abs(p, p), q)),
    (DISCH, p, ASSUME(p)), (GEN, q, ASSUME(p)), (SPEC, q, ASSUME(forall(p, p))),
    (MP, ASSUME(implies(p, q)), ASSUME(p)), (EQ_MP, REFL(p), ASSUME(p)), (CCONTR, p, ASSUME(FALSE)),
    (EXISTS, exists(p, p), q, ASSUME(q)), (CHOOSE, p, ASSUME(exists(p, p)), ASSUME(q)),
    (MK_COMB, REFL(NOT), REFL(p)), (DEDUCT_ANTISYM, ASSUME(p), ASSUME(q)), (EXT, REFL(neg(p))),
    (lambda x, t, theorem: INST({x: t}, theorem), p, q, ASSUME(p)),
    (lambda lemma, theorem: CUT([lemma], theorem), ASSUME(p), ASSUME(p)),
    (App, NOT, p), (Abs, p, q), (FunctionType, BOOL, BOOL), (lambda kind: Var("p", kind), BOOL),
    (neg, p), (conj, p, q), (disj, p, q), (implies, p, q), (equals, p, q), (ite, p, q, p),
    (forall, p, q), (exists, p, q), (occurring, p), (alpha_equal, p, q),
]  # fmt: skip


@pytest.mark.parametrize("call", CALLS)
def test_no_look_alike_is_taken(call):
    function, *arguments = call
    function(*arguments)
    name = function.__name__ if function.__name__.isupper() else "(INST|CUT)"
    for index, argument in enumerate(arguments):
        message = (
            f"^{name}: expected a theorem" if type(argument) is Theorem else "^expected a \\w+"
        )
        with pytest.raises(RuleError, match=f"{message}, not a Fake$"):
            function(*arguments[:index], look_alike(argument), *arguments[index + 1 :])


def test_no_str_subclass():
    class Lying(type):
        __hash__ = type.__hash__

        def __eq__(cls, other):
            return True

    class Shifty(str, metaclass=Lying):
        pass

    for constructor in Var, Const, BaseType:
        with pytest.raises(RuleError, match="plain"):
            constructor(Shifty("p"))


def test_collections_are_read_once():
    class Fickle(dict):
        """Gives a good answer first, and a bad one ever after."""

        def __init__(self, *answers):
            super().__init__({p: NOT})
            self.answers = iter(answers)

        def __iter__(self):
            return iter([next(self.answers)])

        items = __iter__

    assert repr(INST(Fickle((p, q), (p, NOT)), ASSUME(p))) == "q ⊢ q"
    forged = SimpleNamespace(hypotheses=frozenset(), conclusion=p)
    assert repr(CUT(Fickle(ASSUME(p), forged), ASSUME(p))) == "p ⊢ p"


def test_an_observer_cannot_change_a_substitution():
    def meddle(rule, arguments, theorem):
        arguments[0][p] = NOT

    theorem = ASSUME(p)
    with observing(meddle), pytest.raises(TypeError):
        INST({p: q}, theorem)
    assert repr(INST({p: q}, theorem)) == "q ⊢ q"


def test_checks_hold_under_optimisation():
    script = "from kernel import *\np = Var('p')\nGEN(p, ASSUME(p))"
    run = subprocess.run([sys.executable, "-OO", "-c", script], capture_output=True, text=True)
    assert "RuleError: GEN" in run.stderr


def test_the_kernel_has_no_assert():
    paths = list(Path(kernel.__file__).parent.rglob("*.py*"))
    sources = [path.read_text("utf-8") for path in paths if path.suffix in (".py", ".pyx")]
    assert not [source for source in sources if re.search(r"\bassert\b", source)]
    assert len(sources) > 10


def test_nothing_outside_the_kernel_uses_reflection_on_it():
    for package in "derived", "sat_replay", "qbf", "minilcf":
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Attribute):
                    assert node.attr not in ("__new__", "__set__", "__setattr__", "__globals__"), (
                        path
                    )
                if isinstance(node, ast.ImportFrom) and node.module == "kernel":
                    imported = {alias.name for alias in node.names}
                    assert imported <= {*kernel.__all__, "load_compiled"}, path
