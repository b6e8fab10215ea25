"""The files that a subcommand is given, and the slips that people make in naming them."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TypeGuard

from derived.runtime.errors import InputError, LimitError
from derived.runtime.files import InputFile, open_input
from kernel import MinilcfError
from minilcf.commands.request import Request
from qbf.formulas.formula import Formula
from qbf.formulas.reading import read_formula
from qbf.question import QbfQuestion


def check_paths(inputs: Iterable[str | None], outputs: Mapping[str, str | None]) -> None:
    """Find now what would otherwise spoil a file, or fail only after hours.

    `outputs` has the path, if any, that was given for each option.
    """
    given = [path for path in inputs if path is not None]
    if given.count("-") > 1:
        raise InputError("only one file can be standard input")
    taken = {os.path.realpath(path) for path in given}
    for option, path in outputs.items():
        if path is None:
            continue
        if path == "-":
            raise InputError(f"standard output is for c and s lines: name a file for --{option}")
        target = os.path.realpath(path)
        special = os.path.exists(path) and not os.path.isfile(path)  # such as /dev/null
        if target in taken and not special:
            raise InputError(f"{path} is an input or another output: change --{option}")
        taken.add(target)
        place = path if os.path.exists(path) else os.path.join(os.path.dirname(target), "")
        if os.path.isdir(target) or not os.access(place, os.W_OK):
            raise InputError(f"{path}: cannot be written: name another file with --{option}")


@contextmanager
def asked(
    request: Request, certificate: str | None
) -> Iterator[tuple[QbfQuestion, InputFile | None]]:
    """The formula, read, and the file of the certificate, open."""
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
    """Such a file has a core or `v` lines, and its certificates are a SAT solver's."""
    return isinstance(formula, Formula) and not formula.prefix


def _is_formula(file: InputFile) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            read_formula(file)
    except MinilcfError:
        return False
    return True
