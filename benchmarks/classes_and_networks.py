"""LINE and Ciw on a priority queue and on two networks. The last line printed is their results as JSON."""

import json
import time
from collections.abc import Callable
from typing import Any

import ciw
import line_solver as line

RUNS = 8
CLASS_ARRIVALS = [0.9, 1.2]
SERVERS = 3
OPEN_RATES = [3.0, 2.0, 4.0]
OPEN_COUNTS = [2, 2, 1]
ROUTING = [[0.0, 0.7, 0.1], [0.0, 0.0, 0.6], [0.2, 0.0, 0.0]]
CLOSED_RATES = [10.0 + station for station in range(20)]
USERS = 500
THINK_TIME = 22.0


def line_priority() -> float:
    """The lower class's mean wait at one fast server. With several, MVA is inexact and the chain too large."""
    network = line.Network("priority")
    source, sink = line.Source(network, "source"), line.Sink(network, "sink")
    queue = line.Queue(network, "queue", line.SchedStrategy.HOL)
    classes = [line.OpenClass(network, f"class{rank}", rank) for rank in range(2)]
    routes = network.init_routing_matrix()
    for jobs, rate in zip(classes, CLASS_ARRIVALS, strict=True):
        source.set_arrival(jobs, line.Exp(rate))
        queue.set_service(jobs, line.Exp(float(SERVERS)))
        routes.set(jobs, jobs, source, queue, 1.0)
        routes.set(jobs, jobs, queue, sink, 1.0)
    network.link(routes)
    return float(line.SolverMVA(network, verbose=False).getAvgRespT()[1][1]) - 1 / SERVERS


def line_closed() -> float:
    """The throughput of a ring of stations with two equal servers each."""
    network = line.Network("ring")
    thinking = line.Delay(network, "thinking")
    queues = [line.Queue(network, f"queue{rate}", line.SchedStrategy.FCFS) for rate in CLOSED_RATES]
    users = line.ClosedClass(network, "users", USERS, thinking)
    thinking.set_service(users, line.Exp(1 / THINK_TIME))
    for queue, rate in zip(queues, CLOSED_RATES, strict=True):
        queue.set_number_of_servers(2)
        queue.set_service(users, line.Exp(rate))
    network.link(line.Network.serial_routing(thinking, *queues, thinking))
    return float(line.SolverNC(network, method="exact", verbose=False).getAvgTput()[0][0])


def ciw_records(network: Any, seed: int) -> list[Any]:
    ciw.seed(seed)
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(30_000)
    return list(run.get_all_records())


def ciw_priority(seed: int) -> float:
    """The lower class's mean wait."""
    names = ["high", "low"]
    network = ciw.create_network(
        arrival_distributions={name: [ciw.dists.Exponential(CLASS_ARRIVALS[rank])] for rank, name in enumerate(names)},
        service_distributions={name: [ciw.dists.Exponential(1.0)] for name in names},
        priority_classes={name: rank for rank, name in enumerate(names)},
        number_of_servers=[SERVERS],
    )
    waits = [float(record.waiting_time) for record in ciw_records(network, seed) if record.customer_class == "low"]
    return sum(waits) / len(waits)


def ciw_open(seed: int) -> float:
    """The mean wait of a whole stay."""
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(3.5), None, None],
        service_distributions=[ciw.dists.Exponential(rate) for rate in OPEN_RATES],
        routing=ROUTING,
        number_of_servers=OPEN_COUNTS,
    )
    records = ciw_records(network, seed)
    return sum(float(record.waiting_time) for record in records) / len({record.id_number for record in records})


def timed(tool: str, case: str, answers: Callable[[], list[float]]) -> dict[str, object]:
    started = time.perf_counter()
    values = answers()
    return {"tool": tool, "case": case, "seconds": time.perf_counter() - started, "values": values}


def main() -> None:
    # The first call pays for LINE's imports.
    line_priority()
    results = [
        timed("LINE", "priority, one server", lambda: [line_priority()]),
        timed("LINE", "closed network", lambda: [line_closed()]),
        timed("Ciw", "priority, three servers", lambda: [ciw_priority(seed) for seed in range(RUNS)]),
        timed("Ciw", "open network", lambda: [ciw_open(seed) for seed in range(RUNS)]),
    ]
    print(json.dumps(results))


if __name__ == "__main__":
    main()
