"""More than a number in a cell. The energy mean of 50.2 and 60.2 dB is 57.6 dB. ¶ ends a line."""

import pytest

from measurements.meters import analysis, read
from tests.meters.samples import text

MEAN = {"LAeq": pytest.approx(57.6, abs=0.05)}


@pytest.mark.parametrize("typed", ["60,2 +/- 1,3", "60,2+-1,3", "60,2 [a]", "около 60,2", "approx. 60.2"])
def test_a_marked_reading_counts(typed):
    assert analysis.mean_levels(read(text(f"№;Lэкв¶1;50,2¶2;{typed}"))) == MEAN


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Lэкв изм./доп.", "50,2/45", "60,2/45"), ("Lэкв (норма/факт), дБА", "45 / 50,2", "45 / 60,2")],
)
def test_a_reading_shares_its_cell_with_its_limit(header, first, second):
    assert analysis.mean_levels(read(text(f"№;{header}¶1;{first}¶2;{second}"))) == MEAN


def test_a_reading_shares_its_cell_with_its_background():
    log = read(text("№;Lэкв (шум/фон)¶1;50,2/39,0¶2;60,2/39,0"))
    assert (analysis.mean_levels(log), analysis.mean_levels(log.background)) == (MEAN, {"LAeq": pytest.approx(39)})


@pytest.mark.parametrize("times", [("2.00pm", "2.15pm"), ("с 14.00 до 14.15", "с 14:15 до 14:30")])
def test_a_clock_in_words(times):
    log = read(text(f"Время;Lэкв¶{times[0]};50,2¶{times[1]};60,2"))
    assert (log.start_s[0], list(log.duration_s)) == (14 * 3600, [900, 900])


def test_a_date_above_long_labels_does_not_hide_the_separator():
    log = read(text("12.03.2026¶Условия;Lэкв¶Вытяжка включена;50,2¶Вытяжка включена;60,2"))
    assert analysis.mean_levels(log) == MEAN
