//! Damaged files and odd options are read or refused, and never panic or give a number that is
//! none.

use crate::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use waitlab_data::time::duration;
use waitlab_data::{Kind, read_table};
use waitlab_testkit::seeded;

const SEEDS: [&str; 12] = [
    "date,slot,calls,aht\n2025-05-12,09:00-09:30,30,1:00\n,9:30 - 10am,4.5,2m 5s\nTotal,,34,\n",
    "Run,Run,Load\nt,talk,agent\n,(s),\n9.10,1-02:00:00,A\n12.5,85%,#REF!\n1.30,1d 2h,B\n",
    "arrival;start;end\n12:50;1:00;0:59\n9:10;23:59:59;0:00:00\nApr 2026;3:00 PM;4:00-05:00\n",
    "::1 - - [12/May/2025:09:00:00 +0000] \"GET /a HTTP/1.1\" 200 5 \"-\" \"x\" 0.250 k=\"v\"\n\
     ::1 - - [12/May/2025:09:00:09 +0000] \"-\" 400 0 \"-\" \"\\\"\" 2.000, 1.000 : 3\n",
    "h[7]: a:1 [12/May/2025:09:00:00.500] web app/s1 1/0/5/9/31 200 9 - - \
     ---- 1/1/1/1/0 0/0 \"GET\"\n\
     a:1 [12/May/2025:09:00:01.500] web app/s1 2/1/+7 113 CQ 5/3/2/2/0 0/0\n",
    "1747040010|b|q|NONE|ENTERQUEUE||1|1\n1747040022|b|q|A|CONNECT|12|x\n\
     1747040030|c|q|N|ENTERQUEUE|\n\
     1747040082|b|q|A|ATTENDEDTRANSFER|APP|x|12|60|1\n",
    "JobID              Submit  Elapsed\n----- ------------------- --------\n\
     1     2025-05-12T09:00:00 02:00:00\n2.0   2025-05-12T09:10:00    00:09\n",
    "{\"t\": 0, \"work\": {\"a\": [1, 2]}}\n{\"t\": 5e0, \"work\": NaN}\n",
    "{\"columns\": [\"t\"], \"data\": [[1], [2]], \"more\": {\"t\": {\"0\": 1}}}",
    "[{\"time\": 1747040000000, \"duration\": 3}, {\"time\": 1747040009000}]",
    "<testResults><sample t=\"1\" ts=\"1747040000000\"/>\
     <sample t=\"2\" ts=\"1747040000500\"/></testResults>",
    "1747040000000,100,home,200,true\n1747040000500,110,home,200,true\n",
];

const PIECES: [&str; 40] = [
    "",
    " ",
    "\n",
    ",",
    ";",
    "|",
    "\"",
    "\\",
    "[",
    "]",
    "{",
    "}",
    ":",
    "-",
    "–",
    "+",
    ".",
    "/",
    "*",
    "(",
    ")",
    "%",
    "$",
    "=",
    "0",
    "1",
    "12",
    "60",
    "999999999999",
    "1e308",
    "é",
    "語",
    "T",
    "pm",
    "d",
    "h",
    " to ",
    "talk",
    "t",
    "#",
];

const OPTIONS: [&str; 8] = [
    "",
    "arrival=1",
    "arrival=1; service=2; server=3; model=pool_sim; replay=true",
    "arrival=1; start=2; end=3; timezone=Asia/Kolkata",
    "date=1; arrival=2; count=3; service=4",
    "arrival=1; wait=2; abandoned=3; clock=12; time_unit=hh.mm",
    "no_header=true; arrival=2; time_unit=excel",
    "throughput=1; latency=2",
];

fn scraps() -> impl Strategy<Value = String> {
    prop::collection::vec(select(&PIECES[..]), 0..10).prop_map(|pieces| pieces.concat())
}

/// A sound file with a few stretches replaced.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let edits = prop::collection::vec((any::<Index>(), 0..5_usize, select(&PIECES[..])), 0..5);
    (select(&SEEDS[..]), edits).prop_map(|(seed, edits)| {
        let mut bytes = seed.as_bytes().to_vec();
        for (place, length, piece) in edits {
            let from = place.index(bytes.len());
            bytes.splice(from..bytes.len().min(from + length), piece.bytes());
        }
        bytes
    })
}

fn assert_sane(outcome: Result<Fitted>) {
    for (name, value) in outcome.iter().flat_map(|fitted| fitted.numbers.iter()) {
        let number = value.as_number().unwrap();
        assert!(number.is_finite() && number >= 0.0, "{name} is {number}");
    }
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn a_damaged_file(bytes in damaged(), given in select(&OPTIONS[..])) {
        assert_sane(try_fit(&bytes, given));
        if let Ok(read) = read_table(
            &Source::bytes("log", bytes),
            &Dialect::default(),
            &Unobserved,
        ) {
            assert!(read.value.len() < 20);
        }
    }

    #[test]
    fn an_odd_cell(cell in scraps()) {
        assert!(duration(&cell, 60.0).is_none_or(f64::is_finite));
        assert_eq!(
            Kind::of(&cell) == Kind::Empty,
            waitlab_data::is_missing(&cell)
        );
        assert_sane(try_fit(
            format!("t\ttalk\n9:00\t1\n{cell}\t{cell}\n"),
            "arrival=t; service=talk",
        ));
    }

    #[test]
    fn an_odd_option(
        text in scraps(),
        name in select(&["arrival", "service", "filter", "log_format", "timezone", "unit"][..]),
    ) {
        let given = format!(
            "arrival=t; service=talk; {name}={}",
            text.replace("; ", ";")
        );
        assert_sane(try_fit(
            "t,talk\n2025-05-12 9:00,1\n2025-05-12 19:00,2\n",
            &given,
        ));
    }
}
