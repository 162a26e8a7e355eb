"""Cirrus and Norsonic exports with other dates and columns. ¶ ends a line."""

from datetime import datetime

import pytest

from measurements.meters import AmbiguousError, analysis, read
from measurements.meters.log import to_datetime
from tests.meters.samples import codes, text, workbook

SUMMARY = '"Type";"Value"¶"Time";"{0} 07:12:40 "¶"Duration";"00:05:00 "¶"LAeq";"54,9 dB"'
HISTORY = '"Date";"Time";"LAeq"¶"{0}";"07:12:40";"48,0"¶"{0}";"07:12:40.12";"47,3"¶"{0}";"07:12:40.25";"48,1"'


@pytest.mark.parametrize("export", [SUMMARY, HISTORY])
def test_a_cirrus_date_is_day_first_with_dashes_and_asked_with_slashes(export):
    log = read(text(export.format("04-03-2026")))
    assert (log.format, to_datetime(log.start_s[0])) == ("cirrus", datetime(2026, 3, 4, 7, 12, 40))
    assert "date_order_assumed" in codes(log)
    with pytest.raises(AmbiguousError, match="day first or month first"):
        read(text(export.format("04/03/2026")))


def test_a_profile_with_no_markers():
    rows = [[0, "2026-05-19 11:02:07", 50.2], [1, "2026-05-19 11:02:08", 60.2]]
    log = read(workbook([["yard", 1, "S1", "", "Profile"], [2, "", "LAeq [dB]"], *rows]))
    assert (log.format, analysis.mean_levels(log)) == ("norsonic", {"LAeq": pytest.approx(57.6, abs=0.05)})
