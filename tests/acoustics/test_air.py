import pytest

from measurements.acoustics.air import absorption_db_per_m, exact_frequency_hz


@pytest.mark.parametrize(
    ("celsius", "humidity", "band", "db_per_km", "tolerance"),
    [
        (20, 50, "1000", 4.66, 0.005),
        (0, 20, "2000", 34.6, 0.05),
        (10, 50, "4000", 46.7, 0.05),
        (-20, 70, "8000", 27.8, 0.05),
    ],
)
def test_table_1_of_iso_9613_1(celsius, humidity, band, db_per_km, tolerance):
    alpha = absorption_db_per_m(exact_frequency_hz(band), celsius, humidity)
    assert 1000 * alpha == pytest.approx(db_per_km, abs=tolerance)


@pytest.mark.parametrize(("band", "hertz"), [("31.5", 31.623), ("63", 63.096), ("1250", 1258.925), ("8000", 7943.282)])
def test_exact_frequencies(band, hertz):
    assert exact_frequency_hz(band) == pytest.approx(hertz, abs=0.001)


def test_absorption_scales_with_pressure():
    # At one molar concentration of vapour, α/p depends on f/p alone.
    assert absorption_db_per_m(1000, 10, 30, 101.325 / 2) == pytest.approx(absorption_db_per_m(2000, 10, 60) / 2)
