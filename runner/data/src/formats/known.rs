//! Programs whose output is a plain table, known by its names or, lacking a header, its cells.

use super::records::Format;
use crate::kind::Kind;
use crate::layout::names::same_name;

const CALL_RECORDS: [&str; 18] = [
    "accountcode",
    "src",
    "dst",
    "dcontext",
    "clid",
    "channel",
    "dstchannel",
    "lastapp",
    "lastdata",
    "start",
    "answer",
    "end",
    "duration",
    "billsec",
    "disposition",
    "amaflags",
    "uniqueid",
    "userfield",
];

const JMETER: [&str; 8] = [
    "timeStamp",
    "elapsed",
    "label",
    "responseCode",
    "responseMessage",
    "threadName",
    "dataType",
    "success",
];

pub fn by_names(names: &[String]) -> Option<Format> {
    let has = |wanted: &str| names.iter().any(|name| same_name(name, wanted));
    let has_any = |wanted: &[&str]| wanted.iter().any(|name| has(name));
    if has("billsec") && has("disposition") && has("duration") {
        Some(Format::CallRecords)
    } else if names.iter().any(|name| name == "timeStamp") && has("elapsed") {
        Some(Format::Jmeter)
    } else if has_any(&["JobID", "JobIDRaw", "JobName"])
        && has_any(&["Submit", "Elapsed", "ElapsedRaw", "Eligible"])
    {
        Some(Format::Sacct)
    } else {
        None
    }
}

/// The format of a file with no header, and the names of its first columns.
pub fn by_cells(cells: &[String]) -> Option<(Format, &'static [&'static str])> {
    let kind = |place: usize| cells.get(place).map(|cell| Kind::of(cell));
    let is_among = |place: usize, words: &[&str]| {
        cells
            .get(place)
            .is_some_and(|cell| words.contains(&cell.as_str()))
    };
    let outcomes = ["ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION"];
    if kind(9) == Some(Kind::DateTime) && is_among(14, &outcomes) {
        // Either of the last two can be switched off.
        let named = if cells.len() >= CALL_RECORDS.len() {
            CALL_RECORDS.len()
        } else {
            16
        };
        return Some((Format::CallRecords, &CALL_RECORDS[..named]));
    }
    let success = (3..cells.len()).find(|&place| is_among(place, &["true", "false"]))?;
    let is_in_milliseconds = kind(0) == Some(Kind::Epoch) && cells[0].len() == 13;
    let named = if success == JMETER.len() - 1 {
        JMETER.len()
    } else {
        3
    };
    (is_in_milliseconds && cells[1].parse::<u64>().is_ok())
        .then(|| (Format::Jmeter, &JMETER[..named]))
}
