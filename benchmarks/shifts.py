"""pyworkforce on days of 96 intervals and 1,000 patterns. The last line printed is the days and its results as JSON."""

import json
import math
import random
import time

from pyworkforce.scheduling import MinRequiredResources

INTERVALS = 96
PATTERNS = 1000
SECONDS_ALLOWED = 45.0


def required(peak: int, chance: random.Random) -> list[int]:
    """A centre that never closes, with a morning and an afternoon peak."""

    def level(interval: int) -> float:
        return 0.12 + math.exp(-(((interval - 42) / 12) ** 2)) + 0.8 * math.exp(-(((interval - 64) / 12) ** 2))

    return [math.ceil(peak * level(interval) * chance.gauss(1, 0.05)) for interval in range(INTERVALS)]


def shifts(chance: random.Random) -> list[tuple[int, list[int]]]:
    """Lengths of 4 to 9 hours from any start, the longer with a half-hour break near the middle."""
    allowed = []
    for length in (16, 24, 32, 36):
        for start in range(INTERVALS):
            for pause in range(length // 2 - 4, length // 2 + 4) if length > 16 else [length]:
                worked = {(start + offset) % INTERVALS for offset in range(length) if not pause <= offset < pause + 2}
                allowed.append((length, [int(interval in worked) for interval in range(INTERVALS)]))
    return chance.sample(allowed, PATTERNS)


def day(name: str, peak: int, night_premium: int) -> dict[str, object]:
    chance = random.Random(peak)
    needs, allowed = required(peak, chance), shifts(chance)
    patterns = [pattern for _, pattern in allowed]
    costs = [4 * length + night_premium * (1 + sum(pattern[:24])) for length, pattern in allowed]
    started = time.perf_counter()
    solved = MinRequiredResources(
        num_days=1,
        periods=INTERVALS,
        shifts_coverage={str(kind): pattern for kind, pattern in enumerate(patterns)},
        required_resources=[needs],
        max_period_concurrency=100 * peak,
        max_shift_concurrency=max(needs),
        cost_dict={str(kind): cost for kind, cost in enumerate(costs)},
        max_search_time=SECONDS_ALLOWED,
    ).solve()
    return {
        "name": name,
        "params": {"required": needs, "patterns": patterns, "costs": costs},
        "seconds": time.perf_counter() - started,
        "cost": solved["cost"],
        "is_proven": solved["status"] == "OPTIMAL",
    }


if __name__ == "__main__":
    days = [
        day("12 agents", 12, 0),
        day("80 agents", 80, 0),
        day("400 agents", 400, 0),
        day("80, dearer at night", 80, 1),
    ]
    print(json.dumps(days))
