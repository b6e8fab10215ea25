"""Name the kinds of circuit that are not read, and say what to do instead."""

import re
from collections.abc import Sequence

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile

_BLIF = re.compile(rb"^[ \t]*\.(model|inputs|outputs|names)\b", re.MULTILINE)
_VERILOG = re.compile(rb"\bmodule\s+[\w\\]|\bendmodule\b")
_BY_ABC = 'abc -c "read IN.blif; strash; write_aiger -s OUT.aig"'
_BY_YOSYS = (
    'yosys -p "read_verilog IN.v; synth -flatten -auto-top; aigmap; write_aiger -symbols OUT.aig"'
)
_PROPERTIES = "bad states", "invariant constraints", "justice properties", "fairness constraints"


def refuse_other_language(file: InputFile) -> None:
    """Raise if a file that is not AIGER is BLIF or Verilog, with the command that converts it."""
    for language, sign, command in ("BLIF", _BLIF, _BY_ABC), ("Verilog", _VERILOG, _BY_YOSYS):
        if sign.search(file.head):
            raise InputError(
                f"{file.name}: {language} is not read: make AIGER of it with `{command}`"
            )


def why_not_combinational(latches: int, properties: Sequence[int]) -> str:
    """Explain the refusal of a header with latches, or with the further counts of AIGER 1.9."""
    if latches:
        return (
            "the circuit has latches, and only combinational ones are read: to make each latch an "
            'input and an output, run `abc -c "read IN.aig; comb; write_aiger -s OUT.aig"`'
        )
    kinds = " and ".join(kind for kind, n in zip(_PROPERTIES, properties, strict=False) if n)
    return (
        f"the circuit has {kinds} (AIGER 1.9), which are not read: state them as ordinary outputs, "
        "or leave them out, in yosys with `chformal -remove` before `write_aiger`"
    )
