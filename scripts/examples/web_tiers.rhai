// Which tier of a web service should get the next machine? The one that saves most for its price.

let users = arg("users", 900);
let think_time = arg("think_time", 5);   // seconds between an answer and the next request

// Each tier has new and old machines. A rate is visits a second, and a price that of a new machine.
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

let options = [];
for (tier, station) in tiers {
    let enlarged = service;
    enlarged.counts[station][0] += 1;
    let response = evaluate("network", enlarged).mean_response;
    let saved_ms = 1000 * (today.mean_response - response);
    options.push(#{
        tier: tier.name,
        busy_today: today.station_utilization[station],
        price: tier.price,
        response_ms: 1000 * response,
        saved_ms: saved_ms,
    });
}
let options = table(options).derive("ms_per_100", |row| 100 * row.saved_ms / row.price);

title("Which tier to enlarge");
text(`With ${users} users a request takes ${digits(1000 * today.mean_response, 3)} ms. The first
      tier to fill is ${tiers[today.bottleneck].name}, at ${digits(today.max_throughput, 3)}
      requests a second.`);
show(options, "One more new machine in each tier");

heading("Recommendation");
let best = options.sort_descending("ms_per_100")[0];
text(`Enlarge the ${best.tier} tier. A request then takes ${digits(best.response_ms, 3)} ms.`);
