"""Find the cases of a batch: the formulas of a directory or a list, each with its certificate."""

import os
import re
import shlex
import sys
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import accumulate

import attrs

from derived.host.limits import limits
from derived.trusted.errors import InputError, InputWarning, LimitError
from derived.trusted.files import InputFile, open_input
from minilcf.batch.rows import OPENING
from qbf.formats.saved import SAVED
from qbf.formats.table import CERTIFICATE_FORMATS, has_formula_header

PROOF_SUFFIX = SAVED.suffixes[0]
# A suffix says only whether a file is a formula or a certificate, so that a broken formula still
# gets its row. The readers tell formats from content.
_FORMULAS = {".cnf", ".dimacs", ".qdimacs", ".dqdimacs", ".qcir", ".hosat"}
_CERTIFICATES = {".cert", ".proof"}.union(*(row.suffixes for row in CERTIFICATE_FORMATS))
_COMPRESSED = re.compile(r"\.(gz|bz2|xz)\Z", re.IGNORECASE)


@attrs.frozen
class Input:
    """An input file, with the name that the results give it and its absolute path."""

    name: str
    path: str


@attrs.frozen
class Case:
    """A formula, and the certificate to check it with if there is one."""

    formula: Input
    certificate: Input | None = None

    @property
    def inputs(self) -> list[Input]:
        return [self.formula, self.certificate] if self.certificate else [self.formula]


def find_cases(source: str, proofs: str | None = None, outputs: Iterable[str] = ()) -> list[Case]:
    """Return the cases in a directory tree, or those in a list file, which may be `-`.

    What the run itself writes is no input: the `outputs`, and the saved proofs in `proofs`.
    """
    found = _in_tree(source, proofs, outputs) if os.path.isdir(source) else _listed(source)
    cases = list(dict.fromkeys(found))
    if not cases:
        raise InputError(f"{source}: there are no formulas in it")
    return cases


def _in_tree(top: str, proofs: str | None, outputs: Iterable[str]) -> Iterator[Case]:
    """Pair the formulas and certificates of each folder, and warn of files that are left over."""

    def unlisted(error: OSError) -> None:
        _warn(f"{error.filename}: cannot be read: {error.strerror}")

    written = set(map(os.path.realpath, outputs))
    for folder, folders, names in os.walk(top, onerror=unlisted):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        paths = {name: os.path.join(folder, name) for name in sorted(names) if name[0] != "."}
        if proofs is not None and os.path.realpath(proofs) == os.path.realpath(folder):
            paths = {name: path for name, path in paths.items() if not name.endswith(PROOF_SUFFIX)}
        files = {name: Input(os.path.relpath(at, top), _absolute(at)) for name, at in paths.items()}
        certificates = [name for name in paths if _split(name)[1] in _CERTIFICATES]
        formulas = [name for name, path in paths.items() if _is_formula(path)]
        beside, stems = _pair(formulas, certificates), {_split(name)[0] for name in formulas}
        for name in sorted(set(paths).difference(formulas, *beside.values())):
            if _split(name)[1] in _CERTIFICATES:
                _warn(f"{paths[name]}: there is no formula of that name beside this certificate")
            elif _has_stem(name, stems) and os.path.realpath(paths[name]) not in written:
                _warn(
                    f"{paths[name]} is ignored: it is named after a formula, but has no "
                    "certificate's suffix (if it is a certificate, end its name in .cert)"
                )
        for name in formulas:
            checks = [Case(files[name], files[certificate]) for certificate in beside[name]]
            yield from checks or [Case(files[name])]


def _has_stem(name: str, stems: Collection[str]) -> bool:
    """Return whether the name is one of the stems, with any number of suffixes."""
    return any(start in stems for start in accumulate(name.split("."), "{}.{}".format))


def _split(name: str) -> tuple[str, str]:
    """Return a name's stem and its suffix in lower case, ignoring a suffix of compression."""
    stem, extension = os.path.splitext(_COMPRESSED.sub("", name))
    return stem, extension.lower()


def _is_formula(path: str) -> bool:
    """Return whether a file has a formula's suffix, or an unknown one and a formula's header."""
    extension = _split(path)[1]
    if extension in _FORMULAS or extension in _CERTIFICATES or not os.path.isfile(path):
        return extension in _FORMULAS
    try:
        with limits(inflation=0), open_input(path) as file:  # do not unpack a whole archive
            return has_formula_header(file)
    except (InputError, LimitError) as error:
        _warn(f"{path} is passed over, as neither name nor content shows a formula ({error})")
        return False


def _pair(formulas: Collection[str], certificates: Collection[str]) -> dict[str, list[str]]:
    """Give each certificate to the formula whose name is the longest start of its own.

    Only words may come between, since `a.2.qrp` is for some `a.2.cnf` and not for `a.cnf`.

    >>> _pair(["a.cnf", "a.1.cnf.xz"], ["a.core.trace", "a.cnf.lrat", "a.1.drat", "a.2.drat"])
    {'a.cnf': ['a.core.trace', 'a.cnf.lrat'], 'a.1.cnf.xz': ['a.1.drat']}
    """
    called = defaultdict(list)
    for name in formulas:
        for alias in {name, _COMPRESSED.sub("", name), _split(name)[0]}:
            called[alias].append(name)
    beside: dict[str, list[str]] = {name: [] for name in formulas}
    for name in certificates:
        stem = _split(name)[0]
        while stem not in called and os.path.splitext(stem)[1][1:].isalpha():
            stem = os.path.splitext(stem)[0]
        for formula in called.get(stem, []):
            beside[formula].append(name)
    return beside


def _listed(source: str) -> Iterator[Case]:
    """Read the cases of a list. A name is looked for beside the list first, and then here."""

    def located(name: str) -> Input:
        paths = [os.path.join(os.path.dirname(source), name), name]
        return Input(name, _absolute(next(filter(os.path.lexists, paths), paths[0])))

    def case(text: str) -> Case:
        return Case(*map(located, [text] if os.path.lexists(located(text).path) else _names(text)))

    with open_input(source) as file:
        _check_is_list(file)
        for number, line in enumerate(file.read().rstrip(b"\x1a").splitlines(), 1):
            if line.strip() and not line.lstrip().startswith(b"#"):
                try:
                    cases = list(map(case, _decodings(line.strip())))
                except ValueError as error:
                    raise file.error(number, str(error).lower()) from None
                yield max(cases, key=lambda case: sum(os.path.lexists(f.path) for f in case.inputs))


def _decodings(line: bytes) -> list[str]:
    """Return the possible decodings of a line. On Windows a list may be in one of three."""
    if sys.platform != "win32":
        return [os.fsdecode(line)]
    decodings = []
    for encoding in "utf-8", "mbcs", "oem":
        with suppress(UnicodeDecodeError):
            decodings.append(line.decode(encoding))
    return decodings or [line.decode(errors="replace")]


def _check_is_list(file: InputFile) -> None:
    """Refuse a formula, a certificate or a results file that was given in place of a list."""
    extension = _split(file.name)[1]
    if file.head.startswith(OPENING):
        found = "a results file, which goes after --results"
    elif extension in _FORMULAS or has_formula_header(file):
        found = "a formula, which goes to minilcf prove or minilcf check"
    elif extension in _CERTIFICATES:
        found = "a certificate, which goes to minilcf check"
    else:
        return
    raise InputError(f"{file.name}: expected a directory or a list of formulas, found {found}")


def _names(line: str) -> list[str]:
    """Split a line of a list into its one or two names.

    >>> _names("'a b.cnf' a.lrat"), _names("it's.cnf\\t-")
    (['a b.cnf', 'a.lrat'], ["it's.cnf"])
    """
    if "\0" in line or len(line) > 10_000:
        raise ValueError("expected the names of files")
    words = line.split("\t") if "\t" in line else shlex.split(line.replace(os.sep, "/"))
    names = [word.strip() for word in words if word.strip()]
    if len(names) not in (1, 2):
        raise ValueError(
            f"expected a formula and at most one certificate, found {len(names)} names "
            "(quote a name that has spaces)"
        )
    return names[:1] if names[-1] == "-" else names


def _absolute(path: str) -> str:
    """Return the absolute path. Unlike `abspath`, keep the meaning of `..` after a link."""
    return os.path.join(os.getcwd(), path)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
