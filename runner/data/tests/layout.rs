//! Finding the header and the delimiter.

use waitlab_data::{Dialect, Sheet, Source, read_table};
use waitlab_study::{Error, Result, Unobserved};

fn open(text: &str, dialect: &Dialect, wanted: &[&str]) -> Result<Sheet> {
    Sheet::open(&Source::bytes("test", text.as_bytes()), dialect, wanted)
}

fn lines_of(sheet: &Sheet) -> Result<Vec<u64>> {
    let mut lines = Vec::new();
    sheet.for_each_row(|row| {
        lines.push(row.line);
        Ok(true)
    })?;
    Ok(lines)
}

#[test]
fn the_header_is_found_in_every_layout() {
    let cases: [(&str, &[&str], &[u64]); 10] = [
        ("a,b\n1,2\n3,4\n", &["a", "b"], &[2, 3]),
        ("a;b\r\n1,5;2,5\r\n", &["a", "b"], &[2]),
        ("a\tb\n1,000\t2\n", &["a", "b"], &[2]),
        ("a | b\n1 | 2", &["a", "b"], &[2]),
        ("\u{feff}\"a\",\"b\"\n1,2\n", &["a", "b"], &[2]),
        ("Report\n\na,b\n1,2\n\n3,4\n", &["a", "b"], &[4, 6]),
        (
            "Report,,\n,,\na,b,c\n1,2,3\n4,5,6\n",
            &["a", "b", "c"],
            &[4, 5],
        ),
        ("# made by x, y\na,b\n1,2\n", &["a", "b"], &[3]),
        (",a,b\n0,1,2\n1,3,4\n", &["", "a", "b"], &[2, 3]),
        ("a,b\n1,2\na,b\n3,4\n", &["a", "b"], &[2, 4]),
    ];
    for (text, names, lines) in cases {
        let sheet = open(text, &Dialect::default(), &[]).unwrap();
        assert_eq!(sheet.names(), names, "{text:?}");
        assert_eq!(lines_of(&sheet).unwrap(), lines, "{text:?}");
    }
}

#[test]
fn a_wanted_name_or_a_given_line_passes_over_a_wide_title() {
    let text = "Site,North\nArrival Time,talk\n9:00,4\n";
    let by_name = open(text, &Dialect::default(), &["arrival_time"]).unwrap();
    assert_eq!(by_name.column("arrival_time").unwrap(), 0);
    let by_line = open(
        text,
        &Dialect {
            header_line: Some(2),
            ..Dialect::default()
        },
        &[],
    )
    .unwrap();
    assert_eq!(by_line.names(), ["Arrival Time", "talk"]);
}

#[test]
fn a_broken_file_is_refused_by_its_line() {
    let cases = [
        ("", "test has no rows"),
        ("a,b\n1,2\n3,4\n5,6,7\n", "test: line 4 has 3 fields"),
        ("a,b\n1,2\n3,\"4\n5,6\n", "test: line 3 opens a quote"),
    ];
    for (text, start) in cases {
        let error = open(text, &Dialect::default(), &[])
            .and_then(|sheet| lines_of(&sheet))
            .unwrap_err();
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn a_path_and_its_bytes_give_the_same_table_and_warnings() {
    let text = "Fee (€),code\n2,007\nfree,008\n3,009\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    for source in [Source::path(&file), Source::bytes("fees", text.as_bytes())] {
        let read = read_table(&source, &Dialect::default(), &Unobserved).unwrap();
        assert_eq!(
            read.value.column("fee").unwrap(),
            [2.into(), "free".into(), 3.into()]
        );
        assert_eq!(read.value.column("code").unwrap()[0], "007".into());
        assert!(read.warnings[0].to_string().contains("line 3"));
    }
    let absent = read_table(
        &Source::path("absent.csv"),
        &Dialect::default(),
        &Unobserved,
    )
    .unwrap_err();
    assert!(matches!(
        absent,
        Error::Unreadable {
            kind: std::io::ErrorKind::NotFound,
            ..
        }
    ));
}
