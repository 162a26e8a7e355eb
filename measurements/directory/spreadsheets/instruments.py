import re
from collections.abc import Hashable

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from measurements.directory.fields import label_of
from measurements.directory.instrument_forms import (
    ACOUSTIC,
    KINDS_OF,
    NUMBERS,
    AnyDateVerificationForm,
    InstrumentForm,
    VerificationForm,
)
from measurements.directory.services import already_there, instrument_key
from measurements.directory.spreadsheets.base import Checked, Importer, first_named
from measurements.directory.spreadsheets.table import Row
from measurements.directory.spreadsheets.values import date_text, number_text
from measurements.meters.names import pattern
from measurements.models import Instrument, Verification

CERTIFICATE = VerificationForm.Meta.fields
KIND_WORDS = {
    "meter": pattern(r"шумомер|анализатор шума|измеритель шума|(sound|noise)( level)? meter|^meter$"),
    "calibrator": pattern(r"калибратор|calibrator"),
    "weather": pattern(r"метео|анемометр|гигрометр|барометр|термометр|weather|anemometer|(hygro|baro|thermo)meter"),
    "other": pattern(r"^друг|^проч|^иное|^other|рулетка|дальномер|секундомер|tape|rangefinder|stopwatch"),
}
CLASS = re.compile(r"(?i)(?:класс|class)?\s*([12])(?:[.,]0+)?(?:-?й)?\s*(?:кл\.?|класс)?")
TYPE_NUMBER = re.compile(r"\b[0-9]{1,6}-[0-9]{2}\b")
YES, NO = ("да", "yes", "1", "+", "true", "истина"), ("", "нет", "no", "0", "false", "ложь")
_LOW, _HIGH = r"(наименьш|\bмин|нижн|lowest|\bmin)", r"(наибольш|\bмакс|верхн|highest|\bmax)"
_QUANTITIES = {"temperature_%s_c": "темп|temp", "humidity_%s_pct": "влажн|humid", "pressure_%s_kpa": "давлен|pressure"}
_WIND = "ветр|воздушного потока|wind"
# Only a heading with ± and its unit: any other column of errors is free text, or in mmHg or hPa.
_ERRORS = {
    "wind_error_m_s": rf"({_WIND}).*±\s*(м/с|m/s)",
    "temperature_error_c": r"(темп|temp).*±\s*°\s*[cс]",
    "humidity_error_pct": r"(влажн|humid).*±\s*(%|per cent)",
    "pressure_error_kpa": r"(давлен|pressure).*±\s*(кпа|kpa)",
}
_FILTER_WORDS = {
    "none": pattern(r"^(нет|без|no)\b|^none"),
    "third": pattern(r"треть|1/3|third"),
    "octave": pattern(r"^(?!.*(треть|1/3|third)).*(октав|octave|1/1)"),
}


class RowForm(InstrumentForm):
    certificate_form = AnyDateVerificationForm


class InstrumentImporter(Importer):
    title = gettext_lazy("Import of instruments")
    list_route = "instruments"
    required = ("maker", "serial")
    headings = [
        ("type_number", pattern(r"^(?!.*(дата|срок|свидет))(№|номер|рег|гос).*реестр|type in the state register")),
        (None, pattern(r"инв|inventory|реестр|выпуск|ввод|интервал|interval|периодичн|п/п|date of manuf|изготовлен")),
        *((name, pattern(f"^(?=.*(погрешн|error|accuracy))(?=.*({words}))")) for name, words in _ERRORS.items()),
        ("wind_min_m_s", pattern(f"^(?=.*({_WIND}))(?=.*{_LOW})")),
        ("wind_max_m_s", pattern(f"^(?=.*({_WIND}))(?=.*{_HIGH})")),
        *(
            (name % end, pattern(f"^(?=.*({words}))(?=.*{bound})"))
            for name, words in _QUANTITIES.items()
            for end, bound in (("min", _LOW), ("max", _HIGH))
        ),
        ("all_weather", pattern(r"всепогод|all.?weather")),
        ("issuer", pattern(r"^кем\b|поверител|организац.*поверк|место поверк|verified by|issue[rd]( by)?$")),
        ("valid_until", pattern(r"\b(по|до)$|окончан|срок действ|следующ|очередн|until|expir|valid to|\bdue\b")),
        ("valid_from", pattern(r"действ\w* с$|дата.*(поверк|свидет)|valid from|verified on|verification date")),
        ("number", pattern(r"свидет|сертификат|certificate")),
        ("serial", pattern(r"(заводск|\bзав\b|серийн)|serial|^s/?n$")),
        ("maker", pattern(r"изготовител|производител|maker|manufacturer")),
        ("filters", pattern(r"^полосы фильтров|^bands of")),
        ("filter_class", pattern(r"фильтр|filter")),
        ("accuracy_class", pattern(r"класс|class")),
        ("error_text", pattern(r"других единиц|other units")),
        ("error_db", pattern(r"погрешн|error|accuracy")),
        ("nominal_level_db", pattern(r"уровень|level, |level$")),
        ("kind", pattern(r"^(вид|категория|kind|category)\b")),
        ("model", pattern(r"\b(тип|модель|марка|type|model)\b")),
        ("name", pattern(r"наимен|назван|^(прибор|средство измерен|си$|name|instrument)")),
    ]

    def labels(self) -> dict[str, str]:
        labels = {name: label_of(Instrument, name) for name in ("kind", "model", "maker", "serial")}
        labels |= {name: label_of(Verification, name) for name in CERTIFICATE}
        labels |= {name: label_of(Instrument, name) for name in KINDS_OF}
        return {name: str(label) for name, label in labels.items()}

    def column_names(self) -> dict[str, str]:
        return self.labels() | {"name": _("Name"), "type_number": str(label_of(Instrument, "type_number"))}

    def check_row(self, row: Row) -> Checked:
        data = dict.fromkeys(self.column_names(), "") | row.cells
        if data["name"] not in data["model"]:
            data["model"] = data["name"] if data["model"] in data["name"] else f"{data['name']} {data['model']}"
        kind = data["kind"] = first_named(data["kind"] or data["model"], KIND_WORDS) or data["kind"]
        if kind not in ACOUSTIC and not data["error_text"]:
            data["error_text"], data["error_db"] = data["error_db"], ""
        data["filters"] = first_named(data["filters"], _FILTER_WORDS) or data["filters"]
        for name in ("accuracy_class", "filter_class"):
            data[name] = found[1] if (found := CLASS.fullmatch(data[name])) else data[name]
        data |= {name: number_text(data[name]) for name in NUMBERS}
        data |= {name: date_text(data[name]) for name in ("valid_from", "valid_until")}
        data |= {f"certificate-{name}": data[name] for name in CERTIFICATE}
        # A meter and its microphone may be listed together, and then neither number is known to be the meter's.
        types = TYPE_NUMBER.findall(data["type_number"])
        data["type_number"] = types[0] if len(types) == 1 else ""
        answer = data["all_weather"].lower()
        data["all_weather"] = "on" if answer in YES else ""

        form = RowForm(data)
        choose = _("Write one of: %(choices)s.") % {"choices": ", ".join(map(str, Instrument.Kind.labels))}
        form.fields["kind"].error_messages |= {"required": choose, "invalid_choice": choose}
        checked = Checked(row.number, [form, form.certificate])
        if answer not in YES + NO:
            checked.errors.append(f"{label_of(Instrument, 'all_weather')}: {_('Write “yes” or “no”.')}")
        if kind in KIND_WORDS:
            checked.notes = [
                _("“%(name)s” is not kept for this kind of instrument.") % {"name": label_of(Instrument, name)}
                for name, kinds in KINDS_OF.items()
                if data[name] and kind not in kinds
            ]
        return checked

    def identities(self, row: Checked) -> set[Hashable]:
        return _identities(row.forms[0].instance)

    def stored(self) -> dict[Hashable, str]:
        return {key: already_there(item) for item in Instrument.objects.all() for key in _identities(item)}

    def save_rows(self, rows: list[Checked]) -> None:
        for row in rows:
            form, certificate = row.forms
            form.instance.save()
            if certificate.has_changed():
                certificate.instance.instrument = form.instance
                certificate.instance.save()


def _identities(instrument: Instrument) -> set[Hashable]:
    return {instrument_key(instrument.model, instrument.serial)}
