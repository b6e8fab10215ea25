"""The varints of binary DRAT, LRAT, FRAT, QRP and AIGER: seven bits to a byte, lowest first."""

import re

VARINT = re.compile(rb"[\x80-\xff]*+[\0-\x7f]|[\x80-\xff]++")
"""Matches one varint, or the start of one that is cut short."""


def varint(number: int) -> bytes:
    r"""Encode a natural number.

    >>> varint(5), varint(258)
    (b'\x05', b'\x82\x02')
    """
    encoded = bytearray()
    while number > 127:
        encoded.append(number & 127 | 128)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)


def naturals(run: bytes) -> list[int]:
    """Decode consecutive varints. Raise `ValueError` if one is incomplete or not below 2⁶³."""
    numbers, number, shift = [], 0, 0
    for byte in run:
        if byte < 0x80:
            numbers.append(number | byte << shift)
            number = shift = 0
        elif shift < 56:
            number, shift = number | (byte & 0x7F) << shift, shift + 7
        else:
            raise ValueError("a number has more than 63 bits")
    if shift:
        raise ValueError("a 0 comes in the middle of a number")
    return numbers


def natural(word: bytes) -> int:
    """Decode one match of `VARINT`. Raise `ValueError` if it is incomplete or too large."""
    if not word or len(word) > 9 or word[-1] > 127:
        raise ValueError("a number is missing, cut or too large")
    return naturals(word)[0]


def signed(code: int) -> int:
    """Decode a literal n, whose code is 2n if it is positive and -2n + 1 otherwise.

    >>> signed(4), signed(7)
    (2, -3)
    """
    return -(code >> 1) if code & 1 else code >> 1
