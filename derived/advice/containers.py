"""Name the kinds of file that no reader takes. This code can only stop the work."""

import re

from derived.trusted.errors import InputError

_UNPACK = "unpack it, or use gzip, bzip2 or xz"
_NOT_READ = {
    rb"PK\x03\x04": f"this is a zip file: {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"this is a zstd file: {_UNPACK}",
    rb"\x04\x22\x4d\x18|\x02\x21\x4c\x18": f"this is an LZ4 file: {_UNPACK}",
    rb"7z\xbc\xaf\x27\x1c": f"this is a 7-Zip file: {_UNPACK}",
    rb"(?s).{257}ustar(\x0000|  \0)": "this is a tar archive: unpack it",
    rb"\x1f\x8b\x08|BZh\d1AY&SY|\xfd7zXZ\0|\x5d\0\0": (
        "this file is compressed twice: unpack it once"
    ),
    rb"\0{512}": "the file opens with nothing but NUL bytes: was it never written out?",
    rb"version \S+git-lfs": "this is a Git LFS pointer: get the file itself with `git lfs pull`",
    rb"(?:\s|;[^\n]*+)*+\(\s*(?:(?:set|declare|define)-[a-z]+\s|check-sat\b)": (
        "this is SMT-LIB, which is not read: give DIMACS, QDIMACS or QCIR"
    ),
}


def refuse_container(name: str, head: bytes) -> None:
    """Raise if the decompressed file is an archive, a stand-in for its content, or SMT-LIB."""
    for magic, cause in _NOT_READ.items():
        if re.match(magic, head):
            raise InputError(f"{name}: {cause}")
