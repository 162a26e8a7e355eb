"""Findings about one part of a case, written without its name and given it afterwards."""

from collections.abc import Iterable, Iterator

from measurements.methods.base import Finding, finding


def labelled(found: Iterable[Finding], label: str, where: str) -> Iterator[Finding]:
    for item in found:
        yield finding(item["code"], item["clause"], item["severity"], f"{label}: {item['message']}", where)
