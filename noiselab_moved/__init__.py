"""Keeps the import paths of earlier releases working: an old name gives the very module that the new one does.

Each app imports this package, so it is in force before any of their modules is looked for.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType

from noiselab_moved.table import MOVED


def _under_new_parents() -> dict[str, str]:
    """`from old_package import child` looks for the child under the package's new name."""
    split = ((*old.rpartition("."), new) for old, new in MOVED.items())
    return {f"{MOVED[parent]}.{child}": new for parent, _dot, child, new in split if parent in MOVED}


_NAMES = MOVED | _under_new_parents()


def present_name(name: str) -> str:
    parent, _dot, child = name.rpartition(".")
    return _NAMES.get(name) or (f"{present_name(parent)}.{child}" if parent else name)


class _Alias(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if (new := present_name(name)) == name or not (found := find_spec(new)):
            return None
        return ModuleSpec(name, self, origin=found.origin)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(present_name(module.__name__))

    def get_code(self, name: str) -> CodeType:
        """For `python -m old.name`."""
        return compile(f"import runpy; runpy.run_module({present_name(name)!r}, run_name='__main__')", name, "exec")


sys.meta_path.insert(0, _Alias())
