"""Every module and public name of a release can still be imported by its path there."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from django.utils.module_loading import import_string

from noiselab_moved import present_name
from noiselab_moved.table import MOVED

PINS = sorted(Path(__file__).parent.glob("*/modules.json"))
# Workers of one release take the messages that an earlier one queued.
TASKS = {
    *("labs.mail.send_reset_link", "labs.tasks.send_email", "labs.tasks.sweep"),
    *("measurements.tasks.read_recording", "measurements.tasks.remind", "measurements.tasks.sweep"),
    *("protocols.tasks.compute_results", "protocols.tasks.issue", "protocols.tasks.sweep"),
}


@pytest.mark.parametrize("pin", PINS, ids=lambda path: path.parent.name)
def test_each_path_gives_the_module_that_has_its_names(pin):
    lost = []
    for path, names in json.loads(pin.read_text()).items():
        module = import_module(path)
        assert module is sys.modules[module.__name__] is import_module(present_name(path))
        assert module.__spec__.name == module.__name__
        parent, _dot, child = path.rpartition(".")
        if parent:
            assert getattr(__import__(parent, fromlist=[child]), child) is module
        lost += [f"{path}.{name}" for name in names if not hasattr(module, name)]
    assert lost == []


def test_the_table_moves_only_what_was_released():
    released = {path for pin in PINS for path in json.loads(pin.read_text())}
    assert MOVED.keys() <= released


@pytest.mark.parametrize("path", ["labs.nothing", "measurements.methods.plant_survey.nothing"])
def test_a_path_that_never_was_is_not_found(path):
    with pytest.raises(ModuleNotFoundError, match=path):
        import_module(path)


def test_an_old_path_works_first_thing_and_without_django():
    code = """
import sys
from measurements.methods.plant_survey.case import Case
from measurements.standards.plant_survey import calc
print(Case is calc.Case, "django" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True", "False"]


def test_an_old_path_runs_as_a_script():
    assert subprocess.run([sys.executable, "-m", "noiselab.system"]).returncode == 0


def test_tasks_keep_their_names():
    assert {import_string(name).name for name in TASKS} == TASKS
