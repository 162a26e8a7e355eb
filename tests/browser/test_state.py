from datetime import timedelta
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from measurements.models import Instrument
from tests.accreditation.support import give_ids
from tests.arshin.stand_in import TYPE, StandIn
from tests.browser.fixtures import assert_accessible
from tests.builders import indoor_draft, issued
from tests.directory.records import make_instrument

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def test_a_supervisor_fills_a_gap_downloads_and_marks(open_page, engineer, supervisor, customer, plain_pdf):
    protocol = issued(indoor_draft(engineer, customer))
    give_ids()
    Instrument.objects.filter(kind="meter").update(portal_id=None)
    page = open_page(supervisor, locale="en-GB")
    page.goto("/accreditation/")
    assert_accessible(page)
    page.get_by_role("button", name="Prepare the report").click()
    expect(page.get_by_role("button", name="Download the XML")).to_be_disabled()
    assert_accessible(page)
    page.locator("#gaps a").click()
    page.locator(":target").fill("777")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the XML").click()
    root = ElementTree.parse(download.value.path())
    assert (root.findtext(".//DocId"), root.findtext(".//EquipmentId")) == (protocol.number, "777")
    page.get_by_role("button", name="Mark as reported").click()
    expect(page.get_by_text("No issued protocol is waiting")).to_be_visible()


def test_a_number_fills_in_its_date_and_a_record_is_added(open_page, lab, engineer, settings, monkeypatch):
    monkeypatch.setattr("measurements.arshin.client.PAUSE_S", 0)
    meter, page = make_instrument("0001", type_number=TYPE), open_page(engineer, locale="en-GB")
    page.goto(f"/instruments/{meter.pk}/verifications/new/")
    page.get_by_label("Certificate number").fill("С-АБ/15-03-2026/123456789")
    expect(page.get_by_label("Valid from")).to_have_value("2026-03-15")
    with StandIn() as register:
        settings.ARSHIN_URL = register.url
        register.add(lab.today() - timedelta(10))
        page.goto(f"/instruments/{meter.pk}/")
        page.get_by_role("button", name="Look up now").click()
        page.get_by_role("button", name="Add this one").click()
    expect(page.get_by_text("Verified until")).to_be_visible()
    assert_accessible(page)
