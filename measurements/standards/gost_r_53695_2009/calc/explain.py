"""How each computed number of a result came about. Numbers copied from the case or the standard have none."""

from collections.abc import Sequence

from measurements.acoustics.rounding import format_given as given
from measurements.acoustics.rounding import format_number as shown
from measurements.i18n import gettext as _
from measurements.methods.base import Explanation, value_at
from measurements.methods.steps import term
from measurements.standards.gost_r_53695_2009.calc import formulas
from measurements.standards.gost_r_53695_2009.calc.calculation import known
from measurements.standards.gost_r_53695_2009.calc.case import Case
from measurements.standards.gost_r_53695_2009.calc.result import (
    Layout,
    Levels,
    Means,
    ReferenceFigures,
    RunFigures,
    Sample,
    SideFigures,
    SiteResult,
    Surroundings,
)


def explain(case: Case, result: SiteResult, path: str) -> Explanation | None:
    try:
        value = value_at(result, path)
    except KeyError:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    match path.split("."):
        case ["source_count"]:
            terms = " + ".join(str(source.count) for source in case.sources) or "0"
            return Explanation(_("Sources at work on the site"), "9.3", "Σ n", f"{terms} = {value}")
        case ["grade"]:
            grades = "; ".join(str(side["grade"]) for side in result["sides"])
            return Explanation(_("Lowest accuracy among the sides"), "8.4", "max(j)", f"max({grades}) = {value}")
        case ["sides", index, *rest]:
            return _side(case, result["sides"][int(index)], rest, value)
        case ["layout", "sides", index, "points" | "intermediate" as kind, place, key] if result["layout"]:
            return _layout(case, result["layout"], int(index), kind, int(place), key, value)
        case ["surroundings", *rest] if result["surroundings"]:
            return _surroundings(result["surroundings"], rest)
    return None


def _mean(title: str, clause: str, levels: list[float], value: float | None) -> Explanation:
    powers = " + ".join(f"10^({given(0.1)}·{term(level)})" for level in levels)
    substituted = f"10 lg({powers}) − 10 lg {len(levels)} = {shown(value)}"
    return Explanation(title, clause, f"10 lg Σ 10^({given(0.1)}·Li) − 10 lg N", substituted)


def _less(title: str, clause: str, formula: str, operands: Sequence[float | None], value: float | None) -> Explanation:
    return Explanation(title, clause, formula, f"{' − '.join(map(term, operands))} = {shown(value)}")


def _extreme(
    title: str, clause: str, formula: str, operands: Sequence[float | None], value: float | None
) -> Explanation:
    return Explanation(title, clause, formula, f"{formula[:3]}({'; '.join(map(term, operands))}) = {shown(value)}")


def _surroundings(around: Surroundings, path: list[str]) -> Explanation | None:
    match path:
        case ["reach_m"]:
            note = _("r is the distance from the centre of the site to the farthest measuring point.")
            substituted = f"3·{term(around['reach_m'] / 3)} = {shown(around['reach_m'])}"
            return Explanation(_("Obstacles count within, m"), "5.3", "3·r", substituted, note)
        case ["buildings", index, "distance_m"]:
            value = shown(around["buildings"][int(index)]["distance_m"])
            return Explanation(_("From the boundary, m"), "5.3", "d = min |P − Q|", f"d = {value}")
        case ["buildings", index, "width_m"]:
            value = shown(around["buildings"][int(index)]["width_m"])
            return Explanation(_("Largest dimension, m"), "5.3", "b = max |Pᵢ − Pⱼ|", f"b = {value}")
    return None


def _side(case: Case, side: SideFigures, path: list[str], value: float) -> Explanation | None:
    match path:
        case ["k2"] if side["reference"] and side["k2_basis"] == "reference":
            return _reference(case, side["reference"], path)
        case ["k2"]:
            note = _("Entered by the engineer.") if side["k2_basis"] else _("K2 was not determined, so it is 0.")
            return Explanation(
                _("Correction K2A for the surroundings"), "8.2.1", "K2", f"K2 = {shown(side['k2'])}", note
            )
        case ["reference", *rest] if side["reference"]:
            return _reference(case, side["reference"], rest)
        case ["runs", index, *rest]:
            return _run(side["runs"][int(index)], side["k2"], rest)
        case ["LAeq", key]:
            return _sample(known(run["emission"] for run in side["runs"]), side["LAeq"], key, shown(value))
        case ["LAmax", key]:
            return _sample(known(run["LAmax"] for run in side["runs"]), side["LAmax"], key, shown(value))
        case ["min_delta"]:
            title = _("Smallest excess over the background")
            return _extreme(title, "8.4", "min(ΔL)", known(run["delta"] for run in side["runs"]), value)
        case ["max_u"]:
            both = known([side["LAeq"]["u"], side["LAmax"]["u"]])
            return _extreme(_("Larger uncertainty of the side"), "8.4", "max(u)", both, side["max_u"])
        case ["grade"]:
            formula = "; ".join(f"ΔL ≥ {delta}, K2 ≤ {k2}, u ≤ {u} → {name}" for name, delta, k2, u in formulas.GRADES)
            figures = f"ΔL = {shown(side['min_delta'])}; K2 = {shown(side['k2'])}; u = {shown(side['max_u'])}"
            return Explanation(_("Accuracy grade of the side"), "8.4", formula, f"{figures} → {side['grade']}")
    return None


def _background(
    figures: Means, points: Sequence[Levels], used: Sequence[Levels], path: list[str]
) -> Explanation | None:
    """What a run and the reference source have in common."""
    match path:
        case ["mean"]:
            levels = known(point["LAeq"] for point in used)
            return _mean(_("Mean level with the sources on"), "8.1.1", levels, figures["mean"])
        case ["background"]:
            title = _("Mean level with the sources off")
            return _mean(title, "8.1.1", known(point["background"] for point in used), figures["background"])
        case ["delta"]:
            operands = [figures["mean"], figures["background"]]
            return _less(_("Excess over the background"), "8.1.2", "ΔL = L′ − L″", operands, figures["delta"])
        case ["points", index, "delta"]:
            point = points[int(index)]
            operands = [point["LAeq"], point["background"]]
            return _less(_("Excess over the background"), "5.2", "ΔL = L′ − L″", operands, point["delta"])
        case ["k1"]:
            delta, k1 = figures["delta"], figures["k1"]
            substituted = f"ΔL = {shown(delta)} → K1 = {shown(k1)}"
            if k1 and k1 < formulas.MAX_K1_DB:
                substituted = f"−10 lg(1 − 10^(−{given(0.1)}·{term(delta)})) = {shown(k1)}"
            note = _("K1 is at most 3 dBA. It is 0 where ΔL is over 10 dBA or the background was not measured.")
            formula = f"K1 = −10 lg(1 − 10^(−{given(0.1)}·ΔL))"
            return Explanation(_("Correction K1A for the background"), "8.1.2", formula, substituted, note)
    return None


def _run(run: RunFigures, k2: float, path: list[str]) -> Explanation | None:
    if path == ["emission"]:
        operands = [run["mean"], run["k1"], k2]
        return _less(_("Mean equivalent emission level"), "8.2.1", "L = L′ − K1 − K2", operands, run["emission"])
    if path == ["LAmax"]:
        levels = known(point["LAmax"] for point in run["points"])
        return _extreme(_("Maximum level of the side"), "8.2.2", "max(LAmax)", levels, run["LAmax"])
    return _background(run, run["points"], run["points"], path)


def _reference(case: Case, reference: ReferenceFigures, path: list[str]) -> Explanation | None:
    used = [point for point in reference["points"] if point["used"]]
    title = _("Calculated level of the reference source")
    match path:
        case ["points", index, "distance_m"]:
            point, height = reference["points"][int(index)], given(formulas.HEIGHT_M)
            squares = f"{given(reference['x_m'])}² + {height}² + {given(abs(point['y_m'] or 0))}²"
            return Explanation(
                _("Distance from the reference source, m"),
                "А.4",
                f"R = √(x² + {height}² + y²)",
                f"√({squares}) = {shown(point['distance_m'])}",
                _("The constant of formula А.3 is taken from its note 2."),
            )
        case ["points", index, "calculated"]:
            point, angle = reference["points"][int(index)], formulas.SOLID_ANGLE_DB[case.terrain]
            terms = f"{given(reference['LWA'])} − 20 lg {term(point['distance_m'])} − {angle}"
            return Explanation(title, "А.4", f"LWA − 20 lg R − {angle}", f"{terms} = {shown(point['calculated'])}")
        case ["calculated"]:
            return _mean(title, "А.5", known(point["calculated"] for point in used), reference["calculated"])
        case ["measured"]:
            operands = [reference["mean"], reference["k1"]]
            return _less(_("Measured level of the reference source"), "А.6", "L′ − K1", operands, reference["measured"])
        case ["k2"]:
            operands = [reference["measured"], reference["calculated"]]
            return _less(_("Correction K2A for the surroundings"), "А.7", "K2 = Lmes − Lcal", operands, reference["k2"])
    return _background(reference, reference["points"], used, path)


def _sample(levels: list[float], sample: Sample, key: str, value: str) -> Explanation:
    count = sample["n"]
    if key == "n":
        return Explanation(_("Runs in the sample"), "8.3.1", "n", f"n = {count}")
    if key == "mean":
        return _mean(_("Mean over the runs"), "8.3.1", levels, sample["mean"])
    mean, s, t = term(sample["mean"]), term(sample["s"]), shown(sample["t"], 3)
    if key == "s":
        squares = " + ".join(f"({term(level)} − {mean})²" for level in levels)
        substituted = f"√(({squares}) / {count - 1}) = {value}"
        return Explanation(_("Standard deviation of the runs"), "Б.1", "s = √(Σ (Li − L)² / (n − 1))", substituted)
    if key == "t":
        formula = f"t({given(0.95)}; n − 1)"
        return Explanation(
            _("Quantile of Student's distribution"), "Б.1", formula, f"t({given(0.95)}; {count - 1}) = {t}"
        )
    if key == "u_s":
        return Explanation(
            _("Uncertainty from the sample"),
            "Б.1",
            f"us = t·√(s²/n + {given(0.026)}·s⁴/(n − 1))",
            f"{t}·√({s}²/{count} + {given(0.026)}·{s}⁴/{count - 1}) = {value}",
            _("This is the form of formula Б.2 that gives table Б.1."),
        )
    if key == "u":
        substituted = f"√(1 + {term(sample['u_s'])}²) = {value}"
        return Explanation(_("Overall uncertainty of the side"), "Б.2", "u = √(1 + us²)", substituted)
    substituted = f"{mean} + {term(sample['u'])} = {value}"
    return Explanation(_("Value for the site's technical documents"), "8.3.2", "L + u", substituted)


def _layout(case: Case, plan: Layout, index: int, kind: str, place: int, key: str, figure: float) -> Explanation | None:
    side = plan["sides"][index]
    point = side["points"][place] if kind == "points" else side["intermediate"][place]
    value, position = shown(figure), term(point["position_m"])
    if key in ("x", "y"):
        length, width = map(given, plan["boundary"][2])
        formula = (
            {"x": "a/2 + p", "y": "−d"},
            {"x": "a + d", "y": "b/2 + p"},
            {"x": "a/2 − p", "y": "b + d"},
            {"x": "−d", "y": "b/2 − p"},
        )[index][key]
        terms = formula.replace("a", length).replace("b", width).replace("p", position)
        terms = terms.replace("d", given(side["distance_m"]))
        note = _("The site is a × b metres; p is the position from the middle of the side, and d the distance from it.")
        return Explanation(_("Coordinate on the plan, m"), "7.1.1", f"{key} = {formula}", f"{terms} = {value}", note)
    title = _("Position from the middle of the side, m")
    if kind == "points":
        if index < len(case.sides) and case.sides[index].positions_m:
            return None
        substituted = f"{given(side['length_m'])}·({place}/{len(side['points']) - 1} − 1/2) = {value}"
        return Explanation(title, "7.1.3", "p = l·((i − 1)/(N − 1) − 1/2)", substituted)
    gap = side["intermediate"][place]
    if key == "position_m":
        ends = " + ".join(term(side["points"][number - 1]["position_m"]) for number in gap["between"])
        return Explanation(title, "7.1.3", "p = (p₁ + p₂) / 2", f"({ends}) / 2 = {value}")
    if key == "difference":
        run = case.sides[index].runs[gap["run"] - 1]
        levels = sorted(known(run.points[number - 1].LAeq for number in gap["between"]), reverse=True)
        return _less(_("Difference between neighbouring points"), "7.1.3", "|L₁ − L₂|", levels, figure)
    return None
