from datetime import datetime

import pytest

from measurements.meters import Flag, read
from measurements.meters.analysis import mean_levels, without_a_weighting
from noiselab.commands.read import report
from tests.meters.samples import FILES, MEAN, WEIGHTED, codes, ld831, svantek_logger

CASES = {
    "xl2-log.txt": ("nti-xl2", 4, 4, {"LAeq": MEAN, "LASmax": 61.5, "LAFmax": 63.5}, {"overload", "pause", "no_value"}),
    "xl2-repeat-report.txt": ("nti-xl2", 2, 100, {"LAeq": WEIGHTED, "LAFmax": 66.5}, set()),
    "xl2-band-report.txt": ("nti-xl2", 1, 4, {"500": 41.5, "1000": 42.5, "2000": 43.5}, {"last_cycle_only"}),
    "xl2-band-log.txt": ("nti-xl2", 2, 4, {"800": 40, "1000": MEAN, "1250": -2.5}, set()),
    "xl3-log.txt": ("nti-xl3", 2, 2, {"LAeq": MEAN}, {"offset_included", "summary_mismatch"}),
    "svantek.csv": ("svantek", 2, 100, {"LAeq": WEIGHTED, "LAFmax": 55.5, "1000": WEIGHTED - 10}, {"no_value"}),
    "ld821.csv": ("larson-davis-821", 2, 2, {"LAeq": MEAN, "LASmax": 61.5, "LAFmax": 63.5}, {"weighted_bands"}),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_a_meters_file_is_known_by_its_content(name, encoding, line_end):
    kind, rows, seconds, levels, warnings = CASES[name]
    log = read((FILES / name).read_text().replace("\n", line_end).encode(encoding))
    result = report(log)
    assert (result["format"], result["rows"], result["duration_s"]) == (kind, rows, seconds)
    assert result["start"] == "2026-03-02T10:00:00"
    assert result["levels"] == pytest.approx(levels, abs=0.001)
    assert set(codes(log)) == warnings


def test_an_nti_footer_is_found_through_no_break_spaces():
    assert len(read((FILES / "xl2-log.txt").read_text().replace(" ", "\xa0").encode())) == 4


def test_nti_flags_serial_and_summary():
    log = read(FILES / "xl2-log.txt")
    assert log.flags.tolist() == [0, Flag.OVERLOAD, Flag.PAUSE, 0]
    assert codes(log)["overload"] == [[int(log.row[1])] * 2]
    assert (log.serial_number, log.stated["LAeq"]) == ("A2A-12345-E0", 57.4)
    assert log.levels["LAF"].tolist() == [49.5, 59.5, 49.5, 59.5]


def test_bk_rows_struck_out_are_left_out():
    log = read(FILES / "bk2250.txt")
    assert log.format == "bk-2250"
    assert mean_levels(log) == pytest.approx({"LAeq": MEAN, "1000": MEAN - 10}, abs=0.001)
    assert codes(log)["excluded"] == [[3, 3]]


def test_01db_takes_its_date_from_the_first_line_and_only_the_leq_bands():
    result = report(read(FILES / "01db.csv"))
    assert (result["start"], result["end"]) == ("2026-03-02T23:59:59", "2026-03-03T00:00:01")
    assert result["levels"] == pytest.approx({"LAeq": MEAN, "LAFmax": 63.5, "800": 30.5, "1000": MEAN - 10}, abs=0.001)
    assert (result["format"], result["serial_number"]) == ("01db", "12345")


def test_svantek_summary_stamps_mark_the_start_under_a_further_header_row():
    content = (FILES / "svantek.csv").read_text().replace(",measure_time", "Group,Group\n,measure_time")
    assert report(read(content.encode()))["start"] == "2026-03-02T10:00:00"


def test_svantek_logger_stamps_mark_the_end():
    result = report(read(svantek_logger()))
    assert (result["start"], result["duration_s"]) == ("2026-03-02T10:00:00", 100)
    assert result["levels"] == pytest.approx({"LAeq": WEIGHTED, "LAFmax": 66.5}, abs=0.001)


def test_a_weighted_bands_are_converted_only_on_request():
    log = read(FILES / "ld821.csv")
    assert "100" not in log.levels
    assert mean_levels(without_a_weighting(log))["100"] == pytest.approx(20.9 + 19.1)


def test_ld831_summary():
    result = report(read(ld831()))
    assert result["levels"] == {"LAeq": 57.4, "LASmax": 61.5, "LAFmax": 63.5, "500": 41.5, "1000": 42.5}
    assert (result["format"], result["serial_number"], result["duration_s"]) == ("larson-davis-831", "1234", 2)
    assert "1000" not in read(ld831("A")).levels


def test_ld831_time_history_is_checked_against_the_summary():
    at = [datetime(2026, 3, 2, 10, 0, second) for second in range(3)]
    rows = [["Record #", "Record Type", "Date", "Time", "LAeq"], [1, "Run", at[0], at[0]], [2, "", at[0], at[0], 50]]
    log = read(ld831(Time_History=[*rows, [3, "", at[1], at[1], 60], [4, "Stop", at[2], at[2]]]))
    assert (len(log), log.duration_s.sum(), log.warnings) == (2, 2, [])
    assert report(log)["levels"]["LAFmax"] == 63.5
    assert "summary_mismatch" in codes(read(ld831(Time_History=[*rows, [3, "", at[1], at[1], 70]])))
