from collections.abc import Hashable

from django.core.files import File
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labs.errors import Refused
from measurements.acoustics.bands import OCTAVES
from measurements.directory.limit_forms import LEVEL_KEYS, LimitRowForm, LimitSetDetailsForm
from measurements.directory.services import check_limit_set_name, set_rows
from measurements.directory.spreadsheets.base import Checked, Importer
from measurements.directory.spreadsheets.table import Row, Table
from measurements.directory.spreadsheets.values import number_text
from measurements.meters.names import fold, level_name, pattern
from measurements.models import LimitRow, LimitSet

PERIODS = {
    "day": pattern(r"день|днем|дневное( время)?|day( ?time)?|\D{0,5}0?7([:.]00)?\D{1,9}23([:.]00)?\D{0,6}"),
    "night": pattern(r"ночь|ночью|ночное( время)?|night( ?time)?|\D{0,5}23([:.]00)?\D{1,9}0?7([:.]00)?\D{0,6}"),
    "any": pattern(r"любое( время)?|круглосуточно|any( ?time)?"),
}
_LIMIT_WORDS = pattern(r"\b(пду|ду|допуст\w*|норм\w*|limit|permissible)\b")
_SYMBOLS = {"LAmax": pattern(r"l ?a? ?[s_]? ?(max|макс)|^(макс|max)"), "LAeq": pattern(r"^l ?a\b.*(eq|экв)|эквивал")}


class LimitImporter(Importer):
    """One file makes one unconfirmed set."""

    title = gettext_lazy("Import of a limit set")
    list_route = "limit-sets"
    max_rows = LimitRowForm.max_rows
    required = ("place",)
    details_form = LimitSetDetailsForm
    headings = [
        ("source", pattern(r"^(источник( строки)?$|основание|пункт|ссылка|документ|source|reference|clause)")),
        ("period", pattern(r"^(период|время|period|time)")),
        ("place", pattern(r"^(место|назначени|помещени|территори|наимен|place|location|room|area|name)")),
    ]

    def labels(self) -> dict[str, str]:
        return {field.name: str(field.label) for field in LimitRowForm().visible_fields()}

    def meaning(self, heading: str) -> str | None:
        if key := super().meaning(heading):
            return key
        text = _LIMIT_WORDS.sub("", fold(heading)).strip()
        name = level_name(text)
        if name and name.centre:
            return name.quantity if name.quantity in OCTAVES and name.width != "third" else None
        if name and name.quantity:
            return {"LA": "LAeq", "LAeq": "LAeq", "LAmax": "LAmax", "LASmax": "LAmax"}.get(name.quantity)
        return next((key for key, symbol in _SYMBOLS.items() if not name and symbol.search(text)), None)

    def read(self, upload: File) -> Table:
        """A place named once for its day and night rows, in merged cells, belongs to both."""
        table = super().read(upload)
        for heading in table.ignored:
            if (name := level_name(heading)) and name.centre:
                raise Refused(_("Limits are set for unweighted octave bands only: “%(name)s”.") % {"name": heading})
        for above, row in zip(table.rows, table.rows[1:], strict=False):
            if not row.cells["place"] and row.cells.get("period"):
                row.cells["place"] = above.cells["place"]
                row.cells["source"] = row.cells.get("source") or above.cells.get("source", "")
        return table

    def check_row(self, row: Row) -> Checked:
        data = row.cells | {key: number_text(row.cells.get(key, "")) for key in LEVEL_KEYS}
        typed = data.get("period") or "any"
        data["period"] = next((key for key, words in PERIODS.items() if words.fullmatch(fold(typed))), typed)
        data["source"] = data.get("source") or self.details["document"]
        form = LimitRowForm(data)
        choices = ", ".join(map(str, LimitRow.Period.labels))
        form.fields["period"].error_messages["invalid_choice"] = _("Write one of: %(choices)s.") % {"choices": choices}
        checked = Checked(row.number, [form])
        if not row.cells.get("period"):
            checked.notes.append(_("No period is given, so the row applies by day and by night."))
        return checked

    def identities(self, row: Checked) -> set[Hashable]:
        return row.forms[0].identities()

    def save_rows(self, rows: list[Checked]) -> None:
        check_limit_set_name(self.details["name"])
        limit_set = LimitSet.objects.create(**self.details)
        set_rows(limit_set.rows, [row.forms[0].values() for row in rows])
