"""The date of measuring and the verdict in lists, and a site's levels over time."""

import re
from datetime import date

import pytest
from django.utils import translation

from measurements.drawing.trend import Mark, trend_svg
from measurements.methods.registry import METHODS
from measurements.models import LimitRow, Session
from protocols.register.history import trends_of
from protocols.services.amendments import withdraw
from protocols.services.closing import cancel
from tests.api.calls import api_as
from tests.builders import draft, indoor_draft, issued, session_of, type_in
from tests.cast import http_as
from tests.issued.steps import amendment_of, page
from tests.register.rows import client_of, found, row
from tests.register.test_exports import table_of


def exported(member):
    heading, *lines = table_of(http_as(member).get("/protocols/export.xlsx"))
    return [dict(zip(heading, line, strict=True)) for line in lines]


def test_the_register_and_its_export_show_the_date_the_stated_verdict_and_the_reason(protocol, engineer, customer):
    silent = indoor_draft(engineer, customer)
    type_in(silent, {"conformity": "0"})
    issued(silent)
    dropped = row(engineer, customer)
    for day in (9, 2):
        Session.objects.create(job=dropped.job, measured_on=date(2025, 5, day))
    cancel(engineer, dropped, "Заказ отозван")
    day = session_of(protocol).measured_on
    names = ("Date of measuring", "Last date of measuring", "Verdict", "Reason for cancelling, voiding or withdrawal")
    assert [[line[name] for name in names] for line in exported(engineer)] == [
        [date(2025, 5, 2), date(2025, 5, 9), "", "Заказ отозван"],
        [day, day, "", ""],
        [day, day, "complies", ""],
    ]
    text = page(engineer, "register")
    assert "02.05.2025 – 09.05.2025" in text and "Заказ отозван" in text and text.count("state-complies") == 1
    assert found(http_as(engineer), verdict="complies") == [protocol.pk]
    assert {
        level.limit_db
        for trend in trends_of(silent.job.site)
        for each in trend.measurements
        if each.protocol == silent.pk
        for level in each.levels
    } == {None}


def test_a_client_and_a_site_list_only_their_own_protocols(engineer, customer):
    own, other = row(engineer, customer), row(engineer, client_of("ООО «Сосед»"))
    for text in (page(engineer, "client-edit", customer.pk), page(engineer, "site-edit", own.job.site_id)):
        assert f'"{own.get_absolute_url()}"' in text and f'"{other.get_absolute_url()}"' not in text


def test_a_site_follows_frozen_figures_of_protocols_in_force(protocol, engineer, supervisor):
    def history():
        trends = api_as(engineer).get(f"/api/v1/sites/{protocol.job.site_id}/levels/").json()["trends"]
        return [
            (each["protocol"], each["levels"])
            for trend in trends
            if trend["quantity"] == "LA"
            for each in trend["measurements"]
        ]

    ((pk, (level,)),) = before = history()
    # The night limit of a flat.
    assert (pk, level["limit_db"], level["verdict"]) == (protocol.pk, 30, "complies")
    LimitRow.objects.update(levels={"LAeq": 10})
    amendment = amendment_of(protocol)
    assert history() == before
    amendment = issued(amendment)
    assert [(pk, levels[0]["limit_db"]) for pk, levels in history()] == [(amendment.pk, 10)]
    assert amendment.verdict == "exceeds"
    withdraw(supervisor, amendment, "Ошибка")
    assert history() == []


@pytest.mark.parametrize("method", METHODS)
def test_every_plotted_figure_is_printed_in_the_protocol(method, plain_pdf, engineer, customer, supervisor):
    protocol = issued(draft(engineer, customer, method))
    printed = page(supervisor, "submission-page", protocol.submission_id)
    with translation.override("ru"):
        figures = [each.text for trend in trends_of(protocol.job.site) for each in trend.measurements]
    assert figures and all(figure.removeprefix("≤ ") in printed for figure in figures)
    assert "<svg" in page(engineer, "site-edit", protocol.job.site_id)


def test_the_chart_places_days_and_levels_to_scale():
    marks = [Mark(date(2025, 1, day), level, "<", 45, None, []) for day, level in ((1, 40), (11, 45), (31, 50))]
    svg = trend_svg('"', marks)
    (x0, y0), (x1, y1), (x2, y2) = (map(float, spot) for spot in re.findall(r'cx="([\d.]+)" cy="([\d.]+)"', svg))
    assert (x2 - x1, y0 - y1) == pytest.approx((2 * (x1 - x0), y1 - y2), abs=0.2) and y0 > y1
    assert {float(y) for y in re.findall(r' ([\d.]+)H[\d.]+" stroke="#b02a37"', svg)} == {y1}
    assert "><<" not in svg and 'aria-label="&quot;"' in svg
