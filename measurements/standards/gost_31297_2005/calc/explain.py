"""How each number of a GOST 31297-2005 result came about. Inputs and indices have no explanation."""

from collections.abc import Iterable, Mapping

from measurements.acoustics.air import exact_frequency_hz
from measurements.acoustics.bands import A_WEIGHTING_DB, THIRDS_OF_OCTAVE
from measurements.acoustics.rounding import format_given, format_number
from measurements.i18n import gettext as _
from measurements.methods.base import Explanation, value_at
from measurements.methods.steps import Steps, explained, figure, place, powers, term, vertices
from measurements.standards.gost_31297_2005.calc.calculation import TERMS, band_powers
from measurements.standards.gost_31297_2005.calc.case import Case
from measurements.standards.gost_31297_2005.calc.result import Band, PlantResult, PointBand, PointFigures


def explain(case: Case, result: PlantResult, path: str) -> Explanation | None:
    try:
        value = value_at(result, path)
    except KeyError:
        return None
    *parents, key = path.split(".")
    steps: Steps = {}
    match parents:
        case ["geometry"]:
            steps = _geometry(case, result)
        case ["points", index]:
            steps = _point(case, result, result["points"][int(index)])
        case ["points", index, "bands", *band] if band:
            name = ".".join(band)
            steps = _cell(result["points"][int(index)]["bands"].get(name), result["bands"].get(name))
        case ["bands", *band] if ".".join(band) in result["bands"]:
            steps = _band(case, result, ".".join(band))
        case ["octaves", *band] if ".".join(band) in result["octaves"]:
            thirds = powers(band_powers(result["bands"])[third] for third in THIRDS_OF_OCTAVE[".".join(band)])
            steps = {"LW": (_("Sound power level in the band, dB"), "10.8", "10 lg Σ 10^(0.1·LW)", f"10 lg({thirds})")}
        case ["tall_sources", index]:
            source = result["tall_sources"][int(index)]
            given = f"{figure(source['LWA'])} + 10 lg {source['count']}"
            steps = _weighted(source["LW"]) | {"total_LWA": (_("LWA of all, dBA"), "11", "LWA + 10 lg n", given)}
        case ["uncertainty"]:
            given = f"d̄/√Sp = {figure(result['geometry']['distance_ratio'], 4)} →"
            if key != "table_ratio":
                given += f" {format_given(result['uncertainty']['table_ratio'])} →"
            steps = {key: (_("Uncertainty by table 1"), "4", "d̄/√Sp", given)}
        case []:
            steps = _weighted(band_powers(result["bands"]))
    return explained(steps, key, value, {"alpha_db_per_m": 6, "distance_ratio": 4}.get(key, 2))


def _weighted(levels: Mapping[str, float]) -> Steps:
    total = powers(level + A_WEIGHTING_DB[band] for band, level in levels.items())
    title = _("A-weighted sound power level, dBA")
    return {"LWA": (title, "10.9", "LWA = 10 lg Σ 10^(0.1·(LWj + Cj))", f"10 lg({total})")}


def _sum(values: Iterable[float]) -> str:
    return " + ".join(figure(value) for value in values)


def _shown(result: PlantResult) -> dict[str, str]:
    return {key: figure(value_at(result["geometry"], key)) for key in result["geometry"]}


def _geometry(case: Case, result: PlantResult) -> Steps:
    shown = _shown(result)
    plant, area, mean = shown["plant_area_m2"], shown["measurement_area_m2"], shown["mean_distance_m"]
    rows, shoelace = result["points"], "½ |Σ (xᵢ·yᵢ₊₁ − xᵢ₊₁·yᵢ)|"
    distances = [row["distance_m"] for row in rows if row["distance_m"] is not None]
    heights = _sum(case.source_heights_m) or "0"
    if case.low_sources:
        heights += f" + {case.low_sources}·1"
    required = ("h = max(H + 0.025·√Sm; 5)", f"max({shown['characteristic_height_m']} + {figure(0.025, 3)}·√{area}; 5)")
    limits = _("Limit of the mean measurement distance, m")
    steps: Steps = {
        "plant_area_m2": (_("Plant area, m²"), "3.3", f"Sp = {shoelace}", vertices(case.plant)),
        "plant_size_m": (_("Largest dimension of the plant, m"), "1", "max |Pᵢ − Pⱼ|", vertices(case.plant)),
        "measurement_area_m2": (_("Measurement area, m²"), "9.2", f"Sm = {shoelace}", vertices(case.contour)),
        "contour_length_m": (_("Contour length, m"), "9.2", "l = Σ |Pᵢ₊₁ − Pᵢ|", vertices(case.contour)),
        "mean_distance_m": (
            _("Mean measurement distance, m"), "9.1.2", "d̄ = Σ dᵢ / N", f"({_sum(distances)}) / {len(distances)}",
        ),
        "mean_distance_min_m": (limits, "9.1.1", "max(0.05·√Sp; 5)", f"max({figure(0.05)}·√{plant}; 5)"),
        "mean_distance_max_m": (limits, "9.1.1", "min(0.5·√Sp; 35)", f"min({figure(0.5)}·√{plant}; 35)"),
        "distance_ratio": (_("Distance ratio"), "4", "d̄ / √Sp", f"{mean} / √{plant}"),
        "spacing_limit_m": (_("Largest allowed spacing of points, m"), "9.1.1", "2·d̄", f"2·{mean}"),
        "characteristic_height_m": (
            _("Characteristic height of the plant, m"), "9.2", "H = Σ hₖ / n",
            f"({heights}) / {len(case.source_heights_m) + case.low_sources}",
        ),
        "required_microphone_height_m": (_("Calculated microphone height, m"), "9.3", *required),
        "point_count": (_("Number of points on the contour"), "9.1.2", "N", "N"),
        "inaccessible_count": (
            _("Number of inaccessible points"), "9.1.2", "n ≤ N / 10", _listed(r for r in rows if r["inaccessible"]),
        ),
        "failing_count": (
            _("Points that fail 9.1.1; a gap counts once for each point it lacks"), "9.1.2", "n ≤ N / 10",
            _listed(row for row in rows if row["faults"]),
        ),
    }  # fmt: skip
    if case.microphone.height_m is None:
        steps["microphone_height_m"] = steps["required_microphone_height_m"]
    return steps


def _listed(rows: Iterable[PointFigures]) -> str:
    return "{" + ", ".join(row["name"] for row in rows) + "} →"


def _point(case: Case, result: PlantResult, row: PointFigures) -> Steps:
    if row["x"] is None or row["y"] is None:
        return {}
    here = f"P = {place((row['x'], row['y']))}"
    plant, contour = (f"{here}; Q ∈ {vertices(outline)}" for outline in (case.plant, case.contour))
    steps: Steps = {
        "distance_m": (_("Distance to the plant's perimeter, m"), "3.5", "d = min |P − Q|", plant),
        "view_angle_deg": (_("View angle of the plant, degrees"), "9.1.1", "φ = max ∠Q₁PQ₂", plant),
        "contour_offset_m": (_("Distance from the contour, m"), "9.1.1", "min |P − Q|", contour),
        "station_m": (_("Distance along the contour from its first vertex, m"), "3.6", "s(P)", contour),
        "aim_deg": (_("Direction of the microphone from the x axis, degrees"), "9.4", "⊥ QᵢQᵢ₊₁", contour),
    }
    if row["next"] is not None and row["station_m"] is not None and row["spacing_m"] is not None:
        ahead_m = result["points"][row["next"]]["station_m"] or 0
        lap = "" if ahead_m >= row["station_m"] + row["spacing_m"] - 1e-6 else " + {}"
        given = f"{figure(ahead_m)}{lap.format(figure(result['geometry']['contour_length_m']))}"
        title = _("Distance along the contour to the next point, m")
        steps["spacing_m"] = (title, "3.6", "Dm = sᵢ₊₁ − sᵢ", f"{given} − {figure(row['station_m'])}")
    return steps


def _cell(cell: PointBand | None, band: Band | None) -> Steps:
    if not cell or not band:
        return {}
    measured, corrected, mean = figure(cell["measured"]), figure(cell["corrected"]), figure(band["mean"])
    return {
        "difference": (
            _("Level above the background, dB"), "9.5.4", "ΔL = L − Lbg", f"{measured} − {term(cell['background'])}",
        ),
        "correction": (
            _("Background correction by table 2, dB"), "9.5.4", "6 ≤ ΔL < 8.5: 1; 8.5 ≤ ΔL ≤ 10: 0.5; ΔL > 10: 0",
            f"ΔL = {format_number(cell['difference'])} →",
        ),
        "corrected": (
            _("Level less the background correction, dB"), "9.5.4", "Lpi = L − K",
            f"{measured} − {figure(cell['correction'] or 0)}",
        ),
        "excess": (_("Level above the mean, dB"), "10.2", "Lpi − L̄p", f"{corrected} − {term(band['mean'])}"),
        "used": (
            _("Level after step 2, dB"), "10.2", "L*pi = L̄p + 5" if cell["capped"] else "L*pi = Lpi",
            f"{mean} + 5" if cell["capped"] else "Lpi",
        ),
    }  # fmt: skip


def _band(case: Case, result: PlantResult, band: str) -> Steps:
    row, shown = result["bands"][band], _shown(result)
    cells = [point["bands"][band] for point in result["points"] if band in point["bands"]]
    area, theta, hertz = shown["measurement_area_m2"], case.microphone.theta_deg, format_given(float(band))
    series = [cell["corrected"] for cell in cells], [cell["used"] for cell in cells]
    mean, capped = (f"10 lg(({powers(levels)}) / {len(cells)})" for levels in series)
    alpha = (_("Air absorption by table 3, dB/m"), "10.7", "α(f)", f"α({hertz})")
    if air := case.air:
        given = map(figure, (exact_frequency_hz(band), air.temperature_c, air.humidity_pct, air.pressure_kpa))
        alpha = (_("Air absorption by ISO 9613-1, dB/m"), "10.7", "α(f; t; hr; pa)", f"α({'; '.join(given)})")
    return {
        "count": (_("Number of points with a level in the band"), "10.1", "N", "N"),
        "mean": (_("Mean level on the contour, dB"), "10.1", "L̄p = 10 lg(Σ 10^(0.1·Lpi) / N)", mean),
        "capped_mean": (_("Mean level after step 2, dB"), "10.3", "L̄*p = 10 lg(Σ 10^(0.1·L*pi) / N)", capped),
        "delta_s": (
            _("Area term, dB"), "10.4", "ΔLS = 10 lg((2·Sm + h·l) / S₀)",
            f"10 lg(2·{area} + {shown['microphone_height_m']}·{shown['contour_length_m']})",
        ),
        "delta_f": (
            _("Near-field term, dB"), "10.5", "ΔLF = lg(d̄ / (4·√Sp))",
            f"lg({shown['mean_distance_m']} / (4·√{shown['plant_area_m2']}))",
        ),
        "delta_m": (
            _("Microphone directivity term, dB"), "10.6", "ΔLM = 3·(1 − θ/90)" if theta else "ΔLM = 0",
            f"3·(1 − {format_given(theta)}/90)" if theta else "ΔLM",
        ),
        "alpha_db_per_m": alpha,
        "delta_a": (
            _("Air absorption term, dB"), "10.7", "ΔLα = 0.5·α·√Sm",
            f"{figure(0.5)}·{figure(row['alpha_db_per_m'], 6)}·√{area}",
        ),
        "LW": (
            _("Sound power level in the band, dB"), "10.8", "LW = L̄*p + ΔLS + ΔLF + ΔLM + ΔLα",
            " + ".join(term(value_at(row, key)) for key in TERMS),
        ),
        "a_weighting": (_("A-weighting of the band, dB"), "10.9", "Cj", f"C({hertz})"),
        "LWA": (
            _("A-weighted sound power level, dBA"), "10.9", "LWj + Cj",
            f"{figure(row['LW'])} + {term(row['a_weighting'])}",
        ),
    }  # fmt: skip
