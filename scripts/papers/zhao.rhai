// Zhao, Gao and Wei: a server that takes several customers at once, and how many to let in.

/// The paper's L_q by equation 11, with B(n + 1) = (n + shift + B(n)) / rho(n + 1). Recurrence 12
/// is printed with a shift of 0, and was run with 1.
fn number_present(loads, limit, shift) {
    let a = 1 / loads[0];
    let b = 0;
    for n in 1..limit {
        a = (1 + a) / loads[n];
        b = (n + shift + b) / loads[n];
    }
    let idle = 1 - loads[limit - 1];
    (idle ** 2 * b + limit - (limit - 1) * loads[limit - 1]) / (idle ** 2 * a + idle)
}

let paper = figures("zhao.ron");
title("Zhao, Gao and Wei: concurrent service");
text(`${paper.source}. One server, λ = 2, and a total rate of 16k / (12 + k(k − 3)) with k
      customers.`);

let demand = 2;
let curve = (1..=12).map(|k| 16 * k / (12 + k * (k - 3)));
let loads = curve.map(|rate| demand / rate);
let system = #{ arrival_rate: demand, rate_curves: [curve] };

paper.compare("table_1", |limit, column| {
    // At a limit of 1 the queue is unstable, so its load is taken at half the demand.
    if limit == 1 {
        return 2 * evaluate("concurrent", system + #{ arrival_rate: demand / 2, limit: 1 }).load;
    }
    let exact = evaluate("concurrent", system + #{ limit: limit });
    let slip = number_present(loads, limit, 1);
    let check = number_present(loads, limit, 0);
    switch column {
        "rho" => exact.load,
        "L_s" => exact.mean_in_queue,
        "W_s" => exact.mean_wait,
        "L_q" => #{ computed: exact.mean_in_system, slip: slip, check: check },
        "W_q" => #{ computed: exact.mean_response, slip: slip / demand, check: check / demand },
    }
});

let best = evaluate("concurrent", system);
paper.compare("section_4", |row, column| switch row {
    "N_1" => best.first_peak,
    "N_2" => best.last_peak,
    "N_3" => best.last_stable,
    "N_s" => best.best_limit_wait,
    "N_q" => best.best_limit_response,
    "greatest mu_k" => #{ computed: best.total_rate, slip: best.load, check: max(curve) },
});

let as_printed = |row| if row.status == "ok" { number_present(loads, row.limit, 1) };
let limits = sweep("concurrent", system, #{ limit: 1..=10 })
    .derive("printed_in_system", as_printed);
plot(limits, #{
    x: "limit",
    y: ["mean_in_system", "printed_in_system", "mean_in_queue"],
    title: "Customers against the limit",
    y_label: "mean number",
});

heading("Where Theorem 1 stops");
let dipping = [9.9, 9.9, 9.9, 9.9, 9.9, 0.1, 10];
let dip = evaluate("concurrent", #{ arrival_rate: 5, rate_curves: [dipping] });
if dip.best_limit_wait >= dip.last_peak { throw "the counterexample to Theorem 1 does not hold"; }
text(`The theorem puts the limit with the least wait at or after the last peak. Its proof needs a
      total rate that does not dip on the way there. With λ = 5 and rates 9.9, 9.9, 9.9, 9.9, 9.9,
      0.1, 10, the paper's Algorithm 1 gives ${dip.algorithm_1_limit}, and the best limit is
      ${dip.best_limit_wait}.`);
