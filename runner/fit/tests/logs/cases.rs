//! Small invented files, each in the shape of a kind of export.

use crate::*;
use std::path::Path;
use waitlab_core::Value;
use waitlab_data::read_table;
use waitlab_study::{Table, Warned};

fn case(name: &str) -> Vec<u8> {
    std::fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/cases")
            .join(name),
    )
    .unwrap()
}

fn table(name: &str) -> Result<Warned<Table>> {
    read_table(
        &Source::bytes(name, case(name)),
        &Dialect::default(),
        &Unobserved,
    )
}

fn total(table: &Table, column: &str) -> f64 {
    table
        .column(column)
        .unwrap()
        .iter()
        .filter_map(Value::as_number)
        .sum()
}

#[test]
fn each_gives_its_rate_and_its_mean_service() {
    let by_date = "date=date; arrival=time; service=service";
    let tokens = "arrival=timestamp; time_unit=ms; service=output_length; unit=25ms";
    let cases = [
        (
            "sacct.txt",
            "arrival=Submit; service=Elapsed",
            1.0 / 600.0,
            46_800.0,
        ),
        ("queue_log", "", 1.0 / 60.0, 30.0),
        ("run.jtl", "arrival=1; service=2; unit=ms", 2.0, 0.145),
        (
            "forecast.csv",
            "arrival=start; count=offered; service=aht",
            0.0225,
            242.592_593,
        ),
        ("access.log", "", 0.2, 0.25),
        ("trace.jsonl", tokens, 2.0, 4.75),
        ("trace.csv.gz", "arrival=t; service=work", 2.0, 2.0),
        ("times.ods", by_date, 1.0 / 600.0, 135.0),
        ("merged_dates.xlsx", by_date, 1.0 / 600.0, 135.0),
    ];
    for (name, given, rate, service) in cases {
        found(case(name), given)
            .is("arrival_rate", rate)
            .is("mean_service", service)
            .never_says(" from ");
    }
    found(case("queue_log"), "arrival=1").is("arrivals", 12.0);
    found(case("clinic.csv"), "date=date; arrival=checkin")
        .is("arrival_rate", 1.0 / 90.0)
        .says("rounded to 1800 s");
}

#[test]
fn each_that_is_in_doubt_says_so() {
    let slots = found(case("slots.csv"), "date=date; arrival=slot; count=offered");
    let hours = slots
        .is("arrival_rate", 0.0225)
        .column("by_time_of_day", "time");
    assert_eq!(hours, ["09:00", "10:00", "11:00", "12:00"]);
    found(
        case("visits.csv"),
        "date=date; arrival=entry; start=seen; end=done",
    )
    .is("mean_service", 300.0)
    .says("1 from 10: a negative service");
    let units =
        "arrival=created; wait=reply_minutes; wait_unit=min; service=solve_hours; service_unit=h";
    found(case("tickets.csv"), units)
        .is("mean_wait", 1800.0)
        .is("mean_service", 7200.0);
    let errors = found(
        case("error_cells.xlsx"),
        "arrival=arrival; service=service; server=agent",
    );
    assert_eq!(
        errors
            .says("agent has 32 cells such as \"#REF!\"")
            .column("servers", "name"),
        ["Ann", "Zoe"]
    );
    let cyrillic = found(
        case("cp1251.csv"),
        "date=date; arrival=time; service=talk; server=agent",
    );
    assert_eq!(
        cyrillic
            .says("read as windows-1251")
            .column("servers", "name")[0],
        "Агент два"
    );
    let lost = found(case("no_waits.csv"), "");
    lost.is("p_abandon", 0.25).says("patience is unknown");
    assert_eq!(lost.0.params.get("patience"), None);
}

#[test]
fn each_table_is_whole_or_refused_by_line() {
    assert_eq!(table("run.jtl").unwrap().value.len(), 10);
    let ragged = table("ragged.csv").unwrap_err().to_string();
    assert!(
        ragged.contains("line 5 has 9 fields") && ragged.contains("6, 7, 8, 9"),
        "{ragged}"
    );
    let calls = table("with_total.csv").unwrap();
    assert_eq!(total(&calls.value, "calls"), 38_095.0);
    assert!(calls.warnings[0].to_string().contains("Total row"));
    assert_eq!(
        table("hidden_sheet.xlsx").unwrap().value.names(),
        ["rate", "count"]
    );
    let kpi = table("kpi.csv").unwrap().value;
    assert_eq!(total(&kpi, "talk"), 300.0);
    assert_close("answered", total(&kpi, "answered"), 1.7, 1e-12, 0.0);
    assert_eq!(table("fees.csv").unwrap().warnings.len(), 1);
}

#[test]
fn bursts_are_told_with_their_numbers_and_replayed() {
    let given = "arrival=t; service=work";
    found(case("bursty.csv"), given).says("over 31 s their count has a variance of 142 times");
    let replay = found(case("bursty.csv"), &format!("{given}; model=pool_sim"));
    assert_eq!(replay.0.params.get("work").unwrap().items().len(), 2000);
    assert_eq!(replay.0.params.get("arrival_rate"), None);
    let steady = found(
        case("bursty.csv"),
        &format!("{given}; model=pool_sim; replay=false"),
    );
    assert!(
        steady
            .says("too few servers")
            .0
            .params
            .get("arrival_rate")
            .is_some()
    );
}
