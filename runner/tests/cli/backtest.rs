use crate::*;

/// Eight days of three agents whose true pause is 90 s on average, and their roster.
const CENTRE: &str = r#"
let shifts = [[0, 6], [0, 3, 4, 6], [1, 5]];
let calls = [];
let roster = [];
for day in 0..8 {
    let opens = moment("2026-03-02 09:00") + day * 86400;
    let run = evaluate("roster_sim", #{
        interval_length: 3600, service_rates: [1 / 120, 1 / 180, 1 / 150], patience: 200,
        arrival_rates: [25, 30, 65, 45, 30, 25].map(|calls| calls / 3600), mean_pause: 90,
        shifts: shifts.map(|hours| hours.map(|hour| 3600 * hour)), records: true, seed: day,
    });
    for (arrival, index) in run.record_arrival {
        let wait = run.record_wait[index];
        let agent = run.record_server[index];
        let stretch = if day >= 4 { arg("stretch", 1) } else { 1 };
        calls.push(#{
            arrival: date_time(opens + arrival), wait: stretch * wait,
            outcome: run.record_outcome[index], agent: if agent >= 0 { `a${agent}` },
            talk: if agent >= 0 { (run.record_departure[index] - arrival - wait) / stretch },
        });
    }
    for (hours, agent) in shifts {
        for place in range(0, hours.len(), 2) {
            let ends = hours.extract(place, 2).map(|hour| date_time(opens + 3600 * hour));
            roster.push(#{ server: `a${agent}`, start: ends[0], end: ends[1] });
        }
    }
}
save("log.csv", table(calls));
save("roster.csv", table(roster));
"#;

fn centre() -> Desk {
    let desk = Desk::new();
    desk.report(CENTRE);
    desk
}

fn column(result: &Value, name: &str) -> Vec<f64> {
    let hours = result["by_hour"].as_array().unwrap();
    hours
        .iter()
        .map(|hour| hour[name].as_f64().unwrap())
        .collect()
}

#[test]
fn with_a_roster_later_waits_and_talk_move_no_prediction_and_the_errors_add_up() {
    let desk = centre();
    let command = "backtest out/log.csv --train 4d --roster out/roster.csv";
    let result = desk.json(&format!("{command} --out report"));
    let [waits, predicted, low, high] =
        ["wait", "predicted_wait", "wait_low", "wait_high"].map(|name| column(&result, name));
    let hours = waits.len() as f64;
    let missed: f64 = waits
        .iter()
        .zip(&predicted)
        .map(|(wait, predicted)| (wait - predicted).abs())
        .sum();
    let held = (0..waits.len())
        .filter(|&hour| (low[hour]..=high[hour]).contains(&waits[hour]))
        .count();
    assert_near(&result["wait_error"], missed / hours, 1e-6);
    assert_near(&result["coverage"], held as f64 / hours, 1e-6);
    assert!(
        held as f64 > 0.75 * hours
            && result["by_hour"][0]["start"].as_str() >= Some("2026-03-06T09")
    );
    // Agents who never paused would keep callers waiting about half as long.
    assert_near(
        &(predicted.iter().sum::<f64>() / waits.iter().sum::<f64>()).into(),
        1.0,
        0.25,
    );
    assert!(result["wait_error"].as_f64() < result["erlang_a_wait_error"].as_f64());
    assert_in_order(
        &desk.read("report/report.html"),
        &["a constant", "Erlang C", "Erlang A", "class=\"band\""],
    );

    desk.run("run test.rhai --set stretch=4 --out out").ok();
    let changed = desk.json(&format!("{command} --jobs 1"));
    assert_ne!(column(&changed, "wait"), waits);
    for name in [
        "predicted_wait",
        "wait_low",
        "wait_high",
        "predicted_p_abandon",
        "erlang_a_wait",
    ] {
        assert_eq!(column(&changed, name), column(&result, name), "{name}");
    }
    assert!(changed["verdict"].as_str().unwrap().contains("too narrow"));
}

#[test]
fn a_fit_finds_the_agents_and_writes_a_day_that_runs() {
    let desk = centre();
    let fitted = desk.json("fit out/log.csv --model roster_sim --out day.ron");
    assert_near(&fitted["agents"][0]["mean_talk"], 120.0, 0.12);
    assert_near(&fitted["agents"][1]["mean_talk"], 180.0, 0.12);
    assert_near(&fitted["mean_pause"], 90.0, 0.25);
    assert_near(&fitted["patience"], 200.0, 0.2);
    assert!(
        fitted["warnings"]
            .to_string()
            .contains("roster was inferred")
    );
    let day = desk.json("eval roster_sim --params day.ron");
    assert_eq!(
        day["metrics"]["interval_mean_wait_high"]
            .as_array()
            .unwrap()
            .len(),
        6
    );
}

#[test]
fn a_model_that_is_no_better_says_so() {
    let calls = (0..6).flat_map(|day| {
        (0..120).map(move |call| {
            format!(
                "2026-03-0{} {}:{:02}:00,30,50,a{}\n",
                day + 2,
                9 + call / 30,
                call % 30 * 2,
                call % 2
            )
        })
    });
    let desk = Desk::new();
    desk.write(
        "log.csv",
        format!("arrival,wait,talk,agent\n{}", calls.collect::<String>()),
    );
    assert_in_order(
        &desk.run("backtest log.csv").ok(),
        &["no better than a constant", "Erlang C", "seen", "predicted"],
    );
}

#[test]
fn what_cannot_be_tested_is_refused_with_its_cause() {
    let desk = centre();
    let roster = desk.read("out/roster.csv");
    desk.write("others.csv", roster.replace("\na", "\nb"))
        .write("torn.csv", roster + "a0,2026-03-04T09:00,soon\n");
    for (options, phrase) in [
        ("--train 8d", "none would be left"),
        ("--train 4", "whole days"),
        ("--least-calls 500", "lower --least-calls"),
        ("--arrival arrival --service talk --wait wait", "--server"),
        ("--roster others.csv", "its names and its clock"),
        ("--roster torn.csv", "torn.csv: line 34"),
        ("--out hours.csv", "--format csv"),
    ] {
        desk.run(&format!("backtest out/log.csv {options}"))
            .says(2, &[phrase]);
    }
    desk.run("fit out/log.csv --roster out/roster.csv")
        .says(2, &["--model roster_sim"]);
}
