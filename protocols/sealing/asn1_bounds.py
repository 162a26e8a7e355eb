"""Refuses, with ValueError, the ASN.1 that would keep asn1crypto busy for minutes."""

import re

# A PDF of 64 MiB, cut into the 1000-byte pieces of X.690's canonical form, takes 67,109.
MAX_VALUES = 100_000
# A tag, or a part of an identifier, goes on while the top bit is set, and reading it takes the square of its length.
# The look-behind keeps the search linear.
ENDLESS_NUMBER = re.compile(rb"(?<![\x80-\xff])[\x80-\xff]{4096}")
OPEN_LENGTH, LONG_TAG = 0x80, 0x1F


def check_numbers(der: bytes) -> None:
    """Not for a value that carries a document, which may hold any bytes."""
    if ENDLESS_NUMBER.search(der):
        raise ValueError("a number with no end")


def check_outline(ber: bytes) -> None:
    """Walks through every value, but not into those that are plain bytes."""
    at = 0
    for _value in range(MAX_VALUES):
        if at + 2 > len(ber):
            return
        tag, length = ber[at : at + 2]
        at += 2
        if tag & LONG_TAG == LONG_TAG:
            raise ValueError("a tag that no signature has")
        if length > OPEN_LENGTH:
            width = length - OPEN_LENGTH
            length = int.from_bytes(ber[at : at + width])
            at += width
        constructed = tag & 0x20
        if not constructed:
            at += length
    raise ValueError("too many values")
