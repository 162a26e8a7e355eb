"""Hatch build hook: puts the templates, static files and compiled translations inside the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Resources(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        runpy.run_path(str(root / "noiselab" / "config" / "catalogs.py"))["compile_catalogs"](root / "locale")
        paths = [root / "templates", root / "static", *root.glob("locale/*/LC_MESSAGES/django.mo")]
        build_data["force_include"].update(
            {str(path): f"noiselab/resources/{path.relative_to(root).as_posix()}" for path in paths}
        )
