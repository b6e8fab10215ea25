"""Write a saved proof while it is being made, with memory for the live theorems only.

A value has a slot in the file for as long as it lives in this process. Then the slot is used again,
which is how the loader knows that it may drop the value too.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from threading import get_ident
from typing import IO, Any, Self, cast
from weakref import WeakKeyDictionary, ref

from derived.host.progress import Listener, Progress, listening
from derived.rules.lemmas import forget_lemmas, on_trial
from derived.saved.keeping import Inference, Rule, theorems_in
from derived.saved.loading import BEGIN_PHASE, END, END_PHASE, OPENING, RECORDS, RESULT, VERSION
from derived.trusted.errors import InputError
from derived.trusted.graphs import postorder
from derived.varints import varint
from kernel import ASSUME, App, Term, Theorem, Type, observing

_CODES = {make: (bytes([code]), kinds) for code, (make, kinds) in RECORDS.items()}
_BINARY = bytes([next(code for code, (make, _) in RECORDS.items() if make.__name__ == "<lambda>")])
_FLUSH = 1 << 12  # pieces


class _SlotReference(ref[Any]):
    """A weak reference to a value that has a slot. `key` is the value's id."""

    __slots__ = ("key",)
    key: int


class Writer(Listener):
    """Writes the inferences that are made while it is `watching`, and those that `end` needs."""

    def __init__(self, stream: IO[bytes], earlier: Callable[[Theorem], Inference | None]) -> None:
        """Start a file.

        `earlier` returns the inference of a theorem made before, if it is known.
        """
        self.last: Theorem | None = None
        self._stream, self._earlier = stream, earlier
        self._pieces = [OPENING, b"%d\n" % VERSION]
        self._slots: dict[int, bytes] = {}  # by the id of the value
        self._references: dict[int, _SlotReference] = {}
        self._dead: list[_SlotReference] = []
        self._free: list[bytes] = []
        self._missing_premise: WeakKeyDictionary[Theorem, str] = WeakKeyDictionary()
        self._thread: int | None = get_ident()

    @contextmanager
    def watching(self) -> Iterator[Self]:
        """Write each inference and phase of the block."""
        forget_lemmas()  # so that their proofs are in the file
        with observing(self._observed), listening(self):
            yield self

    def _observed(self, rule: Rule, arguments: tuple[Any, ...], theorem: Theorem) -> None:
        if get_ident() == self._thread and not on_trial():
            self.last = theorem
            self._inferred(rule, arguments, theorem)

    def began(self, phase: Progress) -> None:
        if get_ident() == self._thread:
            self._pieces += bytes([BEGIN_PHASE]), _name(phase.name)

    def ended(self, phase: Progress) -> None:
        if get_ident() == self._thread:
            self._pieces.append(bytes([END_PHASE]))

    def has_written(self, theorem: Theorem) -> bool:
        """Return whether the file has this theorem so far."""
        return id(theorem) in self._slots

    def end(self, results: Iterable[tuple[str, Type | Term | Theorem]]) -> None:
        """Mark the results, and finish the file."""
        self._thread = None
        self._free_dead_slots()
        for label, value in results:
            if (slot := self._slot(value)) is None:
                lacking = self._missing_premise[cast(Theorem, value)]
                remedy = "call keep_proofs() first, or prove it inside `with saving_proof(path):`"
                raise InputError(f"the proof of {lacking} was not kept: {remedy}")
            self._pieces += bytes([RESULT]), _name(label), slot
        self._stream.write(b"".join([*self._pieces, bytes([END])]))

    def _inferred(self, rule: Rule, arguments: tuple[Any, ...], theorem: Theorem) -> None:
        """Write one inference, and the terms that it needs. Skip it if a premise has no proof."""
        if self._dead:
            self._free_dead_slots()
        code, kinds = _CODES[rule]
        values: list[Any] = list(arguments)
        count = b""
        if kinds[0] != "v":
            first = arguments[0]
            values[:1] = first if kinds[0] == "l" else chain.from_iterable(first.items())
            count = varint(len(first))
        slots = list(map(self._slots.get, map(id, values)))
        if None in slots:
            slots = [slot or self._slot(value) for slot, value in zip(slots, values, strict=True)]
            if None in slots:  # that matters only if a result needs this theorem
                cause = values[slots.index(None)]
                self._missing_premise[theorem] = self._missing_premise.get(cause) or repr(cause)
                return
        self._pieces += code, self._new_slot(theorem), count, b"".join(slots)  # type: ignore[arg-type]
        if len(self._pieces) > _FLUSH:
            self._stream.write(b"".join(self._pieces))
            self._pieces.clear()

    def _slot(self, value: Any) -> bytes | None:
        """Return a value's slot, writing the value if need be.

        None for a theorem with no known proof.
        """
        if id(value) not in self._slots:
            (self._write_earlier if type(value) is Theorem else self._write_term)(value)
        return self._slots.get(id(value))

    def _write_earlier(self, whole: Theorem) -> None:
        """Write the proof of a theorem that was made before the writer was watching."""

        def premises(theorem: Theorem) -> Iterable[Theorem]:
            known = id(theorem) in self._slots or theorem in self._missing_premise
            return theorems_in(found[1]) if not known and (found := inference(theorem)) else ()

        def inference(theorem: Theorem) -> Inference | None:
            assumed = theorem.hypotheses == {theorem.conclusion}
            return (ASSUME, (theorem.conclusion,)) if assumed else self._earlier(theorem)

        for theorem in postorder(whole, premises):
            if id(theorem) not in self._slots and theorem not in self._missing_premise:
                if found := inference(theorem):
                    self._inferred(*found, theorem)
                else:
                    self._missing_premise[theorem] = repr(theorem)

    def _write_term(self, whole: Type | Term) -> None:
        """Write a type or a term, after those of its parts that have no slot yet."""
        known, stack = self._slots, [whole]
        while stack:
            value, name = stack[-1], b""
            parts: list[Any]
            if type(value) is App and type(half := value.function) is App and id(half) not in known:
                code, parts = _BINARY, [half.function, half.argument, value.argument]
            else:
                code = _CODES[type(value)][0]
                parts = [getattr(value, field) for field in value.__match_args__]
                name = _name(parts.pop(0)) if type(parts[0]) is str else name
            slots = list(map(known.get, map(id, parts)))
            if None in slots:
                stack += (part for part, slot in zip(parts, slots, strict=True) if slot is None)
            elif id(stack.pop()) not in known:
                self._pieces += code, self._new_slot(value), name, b"".join(slots)  # type: ignore[arg-type]

    def _new_slot(self, value: object) -> bytes:
        """Give a value a slot for as long as it lives, and return the slot."""
        reference = _SlotReference(value, self._dead.append)
        key = reference.key = id(value)
        self._references[key] = reference
        slot = self._slots[key] = self._free.pop() if self._free else varint(len(self._slots))
        return slot

    def _free_dead_slots(self) -> None:
        """Free the slots of dead values.

        Call it before looking up an id, which Python may reuse.
        """
        while self._dead:
            key = self._dead.pop().key
            del self._references[key]
            self._free.append(self._slots.pop(key))


def _name(text: str) -> bytes:
    return varint(len(text)) + (
        text.encode() if text.isascii() else b"".join(varint(ord(c)) for c in text)
    )
