import re
from collections.abc import Hashable

from django.utils.translation import gettext_lazy as _

from labs.forms.lab import ClientForm
from labs.models import Client
from measurements.directory.fields import label_of
from measurements.directory.services import already_there, name_key
from measurements.directory.spreadsheets.base import Checked, Importer
from measurements.directory.spreadsheets.table import Row
from measurements.meters.names import pattern

FIELDS = ("name", "legal_address", "actual_address", "inn", "ogrn", "contacts")
# Columns that are joined into the contacts.
CONTACTS = {"person": _("Contact person"), "phone": _("Phone"), "email": _("Email")}


class ClientImporter(Importer):
    title = _("Import of clients")
    list_route = "clients"
    required = ("name", "legal_address")
    headings = [
        (None, pattern(r"кратк|сокращ|short|почтовый|postal|банк|bank|^(№|код|id\b)|(client|customer) ?id")),
        ("email", pattern(r"e-?mail|почта|электрон")),
        ("phone", pattern(r"phone|^тел\b|телефон")),
        ("person", pattern(r"лицо$|person|фио")),
        ("contacts", pattern(r"контакт|contact")),
        ("inn", pattern(r"\b(инн|inn|tin)\b|tax")),
        ("ogrn", pattern(r"огрн|ogrn|registration n")),
        ("actual_address", pattern(r"факт|actual")),
        ("legal_address", pattern(r"адрес|address|место ?нахожд")),
        ("name", pattern(r"наимен|назван|заказчик|клиент|организац|контрагент|name|client|customer|company")),
    ]

    def labels(self) -> dict[str, str]:
        return {name: str(label_of(Client, name)) for name in FIELDS}

    def column_names(self) -> dict[str, str]:
        return self.labels() | {key: str(label) for key, label in CONTACTS.items()}

    def check_row(self, row: Row) -> Checked:
        contacts = ", ".join(filter(None, (row.cells.get(key) for key in ("contacts", *CONTACTS))))
        numbers = {name: re.sub(r" |[.,]0$", "", row.cells.get(name, "")) for name in ("inn", "ogrn")}
        numbers["inn"] = numbers["inn"].partition("/")[0]  # "ИНН/КПП" is often one column.
        return Checked(row.number, [ClientForm({**row.cells, **numbers, "contacts": contacts})])

    def identities(self, row: Checked) -> set[Hashable]:
        return _identities(row.forms[0].instance)

    def stored(self) -> dict[Hashable, str]:
        return {key: already_there(client) for client in Client.objects.all() for key in _identities(client)}

    def save_rows(self, rows: list[Checked]) -> None:
        for row in rows:
            row.forms[0].write()


def _identities(client: Client) -> set[Hashable]:
    """Unrelated companies share names, so a name counts only together with its address."""
    named = (name_key(client.name), name_key(client.legal_address))
    return {named, client.inn} if client.inn else {named}
