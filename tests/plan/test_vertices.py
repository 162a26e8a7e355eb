import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.entry.common.plan_fields import read_vertices, write_vertices


@pytest.mark.parametrize(
    "line",
    ["1200,5\t-40", "1200.5;-40", " 1200,5 ; −40 ;\r", "1200,5 -40", "1200.5, -40", "1 200,5\t-40", "1\u00a0200,5 -40"],
)
def test_a_line_is_read_as_a_spreadsheet_or_a_person_writes_it(line):
    assert read_vertices(f"\n{line}\n\n0 0") == [(1200.5, -40), (0, 0)]


@pytest.mark.parametrize("line", ["12,5", "1 2 3", "x; y", "1e3 2", "nan nan", "1;2;3", "10000001 0", ";"])
def test_a_wrong_line_is_named(line):
    with translation.override("en"), pytest.raises(ValueError, match="Line 3"):
        read_vertices(f"0 0\n\n{line}")


def test_a_closing_vertex_is_dropped():
    assert read_vertices("0 0\n4 0\n0 3\n0 0") == [(0, 0), (4, 0), (0, 3)]


def test_the_number_of_vertices_is_limited():
    lines = [f"{n} 1" for n in range(501)]
    assert len(read_vertices("\n".join([*lines[:500], lines[0]]))) == 500
    with pytest.raises(ValueError, match="500"):
        read_vertices("\n".join(lines))


millimetres = st.integers(-(10**10), 10**10).map(lambda count: count / 1000)


@settings(derandomize=True, max_examples=50)
@given(st.lists(st.tuples(millimetres, millimetres), unique=True, max_size=8), st.sampled_from(["ru", "en"]))
def test_what_is_written_reads_back(vertices, language):
    with translation.override(language):
        assert read_vertices(write_vertices(vertices)) == vertices
