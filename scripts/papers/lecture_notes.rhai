// Lecture notes D.6 and D.7: unequal servers, exact and averaged, and batch service.

/// The loss probability of the first k servers, for each k from 0, when they are tried in that
/// order.
fn ordered_losses(demand, rates) {
    let losses = [1.0];
    for k in 0..rates.len() {
        losses.push(losses[k] * overflow(demand, rates.extract(0, k), rates[k]));
    }
    losses
}

/// The share of what overflows those servers that also finds one of that rate busy.
fn overflow(demand, before, rate) {
    if before.is_empty() { return demand / (demand + rate); }
    let last = before.pop();
    let alone = overflow(demand, before, rate);
    let together = overflow(demand, before, rate + last);
    together / (1 - alone + together)
}

/// The loss system under random choice, from its product form: `loss`, and each server's `busy`.
fn random_loss_system(demand, rates) {
    let servers = rates.len();
    let weights = (0..2 ** servers).map(|set| {
        let weight = 1.0;
        let idle = servers;
        for server in (0..servers).filter(|server| set.get_bit(server)) {
            weight *= demand / rates[server] / idle;
            idle -= 1;
        }
        weight
    });
    let holding = |server| (0..weights.len()).filter(|set| set.get_bit(server));
    let busy = |server| sum(holding.call(server).map(|set| weights[set])) / sum(weights);
    #{ loss: weights[-1] / sum(weights), busy: (0..servers).map(busy) }
}

fn fastest_loss_system(demand, rates) {
    rates.sort(|a, b| b - a);
    let losses = ordered_losses(demand, rates);
    let busy = (0..rates.len()).map(|k| demand / rates[k] * (losses[k] - losses[k + 1]));
    #{ loss: losses[-1], busy: busy }
}

/// The queue by the notes' own route, from the loss system.
fn by_hand(demand, rates, rule) {
    let lossy = switch rule {
        "random" => random_loss_system(demand, rates),
        _ => fastest_loss_system(demand, rates),
    };
    let load = demand / sum(rates);
    let beyond = lossy.loss * load / (1 - load);
    #{
        utilization: (mean(lossy.busy) + beyond) / (1 + beyond),
        mean_in_queue: beyond / (1 - load) / (1 + beyond),
    }
}

let paper = figures("lecture_notes.ron");
title("Lecture notes: heterogeneous and batch systems");
text(`${paper.source}. In the first table a row's label is λ, the number of Erlang phases, and the
      rates.`);

paper.compare("five_servers", |row, column| {
    let fleet = #{ arrival_rate: row[0], service_rates: row[2] };
    let rule = #{ allocation: if "S1" in column { "fastest" } else { "random" } };
    let metric = if "rho" in column { "utilization" } else { "mean_in_queue" };
    if "(A)" in column {
        return evaluate("pool_approx", fleet + #{ service_scv: 1 / row[1] })[metric];
    }
    if row[1] == 1 {
        let check = by_hand(row[0], row[2], rule.allocation)[metric];
        return #{ computed: evaluate("pool", fleet + rule)[metric], check: check };
    }
    // The notes have no formula for Erlang service.
    let simulated = evaluate("pool_sim", fleet + rule + #{ service_scv: 0.5, customers: 200000 });
    #{
        computed: evaluate("pool_phase", fleet + rule + #{ phases: row[1] })[metric],
        check: simulated[metric],
        check_error: 2 * simulated[metric + "_half_width"],
    }
});

paper.compare("two_servers", |row, column| {
    let pair = #{ arrival_rate: 0.2, service_rates: [0.5, 0.25] };
    let result = switch column {
        "approximation" => evaluate("pool_approx", pair),
        "random" => evaluate("pool", pair + #{ allocation: "random" }),
        _ => evaluate("pool", pair),
    };
    // The first two columns take the load for the total utilization, the others the harmonic mean.
    let takes_load = column in ["approximation", "fastest, M/M/2"];
    switch row {
        "rho" => if takes_load { result.load } else { result.harmonic_utilization },
        "rho_1" => result.server_utilization[0],
        "rho_2" => result.server_utilization[1],
        "K" => result.mean_in_system,
        "T" => result.mean_response,
    }
});

paper.compare("response_times", |ratio, column| {
    let rates = switch column {
        "T1" => [0.25 * ratio],
        "T2" => [0.25],
        "T" => [0.25 * ratio, 0.25],
    };
    let exact = evaluate("pool", #{ arrival_rate: 0.2, service_rates: rates }).mean_response;
    if column == "T" { exact } else { #{ computed: exact, check: 1 / (rates[0] - 0.2) } }
});

heading("When unplugging the slow server helps");
text(`Below this load on the fast server alone, the mean response is shorter without the slow
      one.`);
let break_even = table([2, 3, 4, 5, 8, 12, 20, 50].map(|ratio| {
    let low = 0.0;
    let high = 1.0;
    for step in 0..40 {
        let load = (low + high) / 2;
        let both = evaluate("pool", #{ arrival_rate: load * ratio, service_rates: [ratio, 1] });
        let fast_alone = 1 / (ratio - load * ratio);
        if both.mean_response > fast_alone { low = load; } else { high = load; }
    }
    #{ speed_ratio: ratio, break_even_load: round(low, 4) }
}));
show(break_even, "Break-even load");
plot(break_even, #{
    x: "speed_ratio",
    y: "break_even_load",
    log_x: true,
    title: "Below the line, unplug the slow server",
});

heading("Batches");
text(`The two figures of D.7 are missing from the copy at hand, and so are their parameters. These
      are the same kinds of curve for one server. The approximation takes the queue of batches from
      the Allen–Cunneen formula.`);
for family in [
    #{ name: "Full batches of b", axis: "b", sizes: [1, 2, 5, 10] },
    #{ name: "Batches of a to 10", axis: "a", sizes: [1, 4, 7], most: 10 },
] {
    let grid = #{ size: family.sizes, share: linspace(0.05, 0.95, 19) };
    let queue = |point| {
        let most = family.get("most") ?? point.size;
        #{
            arrival_rate: point.share * most,
            service_rate: 1,
            servers: 1,
            min_batch: point.size,
            max_batch: most,
        }
    };
    let approximate = sweep("batch", grid, |point| queue.call(point) + #{ method: "approx" });
    let error = |row| round(100 * (row.mean_in_queue_approx / row.mean_in_queue - 1), 1);
    let curves = sweep("batch", grid, queue)
        .join(approximate, ["size", "share"], "_approx")
        .derive("error_percent", error)
        .rename("size", family.axis);
    let shown = [family.axis, "load", "mean_in_queue", "mean_in_queue_approx", "error_percent"];
    show(curves.filter(|row| row.share in [0.1, 0.5, 0.9]).select(shown), family.name);
    let by_load = #{ x: "load", by: family.axis };
    plot(curves, by_load + #{
        y: "mean_in_queue",
        log_y: true,
        title: `${family.name}: exact queue length`,
    });
    plot(curves, by_load + #{
        y: "error_percent",
        y_lines: [0],
        title: `${family.name}: error of the approximation`,
    });
}
