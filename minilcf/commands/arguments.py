"""Open the files that a subcommand is given, and catch common mistakes in naming them."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeGuard

from derived.trusted.errors import InputError, LimitError
from derived.trusted.files import InputFile, Source, open_input
from derived.trusted.output import check_writable
from kernel import MinilcfError
from minilcf.commands.request import Request
from qbf.trusted.reading import read_formula
from sat_replay.trusted.formula import Formula
from sat_replay.trusted.question import Question


def check_paths(inputs: Iterable[str | None], outputs: Mapping[str, str | None]) -> None:
    """Refuse outputs that would overwrite another file of the run, or that cannot be written.

    `outputs` has the path, if any, that was given for each option.
    """
    given = [path for path in inputs if path is not None]
    if given.count("-") > 1:
        raise InputError("only one file can be standard input")
    taken = set(map(_identity, given))
    for option, path in outputs.items():
        if path is None:
            continue
        if path == "-":
            raise InputError(f"standard output is for c and s lines: name a file for --{option}")
        special = os.path.exists(path) and not os.path.isfile(path)  # such as /dev/null
        if _identity(path) in taken and not special:
            raise InputError(f"{path} is an input or another output: change --{option}")
        taken.add(_identity(path))
        try:
            check_writable(path)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            advice = f"name another file with --{option}"
            raise InputError(f"{path}: cannot be written ({cause}): {advice}") from None


def _identity(path: str) -> object:
    """Return a key that is equal for two names of one file, also where case is ignored."""
    with suppress(OSError, ValueError):
        if (status := os.stat(path)).st_ino:
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


@contextmanager
def asked(
    request: Request, certificate: Source | None
) -> Iterator[tuple[Question, InputFile | None]]:
    """Read the formula and open the certificate. Say so if the two seem to be swapped."""
    with open_input(certificate) if certificate is not None else nullcontext() as file:
        try:
            question = request.question
        except (InputError, LimitError) as error:  # a trace can be too large for a formula
            if file is None or not _is_formula(file):
                raise
            raise InputError(
                f"the arguments seem to be swapped: {file.name} is a formula and must come "
                f"first ({error})"
            ) from None
        yield question, file


def is_plain_cnf(formula: object) -> TypeGuard[Formula]:
    """Tell whether the formula is a CNF with no prefix, for which there is a core or `v` lines."""
    return isinstance(formula, Formula) and not formula.prefix


def _is_formula(file: InputFile) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            read_formula(file)
    except MinilcfError:
        return False
    return True
