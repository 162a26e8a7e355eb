"""The permission table's row type. The rows are the `ROUTES` of the modules in `routes/`."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

PUBLIC = ("anonymous", "client", "engineer", "supervisor", "head")
EVERYONE = PUBLIC[1:]
CLIENTS = ("client",)
STAFF = ("engineer", "supervisor", "head")
SUPERVISORS = ("supervisor", "head")
HEADS = ("head",)


@dataclass(frozen=True)
class Route:
    """One route and HTTP method.

    `args(cast)` makes the objects that the URL names and returns the URL's arguments; they belong to the cast's lab
    and client, so another lab and another client must get 404, unless `shared` says that the arguments name no one's
    data. `data(cast)` is the body. `ok` holds the statuses that an allowed person may get. With `token`, people
    send their API tokens in place of a session.
    """

    name: str
    allowed: tuple[str, ...]
    args: Callable | None = None
    method: str = "get"
    data: Callable | None = None
    json: bool = False
    shared: bool = False
    ok: tuple[int, ...] = (200, 302)
    token: bool = False


def rows():
    files = sorted((Path(__file__).parent / "routes").glob("*.py"))
    return [route for file in files for route in import_module(f"tests.permissions.routes.{file.stem}").ROUTES]
