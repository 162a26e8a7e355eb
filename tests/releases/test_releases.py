"""Programs written against a release keep working, and its data keeps opening."""

import json
from copy import deepcopy
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import pytest

from tests.releases import promises
from tests.releases.pin import INSIDE

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def pinned(release, name):
    return json.loads((release / f"{name}.json").read_text())


def test_this_release_is_pinned():
    assert version("noiselab") in [release.name for release in RELEASES]


@every_release
def test_the_api_keeps_its_promises(release):
    now = json.loads(json.dumps(promises.openapi(), default=str))
    assert promises.broken(promises.api_promises(pinned(release, "openapi")), promises.api_promises(now)) == []


@every_release
def test_commands_and_addresses_stay(release):
    assert promises.broken(pinned(release, "commands"), promises.command_promises()) == []
    assert set(pinned(release, "routes")) - promises.routes() == set()


@every_release
def test_pinned_results_are_only_added_to(release):
    for name, (length, digest) in pinned(release, "calculations").items():
        assert sha256((promises.PINS / name).read_bytes()[:length]).hexdigest() == digest, name


def test_a_break_is_noticed_and_an_addition_is_not():
    body = {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/A"}}}}
    old = {
        "paths": {"/a": {"post": {"requestBody": body, "responses": {"200": body}}}},
        "components": {"schemas": {"A": {"type": "object", "properties": {"x": {"type": "string"}}}}},
    }

    def after(**changes):
        new = deepcopy(old)
        new["components"]["schemas"]["A"] |= changes
        return promises.broken(promises.api_promises(old), promises.api_promises(new))

    assert after(properties={"x": {"type": "string"}, "y": {"type": "number"}}) == []
    assert "POST /a 200 application/json.x" in after(properties={})
    assert "POST /a request application/json.x is string" in after(properties={"x": {"type": "number"}})
    assert after(required=["x"]) == ["POST /a request application/json now needs x"]


@pytest.mark.slow
@every_release
@pytest.mark.parametrize("kind", ["installation", pytest.param("stack", marks=pytest.mark.services)])
def test_its_backup_restores_migrates_and_verifies(release, kind, request):
    installation, contents = request.getfixturevalue(kind), pinned(release, "contents")
    token = contents.pop("token")
    installation.run("restore", release / "backup.zip")
    assert json.loads(installation.python(INSIDE + "describe()")) == contents
    installation.python(INSIDE + f"use({token!r})")
    installation.run("check_files")
    installation.run("check_audit")
