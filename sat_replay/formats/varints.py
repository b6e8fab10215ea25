"""The numbers of binary QRP and AIGER: seven bits to a byte, the lowest first."""

import re

VARINT = re.compile(rb"[\x80-\xff]*+[\0-\x7f]|[\x80-\xff]++")
"""One number, or what is left of one that was cut."""


def varint(number: int) -> bytes:
    r"""The bytes of a natural number.

    >>> varint(5), varint(258)
    (b'\x05', b'\x82\x02')
    """
    encoded = bytearray()
    while number > 127:
        encoded.append(number & 127 | 128)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)


def natural(word: bytes) -> int:
    """The number that `VARINT` matched, if it is whole and below 2⁶³, or else a `ValueError`."""
    if not word or len(word) > 9 or word[-1] > 127:
        raise ValueError("a number is missing, cut or too large")
    number = 0
    for byte in reversed(word):
        number = number << 7 | byte & 127
    return number
