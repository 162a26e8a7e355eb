"""Made-up directory records, and the data that a browser would post for a page."""

import io
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from measurements.models import Instrument, Job, LimitSet, Session, Site, Verification
from measurements.uploads import put_image


def plan_upload():
    output = io.BytesIO()
    Image.new("RGB", (300, 200), "lightgreen").save(output, "PNG")
    return SimpleUploadedFile("план.png", output.getvalue())


def plan_file():
    plan = put_image(plan_upload(), "plans")
    plan.save()
    return plan


def make_site(name="Жилой дом", **values):
    return Site.objects.create(name=name, **{"address": "ул. Третья, 3", "time_zone": "Europe/Moscow", **values})


def make_instrument(serial="001", **values):
    meter = {"kind": "meter", "model": "Шумомер П-1", "maker": "Завод", "accuracy_class": 1, "error_db": 0.7}
    return Instrument.objects.create(serial=serial, **meter | values)


def make_verification(instrument, valid_from=date(2026, 1, 1), valid_until=date(2026, 12, 31)):
    return Verification.objects.create(
        instrument=instrument, number=f"С-{valid_from}", valid_from=valid_from, valid_until=valid_until
    )


def make_calibrated_session(meter, day, before, after, **values):
    values = {"meter": str(meter.pk), "calibration_before": before, "calibration_after": after, **values}
    job = Job.objects.create(method="gost-23337-2014", site=Site.objects.first() or make_site())
    Session.objects.create(job=job, measured_on=day, values=values).instruments.add(meter)


def starter_limits():
    return LimitSet.objects.order_by("id").first()


def form_data(response):
    """What the page's form would post if nothing were touched."""
    form = response.context["form"]
    parts = [form]
    for table in getattr(form, "tables", {}).values():
        parts += [table.management_form, *table]
    values = {field.html_name: field.value() for part in parts for field in part}
    return {name: value for name, value in values.items() if value is not None and value is not False}
