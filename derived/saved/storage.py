"""Save a theorem or a theory with its proofs, and get it back in another process."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from derived.host.limits import current_limits, seconds_left, time_limit
from derived.host.progress import collector_paused
from derived.saved.keeping import kept
from derived.saved.loading import replay_saved
from derived.saved.saving import Writer
from derived.theories.library import LAWS
from derived.theories.theory import Theory, unregistered
from derived.trusted.errors import CertificateError, InputError, LimitError
from derived.trusted.files import Source, open_input
from derived.trusted.output import open_output
from derived.trusted.syntax.locales import register
from derived.trusted.theories.marking import check_no_new_axiom, marked, read_statement
from kernel import RuleError, Term, Theorem

Path = str | os.PathLike[str]
_LAW = "law "  # how the label of a law of the library starts
_BYTES_PER_LIMIT = 100_000  # for each of which a saved proof has the time of the limit `loading`


def save_proof(path: Path, proved: Theorem | Theory) -> None:
    """Save a theorem, or a theory with all its theorems, that was proved after `keep_proofs()`.

    A name that ends in `.gz`, `.bz2` or `.xz` is compressed.

    >>> with keep_proofs():
    ...     theorem = prove("p ∧ q ⇒ p", THEN(STRIP_TAC, ASSUMPTION_TAC))
    >>> save_proof("first.lcf", theorem)
    >>> load_proof("first.lcf")
    ⊢ p ∧ q ⇒ p
    """
    with open_output(path) as stream:
        writer = Writer(stream, kept)
        writer.end(_results(proved, writer))


class Saving:
    """The handle that `saving_proof` yields, through which the block can choose what is saved."""

    def __init__(self) -> None:
        self.proved: Theorem | Theory | None = None
        """What to save. If you do not set this, it is the last theorem that the block proves."""


@contextmanager
def saving_proof(path: Path) -> Iterator[Saving]:
    """Write the block's inferences to a file as they are made, however many there are.

    The file appears when the block ends, and not at all if the block raises.

    >>> with saving_proof("identity.lcf"):
    ...     theorem = DISCH(p, ASSUME(p))
    >>> load_proof("identity.lcf")
    ⊢ p ⇒ p
    """
    with open_output(path) as stream, Writer(stream, kept).watching() as writer:
        yield (saving := Saving())
        if (proved := saving.proved or writer.last) is None:
            raise InputError("there is no proof to save: the block has proved nothing")
        writer.end(_results(proved, writer))


def _results(proved: Theorem | Theory, writer: Writer) -> Iterator[tuple[str, Term | Theorem]]:
    """Yield what to save, with labels. After a theory come the library's laws that it has used."""
    if not isinstance(proved, Theorem | Theory):
        raise InputError(f"expected a theorem or a theory to save, not a {type(proved).__name__}")
    if isinstance(proved, Theorem):
        yield "", proved
        return
    yield from proved.parts()
    yield from ((_LAW + name, law) for law, name in list(LAWS.items()) if writer.has_written(law))


def load_proof(source: Source) -> Theorem:
    """Replay a saved proof in the kernel, and return its theorem.

    Any file gives some true theorem or an error, so look at both conclusion and hypotheses. To
    compare it with a formula in one go, give the file to `prove_valid` or `prove_invalid`.
    """
    name, results = _replayed(source)
    match results:
        case [("", Theorem() as theorem)]:
            return theorem
    raise InputError(f"{name} does not hold just a theorem: for a theory, use load_theory")


def load_theory(
    source: Source,
    base: Theory | None = None,
    statements: Mapping[str, Term | str] | None = None,
) -> Theory:
    """Replay a saved theory in the kernel, and return it.

    A file chooses its own name, axioms and definitions. So to mark someone's work, give the `base`
    that they were to start from, and the `statements` that they were to prove, by name. Each is
    read in the base alone. `CertificateError` is raised unless the file adds no axiom, and proves
    just that statement from the base's own assumptions.

    >>> with keep_proofs():
    ...     N = naturals(laws=False)
    ...     theorem = N.prove("k + 0 = 0", REWRITE_TAC(N.define("k = 0"), N.add_zero), name="a")
    >>> save_proof("work.lcf", N)
    >>> load_theory("work.lcf", naturals(laws=False), {"a": "k + 0 = 0"})  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    derived.trusted.errors.CertificateError: work.lcf: a rests on its own definition of k, which...
    """
    if not isinstance(base, Theory | None):
        raise InputError(f"expected a theory for `base`, not a {type(base).__name__}")
    if not isinstance(statements, Mapping | None):
        raise InputError("expected a dict from names to text for `statements`")
    start = base or Theory("Logic")
    wanted = {name: read_statement(start, name, text) for name, text in (statements or {}).items()}
    file, theory = hand_in(source, base if statements is None else start)
    try:
        if base is not None and statements is None:
            theory.check_extends(base)
        for name, statement in wanted.items():
            theory.theorems[name] = marked(theory, start, name, statement)
    except RuleError as error:
        raise CertificateError(f"{file}: {error}") from None
    register(theory)
    return theory


def hand_in(source: Source, base: Theory | None) -> tuple[str, Theory]:
    """Return a file's name and its theory, unregistered. Raise if it adds an axiom to `base`."""
    name, results = _replayed(source)
    for label, value in results:
        if label.startswith(_LAW) and isinstance(value, Theorem):
            LAWS[value] = label.removeprefix(_LAW)
    try:
        theory = unregistered([part for part in results if not part[0].startswith(_LAW)])
        if base is not None:
            check_no_new_axiom(theory, base)
    except RuleError as error:
        raise CertificateError(f"{name}: {error}") from None
    return name, theory


@collector_paused()
def _replayed(source: Source) -> tuple[str, list[tuple[str, Any]]]:
    """Return a file's name and its labelled results, within the time of the limit `loading`.

    The time is limited because a few inferences can square a term's size again and again.
    """
    with open_input(source) as file:
        limits, left = current_limits(), seconds_left()
        allowed = limits.loading * (1 + file.size / _BYTES_PER_LIMIT)
        try:
            with time_limit(allowed):
                return file.name, replay_saved(file)
        except LimitError:
            if left is not None and left <= allowed:
                raise
    raise limits.exceeded("loading", f"{file.name} takes too long for a proof of its size")
