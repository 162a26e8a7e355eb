import json
import unicodedata
from typing import Any

from django.db import migrations

SEARCHED = (
    *("number", "publication__client_name", "publication__site_name", "publication__site_address"),
    *("client__name", "job__site__name", "job__site__address"),
)


def folded(texts: list[str | None]) -> str:
    """The search text as this migration's release writes it."""
    text = unicodedata.normalize("NFC", " ".join(dict.fromkeys(filter(None, texts)))).casefold().replace("ё", "е")
    words = "".join(char if char.isprintable() and char not in '№«»"„“”' else " " for char in text).split()
    return " ".join(words).encode()[:2600].decode(errors="ignore")


def fill(apps: Any, _editor: Any) -> None:
    publications = apps.get_model("protocols", "Publication")._base_manager
    for pk, snapshot in publications.values_list("pk", "protocol__submission__snapshot").iterator(100):
        client = json.loads(snapshot)["client"]
        publications.filter(pk=pk).update(client_name=client["name"], client_inn=client["inn"])
    protocols = apps.get_model("protocols", "Protocol")._base_manager
    for pk, *texts in protocols.values_list("pk", *SEARCHED).iterator(1000):
        protocols.filter(pk=pk).update(search_text=folded(texts))


class Migration(migrations.Migration):
    dependencies = [("protocols", "0005_printed_client")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
