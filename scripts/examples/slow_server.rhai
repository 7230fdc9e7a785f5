// When should a slow spare server be woken?
// It finds the best length of queue for that at each demand, and what it saves.

time_unit("h");
let fast = setting("fast", 9, "the jobs that the main server does in an hour", #{ above: 0 });
let slow = setting("slow", 1, "the jobs that the spare does in an hour", #{ above: 0 });
let demand = setting("demand", 5, "jobs that arrive in an hour", #{ above: 0 });

let pair = #{ service_rates: [fast, slow] };
let today = evaluate("pool_optimal", pair + #{ arrival_rate: demand });

// ---- Three policies at every demand: wake it at the best length, always, or never

let demands = #{ arrival_rate: linspace(0.05 * (fast + slow), 0.95 * (fast + slow), 19) };
let policies = sweep("threshold", pair, demands)
    .join(sweep("pool", pair, demands), "arrival_rate", "_always")
    .join(sweep("mmc", #{ service_rate: fast, servers: 1 }, demands), "arrival_rate", "_never")
    .derive("wake_at", |row| row.threshold + 1)
    .rename("mean_response", "best")
    .rename("mean_response_always", "always")
    .rename("mean_response_never", "never")
    .select(["arrival_rate", "wake_at", "best", "always", "never"])
    .label("arrival_rate", "Jobs")
    .label("best", "Woken then")
    .label("always", "Always awake")
    .label("never", "Never woken")
    .key_columns(["arrival_rate", "wake_at"]);

// ---- What waking it at another length would cost

let grid = #{ arrival_rate: demands.arrival_rate, wake_at: 1..=12 };
let woken = |point| pair + #{ arrival_rate: point.arrival_rate, threshold: point.wake_at - 1 };
let losses = sweep("threshold", grid, woken)
    .join(policies, "arrival_rate")
    .derive("excess", |row| max(0, row.mean_response / row.best - 1))
    .label("excess", "Time lost against the best length", "%");

// ---- The answer

let wake_at = max(today.switch_on);

title("When to wake the slow server");
headline("Wake it at", wake_at, "jobs waiting");
headline("A job then takes", duration(today.mean_response), "on average, with its wait");
headline("Time saved", percent(today.gain), "against keeping it awake");
recommend(`At ${demand} jobs an hour, wake the spare when ${wake_at} jobs are waiting. A job that
    the spare takes cannot be taken back, so before then it is quicker to wait for the fast one.`);

// ---- The evidence

heading("At other demands");
text(`The main server does ${fast} jobs an hour, and the spare ${slow}.`);
plot(policies, #{
    x: "arrival_rate",
    y: ["best", "always", "never"],
    log_y: true,
    x_lines: [[demand, "Today"]],
    title: "Time from arrival to finish",
    y_label: "Mean time",
});
show(policies, "The best number waiting at which to wake it, and a job's time under each policy");

heading("At other lengths");
plot(losses, #{
    kind: "heat",
    x: "arrival_rate",
    y: "wake_at",
    value: "excess",
    title: "The cost of waking it at the wrong length",
    x_label: "Jobs an hour",
    y_label: "Jobs waiting when it is woken",
});
