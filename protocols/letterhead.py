"""A lab's letterhead as a snapshot holds it. Snapshots of release 1.0.0, and of a lab with none, lack the key."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from measurements.directory.fields import label_of
from protocols.models import Letterhead

TEXTS = ("lines_above", "lines_below", "title", "subtitle", "form_code", "statements", "signature_lines")
Frozen = dict[str, Any]


def current() -> Letterhead:
    """Of the lab in scope; unsaved until its head first saves it."""
    return Letterhead.objects.select_related("logo").first() or Letterhead()


def frozen(row: Letterhead) -> Frozen:
    logo = row.logo and {"file_id": row.logo.pk, "sha256": row.logo.sha256}
    return {name: getattr(row, name) for name in (*TEXTS, "logo_place", "author_signs")} | {"logo": logo}


def labelled(letterhead: Frozen | None) -> Iterator[tuple[str, str, str]]:
    """Name, label and text of each setting, in the active language."""
    if not letterhead:
        return
    texts = {name: letterhead[name] for name in TEXTS}
    texts["author_signs"] = _("yes") if letterhead["author_signs"] else ""
    if logo := letterhead["logo"]:
        texts["logo"] = f"SHA-256 {logo['sha256'][:16]}…"
        texts["logo_place"] = str(Letterhead.LogoPlace(letterhead["logo_place"]).label)
    for name, text in texts.items():
        yield name, f"{Letterhead._meta.verbose_name}: {label_of(Letterhead, name)}", text


def for_printing(letterhead: Frozen, logo_address: str) -> dict[str, Any]:
    """What the templates read as `letterhead`."""
    lines = (line.partition(";") for line in letterhead["signature_lines"].splitlines())
    return letterhead | {
        "logo": logo_address,
        "statements": letterhead["statements"].splitlines(),
        "signature_lines": [{"post": post.strip(), "name": name.strip()} for post, _mark, name in lines],
    }
