"""A row, which is the result for one formula, and its form as a line of JSON."""

import functools
import json
from importlib import metadata
from typing import Any

import attrs
from attrs.validators import and_, deep_iterable, deep_mapping, ge, in_, instance_of, lt, optional

from derived.trusted.errors import InputError

VERSION = 1
OPENING = b'{"format": "minilcf-batch", '
"""The start of every line, by which even a torn line is recognised."""

REASONS = {
    "rejected": "the certificate does not prove the formula",
    "unreadable": "a file cannot be read",
    "missing": "there is no certificate to check",
    "timeout": "the time limit was reached",
    "memory": "the memory limit was reached",
    "limit": "another stated limit was reached",
    "crash": "a solver, the process or minilcf failed",
    "lost": "not finished, so the next run tries again",
}

_TEXT = instance_of(str)
_AMOUNT: Any = and_(instance_of((int, float)), ge(0), lt(1e30))  # which also keeps NaN out


@attrs.frozen(kw_only=True)
class Settings:
    """The limits for each row of a run, and how a missing certificate is found."""

    timeout: float = attrs.field(default=60.0, validator=_AMOUNT)
    memory: int = attrs.field(default=4 << 30, validator=_AMOUNT)
    limits: dict[str, int] = attrs.field(
        factory=dict, validator=deep_mapping(_TEXT, instance_of(int), instance_of(dict))
    )
    solver: str | None = attrs.field(default=None, validator=optional(_TEXT))
    preprocess: bool = attrs.field(default=True, validator=instance_of(bool))
    strict: bool = attrs.field(default=False, validator=instance_of(bool))
    check_only: bool = attrs.field(default=False, validator=instance_of(bool))
    """Whether a formula that has no certificate is left unsolved."""


@attrs.frozen(kw_only=True)
class Row:
    """The result for one formula and certificate.

    It is a report and no theorem, and is as trustworthy as the machine and file that it came from.
    """

    formula: str = attrs.field(validator=_TEXT)
    """The formula's path within the directory, or its name in the list."""
    certificate: str | None = attrs.field(default=None, validator=optional(_TEXT))
    verdict: bool | None = attrs.field(default=None, validator=optional(instance_of(bool)))
    """Whether the kernel proved the formula or its negation. None if it proved neither."""
    reason: str | None = attrs.field(default=None, validator=optional(in_(REASONS)))
    """Why there is no verdict: a key of `REASONS`."""
    message: str = attrs.field(default="", validator=_TEXT)
    warnings: list[str] = attrs.field(
        factory=list, validator=deep_iterable(_TEXT, instance_of(list))
    )
    formula_sha256: str | None = attrs.field(default=None, validator=optional(_TEXT))
    """The hash of the file as stored, compressed or not. None if it cannot be read."""
    certificate_sha256: str | None = attrs.field(default=None, validator=optional(_TEXT))
    proof: str | None = attrs.field(default=None, validator=optional(_TEXT))
    """The name of the saved proof, within the folder of `--save-proof`."""
    seconds: float = attrs.field(default=0.0, validator=_AMOUNT)
    cpu_seconds: float = attrs.field(default=0.0, validator=_AMOUNT)
    peak_bytes: int = attrs.field(default=0, validator=_AMOUNT)
    phases: dict[str, float] = attrs.field(
        factory=dict, validator=deep_mapping(_TEXT, _AMOUNT, instance_of(dict))
    )
    """Wall time by phase."""
    settings: Settings = attrs.field(factory=Settings)
    release: str = attrs.field(default="", validator=_TEXT)
    host: str = attrs.field(default="", validator=_TEXT)
    finished: str = attrs.field(default="", validator=_TEXT)

    def __attrs_post_init__(self) -> None:
        if (self.verdict is None) == (self.reason is None):
            raise ValueError("a row has either a verdict or a reason")

    @property
    def outcome(self) -> str:
        """The text `true` or `false` for a verdict, and otherwise the reason."""
        return self.reason or ("true" if self.verdict else "false")


def encode(row: Row) -> bytes:
    """Return the row as one line of JSON in ASCII, with its newline."""
    fields = {"format": "minilcf-batch", "version": VERSION, **attrs.asdict(row)}
    return json.dumps(fields).encode() + b"\n"


def decode(line: bytes, name: str, number: int) -> Row | None:
    """Return the row on a line of the file `name`, or None. Unknown fields are ignored."""
    try:
        fields = json.loads(line)
        if fields["format"] != "minilcf-batch":
            return None
        if (version := fields["version"]) > VERSION:
            cause = f"these results have version {version}, and this minilcf reads up to {VERSION}"
            raise InputError.at(name, number, cause)
        fields["settings"] = Settings(**_known_fields(Settings, fields["settings"]))
        return Row(**_known_fields(Row, fields))
    except (ValueError, TypeError, LookupError, RecursionError):
        return None


def _known_fields(record: type, fields: dict[str, Any]) -> dict[str, Any]:
    return {name: fields[name] for name in attrs.fields_dict(record) if name in fields}


def printable(text: str) -> str:
    r"""Escape newlines and all else in a name or message that a terminal would act on.

    >>> print(printable("⊢ a\n\x1b[2J"))
    ⊢ a\n\x1b[2J
    """
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


@functools.cache
def this_release() -> str:
    try:
        return metadata.version("minilcf")
    except metadata.PackageNotFoundError:
        return ""
