"""The list of released protocols that a client sees."""

from django.db.models import QuerySet

from labs.models import Member
from protocols.models import Protocol, Publication

MAX_QUERY = 200
MAX_WORDS = 10


def publish(protocol: Protocol) -> None:
    """Call inside `writing()`, as the protocol is released."""
    assert protocol.submission and protocol.pdf and protocol.issued_on
    snapshot = protocol.submission.snapshot
    site, method = snapshot["site"], snapshot["method"]["title"]
    searched = (protocol.number, f"{protocol.issued_on:%d.%m.%Y}", site["name"], site["address"], method)
    Publication.objects.create(
        protocol=protocol,
        lab_name=snapshot["lab"]["legal_name"],
        client_name=snapshot["client"]["name"],
        client_inn=snapshot["client"]["inn"],
        site_name=site["name"],
        site_address=site["address"],
        method_title=method,
        search_text=_folded(" ".join(searched)),
        sha256=protocol.pdf.sha256,
    )


def protocols_of(member: Member, query: str = "") -> QuerySet[Protocol]:
    """Those whose number, issue date, site or method, as printed, hold every word of the query."""
    found = Protocol.objects.of_client(member)
    for word in _folded(query[:MAX_QUERY]).replace("№", " ").split()[:MAX_WORDS]:
        found = found.filter(publication__search_text__contains=word)
    return found.select_related("publication", "replacement", "signature").defer("values", "replacement__values")


def successor(protocol: Protocol) -> Protocol | None:
    """The amendment that has taken the protocol's place. Outside the lab, one that is not released does not exist."""
    amendment = getattr(protocol, "replacement", None)
    return amendment if amendment and amendment.released else None


def _folded(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text).casefold().replace("ё", "е")
