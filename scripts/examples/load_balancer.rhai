// Which load balancer suits a fleet of fast and slow machines?
// It simulates each rule, and picks the one whose slowest requests finish soonest.

time_unit("s");
let demand = setting("demand", 40, "requests that arrive in a second", #{ above: 0 });
let rates = setting("rates", [10, 3], "the requests that each kind of machine does in a second");
let counts = setting("counts", [3, 6], "how many machines there are of each kind");
let share = setting("share", "99%", "the share of requests to judge a rule by", #{ below: 1 });
let spread = setting("spread", 2,
    "the variance of a request's work, over its squared mean", #{ above: 0 });

let fleet = #{
    arrival_rate: demand,
    service_rates: rates,
    counts: counts,
    service_distribution: "lognormal",
    service_scv: spread,
    quantile: share,
    customers: 50000,
};

// ---- Every rule but least_work, which must know each request's work in advance

let balancers = [
    "round_robin", "random", "weighted_round_robin", "weighted_random",
    "two_choices", "least_requests", "shortest_delay",
];
let results = sweep("dispatch_sim", fleet, #{ balancer: balancers })
    .select([
        "balancer", "response_quantile", "response_quantile_half_width",
        "mean_response", "mean_response_half_width", "status",
    ])
    .label("response_quantile", `${percent(share)} finish within`)
    .sort("response_quantile");
let stable = results.filter(|row| row.status == "ok");
if stable.len() == 0 {
    throw "under no rule can these machines keep up with the requests";
}
let one_queue = evaluate("pool_sim", fleet);

// ---- The answer

let best = stable[0];
let worst = stable[-1];

title("Which balancer suits a mixed fleet");
headline("Best rule", best.balancer, `of ${balancers.len()} tried`);
headline(`${percent(share)} finish within`, duration(best.response_quantile),
    `${duration(worst.response_quantile)} under ${worst.balancer}`);
headline("With one shared queue", duration(one_queue.response_quantile), "in place of a balancer");
recommend(`Use ${best.balancer}. A request then takes ${duration(best.mean_response)} on average,
    from arrival to finish.`);

// ---- The evidence

heading("Each rule");
let machines = counts.zip(rates, |count, rate| `${count} machines do ${rate} a second each`);
text(`Of the ${demand} requests a second, ${listed(machines)}. A rule is unstable if it sends a
    machine more than it can do.`);
show(results, "Time from arrival to finish");

heading("One shared queue");
let run = evaluate("pool_sim", fleet + #{ records: true });
let times = run.record_departure.zip(run.record_arrival, |left, came| left - came);
plot(table(#{ time: times }).label("time", "Time from arrival to finish", "s"), #{
    kind: "histogram",
    x: "time",
    log_y: true,
    x_lines: [[median(times), "Half"], [quantile(times, share), percent(share)]],
    title: "Most requests are quick, and a few very slow",
    y_label: "Requests",
    height: 320,
});
