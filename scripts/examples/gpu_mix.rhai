// The cheapest mix of GPU types that starts requests in time.
// The mix is checked by simulating bursts of requests. The types, speeds and prices are made up.

time_unit("s");
let demand = setting("demand", 80, "requests that arrive in a second", #{ above: 0 });
let share = setting("share", "95%", "the share of requests to start in time", #{ below: 1 });
let within = setting("within", "100ms", "the wait that counts as in time");
let burstiness = setting("burstiness", 4,
    "the variance of the gaps between requests, over their squared mean; 1 is purely random",
    #{ at_least: 1 });
let seed = setting("seed", 1, "picks the simulation's random numbers", #{ kind: "whole" });
let types = setting("types", ["large", "medium", "small"], "the name of each type of GPU");
let rates = setting("rates", [4.0, 1.5, 0.6], "the requests that each finishes in a second");
let costs = setting("costs", [3.9, 1.6, 0.7], "the cost of each for an hour");
let available = setting("available", [12, 30, 200], "how many of each can be rented");

let market = table(#{ gpu: types, rate: rates, cost: costs, available: available })
    .label("gpu", "GPU")
    .label("rate", "Requests", "/s")
    .label("cost", "Cost an hour", "");

// ---- Bursts need spare capacity, so size for more and more demand until the simulation is sure

let is_sure = |trial| trial.bursty - trial.bursty_half_width >= share;
let trials = [];
for step in 0..=25 {
    let margin = step / 50;
    let mix = evaluate("pool_mix", #{
        arrival_rate: demand * (1 + margin),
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
    let bursts = #{ arrival_distribution: "hyperexponential", arrival_scv: burstiness };
    let simulated = evaluate("pool_sim", fleet + bursts + #{ customers: 50000, seed: seed });
    trials.push(#{
        margin: margin,
        bursty: simulated.service_level,
        bursty_half_width: simulated.service_level_half_width,
        cost: mix.cost,
        smooth: evaluate("pool", fleet).service_level,
        counts: mix.counts,
    });
    if is_sure.call(trials[-1]) {
        break;
    }
}
let trials = table(trials)
    .label("margin", "Margin", "%")
    .label("cost", "Cost an hour", "")
    .label("bursty", "With bursts", "%")
    .label("smooth", "Without bursts", "%")
    .label("counts", "GPUs of each type")
    .key_columns(["margin", "bursty"]);

// ---- The answer

let chosen = trials[-1];
let cheapest = trials[0];

title("The cheapest mix of GPUs");
headline("Cost an hour", chosen.cost, `${digits(cheapest.cost, 4)} if there were no bursts`);
headline("GPUs", sum(chosen.counts), `for ${demand} requests a second`);
headline(`Started within ${duration(within)}`, percent(chosen.bursty),
    `the aim is ${percent(share)}`);
if is_sure.call(chosen) {
    let order = types.zip(chosen.counts, |name, count| `${count} ${name}`);
    recommend(`Rent ${listed(order)} GPUs. The cheapest mix without bursts would start
        ${percent(cheapest.bursty)} of requests in time.`);
} else {
    recommend(`Even a margin of ${percent(chosen.margin)} does not absorb these bursts. Smooth the
        traffic, or loosen the target.`);
}

// ---- The evidence

heading("Each margin");
text("A margin is the extra demand that a mix was sized for. Each is then tried on the real one.");
plot(trials, #{
    x: "cost",
    y: ["bursty", "smooth"],
    y_lines: [[share, "Target"]],
    title: `Requests started within ${duration(within)}`,
    y_label: "In time",
});
show(trials, "The cheapest mix for each margin, and the requests that it starts in time");

details("What there is to rent");
show(market, "GPU types");
