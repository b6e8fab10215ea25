"""With the native store, replace the functions of the rule modules by their compiled copies.

setup.py compiles them from the same source, and makes every other name in those modules a C
variable. So no code can rebind what a rule calls, or get hold of the function that makes theorems:
the compiled rules are the first to claim it, and the store gives it out only once.
"""

from functools import update_wrapper
from importlib import import_module

from kernel.compiled import load_compiled
from kernel.store import NATIVE, RULE_MODULES


def _use_compiled_copy(module: str) -> None:
    if (compiled := load_compiled(f"{module}_compiled")) is None:
        raise ImportError(f"{module} was not compiled with the native store: reinstall minilcf")
    source = import_module(module)
    for name, function in vars(compiled).items():
        if not name.startswith("_"):
            # The wrapping gives `help` and `inspect` the source's annotations and text.
            setattr(source, name, update_wrapper(function, getattr(source, name)))


if NATIVE:
    for _module in RULE_MODULES:
        _use_compiled_copy(_module)
