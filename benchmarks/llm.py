"""vllm-sr-sim on one replica and on 128. The last line printed is its speeds as JSON."""

import json
import random
import time

from fleet_sim.core.fleet import Fleet, FleetConfig, PoolConfig
from fleet_sim.core.request import Request
from fleet_sim.gpu_profiles.manual import ManualProfile

RATE_EACH = 12.0

# Its steps cost W + H × running at a context of `calibration_ctx`, and prompts slow nobody else.
H100 = ManualProfile(
    name="H100",
    W=6.53e-3,
    H=(0.0237 + 0.0000434 * 1152) * 1e-3,
    chunk=8192,
    blk_size=16,
    total_kv_blks=420_000 // 16,
    max_slots=1024,
    cost_per_hr=1.0,
    calibration_ctx=1152,
)


def requests_a_second(replicas: int, count: int) -> float:
    chance = random.Random(1)
    now = 0.0
    arrivals = []
    for number in range(count):
        now += chance.expovariate(RATE_EACH * replicas)
        arrivals.append((now, Request(number, now, chance.randint(512, 1536), chance.randint(128, 384))))
    pool = PoolConfig("all", H100, replicas, max_ctx=2048, lb_strategy="least_queue")
    started = time.perf_counter()
    served = len(Fleet(FleetConfig(pools=[pool])).run(arrivals).completed)
    assert served == count, f"it served {served} of {count}"
    return count / (time.perf_counter() - started)


if __name__ == "__main__":
    print(json.dumps([requests_a_second(1, 100_000), requests_a_second(128, 20_000)]))
