// The cheapest mix of GPU types for a latency target, checked by simulating bursty arrivals.
// The types, speeds and prices are made up.

let types = ["large", "medium", "small"];
let rates = [4.0, 1.5, 0.6];      // requests a second
let costs = [3.9, 1.6, 0.7];      // an hour
let available = [12, 30, 200];
let demand = arg("demand", 80);
let within = arg("within", 0.1);  // seconds of queueing
let share = arg("share", 0.95);
let burstiness = arg("burstiness", 4);   // the SCV of gaps between requests; Poisson is 1

title("The cheapest mix of GPUs");
text(`${demand} requests a second, ${percent(share)} of which must start within ${within} s.`);
let market = table(#{ gpu: types, rate: rates, cost: costs, available: available });
show(market, "What there is to rent");

// Bursts need spare capacity. Size for more and more Poisson demand until the simulation is sure
// of the target.
let trials = [];
for step in 0..=25 {
    let mix = evaluate("pool_mix", #{
        arrival_rate: demand * (1 + step / 50),
        service_rates: rates,
        costs: costs,
        available: available,
        wait_target: within,
        min_service_level: share,
    });
    let fleet = #{
        arrival_rate: demand,
        service_rates: rates,
        counts: mix.counts,
        wait_target: within,
    };
    let bursty = evaluate("pool_sim", fleet + #{
        arrival_distribution: "hyperexponential",
        arrival_scv: burstiness,
        customers: 50000,
        seed: arg("seed", 1),
    });
    trials.push(#{
        margin_percent: 2 * step,
        counts: mix.counts,
        cost: mix.cost,
        poisson: evaluate("pool", fleet).service_level,
        bursty: bursty.service_level,
        bursty_half_width: bursty.service_level_half_width,
        headroom_percent: round(100 * (mix.max_arrival_rate / demand - 1), 1),
    });
    if bursty.service_level - bursty.service_level_half_width >= share {
        break;
    }
}
let trials = table(trials);
show(trials, "The cheapest mix for each margin, and the share of requests on time");
plot(trials, #{
    x: "cost",
    y: ["poisson", "bursty"],
    y_lines: [[share, "target"]],
    title: "On time against cost",
    x_label: "cost an hour",
    y_label: `share started within ${within} s`,
});

heading("Recommendation");
let chosen = trials[-1];
let order = types.zip(chosen.counts, |name, count| `${count} ${name}`);
if chosen.bursty - chosen.bursty_half_width >= share {
    text(`Rent ${order[0]}, ${order[1]} and ${order[2]} GPUs, for ${digits(chosen.cost, 4)} an hour.
          The cheapest mix for smooth traffic costs ${digits(trials[0].cost, 4)}, and under bursts
          it starts ${percent(trials[0].bursty)} of requests on time.`);
} else {
    text(`Even 50% of spare capacity does not absorb these bursts. Smooth the traffic, or loosen
          the target.`);
}
