"""How each number of a plant survey came about. Inputs and indices have no explanation."""

from measurements.i18n import gettext as _
from measurements.methods.base import Explanation, value_at
from measurements.methods.steps import Steps, explained, figure, place, powers, term, vertices
from measurements.standards.plant_survey.calc.case import QUANTITIES, Case
from measurements.standards.plant_survey.calc.result import Diagram, Gap, Segment, SurveyResult


def explain(case: Case, result: SurveyResult, path: str) -> Explanation | None:
    try:
        value = value_at(result, path)
    except KeyError:
        return None
    *parents, key = path.split(".")
    steps: Steps = {}
    match parents:
        case []:
            steps = _totals(case, result)
        case ["averaging", quantity]:
            levels = _levels(case, quantity) or [0.0]
            given = f"{figure(max(levels))} − {term(min(levels))}"
            steps = {
                "spread": (_("Spread of the levels, dBA"), "3.2", "max Lᵢ − min Lᵢ", given),
                "count": (_("Number of levels averaged"), "3.2", "n", "n"),
            }
        case ["diagram", *part] if result["diagram"]:
            steps = _diagram(result, result["diagram"], part)
        case ["points", index]:
            steps = _point(case, result, int(index))
        case ["segments", index]:
            steps = _pair(case, result["segments"][int(index)])
        case ["add_points", index]:
            steps = _pair(case, result["add_points"][int(index)])
        case ["add_points", index, "places", number]:
            steps = _added(result, result["add_points"][int(index)], int(number), key)
    return explained(steps, key, value)


def _added(result: SurveyResult, gap: Gap, number: int, key: str) -> Steps:
    title, offset_m = _("Coordinate of a point to add, m"), gap["places"][number].get("offset_m")
    if key == "offset_m":
        title = _("Distance to the plant's perimeter, m")
    elif offset_m is not None:
        return {key: (title, "2.5", "min |P − Q| = d", f"d = {figure(offset_m)} →")}
    start, end = (
        value_at(result["points"][at], "distance_m" if key == "offset_m" else key) for at in (gap["from"], gap["to"])
    )
    given = f"{figure(start)} + ({figure(end)} − {term(start)})·{number + 1}/{gap['count'] + 1}"
    return {key: (title, "2.6", "a + (b − a)·k/(n + 1)", given)}


def _levels(case: Case, quantity: str) -> list[float]:
    return [level for point in case.points if (level := getattr(point, quantity)) is not None]


def _totals(case: Case, result: SurveyResult) -> Steps:
    area = f"10 lg(2·{figure(result['area_m2'])})"
    steps: Steps = {
        "area_term": (_("Area term, dB"), "3.1", "10 lg(2·S / S₀)", area),
        "error_db": (_("Stated error of the method, dBA"), "1.4", "Δ ≤ 4", "Δ"),
    }
    if case.area_m2 is None:
        steps["area_m2"] = (_("Plant area, m²"), "3.1", "S = ½ |Σ (xᵢ·yᵢ₊₁ − xᵢ₊₁·yᵢ)|", vertices(case.plant))
    if case.size_m is None:
        steps["size_m"] = (_("Largest dimension of the plant, m"), "1.2", "max |Pᵢ − Pⱼ|", vertices(case.plant))
    for quantity, power, mean_title, power_title in (
        ("LAeq", "LWA", _("Mean of the equivalent levels, dBA"), _("Mean A-weighted sound power level, dBA")),
        ("LAmax", "LWA_max", _("Mean of the maximum levels, dBA"), _("Maximum A-weighted sound power level, dBA")),
    ):
        levels, key = _levels(case, quantity), f"mean_{quantity}"
        if result["averaging"][quantity]["kind"] == "energy":
            formula, given = "L̄ = 10 lg Σ 10^(0.1·Lᵢ) − 10 lg n", f"10 lg({powers(levels)}) − 10 lg {len(levels)}"
        else:
            formula, given = "L̄ = Σ Lᵢ / n", f"({' + '.join(map(term, levels))}) / {len(levels)}"
        steps[key] = (mean_title, "3.2" if case.layout == "contour" else "3.6", formula, given)
        steps[power] = (power_title, "3.1", "L̄ + 10 lg(2·S / S₀)", f"{figure(value_at(result, key))} + {area}")
    return steps


def _point(case: Case, result: SurveyResult, index: int) -> Steps:
    point = case.points[index]
    level = figure(point.LAeq)
    above_mean = f"{level} − {term(result['mean_LAeq'])}"
    above_background = f"{level} − {term(point.background)}"
    steps: Steps = {
        "deviation": (_("Level above the mean, dB"), "3.4", "Lᵢ − L̄", above_mean),
        "directivity": (_("Directivity index, dBA"), "3.5", "Gᵢ = Lᵢ − L̄", above_mean),
        "background_difference": (_("Level above the background, dB"), "2.9", "L − Lbg", above_background),
    }
    if point.start is not None and point.end is not None:
        given = f"{point.end:%H:%M:%S} − {point.start:%H:%M:%S}"
        steps["duration_min"] = (_("Duration at the point, min"), "2.13", "T = t₂ − t₁", given)
    if point.xy and case.plant and all(found["code"] != "plant-invalid" for found in result["findings"]):
        given = f"P = {place(point.xy)}; Q ∈ {vertices(case.plant)}"
        steps["distance_m"] = (_("Distance to the plant's perimeter, m"), "2.5", "±min |P − Q|", given)
    return steps


def _diagram(result: SurveyResult, diagram: Diagram, part: list[str]) -> Steps:
    title = _("Directivity diagram on the plan")
    zero, scale = figure(diagram["zero_radius_m"]), figure(diagram["metres_per_db"], 3)
    centre, span = place((diagram["x"], diagram["y"])), diagram["rings"][-1]["level_db"]
    if not part:
        outer = figure(diagram["rings"][-1]["radius_m"])
        lines = dict.fromkeys("xy", ("C = (x; y)", f"{centre} →"))
        lines["metres_per_db"] = ("k = R / (2·Gmax + 5)", f"{outer} / (2·{span} + 5)")
        lines["zero_radius_m"] = ("r₀ = R − k·Gmax", f"{outer} − {scale}·{span}")
    elif part[0] == "rings":
        level = term(diagram["rings"][int(part[1])]["level_db"])
        lines = {"level_db": ("G = 5·n", "G"), "radius_m": ("r = r₀ + k·G", f"{zero} + {scale}·{level}")}
    else:
        vertex = diagram["vertices"][int(part[1])]
        row, radius, angle = result["points"][vertex["point"]], figure(vertex["radius_m"]), figure(vertex["angle_deg"])
        lines = {
            "angle_deg": ("β = ∠(x; CP)", f"C = {centre}; P = {place((row['x'] or 0, row['y'] or 0))} →"),
            "radius_m": ("r = r₀ + k·G", f"{zero} + {scale}·{term(row['deviation'])}"),
            "x": ("x = xC + r·cos β", f"{figure(diagram['x'])} + {radius}·cos {angle}°"),
            "y": ("y = yC + r·sin β", f"{figure(diagram['y'])} + {radius}·sin {angle}°"),
        }
    return {key: (title, "3.5", *line) for key, line in lines.items()}


def _pair(case: Case, pair: Segment) -> Steps:
    a, b = case.points[pair["from"]], case.points[pair["to"]]
    count = f"max(⌈{figure(pair['spacing_m'] or 0, 1)} / 50⌉ − 1; 1)"
    steps: Steps = {"count": (_("Number of points to add"), "2.6", "max(⌈D / 50⌉ − 1; 1)", count)}
    for quantity in QUANTITIES:
        given = f"|{figure(getattr(b, quantity))} − {term(getattr(a, quantity))}|"
        steps[f"step_{quantity}"] = (_("Difference between neighbouring points, dBA"), "2.6", "|Lᵢ₊₁ − Lᵢ|", given)
    if a.xy and b.xy:
        given = f"|{place(b.xy)} − {place(a.xy)}|"
        steps["spacing_m"] = (_("Distance between neighbouring points, m"), "2.6", "D = |Pᵢ₊₁ − Pᵢ|", given)
    return steps
