"""Over the native store, put compiled copies of the rules in the place of the Python ones.

setup.py compiles them from the same source, and makes every other name in their modules a variable
of C's. So no code can rebind what a rule calls, or get hold of the maker of theorems: the compiled
rules are the first to claim it, and the store gives it out only once.
"""

from functools import update_wrapper
from importlib import import_module

from kernel.store import NATIVE

for _name in ["kernel.logic", "kernel.polymorphism", "kernel.rules"] if NATIVE else []:
    _compiled, _source = import_module(f"{_name}_compiled"), import_module(_name)
    for _public, _function in vars(_compiled).items():
        if not _public.startswith("_"):
            # With its source's annotations and text, for `help` and `inspect`.
            setattr(_source, _public, update_wrapper(_function, getattr(_source, _public)))
