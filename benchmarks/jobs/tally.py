"""What a job cost: its actions, and their time by the keystroke-level model."""

from dataclasses import dataclass, field

SECONDS = {"keys": 0.28, "decisions": 1.35, "pointings": 1.1, "pages": 1.0}
# The least length of a text of each kind.
LENGTHS = {"name": 23, "address": 34, "contract": 16, "password": 15, "reason": 50}


def real(kind: str, text: str) -> str:
    """Refuses a text that would be quicker to type than a real one."""
    if len(text) < LENGTHS[kind]:
        raise ValueError(f"A {kind} has {LENGTHS[kind]} characters, and “{text}” has {len(text)}.")
    return text


@dataclass
class Tally:
    steps: list[tuple[str, dict[str, int]]] = field(default_factory=list)

    def add(self, what: str, **counts: int) -> None:
        self.steps.append((what, counts))

    def total(self, action: str) -> int:
        return sum(counts.get(action, 0) for _what, counts in self.steps)

    @property
    def minutes(self) -> float:
        return sum(seconds(counts) for _what, counts in self.steps) / 60


def seconds(counts: dict[str, int]) -> float:
    return sum(SECONDS[action] * count for action, count in counts.items())
