import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.meters import LevelLog, MeterError, analysis, load, read, save
from noiselab.commands.read import main, report
from tests.meters.samples import FILES, MEAN, WEIGHTED


def log_of(levels, step=1.0, start=0.0, timing="dated", bands=None):
    count = len(next(iter(levels.values())))
    arrays = {name: np.array(values, np.float32) for name, values in levels.items()}
    starts = start + np.arange(count) * step
    return LevelLog(
        "table", timing, starts, np.full(count, step), arrays, np.zeros(count, np.uint8), np.arange(count), bands
    )


def test_partly_covered_rows_weigh_by_their_overlap():
    log = log_of({"LAeq": [50, 60, 90], "LASmax": [55, 64.15, 95]}, step=100.0)
    for found in (analysis.summary(log, (10, 110)), analysis.summary(log, None, [(150, 400), (110, 160), (-5, 10)])):
        assert found.levels == pytest.approx({"LAeq": WEIGHTED, "LASmax": 64.15}, abs=1e-4)
        assert (found.duration_s, found.rows, found.partial_rows) == (100, 2, 2)
    assert analysis.summary(log, (400, 500)).levels == {}


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.tuples(st.integers(-5, 45), st.integers(-5, 45)), max_size=4), st.integers(-5, 20), st.integers(21, 45)
)
def test_a_summary_equals_a_second_by_second_sum(exclusions, start, end):
    levels = [40 + 7 * n % 30 for n in range(10)]
    kept = [t for t in range(max(start, 0), min(end, 40)) if not any(low <= t < high for low, high in exclusions)]
    found = analysis.summary(log_of({"LAeq": levels}, step=4.0), (start, end), exclusions)
    assert found.duration_s == len(kept)
    if kept:
        expected = 10 * math.log10(sum(10 ** (levels[t // 4] / 10) for t in kept) / len(kept))
        assert found.levels["LAeq"] == pytest.approx(expected, abs=0.001)


def test_percentiles_are_the_levels_reached_for_that_share_of_the_time():
    found = analysis.summary(log_of({"LAeq": [*range(1, 101), math.nan]}))
    assert found.percentiles == {"L1": 100, "L10": 91, "L50": 51, "L90": 11}


def test_decimation_keeps_extremes_and_breaks_at_gaps():
    values = np.full(100_000, 50.0)
    values[[777, 55_555]] = 99, 11
    log = log_of({"LAeq": values})
    log.start_s[80_000:] += 20_000
    times, levels = analysis.decimate(log, "LAeq", 300)
    assert len(times) <= 300 and times == sorted(times) and levels.count(None) == 1
    assert {(777, 99), (55_555, 11)} <= set(zip(times, levels, strict=True))
    assert analysis.decimate(log, "LAeq", 300, (776, 779)) == ([776, 777, 778], [50, 99, 50])


def test_splitting():
    hour = 3600
    log = log_of({"LAeq": [50] * 10}, step=float(hour), start=22.0 * hour)
    assert analysis.split(log, 2) == [(22 * hour, 27 * hour), (27 * hour, 32 * hour)]
    assert analysis.day_and_night(log) == [
        ("day", (22 * hour, 23 * hour)),
        ("night", (23 * hour, 31 * hour)),
        ("day", (31 * hour, 32 * hour)),
    ]
    with pytest.raises(MeterError, match="no time of day"):
        analysis.day_and_night(log_of({"LAeq": [50]}, timing="none"))


@pytest.mark.parametrize(
    ("levels", "step", "kind"),
    [
        ({"LASmax": [64.1], "LASmin": [59.1]}, 60.0, "steady"),
        ({"LASmax": [64.2], "LASmin": [59.1]}, 60.0, "fluctuating"),
        ({"LAFmax": [70], "LAFmin": [60]}, 60.0, None),
        ({"LAeq": [50, 52]}, 1.0, "steady"),
        ({"LAeq": [50, 52]}, 60.0, None),
        ({"LAeq": list(range(40, 70))}, 1.0, "fluctuating"),
        ({"LAeq": ([50] * 10 + [60] * 10) * 2}, 1.0, "intermittent"),
        ({"LASmax": [60], "LAImax": [67]}, 60.0, "impulsive"),
    ],
)
def test_kind_of_noise(levels, step, kind):
    assert analysis.noise_kind(log_of(levels, step)).kind == kind


def test_a_tone_stands_ten_decibels_over_both_neighbours():
    levels = {"630": [50.2], "800": [40.3], "1000": [64.1], "1250": [54.1], "1600": [64], "2000": [30]}
    assert analysis.tonal_bands(log_of(levels, bands="third")) == {"1000": 10}
    assert analysis.tonal_bands(log_of({"500": [40], "1000": [60], "2000": [40]}, bands="octave")) is None


def test_thirds_sum_to_whole_octaves_only():
    log = analysis.to_octaves(log_of({"630": [50], "800": [50], "1000": [50], "1250": [50]}, bands="third"))
    assert analysis.mean_levels(log) == pytest.approx({"1000": 50 + 10 * math.log10(3)}, abs=0.001)


@pytest.mark.parametrize(("step", "apart"), [(1.0, 5), (2.0, 6), (0.125, 5), (6.0, 6)])
def test_form3_samples(step, apart):
    count = int(2400 / step)
    samples = analysis.form3_samples(log_of({"LAF": np.arange(count) * step / 100}, step), exclusions=[(0, 60)])
    assert samples.times_s == [60 + apart * n for n in range(360)]
    assert samples.levels_db == pytest.approx([time / 100 for time in samples.times_s])


@pytest.mark.parametrize(
    ("name", "count", "step", "cause"),
    [("LAeq", 2000, 1.0, "instantaneous"), ("LAF", 2000, 4.0, "gives 8 s"), ("LAF", 100, 1.0, "only 20")],
)
def test_form3_refusals(name, count, step, cause):
    with pytest.raises(MeterError, match=cause):
        analysis.form3_samples(log_of({name: [50] * count}, step))


@pytest.mark.parametrize("name", ["xl2-log.txt", "xl3-log.txt", "table-readings.csv"])
def test_a_saved_log_loads_the_same(name):
    log = read(FILES / name)
    loaded = load(save(log))
    assert report(loaded) == report(log)
    assert (loaded.labels, loaded.flags.tolist(), loaded.row.tolist()) == (
        log.labels,
        log.flags.tolist(),
        log.row.tolist(),
    )
    assert list(load(save(log), ["LAeq"]).levels) == ["LAeq"]
    with pytest.raises(MeterError):
        load(save(log)[:-20])


def test_the_command(capsys, tmp_path):
    assert main([str(FILES / "xl2-band-log.txt"), "--octaves"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert {"format", "rows", "start", "end", "duration_s", "levels", "warnings"} <= set(result)
    assert result["levels"] == pytest.approx({"1000": 10 * math.log10(550_000 + 10_000)}, abs=0.001)
    (tmp_path / "a").write_text("Ch\n50\n60\n")
    assert main([str(tmp_path / "a")]) == 2
    assert "--column" in capsys.readouterr().err
    assert main([str(tmp_path / "a"), "--column", "Ch=LAeq"]) == 0
    assert json.loads(capsys.readouterr().out)["levels"] == pytest.approx({"LAeq": MEAN}, abs=0.001)
    assert main([str(tmp_path / "absent")]) == 2
