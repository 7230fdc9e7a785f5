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

#[test]
fn a_row_of_data_is_never_the_header() {
    let cases: [(&str, &[u64]); 6] = [
        ("1,2\n3,4\n", &[1, 2]),
        ("9:00,Ann\n", &[1]),
        ("Ann,5\nBob,6\n", &[1, 2]),
        (
            "2024-03-13 09:00,error\n2024-03-13 09:05,7\n2024-03-13 09:09,8\n",
            &[1, 2, 3],
        ),
        ("Export\n\n1,,\n4,5,6\n7,8,9\n", &[3, 4, 5]),
        ("lost,1\n5,2\n6,3\nlost,4\n7,5\n", &[1, 2, 3, 4, 5]),
    ];
    for (text, lines) in cases {
        let sheet = open(text, &Dialect::default(), &["1"]).unwrap();
        assert_eq!(lines_of(&sheet).unwrap(), lines, "{text:?}");
        assert_eq!(sheet.column("2"), Ok(1));
        assert!(sheet.notes()[0].to_string().contains("looks like data"));
    }
    for text in [
        "agent,2023,2024\nAnn,5,9\n",
        "agent,09:00,09:30\nAnn,5,9\n",
        "name,fee\nAnn,free\nBob,3\n",
    ] {
        let sheet = open(text, &Dialect::default(), &[]).unwrap();
        assert_eq!(lines_of(&sheet).unwrap()[0], 2, "{text:?}");
    }
    let stated = Dialect {
        no_header: true,
        ..Dialect::default()
    };
    assert_eq!(
        lines_of(&open("Ann,a\nBob,b\n", &stated, &[]).unwrap()).unwrap(),
        [1, 2]
    );
}

#[test]
fn a_header_may_have_several_rows() {
    let text = ",Wait,,Talk,\nday,mean,max,mean,p90\n,(s),(s),(min),(min)\n1,2,3,4,5\n2,2,3,4,5\n";
    let sheet = open(text, &Dialect::default(), &[]).unwrap();
    assert_eq!(
        sheet.names(),
        ["day", "Wait mean (s)", "max", "Talk mean (min)", "p90"]
    );
    assert_eq!(lines_of(&sheet).unwrap(), [4, 5]);
    assert_eq!(
        [sheet.column("talk_mean"), sheet.column("Wait max")],
        [Ok(3), Ok(2)]
    );
    assert!(
        sheet
            .column("mean")
            .unwrap_err()
            .to_string()
            .contains("2 or 4")
    );
}

#[test]
fn a_row_of_totals_is_passed_over_and_a_row_called_total_is_not() {
    let cases: [(&str, &[u64]); 8] = [
        ("name,n\nTotal,5\nShell,6\n", &[2, 3]),
        (
            "ward,beds,full\nA,closed,closed\nB,30,40\nC,3,4\n",
            &[2, 3, 4],
        ),
        (
            "day,calls\n2024-03-13,5\n2024-03-14,6\nGrand Total:,11\n",
            &[2, 3],
        ),
        (
            "day,time,calls\n2024-03-13,9:00,5\n2024-03-13,Summe,5\n2024-03-14,9:00,6\n",
            &[2, 4],
        ),
        (
            "agent,talk\nAnn,0:01:00\nBob,0:02:00\nTOTAL,0:03:00\n",
            &[2, 3],
        ),
        (
            "agent,day,calls\nAnn,2024-03-13,5\nAnn Total,,5\nBob,2024-03-13,6\n",
            &[2, 4],
        ),
        ("client,calls\nTotal Fitness,5\nAcme,6\n", &[2, 3]),
        (
            "time,page\n2024-03-13 9:00 AM,Total\n2024-03-13 9:05 AM,Home\n",
            &[2, 3],
        ),
    ];
    for (text, lines) in cases {
        let sheet = open(text, &Dialect::default(), &[]).unwrap();
        assert_eq!(lines_of(&sheet).unwrap(), lines, "{text:?}");
    }
}
