//! Whole files as tables: encodings, workbooks, kinds of column, and limits.

use flate2::{Compression, write::GzEncoder};
use std::io::{Cursor, Write};
use waitlab_core::Value;
use waitlab_data::{Dialect, Source, read_table};
use waitlab_study::{Result, Table, Unobserved};

/// The table, and its warnings as one text.
fn read(bytes: impl AsRef<[u8]>) -> Result<(Table, String)> {
    let source = Source::bytes("test", bytes.as_ref());
    let read = read_table(&source, &Dialect::default(), &Unobserved)?;
    let warnings: Vec<String> = read.warnings.iter().map(ToString::to_string).collect();
    Ok((read.value, warnings.join("\n")))
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, phrase: &str) {
    let error = read(bytes).unwrap_err().to_string();
    assert!(error.contains(phrase), "no {phrase:?} in: {error}");
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_legacy_encoding_is_detected_however_late_it_shows_and_is_named() {
    let cases = [
        (encoding_rs::WINDOWS_1251, "Оператор Иванова"),
        (encoding_rs::SHIFT_JIS, "担当者の山田です"),
        (encoding_rs::GBK, "客服代表王小明"),
        (encoding_rs::EUC_KR, "상담원 김민준"),
        (encoding_rs::WINDOWS_1252, "Société Générale"),
    ];
    for (encoding, name) in cases {
        let text = format!("agent,calls\n{}{name},1\n", "Ann,1\n".repeat(20_000));
        let (table, warnings) = read(encoding.encode(&text).0).unwrap();
        assert_eq!(table.column("agent").unwrap()[20_000], name.into());
        assert!(
            warnings.contains("line 20002 is not UTF-8") && warnings.contains(encoding.name()),
            "{warnings}"
        );
    }
}

#[test]
fn durations_become_seconds_and_times_of_day_stay_text() {
    let text = "start,talk,q,opened,size,share\n\
        0:05:00,0:02:00,0:00:09,9:00:00,7d,\"12,5 %\"\n\
        0:03:00,1-00:00:00,0:00:03,9:30:00,1d,50%\n";
    let (table, _) = read(text).unwrap();
    let expected: [Value; 6] = [
        "0:05:00".into(),
        120.into(),
        9.into(),
        "9:00:00".into(),
        "7d".into(),
        0.125.into(),
    ];
    assert_eq!(
        table
            .cells(0)
            .map(|cell| cell.into_owned())
            .collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn errors_and_an_unlabelled_total_are_reported_once() {
    let (table, warnings) =
        read("name,calls\nAnn,5\n#REF!,#DIV/0!\n#BEZUG!,7\nBob,1\n,13\n").unwrap();
    assert_eq!(
        table.column("calls").unwrap(),
        [5.into(), Value::Empty, 7.into(), 1.into()]
    );
    assert_eq!(warnings.lines().count(), 3, "{warnings}");
    assert!(
        warnings.contains("name has 2 cells such as \"#REF!\" on line 3"),
        "{warnings}"
    );
}

#[test]
fn a_cell_merged_down_a_column_of_an_ods_holds_for_each_row() {
    let cell = |text: &str, more: &str| {
        format!(
            r#"<table:table-cell office:value-type="string" {more}>
            <text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let rows = [
        cell("agent", "") + &cell("team", ""),
        cell("Ann", "") + &cell("North", r#"table:number-rows-spanned="2""#),
        cell("Bob", "") + "<table:covered-table-cell/>",
        cell("Cy", "") + "<table:table-cell/>",
    ];
    let rows = rows
        .map(|row| format!("<table:table-row>{row}</table:table-row>"))
        .concat();
    let content = format!(
        r#"<office:document-content><table:table table:name="S">{rows}</table:table>
        </office:document-content>"#
    );
    let ods = zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ]);
    assert_eq!(
        read(ods).unwrap().0.column("team").unwrap(),
        ["North".into(), "North".into(), Value::Empty]
    );
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    assert_refused(b"PAR1\x15\x04\x15\x00", "Parquet");
    assert_refused(b"SQLite format 3\0", "SQLite");
    assert_refused(b"\x28\xb5\x2f\xfd\x00", "zstd -dc");
    assert_refused("<html><table>", "HTML");
    assert_refused(zipped(&[("calls.csv", "a,b")]), "zip archive");
    assert_refused(packed(&packed(b"a,b")), "gzip twice");
}

#[test]
fn joined_gzip_files_are_read_whole_and_a_cut_one_is_refused() {
    let joined = [packed(b"a,b\n1,2\n"), packed(b"a,b\n3,4\n")].concat();
    assert_eq!(read(&joined).unwrap().0.len(), 2);
    assert_refused(&joined[..joined.len() - 9], "cut short");
}

#[test]
fn each_limit_is_stated() {
    assert_refused("a".repeat(17 << 20), "longer than 16 MiB");
    assert_refused(packed(&[b'\n'; 1 << 20]).repeat(100), "500 times its size");
    let deep = format!("{}1{}\n", "{\"a\":".repeat(100_000), "}".repeat(100_000));
    assert_refused(format!("{{\"a\":1}}\n{deep}"), "more than 64 deep");
    assert_refused(deep, "recursion limit");
}
