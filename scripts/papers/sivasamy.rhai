// Sivasamy and Thaga: two servers with a threshold, cost balancing, and processor scaling.

/// P(empty) of the parallel system by equation 2.16.
/// `mended` restores the factor that r_n lacks in print.
fn closed_form_empty(demand, fast, slow, m, mended) {
    let total = demand + fast + slow;
    let root = sqrt(total ** 2 - 4 * demand * fast);
    let w = [demand / fast, (total + root) / (2 * fast), (total - root) / (2 * fast)];
    let scale = if mended { 1 / (w[1] - w[2]) } else { 1 };
    let r = |n| scale * ((w[1] - 1) * w[1] ** (n + 1) + (1 - w[2]) * w[2] ** (n + 1));
    let load = demand / (fast + slow);
    let step = demand * r.call(m - 1) - total * r.call(m);
    let tail = demand * w[0] ** (m + 1) * r.call(m) * load / (1 - load);
    let d = (1 - w[0] ** (m + 2)) / (1 - w[0]) * step - tail;
    (demand * w[0] ** (m + 1) + step) / d
}

let paper = figures("sivasamy.ron");
title("Sivasamy and Thaga: two servers with a threshold");
text(paper.source + ". Despite the title, its equations are in continuous time.");

let example = #{ arrival_rate: 10.2, service_rates: [9.2, 3.4], threshold: 2, states: 7 };
let parallel = evaluate("threshold", example);
let serial = evaluate("threshold", example + #{ mode: "serial" });
let w = 10.2 / 9.2;
let load = parallel.load;
let pi_0 = (1 - load) * (1 - w) / ((1 - load) * (1 - w ** 4) + (1 - w) * load * w ** 3);
let head = w * (1 - 4 * w ** 3 + 3 * w ** 4) / (1 - w) ** 2;
let tail = load * w ** 3 * (4 - 3 * load) / (1 - load) ** 2;
if abs(closed_form_empty(10.2, 9.2, 3.4, 2, true) / parallel.p_empty - 1) > 1e-12 {
    throw "the mended 2.16 is not the chain's value";
}
paper.compare("formulas", |row, column| switch row {
    "parallel p_00" => #{
        printed: closed_form_empty(10.2, 9.2, 3.4, 2, false),
        computed: parallel.p_empty,
    },
    "parallel p_(m+4)" => #{
        printed: load ** 3 * parallel.distribution[4],
        computed: parallel.distribution[6],
    },
    "serial pi_0" => #{ printed: pi_0, computed: serial.p_empty },
    "serial mean" => #{ printed: pi_0 * (head + tail), computed: serial.mean_in_system },
    "appendix pi_0" => #{
        printed: (1 - load) * (1 - w) / (1 - w ** 3 * load),
        computed: serial.p_empty,
    },
});

heading("Cost balancing");
paper.compare("table_1", |slow, column| {
    let exact = evaluate("threshold", example + #{ service_rates: [9.2, slow] });
    let busy = exact.server_utilization;
    let service = 0.12 * 9.2 * busy[0] + 0.125 * slow * busy[1];
    let delay = 22.432 * exact.mean_response;
    let cost = switch column { "T1" => service, "T2" => delay, _ => service - delay };
    #{ computed: cost, assumed: true }
});
let costs = #{ arrival_rate: 10.2, service_rate: 9.2, threshold: 2, service_costs: [0.12, 0.125] };
try {
    let balance = evaluate("threshold_balance", costs + #{ wait_cost: 22.432 });
    text(`The paper's costs balance at μ2 = ${balance.second_rate}.`);
} catch (reason) {
    text(`With the paper's costs the search answers: ${reason}.`);
}
let balances = sweep("threshold_balance", costs, #{ wait_cost: [0.5, 1, 2.5, 4] })
    .select(["wait_cost", "second_rate", "service_cost", "delay_cost"]);
show(balances, "The balancing rate for lower costs of delay");

heading("Parallel and serial");
paper.compare("table_2_caption", |row, column| 10.5 * 0.0178248481 / 0.0174916734 - 5.5);
paper.compare("table_2", |row, column| {
    let m = row[1];
    let exact = evaluate("threshold", #{
        arrival_rate: 10.5,
        service_rates: [row[0], 5.2],
        threshold: m - 1,
        states: m + 4,
        mode: if column == "p" { "parallel" } else { "serial" },
    });
    let shares = exact.distribution;
    // Without entry m, every later one moves down a place.
    let shortened = exact.mean_in_system - m * shares[m] - (1 - sum(shares.extract(0, m + 1)));
    let values = if row[2] == "E(N)" {
        [exact.mean_in_system, shortened]
    } else if row[2] == "E(W)" {
        [exact.mean_response, shortened / 10.5]
    } else {
        [shares[row[2]], shares[row[2] + 1]]
    };
    #{ computed: values[0], slip: values[1], assumed: column == "p" }
});

let demands = #{ arrival_rate: linspace(0.5, 10.5, 21) };
let excess = |row| round(100 * (row.rule_of_thumb_response / row.mean_response - 1), 2);
let rules = sweep("threshold", #{ service_rates: [10, 1] }, demands)
    .derive("rule_costs_percent", excess)
    .select(["arrival_rate", "threshold", "rule_of_thumb", "mean_response", "rule_costs_percent"]);
show(rules.filter(|row| row.arrival_rate in [1, 4, 7, 9, 10.5]),
    "The best threshold beside the paper's rule, for rates 10 and 1");
plot(rules, #{
    x: "arrival_rate",
    y: ["threshold", "rule_of_thumb"],
    title: "The best threshold falls as demand rises",
    y_label: "threshold",
});

heading("Processor scaling");
let processor = |slow| #{ arrival_rate: 15.2, service_rates: [10.2, slow] };
paper.compare("table_3", |slow, column| {
    let threshold = floor(10.2 / slow + 1e-9);
    let result = evaluate("cpu_scaling", processor.call(slow) + #{ threshold: threshold });
    result[switch column { "alpha" => "efficiency", "f0" => "low_frequency", _ => column }]
});
let switching = |point| processor.call(point.slow) + #{ threshold: point.switch_at - 2 };
plot(sweep("cpu_scaling", #{ slow: [5.5, 6.1, 6.9], switch_at: 1..=15 }, switching), #{
    x: "switch_at",
    y: "cost",
    by: "slow",
    title: "Cost against the number present at which the clock rises",
});
let speeds = #{ slow: [5.1, 5.5, 6.1, 6.9] };
let cheapest = sweep("cpu_scaling", speeds, |point| processor.call(point.slow))
    .select(["slow", "switch_at", "power", "cost"]);
show(cheapest, "The cheapest number present at which to raise the clock");

heading("True discrete time");
let in_slots = |point| #{
    arrival_probability: 10.2 * point.slot,
    service_probabilities: [9.2 * point.slot, 3.4 * point.slot],
    threshold: 2,
};
let slotted = sweep("threshold_slotted", #{ slot: [0.05, 0.01, 0.001, 0.0001] }, in_slots)
    .derive("continuous", |row| parallel.mean_in_system)
    .select(["slot", "mean_in_system", "continuous"]);
show(slotted, "The slotted queue tends to the continuous one as slots shrink");
