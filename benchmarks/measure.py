"""What the benchmarks share: the cost of a whole process."""

import os
import subprocess
import sys
from typing import IO, NamedTuple


class Cost(NamedTuple):
    seconds: float
    """Of CPU, with that of child processes."""
    megabytes: int
    printed: str


def cost(*words: object, output: IO[bytes] | None = None) -> Cost:
    with subprocess.Popen([*map(str, words)], stdout=output or subprocess.PIPE) as process:
        printed = process.stdout.read().decode() if process.stdout else ""
        usage = os.wait4(process.pid, 0)[2]
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10, printed)


def check(formula: object, certificate: object) -> Cost:
    found = cost(sys.executable, "-m", "minilcf", "check", formula, certificate)
    if "s VERIFIED" not in found.printed:
        sys.exit(f"{certificate} is not verified")
    return found
