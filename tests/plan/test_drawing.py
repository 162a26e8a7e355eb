import math
import random
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from django.utils import translation

from measurements.drawing.plan import plan_svg
from measurements.drawing.plan_parts import marker, shape

IMAGE = {"id": 1, "sha256": "0" * 64, "width": 400, "height": 200}


def drawn(markers=(), shapes=(), image=None, scale=None):
    with translation.override("en"):
        svg = plan_svg({"image": image, "scale": scale, "shapes": [*shapes], "markers": [*markers]}, 'a"&b.png')
    return ElementTree.fromstring(svg)


def numbers(element, *names):
    return [float(element.get(name)) for name in names]


def symbols(svg):
    moved = [path.get("transform") for path in svg.findall("{*}path[@transform]")]
    return [tuple(map(float, re.findall(r"-?[\d.]+", text))) for text in moved]


def texts(svg):
    return [text.text for text in svg.iterfind(".//{*}text")]


@pytest.mark.parametrize(("scale", "corner"), [(None, (0, 0)), (0.25, (0, 0)), (0.25, (-30, 2_000_000))])
def test_markers_stand_on_the_picture_with_y_up(scale, corner):
    x, y = corner
    markers = [marker(x, y), marker(x + 100 * (scale or 1), y + 200 * (scale or 1))]
    svg = drawn(markers, image=IMAGE | {"x": x, "y": y}, scale=scale)
    left, top, width, height = numbers(svg.find("{*}image"), "x", "y", "width", "height")
    assert symbols(svg) == [(left, top + height), (left + width / 4, top)]
    assert (width / height, svg.find("{*}image").get("href")) == (2, 'a"&b.png')


def test_the_scale_bar_is_as_long_as_it_says_and_needs_a_scale():
    svg = drawn(image=IMAGE, scale=0.25)  # 100 m across.
    bar = float(re.search(r"h([\d.]+)", svg.find("{*}g/{*}path").get("d"))[1])
    assert texts(svg) == ["10 m"]
    assert bar == pytest.approx(float(svg.find("{*}image").get("width")) / 10)
    assert texts(drawn(image=IMAGE)) == ["Not to scale"]


def test_typed_text_stays_text():
    typed = '<b x="1">&\x01'
    svg = drawn([marker(0, 0, typed) | {"note": typed}], [shape([(0, 0), (5, 5), (0, 5)], typed)])
    assert sum('<b x="1">&' in text for text in texts(svg)) == 3
    assert not any("style" in element.attrib or "class" in element.attrib for element in svg.iter())


def test_the_legend_names_only_what_is_drawn():
    words = texts(drawn([marker(0, 0, "1", "inaccessible", flagged=True)], [shape([(0, 0), (5, 5)], "Fence")]))
    assert {"Inaccessible point", "Point with a finding", "Fence"} <= set(words)
    assert "Noise source" not in words


@pytest.mark.parametrize("seed", range(12))
def test_sixty_labels_stay_apart_and_nothing_is_clipped(seed):
    chance = random.Random(seed)
    ring = [(200 + 90 * math.cos(n * math.tau / 60), 100 + 90 * math.sin(n * math.tau / 60)) for n in range(60)]
    scattered = [(chance.uniform(-300, 700), chance.gauss(100, 120)) for _ in range(60)]
    markers = [marker(x, y, f"Т{n}") for n, (x, y) in enumerate(scattered if seed else ring)]
    svg = drawn(markers, image=IMAGE if seed % 2 == 0 else None)
    width, height = numbers(svg.findall("{*}rect")[-1], "width", "height")
    labels = [numbers(box, "x", "y", "width", "height") for box in svg.findall("{*}rect[@rx]")]
    dots = [(x - 5, y - 5, 10, 10) for x, y in symbols(svg)]
    assert len(labels) == len(dots) == 60
    assert all(0 <= x <= width + 1 - w and 0 <= y <= height + 1 - h for x, y, w, h in labels + dots)
    for a, b in [*combinations(labels, 2), *((label, dot) for label in labels for dot in dots)]:
        assert any(min(a[i] + a[i + 2], b[i] + b[i + 2]) - max(a[i], b[i]) < 0.2 for i in (0, 1))
