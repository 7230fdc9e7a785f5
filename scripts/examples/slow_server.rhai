// When should a slow spare be woken? The best queue length at each demand, and what it saves.

let fast = arg("fast", 9);   // jobs an hour
let slow = arg("slow", 1);
let demand = arg("demand", 5);
let pair = #{ service_rates: [fast, slow] };
let demands = #{ arrival_rate: linspace(0.05 * (fast + slow), 0.95 * (fast + slow), 19) };

title("When to wake the slow server");
text(`One server does ${fast} jobs an hour and a spare does ${slow}. A job that the spare takes
      cannot be taken back, so it can be quicker to wait for the fast one.`);

let always = sweep("pool", pair, demands);
let never = sweep("mmc", #{ service_rate: fast, servers: 1 }, demands);
let policies = sweep("threshold", pair, demands)
    .join(always, "arrival_rate", "_always")
    .join(never, "arrival_rate", "_never")
    .derive("wake_at", |row| row.threshold + 1)
    .derive("best", |row| 60 * row.mean_response)
    .derive("always", |row| 60 * row.mean_response_always)
    .derive("never", |row| 60 * row.mean_response_never)
    .select(["arrival_rate", "wake_at", "best", "always", "never"]);
show(policies, "The best number waiting at which to wake it, "
    + "and minutes from arrival to finish under each policy");
plot(policies, #{
    x: "arrival_rate",
    y: ["best", "always", "never"],
    log_y: true,
    x_lines: [[demand, "today"]],
    title: "Response time by when the spare is used",
    x_label: "jobs an hour",
    y_label: "minutes",
});

let grid = #{ arrival_rate: demands.arrival_rate, wake_at: 1..=12 };
let woken = |point| pair + #{ arrival_rate: point.arrival_rate, threshold: point.wake_at - 1 };
let losses = sweep("threshold", grid, woken)
    .join(policies, "arrival_rate")
    .derive("excess", |row| 100 * (60 * row.mean_response / row.best - 1));
plot(losses, #{
    kind: "heat",
    x: "arrival_rate",
    y: "wake_at",
    value: "excess",
    title: "Percent lost by waking it at the wrong length",
    x_label: "jobs an hour",
    y_label: "number waiting",
});

heading("Recommendation");
let best = evaluate("pool_optimal", pair + #{ arrival_rate: demand });
text(`At ${demand} jobs an hour, wake the spare when ${max(best.switch_on)} jobs are waiting. A job
      then takes ${digits(60 * best.mean_response, 3)} minutes, ${percent(best.gain)} less than if
      the spare is used whenever the fast server is busy.`);
