//! Dates, times, durations and numbers, each in the column that it came in.

use waitlab_data::time::{DAY, duration};
use waitlab_data::{
    DateOrder, Decimal, Dialect, Moment, MomentReader, NumberReader, Sheet, Source,
};
use waitlab_study::Result;

/// The start of 13 March 2024.
const MARCH_13: f64 = 1_710_288_000.0;

/// A file whose first column holds those cells.
fn sheet(cells: &[&str], delimiter: char) -> Sheet {
    let rows: String = cells
        .iter()
        .map(|cell| format!("\"{cell}\"{delimiter}x\n"))
        .collect();
    let text = format!("value{delimiter}other\n{rows}");
    Sheet::open(
        &Source::bytes("test", text.as_bytes()),
        &Dialect::default(),
        &["value"],
    )
    .unwrap()
}

fn first_moment(cells: &[&str], order: Option<DateOrder>) -> Result<Option<Moment>> {
    MomentReader::new(&sheet(cells, ','), order, vec![0]).read(cells[0], 2, 0)
}

fn first_number(cells: &[&str], delimiter: char, decimal: Option<Decimal>) -> Result<Option<f64>> {
    let dialect = Dialect {
        decimal,
        ..Dialect::default()
    };
    NumberReader::new(&sheet(cells, delimiter), &dialect).read(cells[0], 2, 0)
}

#[test]
fn a_date_is_read_in_every_form() {
    let forms = [
        "2024-03-13",
        "2024/3/13",
        "13/03/2024",
        "3/13/2024",
        "13.03.24",
        "13 Mar 2024",
        "Wednesday, March 13th, 2024",
        "2024 MAR 13",
        "240313",
        "20240313",
        "45364",
    ];
    for form in forms {
        assert_eq!(
            first_moment(&[form], None)
                .unwrap()
                .and_then(|moment| moment.day),
            Some(MARCH_13),
            "{form}"
        );
    }
}

#[test]
fn the_rest_of_the_column_settles_the_order() {
    let cases: [(&[&str], f64); 6] = [
        (&["01/03/2024", "13/03/2024"], -12.0),
        (&["03/01/2024", "03/13/2024"], -12.0),
        (&["03/03/2024", "04/04/2024"], -10.0),
        (&["24-03-01", "24-03-13"], -12.0),
        (&["01-03-24", "13-03-24"], -12.0),
        // One slip of the pen is outvoted.
        (
            &["01/03/2024", "13/03/2024", "14/03/2024", "03/15/2024"],
            -12.0,
        ),
    ];
    for (column, days) in cases {
        assert_eq!(
            first_moment(column, None).unwrap().unwrap().day,
            Some(MARCH_13 + days * DAY),
            "{column:?}"
        );
    }
}

#[test]
fn an_order_that_nothing_settles_asks_for_its_option() {
    for column in [&["01/03/2024", "02/03/2024"][..], &["01-03-24"]] {
        let error = first_moment(column, None).unwrap_err();
        assert_eq!(error.option(), Some("date_order"), "{column:?}");
        let given = first_moment(column, Some(DateOrder::Dmy)).unwrap().unwrap();
        assert_eq!(given.day, Some(MARCH_13 - 12.0 * DAY));
    }
}

#[test]
fn a_time_of_day_is_read_with_its_offset() {
    let cases = [
        ("9:05", 32_700.0, None),
        ("09:05:30.25", 32_730.25, None),
        ("12:00 AM", 0.0, None),
        ("12:30 p.m.", 45_000.0, None),
        ("1:00PM", 46_800.0, None),
        ("9 pm", 75_600.0, None),
        ("9h05", 32_700.0, None),
        ("24:00", DAY, None),
        ("9:05 EST", 32_700.0, Some(-18_000.0)),
        ("9:05 IST", 32_700.0, None),
        ("Wed Mar 13 09:05:00 UTC 2024", 32_700.0, Some(0.0)),
        ("20240313T090500Z", 32_700.0, Some(0.0)),
        ("13Mar2024:09:05:00", 32_700.0, None),
        ("13-Mar-2024 09.05.00.000000 AM", 32_700.0, None),
        (
            "Wed Mar 13 2024 09:05:00 GMT-0500 (Eastern Standard Time)",
            32_700.0,
            Some(-18_000.0),
        ),
        ("2024-03-13T09:05:00Z", 32_700.0, Some(0.0)),
        ("2024-03-13 09:05:00+05:30", 32_700.0, Some(19_800.0)),
        ("2024-03-13 09:05:00 GMT-0800", 32_700.0, Some(-28_800.0)),
    ];
    for (text, time, offset) in cases {
        let moment = first_moment(&[text], None).unwrap().unwrap();
        assert_eq!((moment.time, moment.offset), (Some(time), offset), "{text}");
    }
}

#[test]
fn what_is_no_moment_is_not_read_as_one() {
    for text in [
        "soon",
        "Marketing 2024",
        "2024-02-30",
        "25:00",
        "9:60",
        "9:05:61",
        "1:2:3:4",
        "2024-13-01 09:00",
        "12",
    ] {
        assert_eq!(first_moment(&[text], None).unwrap(), None, "{text}");
    }
}

#[test]
fn a_duration_is_read_in_every_form() {
    let cases = [
        ("1:02:03", Some(3723.0)),
        ("30:00:00", Some(108_000.0)),
        ("0:01:30,5", Some(90.5)),
        ("2:05", Some(125.0)),
        ("-0:00:05", Some(-5.0)),
        ("2m 5s", Some(125.0)),
        ("PT2M5S", Some(125.0)),
        ("250ms", Some(0.25)),
        ("1 day, 0:00:05", Some(86_405.0)),
        ("2 days", Some(172_800.0)),
        ("1-00:00:00", Some(86_400.0)),
        ("2-03:04", Some(183_840.0)),
        ("1.02:03:04", Some(93_784.0)),
        ("1:02:03:04", Some(93_784.0)),
        ("1d 2h", Some(93_600.0)),
        ("1d 02:00:00", Some(93_600.0)),
        ("P1DT2H", Some(93_600.0)),
        (":45", Some(45.0)),
        ("1899-12-30 00:05:39", Some(339.0)),
        ("1 month", None),
        ("125", None),
        ("2:65", None),
        ("long", None),
    ];
    for (text, seconds) in cases {
        assert_eq!(duration(text, 60.0), seconds, "{text}");
    }
    assert_eq!(duration("2:05", 3600.0), Some(7500.0));
}

#[test]
fn a_number_is_read_with_either_mark() {
    let cases: [(&[&str], char, Option<f64>); 15] = [
        (&["2.5"], ',', Some(2.5)),
        (&["2,5"], ',', Some(2.5)),
        (&["1e-3"], ',', Some(0.001)),
        (&["−4"], ',', Some(-4.0)),
        (&["1,234.5"], ',', Some(1234.5)),
        (&["1.234,5"], ',', Some(1234.5)),
        (&["1 234 567"], ',', Some(1_234_567.0)),
        (&["1'234.5"], ',', Some(1234.5)),
        (&["1.234"], ',', Some(1.234)),
        (&["1,234"], ';', Some(1.234)),
        (&["1.234", "2,5"], ',', Some(1234.0)),
        (&["1,234", "2.5"], ';', Some(1234.0)),
        (&["1,23,4"], ',', None),
        (&["inf"], ',', None),
        (&["1:30"], ',', None),
    ];
    for (column, delimiter, number) in cases {
        assert_eq!(
            first_number(column, delimiter, None).unwrap(),
            number,
            "{column:?}"
        );
    }
}

#[test]
fn a_mark_that_nothing_settles_asks_for_its_option() {
    assert_eq!(
        first_number(&["1,234"], ',', None).unwrap_err().option(),
        Some("decimal")
    );
    assert_eq!(
        first_number(&["1,234"], ',', Some(Decimal::Point)).unwrap(),
        Some(1234.0)
    );
    assert_eq!(
        first_number(&["1,234"], ',', Some(Decimal::Comma)).unwrap(),
        Some(1.234)
    );
}
