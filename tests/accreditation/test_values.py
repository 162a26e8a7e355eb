"""Expected figures are worked by hand from the readings, or read from the printed protocol."""

import re

import pytest

from measurements.entry.common.printing import PrintedSession
from measurements.entry.registry import standard
from measurements.methods.registry import METHODS, calculate
from protocols.accreditation.values import rows_of
from protocols.models import PortalMethod, Submission
from protocols.pdf import preview_page
from tests.accreditation.support import ROOT, ask, give_ids, parsed, unprinted, values
from tests.builders import draft, issued, kit_of, outdoor_draft


@pytest.mark.parametrize("method", METHODS)
def test_every_value_of_every_example_is_printed(method, lab, engineer, supervisor, customer, plain_pdf):
    for index in range(len(standard(method).examples(kit_of(lab)))):
        protocol = issued(draft(engineer, customer, method, index))
        give_ids()
        (element,) = parsed(ask(supervisor, protocol))
        page = preview_page(protocol.submission.snapshot, protocol.submission.results)
        assert not unprinted(element, re.sub(r"<(svg|style).*?</\1>|<[^>]+>", " ", page, flags=re.S))
        assert all(re.fullmatch(r"[≤+-]?\d+(,\d+)?(±\d+,\d+)?", value) for value in values(element).values())
        governing = rows_of(protocol.submission, governing_only=True)
        assert set() < set(governing) <= set(values(element).items())
        places = {tuple(row.indicator.split("; ")[1:]) for row in governing if re.search("; (точка|сторона)", row[0])}
        assert len(places) == len({title for _place, title in places})


def test_a_lab_may_report_only_the_loudest_point(engineer, supervisor, customer, plain_pdf):
    protocol = issued(outdoor_draft(engineer, customer))
    give_ids()
    every = values(parsed(ask(supervisor))[0])
    PortalMethod.objects.create(method=protocol.job.method, governing_only=True)
    few = values(parsed(ask(supervisor))[0])
    by_day = {
        name: float(text.split("±")[0].replace(",", "."))
        for name, text in every.items()
        if re.search("LAeq.*Днём", name)
    }
    # Two sessions of four points, each with LAeq and LAmax.
    assert (len(every), len(few)) == (16, 4)
    assert max(by_day, key=by_day.get) in few


def one_point(levels, limit, **snapshot):
    case = {
        **{"method": "gost-23337-2014", "version": 2, "period": "day", "limits": {"LA": limit}},
        **{"meter": {"accuracy_class": 1, "error_db": 0.7}, "noise": {"kind": "steady", "origin": "other"}},
        "points": [{"name": "Т1", "readings": [{"LA": level} for level in levels]}],
    }
    content = {"method": {"name": case["method"]}, "details": {"conformity": True}, **snapshot}
    content["sessions"] = [{"title": "Днём", "case": case, "cells": {}}]
    return Submission(snapshot=content, results=[{"result": calculate(case)}])


def test_a_value_has_the_decimals_that_its_pdf_has():
    # Equal readings leave U = 2 · 0.7 / √3 = 0.808. The rating is 55.048, within 55 once rounded, and so is
    # 54.2 + 0.8; but 54.249 + 0.808 = 55.057 is over it, while 54.2 + 0.8 is not.
    name = "Уровень звука LA, дБА; точка Т1; Днём"
    assert rows_of(one_point([54.24] * 3, 55)) == [(name, "54,2±0,8")]
    borderline = one_point([54.249] * 3, 55)
    assert rows_of(borderline) == [(name, "54,25±0,81")]
    borderline.printed_to_tenths = True
    assert rows_of(borderline) == [(name, "54,2±0,8")]
    assert rows_of(one_point([54.249] * 3, 55, details={"conformity": False})) == [(name, "54,2±0,8")]


def test_thirds_and_their_summed_octave_are_told_apart():
    case = one_point([50], 55).snapshot["sessions"][0]["case"] | {"bands": "third"}
    case["points"] = [{"name": "1", "readings": [{"800": 40, "1000": 40, "1250": 40}] * 3}]
    printed = PrintedSession(1, {"title": "", "case": case, "cells": {}}, calculate(case), True)
    found = {
        value.quantity: value.figure[:4].replace(",", ".")
        for value in standard(case["method"]).report_values(printed, 1)
    }
    # 40 + 10 lg 3 = 44.77.
    assert found["уровень звукового давления в октавной полосе 1000 Гц, дБ"] == "44.8"
    assert found["уровень звукового давления в третьоктавной полосе 1000 Гц, дБ"] == "40.0"


def test_the_protocols_of_release_1_0_0_are_reported_as_their_pdfs_read(installation):
    installation.run("restore", ROOT / "tests/releases/1.0.0/backup.zip")
    found = installation.python("from tests.accreditation.inside import check; check()")
    assert found.split() == ["5", "1"]
