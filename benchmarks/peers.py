"""The Python peers on the benchmark's queue. The last line printed is their results as JSON."""

import json
import random
import time
import timeit
from collections.abc import Callable, Generator
from typing import Any

import ciw
import line_solver as line
import simpy
from line_solver.api.qsys import qsys_mmk

ARRIVAL_RATE = 10.8
RATES = [1.55 - 0.1 * server for server in range(12)]
RUNS = 8


def simpy_wait(customers: int, seed: int) -> float:
    draws = random.Random(seed)
    clock = simpy.Environment()
    idle = simpy.PriorityStore(clock)
    for server in range(len(RATES)):
        idle.put(server)
    waits: list[float] = []

    def customer() -> Generator[Any, Any, None]:
        arrived = clock.now
        server = yield idle.get()
        waits.append(clock.now - arrived)
        yield clock.timeout(draws.expovariate(RATES[server]))
        idle.put(server)

    def source() -> Generator[Any, Any, None]:
        for _ in range(customers):
            yield clock.timeout(draws.expovariate(ARRIVAL_RATE))
            clock.process(customer())

    clock.process(source())
    clock.run()
    return sum(waits) / len(waits)


class ByServer(ciw.dists.Distribution):  # type: ignore[misc]
    """Exponential at the rate of the server that the customer was given."""

    def sample(self, t: float | None = None, ind: Any = None) -> float:
        return random.expovariate(RATES[ind.server.id_number - 1])


def ciw_wait(customers: int, seed: int) -> float:
    ciw.seed(seed)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(ARRIVAL_RATE)],
        service_distributions=[ByServer()],
        number_of_servers=[len(RATES)],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(customers)
    waits = [float(record.waiting_time) for record in run.get_all_records()]
    return sum(waits) / len(waits)


def line_network() -> Any:
    network = line.Network("pool")
    source, sink = line.Source(network, "source"), line.Sink(network, "sink")
    queue = line.Queue(network, "queue", line.SchedStrategy.FCFS)
    jobs = line.OpenClass(network, "jobs")
    source.set_arrival(jobs, line.Exp(ARRIVAL_RATE))
    queue.set_service(jobs, line.Exp(1.0))
    for server, rate in enumerate(RATES):
        kind = line.ServerType(f"server{server}", 1, [jobs])
        queue.add_server_type(kind)
        queue.set_hetero_service(jobs, kind, line.Exp(rate))
    queue.set_hetero_sched_policy(line.HeteroSchedPolicy.FSF)
    network.link(line.Network.serial_routing(source, queue, sink))
    return network


def line_wait(customers: int, seed: int) -> float:
    solver = line.SolverLDES(line_network(), samples=customers, seed=seed + 1, verbose=False)
    present, busy = solver.getAvgQLen()[1][0], len(RATES) * solver.getAvgUtil()[1][0]
    return float((present - busy) / ARRIVAL_RATE)


def measure(name: str, mean_wait: Callable[[int, int], float], customers: int) -> dict[str, object]:
    started = time.perf_counter()
    waits = [mean_wait(customers, seed) for seed in range(RUNS)]
    return {"name": name, "per_second": RUNS * customers / (time.perf_counter() - started), "waits": waits}


def main() -> None:
    simulators = [
        measure("LINE", line_wait, 1_000_000),
        measure("SimPy", simpy_wait, 100_000),
        measure("Ciw", ciw_wait, 40_000),
    ]
    started = time.perf_counter()
    # LINE cuts the queue off; at 140 customers the part lost is under 1e-5 of the mean.
    present = line.SolverCTMC(line_network(), cutoff=140, verbose=False).getAvgQLen()[1][0]
    results = {
        "simulators": simulators,
        "exact_seconds": time.perf_counter() - started,
        "exact_in_system": float(present),
        "mmc_seconds": min(timeit.repeat(lambda: qsys_mmk(ARRIVAL_RATE, 1.0, 12), number=20_000, repeat=3)) / 20_000,
        "mmc_wait": float(qsys_mmk(ARRIVAL_RATE, 1.0, 12)["Wq"]),
    }
    print(json.dumps(results))


if __name__ == "__main__":
    main()
