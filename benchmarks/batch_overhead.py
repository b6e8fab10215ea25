"""What `minilcf batch` costs for each row beyond the proof, and what going on after a kill costs.

python benchmarks/batch_overhead.py [ROWS]
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"


def measure(label: str, folder: str, *arguments: str) -> None:
    before, started = os.times(), time.perf_counter()
    command = [sys.executable, "-m", "minilcf", *arguments]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    wall, after = time.perf_counter() - started, os.times()
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    print(f"{label:<24}{wall:8.2f} s wall{cpu:8.2f} s CPU")


def main(rows: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for number in range(rows):
            for extension in "qdimacs", "qbc":
                shutil.copy(EXAMPLES / f"xor.{extension}", Path(folder, f"{number}.{extension}"))
        measure("one minilcf check", folder, "check", "0.qdimacs", "0.qbc")
        measure(f"{rows} rows", folder, "batch", ".")
        measure("the same, all done", folder, "batch", ".")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
