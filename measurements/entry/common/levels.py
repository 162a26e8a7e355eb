"""The figures of a frozen session that a site's history follows."""

from typing import NamedTuple


class Level(NamedTuple):
    """One figure as the protocol prints it. `quantity` is a symbol such as LAeq, or an octave's frequency."""

    quantity: str
    # The point or side; empty for a figure of the whole site.
    place: str
    level_db: float
    limit_db: float | None = None
    verdict: str | None = None
    decimals: int = 1
    is_upper_bound: bool = False
