use crate::*;

const FIT: &str = "fit log --arrival arrival --service service --server agent";

/// 13 and 14 March 2024, a call every ten minutes from 9:00 to 17:00. Zoë takes 90.5 s and Ann 180
/// s.
fn calls() -> impl DoubleEndedIterator<Item = (u32, u32, f64, &'static str)> + Clone {
    [13, 14].into_iter().flat_map(|day| {
        (0..48).map(move |call| {
            (
                day,
                540 + 10 * call,
                [90.5, 180.0][call as usize % 2],
                ["Zoë", "Ann"][call as usize % 2],
            )
        })
    })
}

fn log(header: &str, row: impl Fn(u32, u32, u32, f64, &str) -> String) -> String {
    calls().fold(
        format!("{header}\n"),
        |text, (day, minute, service, agent)| {
            text + row(day, minute / 60, minute % 60, service, agent).as_str() + "\n"
        },
    )
}

fn clean() -> String {
    log(
        "arrival,service,agent",
        |day, hour, minute, service, agent| {
            format!("2024-03-{day} {hour:02}:{minute:02}:00,{service},{agent}")
        },
    )
}

#[test]
fn a_clean_log_gives_rates_that_closed_hours_do_not_dilute() {
    let desk = Desk::new();
    let found = desk
        .write("log", clean())
        .json(&format!("{FIT} --out fitted.ron"));
    assert_near(&found["arrival_rate"], 1.0 / 600.0, 1e-9);
    assert_near(
        &found["by_time_of_day"][3]["arrival_rate"],
        1.0 / 600.0,
        1e-9,
    );
    assert_eq!(
        [&found["servers"][1]["name"], &found["servers"][1]["count"]],
        [&Value::from("Zoë"), &48.into()]
    );
    assert_near(&found["servers"][1]["service_rate"], 1.0 / 90.5, 1e-9);
    assert!(found["warnings"].to_string().contains("assume Poisson"));
    assert_near(
        &desk.json("eval pool --params fitted.ron")["metrics"]["load"],
        1.0 / 600.0 / (1.0 / 90.5 + 1.0 / 180.0),
        1e-9,
    );
    for model in ["pool_sim", "pool_approx", "mmc", "ggc"] {
        desk.sh(&format!(
            "waitlab {FIT} --model {model} --out fitted.ron; waitlab eval {model} --params \
             fitted.ron"
        ))
        .ok();
    }
}

#[test]
fn every_way_of_saving_it_gives_the_same_result() {
    let desk = Desk::new();
    let expected = desk.write("log", clean()).json(FIT);
    let header = "arrival,service,agent";
    let dated = |date: fn(u32, u32, u32) -> String| {
        log(header, |day, hour, minute, service, agent| {
            format!("{},{service},{agent}", date(day, hour, minute))
        })
    };
    let forms = [
        clean().replace(',', ";").replace("90.5", "90,5"),
        clean().replace(',', "\t"),
        clean().replace('\n', "\r"),
        clean().replace(',', " , "),
        clean().replace("90.5", "\"90,5\""),
        clean()
            .replace("90.5", "0:01:30.5")
            .replace(",180", ",00:03:00"),
        clean()
            .replace(header, "Call report, March,,\n\n Arrival ,SERVICE,Agent")
            .replace("Ann\n", "Ann\n\n,,\n"),
        [header]
            .into_iter()
            .chain(
                clean()
                    .lines()
                    .skip(1)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev(),
            )
            .collect::<Vec<_>>()
            .join("\n"),
        dated(|day, hour, minute| format!("2024-03-{day}T{hour:02}:{minute:02}:00.0000000+01:00")),
        dated(|day, hour, minute| {
            format!(
                "3/{day}/2024 {}:{minute:02} {}",
                (hour + 11) % 12 + 1,
                if hour < 12 { "AM" } else { "PM" }
            )
        }),
        dated(|day, hour, minute| format!("{day}/03/24 {hour}:{minute:02}")),
        dated(|day, hour, minute| format!("{day}.03.2024 {hour}:{minute:02}")),
        dated(|day, hour, minute| format!("{day} Mar 2024 {hour}:{minute:02}")),
        dated(|day, hour, minute| format!("{} {hour}:{minute:02}", 45_351 + day)),
        dated(|day, hour, minute| format!("2403{day} {hour}:{minute:02}:00")),
        dated(|day, hour, minute| {
            (1_710_288_000 + (day - 13) * 86_400 + hour * 3600 + minute * 60).to_string()
        }),
        dated(|day, hour, minute| {
            format!(
                "{}000",
                1_710_288_000 + (day - 13) * 86_400 + hour * 3600 + minute * 60
            )
        }),
    ];
    let windows_1252: Vec<u8> = clean().chars().map(|letter| letter as u8).collect();
    for bytes in forms
        .map(String::into_bytes)
        .into_iter()
        .chain(encodings(&clean()))
        .chain([windows_1252, workbook()])
    {
        let mut found = desk.write("log", &bytes).json(FIT);
        // A legacy encoding is named.
        let warnings = found["warnings"].as_array_mut().unwrap();
        warnings.retain(|warning| !warning.to_string().contains("windows-1252"));
        assert_eq!(
            found,
            expected,
            "{}",
            String::from_utf8_lossy(&bytes[..120])
        );
    }
    let cyrillic = desk
        .write(
            "log",
            clean()
                .chars()
                .map(|letter| letter as u8)
                .collect::<Vec<_>>(),
        )
        .json(&format!("{FIT} --encoding windows-1251"));
    assert_eq!(cyrillic["servers"][1]["name"], "Zoл");
    let by_ends = "fit log --date day --arrival time --start from --end to --server agent";
    let apart = log(
        "day,time,from,to,agent",
        |day, hour, minute, service, agent| {
            format!(
                "2403{day},{hour}:{minute:02}:00,{hour}:{minute:02}:00,{hour}:{:02}:{:04.1},\
                 {agent}",
                minute + service as u32 / 60,
                service % 60.0
            )
        },
    );
    assert_eq!(
        desk.write("log", apart).json(by_ends)["servers"],
        expected["servers"]
    );
}

fn workbook() -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "A cover sheet").unwrap();
    let sheet = book.add_worksheet();
    let style = |pattern| rust_xlsxwriter::Format::new().set_num_format(pattern);
    sheet
        .write_row(2, 1, ["Arrival", "Service", "Agent"])
        .unwrap();
    for ((day, minute, service, agent), row) in calls().zip(3..) {
        sheet
            .write_with_format(
                row,
                1,
                f64::from(45_351 + day) + f64::from(minute) / 1440.0,
                &style("yyyy-mm-dd hh:mm"),
            )
            .unwrap();
        sheet
            .write_with_format(row, 2, service / 86_400.0, &style("[h]:mm:ss.0"))
            .unwrap()
            .write(row, 3, agent)
            .unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn what_is_ambiguous_or_broken_names_the_flag_or_the_line() {
    let desk = Desk::new();
    desk.write(
        "log",
        clean()
            .replace("2024-03-13", "03/04/2024")
            .replace("2024-03-14", "04/04/2024"),
    )
    .run(FIT)
    .says(2, &["line 2", "--date-order"]);
    assert_near(
        &desk.json(&format!("{FIT} --date-order dmy"))["closed_time"],
        16.0 * 3600.0,
        0.0,
    );
    desk.write("log", clean().replace("90.5", "\"1,234\""))
        .run(FIT)
        .says(2, &["line 2", "--decimal"]);
    for ending in ["\n", "\r\n"] {
        let spaced = clean().replacen("Ann\n", "Ann\n\n", 1);
        desk.write(
            "log",
            spaced
                .replacen("09:20:00,90.5", "09:20:00,90,5", 1)
                .replace('\n', ending),
        )
        .run(FIT)
        .says(2, &["line 5 has 4 fields"]);
    }
    desk.write("log", clean().replacen("Ann", "\"Ann", 1))
        .run(FIT)
        .says(2, &["line 3 opens a quote"]);
    desk.write("log", clean())
        .run("fit log --arrival arival")
        .says(2, &["did you mean `arrival`"]);
    desk.write("log", "").run(FIT).says(2, &["no rows"]);
}

#[test]
fn every_skipped_row_is_counted_by_cause() {
    let extra = "soon,5,Ann\n,5,Ann\n2024-03-14 16:50:01,long,Ann\n2024-03-14 \
                 16:50:02,0,Ann\n2024-03-14 17:00:03,5,test\narrival,service,agent\n";
    let found = Desk::new()
        .write("log", clean() + extra)
        .json(&format!("{FIT} --where agent!=TEST"));
    let skipped = found["skipped"].as_array().unwrap();
    assert!(
        skipped.len() == 6 && skipped.iter().all(|cause| cause["rows"] == 1),
        "{skipped:?}"
    );
    assert_eq!(found["arrivals"], 98);
}

#[test]
fn a_service_can_cross_midnight() {
    let text = "date,arrival,start,end\n990201,23:50:00,23:58:00,0:03:00\n990201,23:59:00,0:01:00,\
                0:06:00\n990202,0:10:00,0:00:00,0:00:00\n";
    let found = Desk::new()
        .write("log", text)
        .json("fit log --arrival date+arrival --start start --end end");
    assert_eq!(
        [
            &found["mean_service"],
            &found["mean_wait"],
            &found["skipped"][0]["rows"]
        ],
        [300, 300, 1]
    );
}

#[test]
fn a_simulated_log_gives_back_what_made_it() {
    let log = checkout().join("scripts/examples/data/generated_calls.csv");
    let columns = "--date date --arrival time --service talk --server agent --wait wait \
                   --abandoned outcome=abandoned";
    let found = Desk::new().json(&format!("fit '{}' {columns}", log.display()));
    assert_eq!(found["params"]["counts"], serde_json::json!([4, 6]));
    for (row, low, high, truth) in [
        (&found, "patience_low", "patience_high", 240.0),
        (&found["groups"][0], "rate_low", "rate_high", 1.0 / 180.0),
        (&found["groups"][1], "rate_low", "rate_high", 1.0 / 300.0),
    ] {
        assert!(
            (row[low].as_f64().unwrap()..row[high].as_f64().unwrap()).contains(&truth),
            "{truth}"
        );
    }
    assert_near(&found["arrival_rate"], 78.5 / 3600.0, 0.05);
    assert_near(&found["arrival_scv"], 1.0, 0.15);
    assert_near(&found["service_scv"], 0.9, 0.15);
}

#[test]
fn counts_by_interval_give_the_rate_while_open() {
    let text = "time,calls\n2024-03-13 09:00,30\n2024-03-13 09:05,60\n2024-03-14 \
                09:00,90\n2024-03-14 09:05,60\n";
    assert_near(
        &Desk::new()
            .write("log", text)
            .json("fit log --arrival time --count calls")["arrival_rate"],
        0.2,
        1e-12,
    );
}

#[test]
fn the_scalability_law_is_recovered_with_no_point_at_1_and_never_goes_negative() {
    let desk = Desk::new();
    let command = "fit log --concurrency n --throughput x --out curve.ron";
    let measured = |law: fn(f64) -> f64| {
        [4.0, 8.0, 16.0, 32.0, 64.0]
            .iter()
            .fold("n,x\n".to_owned(), |text, &n| {
                format!("{text}{n},{}\n", law(n))
            })
    };
    let found = desk
        .write(
            "log",
            measured(|n| 7.0 * n / (1.0 + 0.05 * (n - 1.0) + 0.002 * n * (n - 1.0))),
        )
        .json(command);
    [("alpha", 0.05), ("beta", 0.002), ("gamma", 7.0)]
        .into_iter()
        .for_each(|(name, truth)| assert_near(&found[name], truth, 1e-8));
    assert_eq!(
        desk.json("eval concurrent --params curve.ron arrival_rate=30")["metrics"]["first_peak"],
        22
    );
    let superlinear = desk.write("log", measured(|n| n.powf(1.1))).json(command);
    assert_eq!([&superlinear["alpha"], &superlinear["beta"]], [0.0, 0.0]);
}

#[test]
fn scripts_read_tables_with_plain_names_and_real_numbers() {
    let script = r#"for row in read_table("fleet.csv") {
        print(`${row.server_name} ${2 * row.rate_1_h}`);
    }"#;
    let desk = Desk::new();
    desk.write(
        "fleet.csv",
        "Fleet list\n\nServer Name;Rate (1/h)\nZoë;1.234,5\nAnn;2,5\n",
    );
    assert_eq!(desk.script(script).ok(), "Zoë 2469.0\nAnn 5.0\n");
}

#[test]
fn a_stray_call_at_night_does_not_open_the_night() {
    let busy =
        (11..16).flat_map(|day| (540..1020).map(move |minute| (day, minute / 60, minute % 60)));
    let rows: String = busy
        .map(|(day, hour, minute)| format!("2024-03-{day} {hour:02}:{minute:02}:10\n"))
        .collect();
    let found = Desk::new()
        .write("log", format!("arrival\n2024-03-12 02:30:10\n{rows}"))
        .json("fit log --arrival arrival");
    assert_near(&found["arrival_rate"], 1.0 / 60.0, 0.01);
}

#[test]
fn filters_compare_dates_as_dates_and_join_with_and() {
    let filter = "--where 'arrival>=2024-03-14 and service<100'";
    assert_eq!(
        Desk::new()
            .write("log", clean())
            .json(&format!("{FIT} {filter}"))["arrivals"],
        24
    );
}

#[test]
fn times_that_are_whole_hours_or_days_count_for_all_of_them() {
    let desk = Desk::new();
    let command = "fit log --arrival arrival";
    desk.write(
        "log",
        log("arrival", |day, hour, _, _, _| {
            format!("2024-03-{day} {hour:02}:00")
        }),
    );
    assert_near(&desk.json(command)["arrival_rate"], 1.0 / 600.0, 1e-9);
    let daily = desk
        .write(
            "log",
            log("arrival", |day, _, _, _, _| format!("2024-03-{day}")),
        )
        .json(command);
    assert_near(&daily["arrival_rate"], 48.0 / 86_400.0, 1e-9);
    assert!(daily["warnings"].to_string().contains("no time of day"));
}

#[test]
fn a_point_marks_thousands_where_the_column_has_decimal_commas() {
    let desk = Desk::new();
    let script = r#"print(read_table("log")["talk"]);"#;
    assert_eq!(
        desk.write("log", "id,talk\na,1.293\nb,\"25,5\"\n")
            .script(script)
            .ok(),
        "[1293, 25.5]\n"
    );
    assert_eq!(
        desk.write("log", "id,talk\na,1.293\nb,2.125\n")
            .script(script)
            .ok(),
        "[1.293, 2.125]\n"
    );
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet()
        .write_column(0, 0, ["talk", "1.293", "25,5"])
        .unwrap()
        .write(3, 0, 2.125)
        .unwrap();
    assert_eq!(
        desk.write("log", book.save_to_buffer().unwrap())
            .script(script)
            .ok(),
        "[1293, 25.5, 2.125]\n"
    );
}

#[test]
fn the_picks_are_printed_as_flags_that_give_the_same_fit() {
    let desk = Desk::new();
    desk.write("log", clean().replace("service,agent", "Talk Time,agent"));
    let unaided = desk
        .sh("gzip <log | waitlab fit -")
        .says(0, &["--service 'Talk Time'"]);
    let (_, flags) = unaided
        .err
        .lines()
        .next()
        .unwrap()
        .split_once(" with ")
        .unwrap();
    assert_eq!(desk.run(&format!("fit log {flags}")).ok(), unaided.out);
}
