"""The demo lab is the fullest data that a move between databases can be tried on."""

import re

import pytest

from tests.operations.test_backup import SAMPLE


@pytest.mark.services
def test_the_demo_loads_once_and_moves_from_sqlite_to_postgres_and_back(postgres, new_installation, tmp_path):
    small, grown, back = new_installation(), new_installation(postgres=postgres), new_installation()
    web = small.web("--demo")
    assert len(re.findall(r"\S+@\S+ +\S{10,}", web.log())) >= 3
    web.restart()
    assert web.log().count("Log in as") == 1
    web.stop()

    rows = small.python(SAMPLE + "show()")
    for number, (source, target) in enumerate(((small, grown), (grown, back))):
        source.run("backup", tmp_path / f"{number}.zip")
        target.run("restore", tmp_path / f"{number}.zip")
        assert target.python(SAMPLE + "show()") == rows
    assert len(list(back.data.rglob("*.pdf"))) == len(list(small.data.rglob("*.pdf"))) > 1
