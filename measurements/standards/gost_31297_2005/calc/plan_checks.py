"""The checks that need only the plan: sections 1 and 9.1–9.3."""

from collections.abc import Iterator

from measurements.acoustics.rounding import format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods import outlines, plausibility
from measurements.methods.base import Finding, Severity, finding
from measurements.methods.outlines import names
from measurements.standards.gost_31297_2005.calc.case import Case
from measurements.standards.gost_31297_2005.calc.formulas import MIN_HEIGHT_M, exceeds
from measurements.standards.gost_31297_2005.calc.geometry import Plan
from measurements.standards.gost_31297_2005.calc.result import Geometry

MIN_SIZE_M, MAX_SIZE_M = 16, 320
MIN_LOW_SOURCES = 10


def findings(case: Case, plan: Plan) -> Iterator[Finding]:
    yield from plant(case, plan)
    yield from _contour(case, plan)
    yield from _mean_distance(plan.figures)
    yield from _points(plan)
    yield from _inaccessible(plan)
    yield from _heights(case, plan.figures)
    yield from _reflectors(case)


def plant(case: Case, plan: Plan) -> Iterator[Finding]:
    size_m = plan.figures["plant_size_m"]
    if not case.plant:
        yield finding("plant-missing", "9.1.1", "error", _("The plant's outline has not been drawn."), "plant")
    elif plan.plant_fault:
        message = _("The plant's outline cannot be used: %(fault)s.") % {"fault": plan.plant_fault}
        yield finding("plant-invalid", "9.1.1", "error", message, "plant")
    elif size_m is not None and not MIN_SIZE_M <= round_half_up(size_m) <= MAX_SIZE_M:
        message = _("The plant's largest dimension is %(size)s m; the method is meant for 16 to 320 m.")
        yield finding("plant-size", "1", "deviation", message % {"size": format_number(size_m)}, "plant")


def _contour(case: Case, plan: Plan) -> Iterator[Finding]:
    if not case.contour:
        yield finding("contour-missing", "9.1.1", "error", _("The measurement contour has not been drawn."), "contour")
    elif plan.contour_fault:
        message = _("The measurement contour cannot be used: %(fault)s.") % {"fault": plan.contour_fault}
        yield finding("contour-invalid", "9.1.1", "error", message, "contour")
    elif plan.figures["encloses"] is False:
        message = _("The measurement contour does not enclose the plant: move it outside the whole outline.")
        yield finding("contour-not-enclosing", "9.1.1", "error", message, "contour")
    if not case.points:
        yield finding("points-missing", "9.1.2", "error", _("The contour has no measurement points."), "points")
    if unplaced := [row for row in plan.points if row["x"] is None]:
        message = _("These points have no place on the plan: %(points)s.") % {"points": names(unplaced)}
        yield finding("point-not-placed", "9.1.2", "error", message, "points")


def _mean_distance(figures: Geometry) -> Iterator[Finding]:
    mean_m, low_m, high_m = figures["mean_distance_m"], figures["mean_distance_min_m"], figures["mean_distance_max_m"]
    if mean_m is None or low_m is None or high_m is None:
        return
    values = {"mean": format_number(mean_m, 2), "low": format_number(low_m, 2), "high": format_number(high_m, 2)}
    if not exceeds(mean_m, low_m):
        message = _("The mean measurement distance is %(mean)s m; it must be more than %(low)s m.") % values
        severity: Severity = "deviation" if exceeds(figures["distance_ratio"] or 0, 0) else "error"
        yield finding("mean-distance-small", "9.1.1", severity, message, "contour")
    if exceeds(mean_m, high_m):
        message = _("The mean measurement distance is %(mean)s m; it must be at most %(high)s m.") % values
        yield finding("mean-distance-large", "9.1.1", "deviation", message, "contour")


def _points(plan: Plan) -> Iterator[Finding]:
    rows, failing = plan.points, plan.figures["failing_count"]
    if not failing:
        return
    over = 10 * failing > len(rows)
    severity: Severity = "deviation" if over else "note"
    if wide := [row for row in rows if "view-angle" in row["faults"]]:
        listed = ", ".join(f"{row['name']} ({format_number(row['view_angle_deg'])}°)" for row in wide)
        message = _("The plant fills a view angle of more than 180° at points: %(points)s.") % {"points": listed}
        yield finding("view-angle", "9.1.1", severity, message, "points")
    if off := [row for row in rows if "off-contour" in row["faults"]]:
        listed = ", ".join(f"{row['name']} ({format_number(row['contour_offset_m'], 2)})" for row in off)
        message = _("These points are off the contour (distance in metres): %(points)s.") % {"points": listed}
        yield finding("off-contour", "9.1.1", severity, message, "points")
    if far := [(row, rows[row["next"]]) for row in rows if "spacing" in row["faults"] and row["next"] is not None]:
        pairs = (f"{row['name']}–{ahead['name']} ({format_number(row['spacing_m'], 2)})" for row, ahead in far)
        message = _("Neighbouring points are more than %(limit)s m apart along the contour: %(points)s.")
        message %= {"limit": format_number(plan.figures["spacing_limit_m"], 2), "points": ", ".join(pairs)}
        yield finding("spacing", "9.1.1", severity, message, "points")
    if over:
        message = _("Points that fail 9.1.1 or are lacking: %(count)s against %(total)s in all, more than a tenth.")
        message %= {"count": failing, "total": len(rows)}
        yield finding("failing-over-allowance", "9.1.2", "deviation", message, "points")


def _inaccessible(plan: Plan) -> Iterator[Finding]:
    blocked = [row for row in plan.points if row["inaccessible"]]
    if blocked:
        listed = ", ".join(f"{row['name']} ({row['reason']})" if row["reason"] else row["name"] for row in blocked)
        message = _("The microphone could not stand at the planned points: %(points)s.") % {"points": listed}
        yield finding("inaccessible", "9.1.2", "note", message, "points")
    if unexplained := [row for row in blocked if not row["reason"].strip()]:
        message = _("No reason is given why these points are inaccessible: %(points)s.")
        yield finding("inaccessible-reason", "12", "deviation", message % {"points": names(unexplained)}, "points")
    if 10 * len(blocked) > len(plan.points):
        message = _("Inaccessible points: %(count)s of %(total)s, more than a tenth. Another contour is required.")
        message %= {"count": len(blocked), "total": len(plan.points)}
        yield finding("inaccessible-over-allowance", "9.1.2", "deviation", message, "points")


def _heights(case: Case, figures: Geometry) -> Iterator[Finding]:
    used_m, required_m = case.microphone.height_m, figures["required_microphone_height_m"]
    if figures["characteristic_height_m"] is None:
        message = _("No source heights are given, so the required microphone height is unknown.")
        severity: Severity = "error" if used_m is None else "deviation"
        yield finding("source-heights-missing", "9.2", severity, message, "source_heights_m")
    if case.low_sources and case.low_sources + sum(height < 2 for height in case.source_heights_m) < MIN_LOW_SOURCES:
        message = _("Sources lower than 2 m may be counted as 1 m only when there are ten or more.")
        yield finding("low-sources", "9.2", "deviation", message, "low_sources")
    if used_m is None:
        return
    values = {"used": format_number(used_m), "required": format_number(required_m)}
    if round_half_up(used_m) < MIN_HEIGHT_M:
        message = _("The microphone stood at %(used)s m, below the minimum of 5 m.") % values
        yield finding("microphone-below-minimum", "9.3", "deviation", message, "microphone")
    elif required_m is not None and round_half_up(used_m) != round_half_up(required_m):
        message = _("The microphone stood at %(used)s m instead of the calculated %(required)s m.") % values
        if used_m < required_m:
            yield finding("microphone-low", "9.3", "deviation", message, "microphone")
        else:
            yield finding("microphone-high", "9.3", "note", message, "microphone")


def _reflectors(case: Case) -> Iterator[Finding]:
    """What is stated under section 6 а, against the plan. An object may reach nearer than its mark, never less near."""
    placed = {item.xy: item.name or str(number) for number, item in enumerate(case.reflectors, 1) if item.xy}
    contour = outlines.polygon(case.contour)[0] if placed else None
    if not contour:
        return
    outside = [xy for xy, within in zip(placed, outlines.inside(contour, list(placed)), strict=True) if not within]
    if not outside:
        return
    distance_m, nearest = min(zip(outlines.perimeter_distances_m(contour, outside), outside, strict=True))
    stated_m = case.conditions.reflector_distance_m
    if case.conditions.reflectors is False:
        message = _(
            "No reflecting surfaces are stated, but the plan shows one %(distance)s m from the contour: %(name)s."
        )
        message %= {"distance": format_number(distance_m), "name": placed[nearest]}
        yield finding("reflector-on-plan", "6", "deviation", message, "conditions")
    elif stated_m is not None and stated_m > distance_m:
        label = _("The nearest reflecting surface (%(name)s)") % {"name": placed[nearest]}
        yield from plausibility.plan_distance(case, label, "conditions", stated_m, distance_m)
