"""5.3: whether a side may go without the correction K2 for sound that its surroundings reflect."""

import math
from collections.abc import Iterator, Sequence

from measurements.acoustics.rounding import format_number, round_half_up
from measurements.i18n import gettext as _
from measurements.methods.base import Finding, finding
from measurements.standards.gost_r_53695_2009.calc.case import Building, Case
from measurements.standards.gost_r_53695_2009.calc.result import Layout, Obstacle, SiteResult, Surroundings

REACH_FACTOR = 3  # Note 1.
LEAST_WIDTH_SHARE = 0.1  # Note 2.


def surroundings(layout: Layout, buildings: Sequence[Building]) -> Surroundings:
    centre = [size / 2 for size in layout["boundary"][2]]
    places = [(point["x"], point["y"]) for side in layout["sides"] for point in side["points"]]
    reach_m = REACH_FACTOR * max(math.dist(centre, place) for place in places)
    found = [_obstacle(layout, reach_m, item, number) for number, item in enumerate(buildings, 1) if item.outline]
    return {"reach_m": reach_m, "buildings": [item for item in found if item]}


def _obstacle(layout: Layout, reach_m: float, building: Building, number: int) -> Obstacle | None:
    """None for what stands wholly on the site (3.4). The width is the largest dimension."""
    import shapely

    site, hull = shapely.Polygon(layout["boundary"]), shapely.multipoints(building.outline).convex_hull
    if site.covers(hull):
        return None
    corners = shapely.get_coordinates(hull).tolist()
    walls = shapely.LineString([*building.outline, building.outline[0]])
    distance_m = float(site.distance(walls))
    width_m = max(math.dist(one, other) for one in corners for other in corners)
    near = round_half_up(distance_m) <= round_half_up(reach_m)
    wide = round_half_up(width_m, 2) > round_half_up(LEAST_WIDTH_SHARE * distance_m, 2)
    return {
        "name": building.name or str(number),
        "distance_m": distance_m,
        "width_m": width_m,
        "reflects": near and wide,
    }


def findings(case: Case, result: SiteResult) -> Iterator[Finding]:
    bare = [side["name"] for side in result["sides"] if side["LAeq"]["n"] and side["k2_basis"] is None]
    if not bare:
        return
    start = _("K2 was not determined and is taken as 0 at these sides: %(sides)s.") % {"sides": ", ".join(bare)}
    drawn = _reflecting(result["surroundings"])
    if case.reflections == "present":
        text = _("Obstacles may reflect sound to them, so the correction is required, and these sides have no grade.")
        yield finding("k2-required", "5.3", "deviation", f"{start} {text}", "reflections")
    elif case.reflections == "none" and drawn:
        text = _("The surroundings are stated to be free of reflecting obstacles.")
        yield finding("reflections-on-plan", "5.3", "deviation", f"{start} {text} {drawn}", "reflections")
    elif case.reflections == "none":
        text = _("The surroundings are stated to be free of reflecting obstacles.")
        yield finding("k2-not-needed", "5.3", "note", f"{start} {text}", "reflections")
    elif case.reflections == "weak":
        text = _("The reflected sound is stated to be at least 10 dBA below the direct sound there.")
        yield finding("k2-not-needed", "5.3", "note", f"{start} {text}", "reflections")
    else:
        text = _("Whether obstacles reflect sound to them is not stated.")
        yield finding("reflections-not-stated", "5.3", "note", f"{start} {text} {drawn}".strip(), "reflections")


def _reflecting(around: Surroundings | None) -> str:
    if not around or not (names := [item["name"] for item in around["buildings"] if item["reflects"]]):
        return ""
    message = _("The plan shows buildings that can reflect sound within %(reach)s m of the boundary: %(names)s.")
    return message % {"reach": format_number(around["reach_m"]), "names": ", ".join(names)}
