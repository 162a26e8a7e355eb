"""Takes the signed document out of a CMS signature that carries it. What is left is its detached signature."""

from asn1crypto import parser

from protocols.sealing import asn1_bounds

UNIVERSAL, CONTEXT, CONSTRUCTED, SEQUENCE = 0, 2, 1, 16
# Those of SignedData, the longest structure that is opened here (RFC 5652, 5.1).
MAX_PARTS = 6


def detach(der: bytes) -> bytes:
    """A detached signature is returned as it is. Raises ValueError on what is no signature.

    It works on the raw bytes: asn1crypto would encode the certificates anew, and cannot with a GOST key.
    """
    asn1_bounds.check_outline(der)
    kind, wrapper = _parts(der)
    (signed,) = _parts(wrapper)
    version, digests, enclosure, *rest = _parts(signed)
    content_type, *document = _parts(enclosure)
    if not document:
        return der
    bare = _sequence(version, digests, _sequence(content_type), *rest)
    return _sequence(kind, parser.emit(CONTEXT, CONSTRUCTED, 0, bare))


def _parts(value: bytes) -> list[bytes]:
    rest = parser.parse(value)[4]
    parts: list[bytes] = []
    while rest:
        if len(parts) == MAX_PARTS:
            raise ValueError("too many parts")
        size = parser.peek(rest)
        parts.append(rest[:size])
        rest = rest[size:]
    return parts


def _sequence(*parts: bytes) -> bytes:
    return parser.emit(UNIVERSAL, CONSTRUCTED, SEQUENCE, b"".join(parts))
