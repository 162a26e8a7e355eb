"""What one recalculation of a large session costs, against writing its result as JSON and reading it back.

Run: python -m benchmarks.gost_23337_2014
"""

import json
import random
import timeit

from measurements.acoustics.bands import OCTAVES, THIRDS
from measurements.methods.registry import calculate


def main() -> None:
    rng = random.Random(1)

    def readings(level_db: float) -> list[dict[str, float]]:
        return [{q: round(level_db + rng.uniform(-2, 2), 1) for q in ("LA", *THIRDS)} for _ in range(3)]

    case = {
        "method": "gost-23337-2014",
        "period": "night",
        "bands": "third",
        "noise": {"kind": "steady", "origin": "industrial"},
        "meter": {"class": 1},
        "limits": dict.fromkeys(("LA", *OCTAVES), 60),
        "points": [{"readings": readings(50), "background": readings(45)} for _ in range(12)],
    }
    result = calculate(case)
    spent_s, baseline_s = (
        min(timeit.repeat(job, number=1, repeat=200))
        for job in (lambda: calculate(case), lambda: json.loads(json.dumps(result)))
    )
    print(f"12 points × 6 readings × 28 quantities: {spent_s * 1000:.1f} ms")
    print(f"{spent_s / baseline_s:.1f} times the JSON round trip of its result")


if __name__ == "__main__":
    main()
