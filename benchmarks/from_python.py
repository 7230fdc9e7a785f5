"""waitlab's Python module beside pyworkforce and LINE: one M/M/c queue, and a million into a data frame."""

import math
import time
import timeit
from collections.abc import Callable
from typing import Any

import numpy
import pandas
import waitlab
from line_solver.api.qsys import qsys_mmk
from pyworkforce.queuing import ErlangC

SERVERS = 12
RATE = 10.8
RATES = numpy.linspace(0.1, 11.9, 1_000_000)


def with_waitlab(rate: float) -> float:
    return float(waitlab.evaluate("mmc", arrival_rate=rate, service_rate=1, servers=SERVERS)["p_wait"])


def with_pyworkforce(rate: float) -> float:
    return float(ErlangC(transactions=rate, aht=1, asa=1, interval=1).waiting_probability(SERVERS))


def with_line(rate: float) -> float:
    return float(qsys_mmk(rate, 1.0, SERVERS)["Wq"] * (SERVERS - rate))


def swept() -> Any:
    return waitlab.sweep("mmc", over={"arrival_rate": RATES}, service_rate=1, servers=SERVERS).to_pandas()


def looped(p_wait: Callable[[float], float]) -> Callable[[], Any]:
    """The peers have no sweep, so they give one metric in a loop."""
    return lambda: pandas.DataFrame({"arrival_rate": RATES, "p_wait": [p_wait(rate) for rate in RATES.tolist()]})


def row(name: str, one: Callable[[float], float], million: Callable[[], Any]) -> str:
    assert math.isclose(one(RATE), with_waitlab(RATE), rel_tol=1e-9), f"{name} disagrees"
    each = min(timeit.repeat(lambda: one(RATE), number=50_000, repeat=5)) / 50_000
    times = []
    for _ in range(3):
        started = time.perf_counter()
        frame = million()
        times.append(time.perf_counter() - started)
    assert math.isclose(frame["p_wait"].iloc[-1], with_waitlab(RATES[-1]), rel_tol=1e-9), f"{name} disagrees"
    return f"| {name} | {1e6 * each:.1f} | {min(times):.2f} | {len(frame.columns)} |"


if __name__ == "__main__":
    print("\n| from Python | µs for one | seconds for a million | columns |\n|---|--:|--:|--:|")
    print(row("waitlab", with_waitlab, swept))
    print(row("pyworkforce", with_pyworkforce, looped(with_pyworkforce)))
    print(row("LINE", with_line, looped(with_line)))
