// Sivasamy and Thaga: two servers with a threshold, cost balancing, and processor scaling.

/// The parallel system by steps 2 to 9 of the appendix: `shares` of up to m + 2 present, their
/// `mean`, and the states with nobody waiting. `reading` is one of:
/// - "printed", with only step 5's minus sign restored;
/// - "mended", with the factor that r_n lacks too;
/// - "miscoded", with roots of (…) / 2 * μ1 in place of (…) / (2 * μ1), and r_0 left at 0.
fn parallel_by_hand(demand, fast, slow, m, reading) {
    let total = demand + fast + slow;
    let root = sqrt(total ** 2 - 4 * demand * fast);
    let factor = if reading == "miscoded" { fast / 2 } else { 1 / (2 * fast) };
    let high = (total + root) * factor;
    let low = (total - root) * factor;
    let scale = if reading == "mended" { 1 / (high - low) } else { 1 };
    let r = (0..=m).map(|n| scale * ((high - 1) * high ** (n + 1) + (1 - low) * low ** (n + 1)));
    if reading == "miscoded" { r[0] = 0; }

    let w = demand / fast;
    let load = demand / (fast + slow);
    let step = demand * r[m - 1] - total * r[m];
    let top = demand * w ** (m + 1);
    let d = (1 - w ** (m + 2)) / (1 - w) * step - top * r[m] * load / (1 - load);
    let p_00 = (top + step) / d;
    let p_01 = -top / d;
    let shares = [p_00, p_00 * w + (1 - slow / fast) * p_01];
    r[0] = (demand + slow) / fast;
    for n in 1..=m {
        shares.push((p_00 + p_01) * w ** (n + 1) + (r[n - 1] - r[n]) * p_01);
    }
    let full = load * shares[m + 1];
    let head = sum((0..=m + 1).map(|n| n * shares[n]));
    shares.push(full);
    let mean = head + full * ((m + 2) / (1 - load) + load / (1 - load) ** 2);
    #{ shares: shares, mean: mean, p_00: p_00, p_01: p_01, p_10: shares[1] - p_01 }
}

/// The serial system by equations 3.1 to 3.5: `shares` of up to m + 4 present, and the `mean`.
fn serial_by_hand(demand, fast, slow, m) {
    let w = demand / fast;
    let load = demand / (fast + slow);
    let top = w ** (m + 1);
    let pi_0 = (1 - load) * (1 - w) / ((1 - load) * (1 - w * top) + (1 - w) * load * top);
    let share = |n| pi_0 * if n <= m + 1 { w ** n } else { top * load ** (n - m - 1) };
    let head = w * (1 - (m + 2) * top + (m + 1) * w * top) / (1 - w) ** 2;
    let tail = load * top * (m + 2 - (m + 1) * load) / (1 - load) ** 2;
    #{ shares: (0..=m + 4).map(share), mean: pi_0 * (head + tail) }
}

fn by_model(demand, fast, slow, m, mode) {
    let pair = #{ arrival_rate: demand, service_rates: [fast, slow] };
    let exact = evaluate("threshold", pair + #{ threshold: m, mode: mode, states: m + 5 });
    #{ shares: exact.distribution, mean: exact.mean_in_system }
}

/// The paper's q_n = π_(n + 1) / (1 − π_0): how many wait, given that the server is busy.
fn while_busy(serial) {
    let busy = 1 - serial.shares[0];
    #{ shares: serial.shares.extract(1).map(|share| share / busy), mean: serial.mean / busy - 1 }
}

/// Without that entry, every later one moves down a place.
fn without_entry(law, place) {
    let later = 1 - sum(law.shares.extract(0, place + 1));
    let mean = law.mean - place * law.shares.remove(place) - later;
    #{ shares: law.shares, mean: mean }
}

fn entry_of(law, name) {
    if name == "E(N)" { return law.mean; }
    if name == "E(W)" { law.mean / 10.5 } else { law.shares[name] }
}

fn ceiling_rule(fast, slow) {
    evaluate("threshold", #{ arrival_rate: 1, service_rates: [fast, slow] }).ceiling_rule
}

let paper = figures("sivasamy.ron");
title("Sivasamy and Thaga: two servers with a threshold");
text(paper.source + ". Despite the title, its equations are in continuous time.");

let parallel = by_model(10.2, 9.2, 3.4, 2, "parallel");
let serial = by_model(10.2, 9.2, 3.4, 2, "serial");
let mended = parallel_by_hand(10.2, 9.2, 3.4, 2, "mended");
let closed = serial_by_hand(10.2, 9.2, 3.4, 2);
let w = 10.2 / 9.2;
let load = 10.2 / 12.6;
paper.compare("formulas", |row, column| switch row {
    "parallel p_00" => #{
        printed: parallel_by_hand(10.2, 9.2, 3.4, 2, "printed").p_00,
        computed: parallel.shares[0],
        check: mended.p_00,
    },
    "parallel p_(m+4)" => #{
        printed: load ** 3 * mended.shares[4],
        computed: parallel.shares[6],
        check: load ** 2 * mended.shares[4],
    },
    "serial pi_0" => #{ printed: closed.shares[0], computed: serial.shares[0] },
    "serial mean" => #{ printed: closed.mean, computed: serial.mean },
    "appendix pi_0" => #{
        printed: (1 - load) * (1 - w) / (1 - w ** 3 * load),
        computed: serial.shares[0],
        check: closed.shares[0],
    },
});
paper.compare("thresholds", |rates, column| ceiling_rule(rates[0], rates[1]));

heading("Cost balancing");
// T1 is as printed, though these are not the channels' probabilities of being busy.
let cost = |column, slow, law| {
    let service = 1.02 * 9.2 * (1 - law.p_00 - law.p_10) + 1.05 * slow * (1 - law.p_00 - law.p_01);
    let delay = 22.438 * law.mean / 10.2;
    switch column { "T1" => service, "T2" => delay, _ => service - delay }
};
let true_law = |slow| {
    let pair = #{ arrival_rate: 10.2, service_rates: [9.2, slow], threshold: 2, states: 2 };
    let exact = evaluate("threshold", pair);
    let p_01 = 1 - exact.server_utilization[0] - exact.p_empty;
    let p_10 = exact.distribution[1] - p_01;
    #{ mean: exact.mean_in_system, p_00: exact.p_empty, p_01: p_01, p_10: p_10 }
};
paper.compare("table_1", |slow, column| #{
    computed: cost.call(column, slow, true_law.call(slow)),
    check: cost.call(column, slow, parallel_by_hand(10.2, 9.2, slow, 2, "mended")),
    slip: cost.call(column, slow, parallel_by_hand(10.2, 9.2, slow, 2, "miscoded")),
    error: 5e-7,
    inferred: "β1 = 1.02, β2 = 1.05, C0 = 22.438",
});
let low = 3.0;
let high = 4.0;
for step in 0..40 {
    let slow = (low + high) / 2;
    if cost.call("T1 - T2", slow, true_law.call(slow)) < 0 { low = slow; } else { high = slow; }
}
let inferred = #{ arrival_rate: 10.2, service_rate: 9.2, threshold: 2, wait_cost: 22.438 };
let balance = evaluate("threshold_balance", inferred + #{ service_costs: [1.02, 1.05] });
if abs(low - 3.54175) > 1e-5 || abs(balance.second_rate - 3.58577) > 1e-5 {
    throw "the balancing rates have moved";
}
text(`With the inferred costs and the true chain, T1 as printed meets T2 at μ2 = ${round(low, 5)},
      and not at 3.39497. With each channel charged for its own busy time, they meet at
      ${round(balance.second_rate, 5)}.`);
let costs = #{ arrival_rate: 10.2, service_rate: 9.2, threshold: 2, service_costs: [0.12, 0.125] };
try {
    let balance = evaluate("threshold_balance", costs + #{ wait_cost: 22.432 });
    text(`The paper's costs balance at μ2 = ${balance.second_rate}.`);
} catch (reason) {
    text(`With the costs that the text states, the search answers: ${reason}.`);
}
let balances = sweep("threshold_balance", costs, #{ wait_cost: [0.5, 1, 2.5, 4] })
    .select(["wait_cost", "second_rate", "service_cost", "delay_cost"]);
show(balances, "The balancing rate for lower costs of delay");

heading("Parallel and serial");
paper.compare("table_2_caption", |row, column| {
    let low = 5.1;
    let high = 6.0;
    for step in 0..40 {
        let slow = (low + high) / 2;
        let shares = by_model(10.5, 5.5, slow, 1, "serial").shares;
        if shares[4] / shares[3] > 0.0174916734 / 0.0178248481 { low = slow; } else { high = slow; }
    }
    #{ computed: low, check: 10.5 * 0.0178248481 / 0.0174916734 - 5.5 }
});
paper.compare("table_2", |row, column| {
    let fast = row[0];
    let m = row[1];
    let laws = if column == "p" {
        [
            by_model(10.5, fast, 5.2, m, "parallel"),
            parallel_by_hand(10.5, fast, 5.2, m, "mended"),
            parallel_by_hand(10.5, fast, 5.2, m, "miscoded"),
        ]
    } else {
        [
            while_busy(by_model(10.5, fast, 5.2, m, "serial")),
            while_busy(serial_by_hand(10.5, fast, 5.2, m)),
            without_entry(while_busy(serial_by_hand(10.5, fast, 5.2, m)), m),
        ]
    };
    let values = laws.map(|law| entry_of(law, row[2]));
    #{ computed: values[0], check: values[1], slip: values[2], inferred: "μ2 = 5.2" }
});
let claim = table([5.5, 11.5, 16].map(|fast| {
    let m = ceiling_rule(fast, 5.2);
    let p = by_model(10.5, fast, 5.2, m, "parallel").mean;
    let q = while_busy(by_model(10.5, fast, 5.2, m, "serial")).mean;
    let by_hand = while_busy(serial_by_hand(10.5, fast, 5.2, m)).mean;
    if abs(q / by_hand - 1) > 1e-9 || q > 0.995 * p { throw `the claim is not refuted at ${fast}`; }
    #{ mu_1: fast, m: m, mean_of_p: p, mean_of_q: q, percent_apart: round(100 * (q / p - 1), 1) }
}));
show(claim, "Section 3.1 claims that p and q have the same mean");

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
    // The text works out its first m from 10.3.
    let threshold = ceiling_rule(if slow == 5.1 { 10.3 } else { 10.2 }, slow);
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
    .derive("continuous", |row| parallel.mean)
    .select(["slot", "mean_in_system", "continuous"]);
show(slotted, "The slotted queue tends to the continuous one as slots shrink");
