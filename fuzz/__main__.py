"""Fuzz one parser with atheris: `python -m fuzz TARGET FOLDER [libFuzzer's options]`.

FOLDER keeps the corpus from run to run, and gets a `crash-…` or `timeout-…` file for a fault. Name
such a file after FOLDER to run it alone. A run lasts until Ctrl-C or `-max_total_time=SECONDS`.
"""

import argparse
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import atheris

_PACKAGES = ["derived", "sat_replay", "qbf", "minilcf.batch"]


def _instrument() -> None:
    """Import all modules with coverage, which those that are imported lazily would lack."""
    with atheris.instrument_imports(include=_PACKAGES, exclude=["minilcf.batch.cluster"]):
        for name in _PACKAGES[:3]:
            for module in pkgutil.walk_packages(import_module(name).__path__, f"{name}."):
                import_module(module.name)
        import_module("fuzz.targets")


def _dictionary(seeds: list[bytes]) -> str:
    """Return libFuzzer's dictionary of the seeds' words: coverage cannot see into a regex."""
    pattern = rb"[A-Za-z_#][\w:]{0,19}|[^\w\s\0-\x1f]{2,3}"
    words = {word for seed in seeds for word in re.findall(pattern, seed)}
    words.add(b" 0\n")  # libFuzzer refuses an empty dictionary
    return "".join('"\\x' + word.hex(" ").replace(" ", "\\x") + '"\n' for word in sorted(words))


def main() -> None:
    _instrument()
    from fuzz.targets import TARGETS

    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("options", nargs=argparse.REMAINDER)
    given = parser.parse_args()
    run, seeds = TARGETS[given.target]
    (corpus := given.folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    (words := given.folder / "dictionary").write_text(_dictionary(seeds()))
    options = [f"-dict={words}", f"-artifact_prefix={given.folder}/", "-timeout=30", *given.options]
    alone = any(not option.startswith("-") for option in given.options)
    atheris.Setup(["fuzz", *options, *([] if alone else [str(corpus)])], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
