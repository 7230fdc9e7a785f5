// Which tier of a web service should get the next machine?
// It adds one to each tier in turn, and picks that which saves most time for its price.

time_unit("s");
let users = setting("users", 900, "how many are using it", #{ kind: "whole", at_least: 1 });
let think_time = setting("think_time", "5s", "the time from an answer to the next request");

// Each tier has new and old machines. A rate is the visits that one serves in a second, visits are
// those that one request makes, and the price is that of a new machine.
let tiers = [
    #{ name: "web", rates: [120, 70], counts: [1, 2], visits: 1, price: 100 },
    #{ name: "application", rates: [60, 35], counts: [2, 2], visits: 1, price: 200 },
    #{ name: "database", rates: [300, 180], counts: [1, 1], visits: 2.5, price: 600 },
];
let service = #{
    population: users,
    think_time: think_time,
    service_rates: tiers.map(|tier| tier.rates),
    counts: tiers.map(|tier| tier.counts),
    visits: tiers.map(|tier| tier.visits),
    allocation: "random",
};
let today = evaluate("network", service);

// ---- One more new machine in each tier

let options = [];
for (tier, place) in tiers {
    let enlarged = service;
    enlarged.counts[place][0] += 1;
    let response = evaluate("network", enlarged).mean_response;
    let saved = today.mean_response - response;
    options.push(#{
        tier: tier.name,
        saved_for_100: 100 * saved / tier.price,
        price: tier.price,
        response: response,
        busy_today: today.station_utilization[place],
    });
}
let options = table(options)
    .label("saved_for_100", "Saved for each 100 spent", "s")
    .label("response", "A request then takes", "s")
    .unit("busy_today", "%")
    .key_columns(["tier", "saved_for_100"]);

// ---- Where a request's time goes, as the users grow in number

let crowds = linspace(0.1 * users, 1.2 * users, 23).map(|count| ceil(count));
crowds.dedup();
let rows = [];
for crowd in crowds {
    let result = evaluate("network", service + #{ population: crowd });
    for (tier, place) in tiers {
        let time = result.station_mean_in_system[place] / result.throughput;
        rows.push(#{ users: crowd, tier: tier.name, time: time });
    }
}
let times = table(rows).label("time", "Time of a request", "s");

// ---- The answer

let best = options.sort("saved_for_100")[-1];

title("Which tier to enlarge");
headline("Tier to enlarge", best.tier, `${percent(best.busy_today)} busy today`);
headline("A request takes", duration(today.mean_response), `today, with ${users} users`);
headline("It would take", duration(best.response), `for a price of ${best.price}`);
recommend(`Enlarge the ${best.tier} tier. As things are, the ${tiers[today.bottleneck].name} tier
    is the first to fill, at ${digits(today.max_throughput, 3)} requests a second.`);

// ---- The evidence

heading("Each tier");
show(options, "One more new machine in each tier");

heading("Where the time goes");
plot(times, #{
    kind: "area",
    x: "users",
    y: "time",
    by: "tier",
    x_lines: [[users, "Today"]],
    title: "A request's time in each tier",
});

details("The numbers of that plot");
show(times.pivot("users", "tier", "time"), "Time in each tier");
