"""`Protocol.search_text`, folded in Python because SQLite folds the case of Latin letters only.

Signals keep it right, since clients and sites are saved by layers that know nothing of protocols.
"""

import unicodedata
from typing import Any

from django.db.models import QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from labs.models import Client
from measurements.models import Job, Site
from protocols.models.protocol import Protocol
from protocols.models.publication import Publication

# A released protocol is found by the names printed on it, and by what they have been changed to since.
SEARCHED = (
    *("number", "publication__client_name", "publication__site_name", "publication__site_address"),
    *("client__name", "job__site__name", "job__site__address"),
)
# PostgreSQL indexes at most 2,704 bytes a row. The number and one set of names, full of Cyrillic, come to 2,403.
MAX_BYTES = 2600
# For each model, the way from a protocol to it, and its fields that bear on the text.
SOURCES = {
    Protocol: ("pk", {"number", "client"}),
    Publication: ("publication", {"client_name", "site_name", "site_address"}),
    Job: ("job", {"site"}),
    Client: ("client", {"name"}),
    Site: ("job__site", {"name", "address"}),
}


def search_words(text: str) -> list[str]:
    """Lower case, with ё as е, and without the quotes and number signs that people type in many ways."""
    text = unicodedata.normalize("NFC", text).casefold().replace("ё", "е")
    return "".join(char if char.isprintable() and char not in '№«»"„“”' else " " for char in text).split()


def search_text(*texts: str | None) -> str:
    distinct = " ".join(dict.fromkeys(filter(None, texts)))
    return " ".join(search_words(distinct)).encode()[:MAX_BYTES].decode(errors="ignore")


def reindex(protocols: QuerySet[Any], searched: tuple[str, ...] = SEARCHED) -> None:
    """Also for rows made by `bulk_create`, which sends no signals."""
    model = protocols.model
    changed = [
        model(pk=pk, search_text=text)
        for pk, stored, *texts in protocols.values_list("pk", "search_text", *searched)
        if (text := search_text(*texts)) != stored
    ]
    model._base_manager.bulk_update(changed, ["search_text"], batch_size=200)


@receiver(post_save, sender=Protocol)
@receiver(post_save, sender=Publication)
@receiver(post_save, sender=Job)
@receiver(post_save, sender=Client)
@receiver(post_save, sender=Site)
def _saved(sender: Any, instance: Any, created: bool, update_fields: frozenset[str] | None, **_kwargs: Any) -> None:
    path, fields = SOURCES[sender]
    if (sender in (Protocol, Publication) or not created) and (update_fields is None or fields & update_fields):
        reindex(Protocol.objects.filter(**{path: instance.pk}))
