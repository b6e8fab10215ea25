"""Runs a command in the project's own environment, .venv, which is made on first use.

    ./run minilcf check examples/xor.qdimacs examples/xor.qbc
    ./run pytest
    ./run jupyter lab examples

On Windows, write .\\run in place of ./run.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
EXTRAS = {"minilcf": "", "python": "", "pytest": "test", "jupyter": "notebook"}
"""The extra that each command needs. Any other command gets `dev`."""


def install(extra: str) -> None:
    """Install the project with an extra into .venv, unless that is done and up to date.

    It is out of date once pyproject.toml, setup.py or the source of a compiled module has changed.
    """
    typed = [p for name in ("derived", "sat_replay", "qbf") for p in (ROOT / name).rglob("*.pxd")]
    sources = [ROOT / "pyproject.toml", ROOT / "setup.py", *(ROOT / "kernel").glob("*.py*")]
    sources = sorted([*sources, *typed, *(path.with_suffix(".py") for path in typed)])
    state = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
    stamps = [VENV / f"installed-{extra}"]
    if extra != "lite":  # the extra `dev` includes all the others
        stamps.append(VENV / "installed-dev")
    if any(stamp.exists() and stamp.read_bytes() == state for stamp in stamps):
        return
    print(f"Installing minilcf into {VENV}", file=sys.stderr)
    if not shutil.which("pip", path=PROGRAMS):
        subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
    pip = [PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run(
        [*pip, "-e", f"{ROOT}[{extra}]" if extra else ROOT], check=True, stdout=sys.stderr
    )
    stamps[0].write_bytes(state)


def main(words: list[str]) -> int:
    if not words:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036 (any Python may start this script)
        sys.exit("minilcf needs Python 3.11 or later")
    try:
        install("lite" if words[:2] == ["minilcf", "lite"] else EXTRAS.get(words[0], "dev"))
    except subprocess.CalledProcessError:
        sys.exit("The install failed: see the messages above")
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    if (program := shutil.which(words[0])) is None:
        sys.exit(f"There is no command {words[0]}")
    if os.name == "posix":
        os.execv(program, [program, *words[1:]])
    signal.signal(signal.SIGINT, lambda number, frame: None)  # Ctrl-C is for the command to act on
    return subprocess.call([program, *words[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
