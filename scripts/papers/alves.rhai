// Alves, Yehia, Pedrosa, Cruz and Kerbache: bounds on the wait, against exact and simulated values.

/// Rates that add up to 1. Two servers split as in the paper, from 50/50 to 98/2. For more, the
/// paper gives no rates, so these fall in geometric progression with a ratio from 1 down to 0.02.
fn rates(servers, step) {
    if servers == 2 {
        return [0.5 + 0.02 * step, 0.5 - 0.02 * step];
    }
    let powers = (0..servers).map(|k| (1 - 0.98 * step / 24) ** k);
    let total = sum(powers);
    powers.map(|power| power / total)
}

/// For each of the 25 fleets: the exact wait under each rule, both bounds, and M/M/c.
fn waits(servers, load) {
    let fleet = |point| #{ arrival_rate: load, service_rates: rates(servers, point.step) };
    let steps = #{ step: 0..25 };
    let equal = #{ arrival_rate: load, service_rate: 1 / servers, servers: servers };
    let averaged = evaluate("mmc", equal).mean_wait;
    let all = sweep("pool_bounds", steps, fleet)
        .rename("mean_wait_upper", "bound")
        .rename("mean_wait_lower", "lower bound")
        .derive("M/M/c", |row| averaged);
    for rule in ["fastest", "random", "slowest"] {
        let exact = sweep("pool", steps, |point| fleet.call(point) + #{ allocation: rule });
        all = all.join(exact.select(["step", "mean_wait"]).rename("mean_wait", rule), "step");
        for method in ["bound", "M/M/c"] {
            all = all.derive(`${method} ${rule}`, |row| 100 * abs(row[method] / row[rule] - 1));
        }
    }
    all
}

let paper = figures("alves.ron");
title("Alves, Yehia, Pedrosa, Cruz and Kerbache: bounds");
text(`${paper.source}. The paper's waits were simulated to a standard error of about 1%, and these
      are exact. So an error in percent matches within 1 point.`);

let curves = #{};
for servers in [2, 3, 6, 12] {
    for load in [0.9, 0.75, 0.6] {
        curves[`${[servers, load]}`] = waits(servers, load);
    }
}
paper.compare("table_1", |row, column| #{
    computed: max(curves[`${row}`][column]),
    error: 1,
    assumed: row[0] == 3,
    missing: row[0] > 3,
});
text(`The paper says that the bound's greatest error is always below that of M/M/c. Its own Table 1
      says otherwise at load 0.6, fastest first, for 6 and 12 servers.`);
paper.compare("table_2", |row, column| #{
    computed: mean(curves[`${row}`][column]),
    missing: true,
});
paper.compare("section_5", |servers, column| {
    let curve = curves[`${[servers, 0.6]}`];
    let worse = curve.filter(|row| row["bound random"] > row["M/M/c random"])[-1];
    // The crossing is known only to lie between two fleets of the paper's grid.
    let ends = [worse.gini_normalized, curve[worse.step + 1].gini_normalized];
    #{ computed: mean(ends), error: (ends[1] - ends[0]) / 2, missing: servers > 2 }
});

heading("Simulation beside the exact values");
text(`As in the paper, the waits are also simulated. About 19 in 20 of the 95% intervals should hold
      the exact value.`);
let rules = ["fastest", "random", "slowest"];
let grid = #{ servers: [2, 3, 6, 12], load: [0.9, 0.6], step: [4, 8], allocation: rules };
let fleet = |point| #{
    arrival_rate: point.load,
    service_rates: rates(point.servers, point.step),
    allocation: point.allocation,
};
// Each point has a seed of its own, so that their errors are independent.
let seed = 0;
let runs = sweep("pool_sim", grid, |point| {
    seed += 1;
    fleet.call(point) + #{ customers: 50000, replications: 16, seed: seed }
});
let is_covered = |row| abs(row.mean_wait_simulated - row.mean_wait) <= row.mean_wait_half_width;
let simulated = sweep("pool", grid, fleet)
    .join(runs, grid.keys(), "_simulated")
    .derive("covered", is_covered);
let fifth_fleets = simulated.filter(|row| row.step == 4).select([
    "servers", "load", "allocation",
    "mean_wait", "mean_wait_simulated", "mean_wait_half_width", "covered",
]);
show(fifth_fleets, "Exact and simulated waits for the fifth fleet of each family");
let covered = simulated.filter(is_covered).len();
text(`Of all ${simulated.len()} intervals, ${covered} hold the exact value.`);

for figure in [#{ load: 0.9, waits: 3, errors: 5 }, #{ load: 0.6, waits: 4, errors: 6 }] {
    let load = figure.load;
    heading(`Figures ${figure.waits} and ${figure.errors}: load ${load}`);
    for servers in [2, 3, 6, 12] {
        let points = simulated
            .filter(|row| row.servers == servers && row.load == load && row.allocation == "fastest")
            .select(["step", "mean_wait_simulated", "mean_wait_half_width"])
            .rename("mean_wait_simulated", "fastest, simulated")
            .rename("mean_wait_half_width", "fastest, simulated_half_width");
        let curve = curves[`${[servers, load]}`].join(points, "step");
        let by_gini = #{ x: "gini_normalized", x_label: "Gini index of the rates" };
        plot(curve, by_gini + #{
            y: [
                "bound", "slowest", "random", "fastest", "lower bound", "M/M/c",
                "fastest, simulated",
            ],
            points: ["fastest, simulated"],
            title: `Figure ${figure.waits}: mean wait, ${servers} servers at load ${load}`,
            y_label: "mean wait",
        });
        plot(curve, by_gini + #{
            y: [
                "bound fastest", "bound random", "bound slowest",
                "M/M/c fastest", "M/M/c random", "M/M/c slowest",
            ],
            title: `Figure ${figure.errors}: errors, ${servers} servers at load ${load}`,
            y_label: "error, percent",
        });
    }
}
