"""The proposal is judged by plain geometry written here, which shares nothing with the method's own."""

import math
import random
from itertools import combinations

import pytest

from measurements.methods.base import CaseError
from measurements.standards.gost_31297_2005.calc.proposal import propose
from tests.methods.plant_cases import found, square

THIN_L = [[0, 0], [220, 0], [220, 2], [2, 2], [2, 220], [0, 220]]
WIDE_U = [[0, 0], [200, 0], [200, 150], [160, 150], [160, 40], [40, 40], [40, 150], [0, 150]]


def edges(ring):
    return list(zip(ring, [*ring[1:], ring[0]], strict=True))


def cross(o, a, b):
    return (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0])


def area(ring):
    return abs(sum(cross(ring[0], a, b) for a, b in edges(ring))) / 2


def nearest(ring, p):
    """The distance to a ring, and how far along the ring the nearest place is."""
    best, run = (math.inf, 0), 0
    for a, b in edges(ring):
        length = math.dist(a, b)
        t = min(1, max(0, ((p[0] - a[0]) * (b[0] - a[0]) + (p[1] - a[1]) * (b[1] - a[1])) / length**2))
        best = min(best, (math.dist(p, (a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]))), run + t * length))
        run += length
    return best


def limits(plant):
    side = math.sqrt(area(plant))
    return max(0.05 * side, 5), min(0.5 * side, 35)


def judge(plant, proposal):
    contour, points = proposal["contour"], [(point["x"], point["y"]) for point in proposal["points"]]
    mean = sum(nearest(plant, point)[0] for point in points) / len(points)
    low, high = limits(plant)
    assert low < mean <= high
    assert all(cross(a, b, vertex) >= 0 for a, b in edges(contour) for vertex in plant)
    for x, y in points:
        angles = sorted(math.atan2(b - y, a - x) for a, b in plant)
        assert max((b - a) % math.tau for a, b in edges(angles)) >= math.pi
    offsets, stations = zip(*(nearest(contour, point) for point in points), strict=True)
    length = sum(math.dist(a, b) for a, b in edges(contour))
    gaps = [(b - a) % length for a, b in edges(stations)]
    assert max(offsets) < 0.08
    assert sum(gaps) == pytest.approx(length)
    assert max(gaps) <= 2 * mean
    assert max(gaps) - min(gaps) < 0.4
    assert proposal["microphone"]["height_m"] == pytest.approx(max(5, 4 + 0.025 * math.sqrt(area(contour))), abs=0.0501)
    return mean


def tightest_mean(plant):
    """The mean distance along the convex hull, inside which the view angle is over 180°."""
    hull = [(a, b) for a in plant for b in plant if a != b and all(cross(a, b, p) >= -1e-7 for p in plant)]
    total = sum(
        math.dist(a, b) * nearest(plant, [u + (k + 0.5) / 50 * (v - u) for u, v in zip(a, b, strict=True)])[0] / 50
        for a, b in hull
        for k in range(50)
    )
    return total / sum(math.dist(a, b) for a, b in hull)


def random_outline(seed):
    """A star, or an L or U of any thickness, stretched, turned, moved and scaled to 16–320 m."""
    rng = random.Random(seed)
    t, count, depth = rng.uniform(0.01, 0.45), rng.randint(4, 24), rng.random()
    polar = [((i + 0.9 * rng.random()) * math.tau / count, 1 - depth * rng.random()) for i in range(count)]
    star = [(r * math.cos(a), r * math.sin(a)) for a, r in polar]
    ell = [(0, 0), (1, 0), (1, t), (t, t), (t, 1), (0, 1)]
    cup = [(0, 0), (1, 0), (1, 1), (1 - t, 1), (1 - t, t), (t, t), (t, 1), (0, 1)]
    squeeze, turn = rng.uniform(0.1, 1), rng.uniform(0, math.tau)
    ring = [
        complex(x, y * squeeze) * complex(math.cos(turn), math.sin(turn)) for x, y in rng.choice([star, star, ell, cup])
    ]
    scale = rng.uniform(16, 320) / max(abs(a - b) for a, b in combinations(ring, 2))
    origin = complex(rng.uniform(-1e4, 1e4), rng.uniform(-1e4, 1e4))
    return [[(origin + scale * z).real, (origin + scale * z).imag] for z in ring[:: rng.choice([1, -1])]]


@pytest.mark.parametrize("seed", range(120))
def test_a_random_outline_gets_a_passing_contour_or_a_true_reason(seed):
    plant = random_outline(seed)
    proposal = propose(plant, [3, 5])
    low, high = limits(plant)
    codes = [item["code"] for item in proposal["findings"]]
    if proposal["contour"]:
        judge(plant, proposal)
        assert codes == []
        assert len(proposal["contour"]) <= 16
    elif codes == ["no-contour-distance"]:
        assert high <= low
    else:
        assert codes == ["no-contour-view-angle"]
        assert tightest_mean(plant) > high - 0.05


@pytest.mark.parametrize("plant", [square(0, 100), WIDE_U])
def test_a_plain_plant_gets_a_rectangle_in_whole_metres(plant):
    proposal = propose(plant, [4])
    assert judge(plant, proposal) > 31.5
    assert len(proposal["contour"]) == 4
    assert all(value == round(value) for vertex in proposal["contour"] for value in vertex)
    assert all(point[axis] == round(point[axis], 1) for point in proposal["points"] for axis in "xy")
    case = {"method": "gost-31297-2005", "plant": plant, "source_heights_m": [4]}
    assert set(found(case | {key: proposal[key] for key in ("contour", "points", "microphone")})) == {"no-readings"}


def test_a_round_plant_gets_few_vertices():
    plant = [[80 * math.cos(i * math.tau / 200), 80 * math.sin(i * math.tau / 200)] for i in range(200)]
    proposal = propose(plant, [4])
    judge(plant, proposal)
    assert len(proposal["contour"]) <= 8


@pytest.mark.parametrize("length", [20.02, 20.2, 21])
def test_a_narrow_range_of_distances_is_still_met(length):
    plant = [[0, 0], [length, 0], [length, 5], [0, 5]]
    judge(plant, propose(plant, [4]))


@pytest.mark.parametrize(("wanted", "reached"), [(15, 15), (1, 5.3), (90, 33.3)])
def test_a_wanted_distance_is_kept_within_the_limits(wanted, reached):
    proposal = propose(square(0, 100), [4], mean_distance_m=wanted)
    assert judge(square(0, 100), proposal) == pytest.approx(reached, abs=0.6)


@pytest.mark.parametrize(
    ("plant", "code"),
    [
        ([[0, 0], [20, 0], [20, 5], [0, 5]], "no-contour-distance"),
        (THIN_L, "no-contour-view-angle"),
        ([[0, 0], [100, 60], [100, 0], [0, 60]], "plant-invalid"),
        ([], "plant-missing"),
    ],
)
def test_says_why_there_is_no_contour(plant, code):
    proposal = propose(plant, [4])
    assert (proposal["contour"], proposal["points"]) == ([], [])
    assert [(item["code"], item["severity"]) for item in proposal["findings"]] == [(code, "error")]


def test_a_plant_far_too_large_is_refused():
    proposal = propose([[0, 0], [40000, 0], [40000, 1], [0, 1]])
    assert [item["code"] for item in proposal["findings"]] == ["plant-size", "no-contour-found"]


def test_malformed_input_names_the_field():
    with pytest.raises(CaseError, match=r"source_heights_m\.0"):
        propose(square(0, 100), [-1])
