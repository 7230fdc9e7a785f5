// Makes the files in scripts/examples/data. They are simulated; no real call or chat is in them.
// A seed's digits hold within a release, so another release makes other calls of the same kind.
//   waitlab run scripts/tools/generate_example_data.rhai --out generated

fn two_digits(number) {
    if number < 10 { `0${number}` } else { `${number}` }
}

fn clock(seconds) {
    let hours = floor(seconds / 3600);
    let minutes = floor(seconds / 60) % 60;
    `${two_digits(hours)}:${two_digits(minutes)}:${two_digits(seconds % 60)}`
}

// Four seniors take 3 minutes a call and six juniors 5. Callers hold on for 4 minutes on average.
let agents = [
    "senior_1", "junior_1", "senior_2", "junior_2", "junior_3",
    "senior_3", "junior_4", "senior_4", "junior_5", "junior_6",
];
let calls_an_hour = [40, 75, 115, 120, 85, 70, 95, 90, 60, 35];
let on_duty = [4, 6, 9, 10, 7, 6, 8, 8, 5, 4];
let first_so_many = |count| (0..agents.len()).map(|agent| if agent < count { 1 } else { 0 });
let centre = #{
    service_rates: agents.map(|name| if name.starts_with("senior") { 1 / 180 } else { 1 / 300 }),
    allocation: "longest_idle",
    patience: 240,
    service_distribution: "lognormal",
    service_scv: 0.9,
    interval_length: 3600,
    arrival_rates: calls_an_hour.map(|count| count / 3600),
    staffing: on_duty.map(first_so_many),
};

let calls = [];
for day in 2..=5 {
    let run = evaluate("pool_sim", centre + #{ records: true, replications: 2, seed: day });
    for (arrival, index) in run.record_arrival {
        let wait = run.record_wait[index];
        let served = run.record_outcome[index] == "served";
        calls.push(#{
            date: `2026-03-0${day}`,
            time: clock(8 * 3600 + floor(arrival)),
            wait: round(wait, 1),
            outcome: run.record_outcome[index],
            talk: if served { max(1, round(run.record_departure[index] - arrival - wait)) },
            agent: if served { agents[run.record_server[index]] },
        });
    }
}
save("generated_calls.csv", table(calls));

// Chats an hour by one agent, from the scalability law with a fixed wobble of up to 3%.
let law = |n| 6 * n / (1 + 0.15 * (n - 1) + 0.045 * n * (n - 1));
let measured = (0..24).map(|index| {
    let chats = 1 + floor(index / 3);
    let wobble = 1 + 0.03 * sin(2.4 * index);
    #{ chats_at_once: chats, chats_an_hour: round(law.call(chats) * wobble, 2) }
});
save("generated_chats.csv", table(measured));

// Four weeks of a centre whose agents pause after calls, and less while callers wait.
let half_hours = [8, 14, 20, 25, 28, 28, 25, 21, 18, 18, 20, 23, 23, 20, 16, 12, 9, 6];
let weekdays = [1.25, 1.05, 1, 0.95, 0.85];
let shifts = [[0, 4, 4.5, 8], [0, 4], [0.5, 4.5, 5, 9], [1, 5, 5.5, 9], [1, 3.5, 4, 8], [1.5, 7]];
let team = #{
    interval_length: 1800,
    arrival_sigma: 0.08,
    service_rates: [180, 260, 200, 240, 220, 280].map(|talk| 1 / talk),
    shifts: shifts.map(|hours| hours.map(|hour| 3600 * hour)),
    patience: 240,
    mean_pause: 60,
    pause_hurry: 3,
    pause_sigma: 0.4,
    records: true,
    replications: 20,
};
let calls = [];
for day in (0..28).filter(|day| day % 7 < 5) {
    let rates = half_hours.map(|count| weekdays[day % 7] * count / 1800);
    let run = evaluate("roster_sim", team + #{ arrival_rates: rates, seed: day });
    for (arrival, index) in run.record_arrival {
        let wait = run.record_wait[index];
        let served = run.record_outcome[index] == "served";
        calls.push(#{
            date: date(moment("2026-02-02") + day * seconds("1d")),
            time: clock(8 * 3600 + floor(arrival)),
            wait: round(wait),
            outcome: run.record_outcome[index],
            talk: if served { max(1, round(run.record_departure[index] - arrival - wait)) },
            agent: if served { `agent_${1 + run.record_server[index]}` },
        });
    }
}
save("generated_weeks.csv", table(calls));
