from datetime import date

import pytest
from django.urls import reverse
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from measurements.directory import drift
from measurements.directory.fields import NumberField
from measurements.models import Instrument
from tests.cast import http_as
from tests.directory.records import form_data, make_calibrated_session, make_instrument, make_verification

METER = {"kind": "meter", "model": "П-2", "maker": "Завод", "serial": "007", "accuracy_class": "1", "error_db": "0,7"}
CERTIFICATE = {
    "certificate-number": "С-1",
    "certificate-valid_from": "02.03.2026",
    "certificate-valid_until": "2027-03-01",
}


@pytest.fixture
def http(engineer):
    return http_as(engineer)


def test_a_meter_is_created_with_its_first_certificate(http):
    http.post(reverse("instrument-new"), METER | CERTIFICATE | {"temperature_min_c": "−10.5"})
    meter = Instrument.objects.get()
    assert (meter.serial, meter.error_db, meter.temperature_min_c) == ("007", 0.7, -10.5)
    assert meter.verifications.get().valid_from == date(2026, 3, 2)


def test_what_does_not_fit_the_kind_is_neither_checked_nor_kept(http):
    data = {"kind": "weather", "error_db": "x", "all_weather": "on", "error_text": "±0,2 °C"}
    http.post(reverse("instrument-new"), METER | data)
    saved = Instrument.objects.get()
    assert (saved.accuracy_class, saved.error_db, saved.all_weather, saved.error_text) == (None, None, False, "±0,2 °C")
    assert not saved.verifications.exists()


@pytest.mark.parametrize(
    ("data", "field"),
    [
        ({"accuracy_class": ""}, "accuracy_class"),
        ({"kind": "calibrator", "accuracy_class": ""}, "accuracy_class"),
        ({"kind": ""}, "kind"),
        *(({"error_db": text}, "error_db") for text in ("", "0", "-1", "7", "nan", "1e999", "9" * 400)),
        ({"pressure_max_kpa": "760"}, "pressure_max_kpa"),
        ({"humidity_min_pct": "90", "humidity_max_pct": "30"}, "humidity_max_pct"),
        ({"certificate-number": "С-1"}, "certificate-valid_from"),
        (CERTIFICATE | {"certificate-valid_until": "01.03.2026"}, "certificate-valid_until"),
        (CERTIFICATE | {"certificate-valid_until": "9999-12-31"}, "certificate-valid_until"),
    ],
)
def test_bad_input_is_marked_on_its_field(http, data, field):
    assert f'<div class="invalid-feedback d-block" id="id_{field}_error">' in (
        http.post(reverse("instrument-new"), METER | data).text
    )
    assert not Instrument.objects.exists()


@given(st.integers(-9000, 15000), st.sampled_from(["ru", "en"]))
def test_a_number_survives_being_shown_and_read_in_either_language(hundredths, language):
    field = NumberField(-90, 150)
    with translation.override(language):
        shown = field.prepare_value(hundredths / 100)
    assert field.clean(shown) == hundredths / 100


def test_one_instrument_has_one_record(http):
    make_instrument("007", model="п 2", archived=True)
    assert "already in the archive" in http.post(reverse("instrument-new"), METER).text


def test_a_used_instrument_keeps_its_kind(http):
    meter = make_instrument()
    make_calibrated_session(meter, date(2026, 1, 5), "94", "94")
    url = reverse("instrument-edit", args=[meter.pk])
    assert "cannot change" in http.post(url, form_data(http.get(url)) | {"kind": "other"}).text
    http.post(url, form_data(http.get(url)) | {"error_db": "0.5"})
    assert list(Instrument.objects.values_list("kind", "error_db")) == [("meter", 0.5)]


def test_the_history_grows_and_a_mistake_can_be_removed(http):
    meter = make_instrument()
    first = make_verification(meter)
    data = {"number": "С-2", "valid_from": "2027-01-01", "valid_until": "2027-12-31"}
    http.post(reverse("verification-new", args=[meter.pk]), data)
    assert "already been entered" in http.post(reverse("verification-new", args=[meter.pk]), data).text
    assert [item.number for item in meter.verifications.all()] == ["С-2", first.number]
    http.post(reverse("verification-delete", args=[first.pk]))
    assert meter.verifications.get().number == "С-2"


def test_an_amended_session_gives_one_calibration_the_corrected_one(http):
    meter, spare, day = make_instrument(), make_instrument("002"), date(2026, 1, 1)
    make_calibrated_session(meter, date(2026, 1, 2), "94", "94,5")
    make_calibrated_session(meter, day, "94", "49")
    original = meter.sessions.get(measured_on=day)

    def amend(instrument, after):
        make_calibrated_session(instrument, day, "94", after)
        instrument.sessions.filter(pk=instrument.sessions.latest("pk").pk).update(origin=original)
        return [item.drift_db for item in drift.calibrations(meter)]

    assert amend(meter, "94") == [0, 0.5]
    assert amend(meter, "94,25") == [0.25, 0.5]
    assert amend(spare, "94") == [0.5]


def test_drift_is_drawn_from_this_meters_complete_calibrations(http):
    meter, spare = make_instrument(), make_instrument("002")
    make_calibrated_session(meter, date(2026, 1, 11), "94.0", "93,5")
    make_calibrated_session(meter, date(2026, 1, 1), "94,0", "94,25")
    make_calibrated_session(meter, date(2026, 1, 6), "94", "94")
    for day, after in ((date(2026, 1, 2), ""), (date(2026, 1, 2), "9" * 400), (None, "95")):
        make_calibrated_session(meter, day, "94", after)
    make_calibrated_session(meter, date(2026, 1, 3), "94", "99")
    meter.sessions.filter(measured_on=date(2026, 1, 3)).update(
        values={"meter": str(spare.pk), "calibration_before": "94", "calibration_after": "99"}
    )
    assert [item.drift_db for item in drift.calibrations(meter)] == [0.25, 0, -0.5]

    response = http.get(reverse("instrument", args=[meter.pk]))
    # The plot spans x from 66 to 494, and ±1 dB as y from 12 to 188.
    assert '<polyline points="66,78 280,100 494,144 "/>' in response.text
    assert "is −0.50 dB, on 11.01.2026" in response.text
    outlier = meter.sessions.get(measured_on=date(2026, 1, 11))
    assert f'href="{reverse("session", args=[outlier.pk])}">11.01.2026' in response.text
