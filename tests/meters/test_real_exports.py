"""The right answers for real exports, which are not ours to publish."""

from pathlib import Path

import pytest

from measurements.meters import read
from noiselab.commands.read import report

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "meters"
OLD, NEW = "nti-2016-06-28_SLM_002_", "nti-2026-02-06_SLM_00"
ANSWERS = [
    (OLD + "123_Log.txt", 186, {"LAeq": 31.80}, []),
    (OLD + "123_Rpt_Report.txt", 4, {"LAeq": 31.78, "LAFmax": 49.7}, []),
    (OLD + "123_Report.txt", 1, {"LAeq": 35.7}, ["last_cycle_only"]),
    (OLD + "RTA_3rd_Log.txt", 186, {"1000": 18.48}, []),
    (OLD + "RTA_3rd_Report.txt", 1, {"1000": 23.4}, ["last_cycle_only"]),
    (OLD + "RTA_3rd_Rpt_Report.txt", 4, {"1000": 18.42}, []),
    (NEW + "1_123_Log.txt", 30, {"LAeq": 91.0, "LASmax": 94.8, "LAFmax": 95.3}, []),
    (NEW + "1_123_Report.txt", 1, {"LAeq": 91.0, "LASmax": 94.8, "LAFmax": 95.3}, []),
    (NEW + "1_RTA_3rd_Log.txt", 30, {"1000": 79.2}, []),
    (NEW + "1_RTA_3rd_Report.txt", 1, {"1000": 79.2}, []),
    (NEW + "5_RTA_Oct_Log.txt", 10, {"1000": 29.2}, []),
    (NEW + "5_RTA_Oct_Report.txt", 1, {"1000": 29.2}, []),
    ("nti-xl3_2025-03-14_SLM_001_Log.txt", 60, {"LAeq": 40.52}, ["offset_included", "summary_mismatch"]),
    ("bk2250-LoggedBB.txt", 300, {"LAeq": 27.50}, []),
    ("bk2250-LoggedSpectra.txt", 300, {"1000": 18.66}, []),
    ("svantek-summary.csv", 40, {"LAeq": 60.77}, []),
    ("svantek-logger.xlsx", 554, {"LAeq": 52.45, "LAFmax": 101.98}, []),
    ("ld821-time-history.csv", 14, {"LAeq": 62.75, "LAFmax": 71.5, "1000": None}, ["weighted_bands"]),
    ("ld831-summary.xlsx", 1, {"LAeq": 76.3, "LASmax": 78.2, "LAFmax": 79.2}, []),
    ("01db-fusion.csv", 8, {"LAeq": 56.07, "LAFmax": 70.3}, []),
    ("table-1s.csv", 600, {"LAeq": 44.68}, []),
]

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the real meter exports are not beside this clone")


@pytest.mark.parametrize(("name", "rows", "levels", "warnings"), ANSWERS, ids=[answer[0] for answer in ANSWERS])
def test_levels(name, rows, levels, warnings):
    result = report(read((FOLDER / name).read_bytes()))
    assert result["rows"] == rows
    assert {key: result["levels"].get(key) for key in levels} == pytest.approx(levels, abs=0.05)
    assert [warning["code"] for warning in result["warnings"]] == warnings


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        (OLD + "123_Log.txt", "2016-06-28T20:05:08", "2016-06-28T20:08:14"),
        ("bk2250-LoggedBB.txt", "2023-07-30T10:53:52", "2023-07-30T10:58:52"),
        ("svantek-logger.xlsx", "2025-05-07T12:30:00", "2025-05-09T10:35:54"),
        ("01db-fusion.csv", "2025-05-23T12:03:35", "2025-05-23T12:03:43"),
    ],
)
def test_times(name, start, end):
    result = report(read(FOLDER / name))
    assert (result["start"], result["end"]) == (start, end)
