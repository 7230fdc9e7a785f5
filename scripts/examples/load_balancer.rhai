// Which load balancer suits a fleet of fast and slow machines? The one with the shortest tail.

let fleet = #{
    arrival_rate: arg("demand", 40),   // requests a second
    service_rates: [10, 3],
    counts: [3, 6],
    service_distribution: "lognormal",
    service_scv: 2,
    quantile: 0.99,
    customers: 50000,
};
// least_work is left out: it must know each request's work in advance.
let balancers = [
    "round_robin", "random", "weighted_round_robin", "weighted_random",
    "two_choices", "least_requests", "shortest_delay",
];

let results = sweep("dispatch_sim", fleet, #{ balancer: balancers })
    .select(["balancer", "status", "mean_response", "response_quantile"])
    .rename("response_quantile", "p99_response")
    .sort("p99_response");
let one_queue = evaluate("pool_sim", fleet);

title("Which balancer suits a mixed fleet");
text(`${fleet.counts} machines finish ${fleet.service_rates} requests a second each, and
      ${fleet.arrival_rate} arrive. A rule is unstable if it sends a machine more than it can do.`);
show(results, "Seconds from arrival to finish");

heading("Recommendation");
let best = results[0];
text(`Use ${best.balancer}: 99% of requests finish within ${digits(best.p99_response, 3)} seconds.
      With one shared queue that would be ${digits(one_queue.response_quantile, 3)}.`);
