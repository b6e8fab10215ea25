"""Ordinary Python cannot make or change a theorem, or make an ill-typed term."""

import ast
import copy
import pickle
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import kernel
from kernel import *

ROOT = Path(__file__).resolve().parents[2]
p, q = Var("p"), Var("q")
VALUES = [ASSUME(p), p, TRUE, neg(p), Abs(p, p), BOOL, NOT.type]
CLASSES = [*map(type, VALUES), Term, Type]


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
        with pytest.raises(TypeError, match="cannot be subclassed"):
            type(kind)(name, (Silent, kind), {"__module__": kind.__module__})
    with pytest.raises(AttributeError, match="cannot be changed"):
        kind.conclusion = FALSE
    with pytest.raises(AttributeError, match="cannot be changed"):
        del kind.__slots__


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

    with pytest.raises(AttributeError, match="cannot be changed"):
        pickle.loads(pickle.dumps(Forged()))


def test_no_object_can_become_a_theorem():
    class Twin:
        __slots__ = Theorem.__slots__

    with pytest.raises(TypeError, match="layout differs"):
        Twin().__class__ = Theorem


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
    paths = list(Path(kernel.__file__).parent.glob("*.py"))
    for path in paths:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        assert not any(isinstance(node, ast.Assert) for node in ast.walk(tree))
    assert len(paths) > 5


def test_nothing_outside_the_kernel_uses_reflection_on_it():
    for package in "derived", "sat_replay", "qbf", "minilcf":
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Attribute):
                    assert node.attr not in ("__new__", "__set__", "__setattr__", "__globals__"), (
                        path
                    )
                if isinstance(node, ast.ImportFrom) and node.module == "kernel":
                    assert {alias.name for alias in node.names} <= set(kernel.__all__), path
