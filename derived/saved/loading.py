"""Read a saved proof, and have the kernel make each of its inferences again.

A file is `OPENING`, the version and a line end, and then records of varints:

    CODE SLOT ARGUMENTS…

`RECORDS[CODE]` is a constructor of types or terms, or a rule. Its result goes into the numbered
slot, in the place of what was there. An argument is a slot (v), a length and that many slots (l),
pairs of slots (m) or characters (n). So the file can call nothing but the kernel, and whatever it
does, what comes out is a theorem. Whether that is the theorem you wanted is for you to compare.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import chain, islice
from typing import Any

import kernel
from derived.host.limits import check_time
from derived.host.progress import phase_named
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import InputFile
from derived.varints import VARINT, natural

OPENING, VERSION = b"minilcf proof, version ", 4

# The codes never change. A new one is added at the end, with a new version.
END, RESULT, BEGIN_PHASE, END_PHASE = range(4)  # these have no slot
RECORDS: dict[int, tuple[Callable[..., Any], str]] = {
    4: (kernel.BaseType, "n"),
    5: (kernel.FunctionType, "vv"),
    6: (kernel.Var, "nv"),
    7: (kernel.Const, "nv"),
    8: (kernel.App, "vv"),
    9: (kernel.Abs, "vv"),
    10: (lambda f, s, t: kernel.App(kernel.App(f, s), t), "vvv"),
    11: (kernel.ASSUME, "v"),
    12: (kernel.INST, "mv"),
    13: (kernel.INST_TYPE, "mv"),
    14: (kernel.CUT, "lv"),
    15: (kernel.DISCH, "vv"),
    16: (kernel.MP, "vv"),
    17: (kernel.CCONTR, "vv"),
    18: (kernel.DEFINITION, "v"),
    19: (kernel.GEN, "vv"),
    20: (kernel.SPEC, "vv"),
    21: (kernel.EXISTS, "vvv"),
    22: (kernel.CHOOSE, "vvv"),
    23: (kernel.REFL, "v"),
    24: (kernel.EQ_MP, "vv"),
    25: (kernel.DEDUCT_ANTISYM, "vv"),
    26: (kernel.MK_COMB, "vv"),
    27: (kernel.BETA, "v"),
    28: (kernel.EXT, "v"),
}


def replay_saved(file: InputFile) -> list[tuple[str, Any]]:
    """Replay a file, and return its results: labelled types, terms and theorems."""
    words = chain.from_iterable(_words(file))
    slots: dict[bytes, Any] = {}
    results: list[tuple[str, Any]] = []

    def values(each: int = 1) -> list[Any]:
        return [slots[word] for word in islice(words, each * natural(next(words)))]

    def name() -> str:
        return "".join([chr(natural(word)) for word in islice(words, natural(next(words)))])

    readers: dict[str, Callable[[], Any]] = {
        "v": lambda: slots[next(words)],
        "l": values,
        "m": lambda: dict(zip(pairs := iter(values(2)), pairs, strict=False)),
        "n": name,
    }
    records = {
        bytes([k]): (make, [readers[a] for a in kinds]) for k, (make, kinds) in RECORDS.items()
    }
    with ExitStack() as stack:
        phases = [stack]
        try:
            for number, code in enumerate(words, 1):  # noqa: B007 (the errors name it)
                if code in records:
                    make, arguments = records[code]
                    slot = next(words)
                    slots[slot] = make(*[read() for read in arguments])
                elif code[0] == RESULT:
                    results.append((name(), slots[next(words)]))
                elif code[0] == BEGIN_PHASE and len(phases) < 30:
                    phases.append(phases[-1].enter_context(ExitStack()))
                    phases[-1].enter_context(phase_named(re.sub(r"[^\w' ]", "?", name()[:40])))
                elif code[0] == END_PHASE and phases[1:]:
                    phases.pop().close()
                elif code[0] == END and next(words, None) is None:
                    return results
                else:
                    raise ValueError(f"no record opens with byte {code[0]} here")
        except kernel.RuleError as error:
            raise CertificateError(f"{file.name}, record {number}: {error}") from None
        except (KeyError, ValueError, OverflowError) as error:
            cause = "it reads an empty slot" if isinstance(error, KeyError) else error
            raise InputError(f"{file.name}, record {number} is damaged: {cause}") from None
        except StopIteration:
            pass
    raise CertificateError(f"{file.name} ends before its proof does: is the file cut?")


def _words(file: InputFile) -> Iterator[list[bytes]]:
    """Yield the undecoded varints after the first line, a block at a time."""
    stream = file.stream()
    line = stream.readline(len(OPENING) + 10)
    if not (found := re.fullmatch(OPENING + rb"(\d+)\n", line)):
        raise InputError(f"{file.name} is not a saved proof, or its first line is damaged")
    if not 1 <= int(found[1]) <= VERSION:  # later versions differ only by further labels
        raise InputError(
            f"{file.name} has version {int(found[1])}: this minilcf reads 1 to {VERSION}"
        )
    while block := stream.read(1 << 16):
        check_time()
        while block[-1] > 127 and len(block) < (1 << 16) + 9 and (more := stream.read(1)):
            block += more
        yield VARINT.findall(block)
