// Sağlam, Sağır, Yücesoy and Zobu: the heavy-traffic limit, where only total capacity matters.

fn factorial(k) {
    if k == 0 { 1 } else { k * factorial(k - 1) }
}

/// The elementary symmetric polynomials of the values, from degree 0 up.
fn symmetric(values) {
    let sums = [1.0];
    for value in values {
        sums.push(0.0);
        for degree in range(sums.len() - 1, 0, -1) {
            sums[degree] += value * sums[degree - 1];
        }
    }
    sums
}

let paper = figures("saglam.ron");
title("Sağlam, Sağır, Yücesoy and Zobu: heavy traffic");
text(`${paper.source}. It prints no numbers, so its formulas are worked out as printed and compared
      with the model pool.`);

let rates = [5, 10, 18, 22, 35];
let capacity = sum(rates);
let servers = rates.len();
let demand = 73;
let load = demand / capacity;

let loads = symmetric(rates.map(|rate| demand / rate));
let speeds = symmetric(rates.map(|rate| rate / demand));
let some_idle = sum((0..servers).map(|k| factorial(servers - k) * loads[k]));
let p_0 = factorial(servers) / (some_idle + loads[servers] / (1 - load));
let p_w = 1 / (1 + (1 - load) * sum((1..=servers).map(|k| factorial(k) * speeds[k])));
let fleet = #{ arrival_rate: demand, service_rates: rates, allocation: "random" };
let exact = evaluate("pool", fleet + #{ states: 8 });
let shares = exact.distribution;
// Each formula as printed, and the model's value.
let pairs = #{
    "p_0": [p_0, exact.p_empty],
    "p_2": [p_0 * factorial(servers - 2) / factorial(servers) * loads[2], shares[2]],
    "p_7": [p_0 * loads[servers] / factorial(servers) * load ** (7 - servers), shares[7]],
    "p_w": [p_w, exact.p_wait],
    "queue length": [p_w * load / (1 - load), exact.mean_in_queue],
    "wait": [p_w / (capacity - demand), exact.mean_wait],
    "response": [p_w / (capacity - demand) + servers / capacity, exact.mean_response],
};
let weights = (0..servers).map(|k| factorial(servers - k) * loads[k] / factorial(servers));
let busy = p_0 * sum((0..servers).map(|k| k * weights[k])) + p_w * servers;
let true_response = (busy + p_w * load / (1 - load)) / demand;
paper.compare("random_allocation", |row, column| #{
    printed: pairs[row][0],
    computed: pairs[row][1],
    slip: exact.mean_wait + servers / capacity,
} + if row == "response" { #{ check: true_response } } else { #{} });

heading("Our own checks of the limit");
text(`These are not printed cells. Each is a limit formula of section 3 over the exact value, at a
      load of 0.999999. The service time is the response less the wait, which would dwarf it.`);
let ratios = table(["fastest", "slowest", "random"].map(|rule| {
    let near = #{ arrival_rate: 0.999999 * capacity, service_rates: rates, states: servers + 1 };
    let limit = evaluate("heavy_traffic", near);
    let exact = evaluate("pool", near + #{ allocation: rule });
    let service = |result| result.mean_response - result.mean_wait;
    #{
        allocation: rule,
        p_wait: 1 / exact.p_wait,
        p_n: limit.distribution[servers] / exact.distribution[servers],
        queue_length: limit.mean_in_queue / exact.mean_in_queue,
        wait: limit.mean_wait / exact.mean_wait,
        service_time: service.call(limit) / service.call(exact),
    }
}));
for name in ratios.columns().extract(1) {
    if ratios[name].some(|ratio| abs(ratio - 1) > 1e-5) { throw `the limit fails for ${name}`; }
}
show(ratios, "Limit ÷ exact value");

heading("The approach to the limit");
text(`Three fleets with the same total rate, under random allocation. Their waits differ at moderate
      load and meet as it nears 1.`);
let fleets = #{ equal: [18, 18, 18, 18, 18], mixed: rates, lopsided: [1, 1, 1, 1, 86] };
let grid = #{ fleet: fleets.keys(), spare: [0.5, 0.3, 0.1, 0.03, 0.01, 0.001] };
let queue = |point| #{
    arrival_rate: (1 - point.spare) * capacity,
    service_rates: fleets[point.fleet],
};
let approach = sweep("heavy_traffic", grid, queue)
    .derive("wait_over_limit", |row| row.random_mean_wait / row.mean_wait);
for row in approach {
    if row.random_p_wait < row.p_wait_lower || row.random_p_wait > row.p_wait_upper {
        throw `equation 5 fails for ${row.fleet}`;
    }
}
let bounds = approach.rename("mean_wait", "limit_wait").select([
    "fleet", "load", "p_wait_lower", "random_p_wait", "p_wait_upper",
    "random_mean_wait", "limit_wait",
]);
show(bounds, "The bounds of equation 5, and the exact wait beside its limit");
plot(approach, #{
    x: "spare",
    y: "wait_over_limit",
    by: "fleet",
    log_x: true,
    y_lines: [[1, "the limit"]],
    title: "Near full load only total capacity matters",
    x_label: "1 − load",
    y_label: "exact wait ÷ limit formula",
});
