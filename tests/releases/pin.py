"""`python -m tests.releases.pin` records the release in pyproject.toml. A recorded release is never changed.

The backup holds the made-up demo lab, with keys that were generated for it and protect nothing.
"""

import json
import os
import tempfile
from importlib.metadata import version
from pathlib import Path

import django

from tests.services import Installation

INSIDE = "from tests.releases.inside import *; "


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.releases import promises

    folder = Path(__file__).parent / version("noiselab")
    folder.mkdir()
    offers, demands = promises.command_promises()
    pinned = {
        "openapi": promises.openapi(),
        "commands": [sorted(offers), sorted(demands)],
        "routes": sorted(promises.routes()),
        "calculations": promises.calculations(),
        "modules": promises.modules(Path(__file__).parents[2]),
    }
    with tempfile.TemporaryDirectory() as data, Installation(data) as installation:
        installation.run("demo")
        token = installation.python(INSIDE + "enrich()")
        pinned["contents"] = {"token": token, **json.loads(installation.python(INSIDE + "describe()"))}
        installation.run("backup", folder / "backup.zip")
    (folder / "backup.zip").chmod(0o644)
    for name, content in pinned.items():
        text = json.dumps(
            content, ensure_ascii=False, default=str, indent=None if name in ("openapi", "contents", "modules") else 0
        )
        (folder / f"{name}.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
