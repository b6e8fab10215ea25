"""The public names of every package, in one namespace.

Each name is imported on first use, so that the command starts quickly.
"""

from importlib import import_module

try:
    from derived.host.shadows import refuse_shadows
except ModuleNotFoundError as error:
    if error.name != "derived.host":
        raise
    hider = import_module("derived").__file__
    raise ImportError(f"{hider} hides minilcf's own package `derived`: rename it") from None

refuse_shadows("derived", "sat_replay", "qbf")

import derived
import kernel
import qbf
import sat_replay
from derived.advice.arguments import shorten_signature
from minilcf import views
from minilcf.views.notebook import register

_HOMES = {
    name: package.__name__
    for package in (kernel, derived, sat_replay, qbf, views)
    for name in package.__all__
}
_HOMES |= dict.fromkeys(["record", "Recording", "Step"], "minilcf.recording")
_HOMES |= {"hol_light_script": "minilcf.export", "load_sheet": "minilcf.batch.exercises"}
_TAKE_TEXT = "ASSUME BETA CCONTR CHOOSE DEFINITION DISCH EXISTS GEN INST INST_TYPE REFL SPEC"
_HOMES |= dict.fromkeys([*_TAKE_TEXT.split(), "observing"], "minilcf.rules")

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("minilcf")
    if name not in _HOMES:
        raise AttributeError(f"module 'minilcf' has no attribute {name!r}")
    value = getattr(import_module(_HOMES[name]), name)
    shorten_signature(value)
    return value


def __dir__() -> list[str]:
    return __all__


register()
