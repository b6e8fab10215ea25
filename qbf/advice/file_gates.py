"""The gates of the QCIR files that have been read, for messages. A term has no names for them."""

from collections.abc import Mapping
from weakref import WeakKeyDictionary, WeakValueDictionary

from kernel import Term

_gates = WeakKeyDictionary[Term, WeakValueDictionary[str, Term]]()


def remember_gates(formula: Term, gates: Mapping[str, Term]) -> None:
    """Keep the term of each of a file's gates by its name, for as long as the formula lives."""
    _gates[formula] = WeakValueDictionary(gates)


def gates_of(formula: Term) -> dict[str, Term]:
    """Return the gates of the file from which this formula was last read, if there is one."""
    return dict(_gates.get(formula, {}))
