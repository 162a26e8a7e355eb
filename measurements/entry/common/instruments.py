"""The instruments of a session and the meter's calibration."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_day, format_given
from measurements.entry.engine.fields import Field, Text, Via, given, level
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.models import Instrument

BEFORE = level("calibration_before", _("Calibration before, dB"), required=True, to="calibration.before_db")
AFTER = level("calibration_after", _("Calibration after, dB"), required=True, to="calibration.after_db")
NOMINAL = level(
    "calibration_level",
    _("Calibrator's level, if not its usual one, dB"),
    help=_("Leave it empty to take the level on the calibrator's record."),
    fresh=False,
    to="calibration.nominal_db",
)
RANGE = (
    *("temperature_min_c", "temperature_max_c", "humidity_min_pct", "humidity_max_pct"),
    *("pressure_min_kpa", "pressure_max_kpa", "all_weather"),
    *("wind_min_m_s", "wind_max_m_s", "wind_error_m_s"),
    *("temperature_error_c", "humidity_error_pct", "pressure_error_kpa"),
)


def chosen_ids(values: dict[str, str]) -> set[int]:
    texts = [values.get("meter", ""), values.get("calibrator", "")]
    texts += [
        key.removeprefix("instrument-") for key, text in values.items() if key.startswith("instrument-") and text == "1"
    ]
    return {int(text) for text in texts if text.isdecimal() and len(text) < 18}


def add(
    sheet: SessionSheet, *, both_readings: bool = True, acoustic: bool = True
) -> tuple[Section, Instrument | None, dict[str, Any]]:
    """Returns the section, for the method's own fields; the meter; and its two parts of the case.

    Without `both_readings`, one calibration may do. One that is not `acoustic` needs no calibrator.
    """
    section = sheet.section("instruments", _("Instruments and calibration"))
    in_use = chosen_ids(sheet.session.values)
    offered = [item for item in sheet.directory.instruments if not item.archived or item.pk in in_use]

    def choose(kind: str, label: Text) -> Instrument | None:
        by_key = {str(item.pk): item for item in offered if item.kind == kind}
        hint = "" if by_key else _("Add one under Instruments first.")
        choices = {key: str(item) for key, item in by_key.items()}
        return by_key.get(
            section.field(
                Field(
                    kind,
                    label,
                    "choice",
                    acoustic or kind == "meter",
                    choices=choices,
                    help=hint,
                    wide=True,
                    to=Via("instruments"),
                )
            )
        )

    meter, calibrator = choose("meter", _("Sound level meter")), choose("calibrator", _("Acoustic calibrator"))
    calibration = sheet.case.setdefault("calibration", {})
    if acoustic and calibrator and calibrator.nominal_level_db is not None:
        calibration["nominal_db"] = calibrator.nominal_level_db
    section.fields(*(replace(field, required=both_readings) for field in (BEFORE, AFTER)), NOMINAL)
    others = {f"instrument-{item.pk}": item for item in offered if item.kind not in ("meter", "calibrator")}
    flags = section.fields(
        *(Field(key, str(item), "flag", to=Via("instruments")) for key, item in others.items()),
        legend=_("Other instruments"),
    )
    used = [item for item in (meter, calibrator) if item] + [item for key, item in others.items() if flags[key]]

    _warn_of_unfit(sheet, used)
    facts = [_fact(item, sheet) for item in used]
    sheet.printed["instruments"] = [_printed(item, fact) for item, fact in zip(used, facts, strict=True)]
    sheet.case["instruments"] = facts
    return section, meter, {"instruments": facts, "calibration": calibration}


def _warn_of_unfit(sheet: SessionSheet, used: list[Instrument]) -> None:
    """It stops nothing: the register has errors too, and the supervisor sees the warning."""
    days = [day for day in (sheet.measured_on, sheet.ended_on) if day]
    for item in used:
        if any(map(item.is_unfit, days)):
            message = _("Arshin says that %(instrument)s was found unfit on %(date)s.")
            sheet.warnings.append(message % {"instrument": item, "date": format_day(item.unfit_on)})


def _fact(item: Instrument, sheet: SessionSheet) -> dict[str, Any]:
    """With the certificates that bear on the visit: those valid on its first day or begun during it."""
    first = sheet.measured_on
    last = sheet.ended_on or first
    certificates = [
        {
            "number": found.number,
            "valid_from": found.valid_from.isoformat(),
            "valid_until": found.valid_until.isoformat(),
        }
        for found in item.certificates
        if not (first and last) or (found.valid_from <= last and first <= found.valid_until)
    ]
    fact = {"role": item.kind, "name": item.model, "serial": item.serial, "class": item.accuracy_class}
    return given({**fact, "verifications": certificates, **{name: getattr(item, name) for name in RANGE}})


def _printed(item: Instrument, fact: dict[str, Any]) -> dict[str, Any]:
    names = ("kind", "model", "maker", "serial", "accuracy_class", "filter_class", "error_db")
    return {
        "id": item.pk,
        **{name: getattr(item, name) for name in (*names, "nominal_level_db")},
        "error_text": _error_text(item),
        "verifications": fact["verifications"],
    }


def _error_text(item: Instrument) -> str:
    """The lab's own wording of the errors, or else the figures that the checks use; then the range of wind speed."""
    figures = (
        (item.temperature_error_c, "°C"),
        (item.humidity_error_pct, "%"),
        (item.wind_error_m_s, "м/с"),
        (item.pressure_error_kpa, "кПа"),
    )
    parts = [item.error_text] if item.error_text else [f"±{format_given(x)} {unit}" for x, unit in figures if x]
    if item.wind_min_m_s is not None and item.wind_max_m_s is not None:
        parts.append(f"скорость ветра {format_given(item.wind_min_m_s)}–{format_given(item.wind_max_m_s)} м/с")
    return "; ".join(parts)
