import json
import subprocess
import sys

import pytest

from noiselab.cli import main
from tests.methods.gost_23337_2014_cases import case, point


@pytest.fixture
def run(tmp_path, capsys):
    def run(content):
        path = tmp_path / "case.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
        return main(["calculate", str(path)]), *capsys.readouterr()

    return run


def test_errors_and_an_excess_still_exit_0(run):
    status, out, err = run(case(point(60), limits={"LAeq": 55}))
    result = json.loads(out)
    assert (status, err, result["method"], result["verdict"]) == (0, "", "gost-23337-2014", "exceeds")
    assert "error" in {item["severity"] for item in result["findings"]}


@pytest.mark.parametrize("levels", [[], [60, 50]])
def test_a_list_gives_a_list_in_its_order(run, levels):
    status, out, _err = run([case(point(level)) for level in levels])
    assert status == 0
    assert [result["points"][0]["quantities"]["LAeq"]["mean"] for result in json.loads(out)] == pytest.approx(levels)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (case(point(161)), "points.0.readings.0.LAeq:"),
        (case(point(float("nan"))), "points.0.readings.0.LAeq:"),
        (case(period="evening"), "period:"),
        (case(limit={}), "limit:"),
        (case(method="gost-1"), "method:"),
        ({"method": "gost-23337-2014"}, "points:"),
        ([case(), case(meter={"class": 3})], "1.meter.class:"),
        ('{"method": "a", "method": "b"}', "method: is given twice"),
        ("7", "must be a JSON object"),
        ("{", "cannot be read as JSON"),
    ],
)
def test_a_malformed_case_exits_2_and_names_the_field(run, content, named):
    status, out, err = run(content)
    assert (status, out) == (2, "")
    assert named in err


def test_a_missing_file_exits_2(tmp_path, capsys):
    assert main(["calculate", str(tmp_path / "none.json")]) == 2
    assert "none.json" in capsys.readouterr().err


def test_it_imports_no_django_and_writes_no_data(tmp_path, monkeypatch):
    monkeypatch.setenv("NOISELAB_DATA", str(tmp_path / "data"))
    script = "import sys, noiselab.cli as cli; sys.exit(cli.main(['calculate', '-']) or 'django' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], input=json.dumps(case()), capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["grade"] == 1
    assert not (tmp_path / "data").exists()
