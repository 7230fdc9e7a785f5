//! Each program's log, laid out as its manual says, and read with no option.

use crate::*;

fn lines(lines: &[&str]) -> String {
    lines.join("\n")
}

#[test]
fn an_access_log_is_read_with_whatever_follows_its_common_fields() {
    let log = |lead: &str, tail: &str| {
        let line = |second| {
            let request = r#""GET /a\"b?x=1 HTTP/1.1" 200 5"#;
            format!("{lead}::1 - - [12/May/2025:09:00:{second:02} -0700] {request}{tail}\n")
        };
        [0, 5, 10].map(line).concat()
    };
    let tails = [
        r#" 0.250"#,
        r#" "-" "a \"b\" c" "192.0.2.7, 192.0.2.8" 0.250 0.100, 0.140"#,
        r#" "-" "curl" uct="0.001" rt=0.250"#,
    ];
    for tail in tails {
        let fitted = found(log("", tail) + "half a li", "filter=path=/a*");
        fitted
            .is("arrival_rate", 0.2)
            .is("mean_service", 0.25)
            .says("1 from 4: a line that is no request");
        assert_eq!(fitted.column("by_time_of_day", "time"), ["09:00"]);
    }
    let apache = log("example.org:80 ", r#" "-" "curl" 250000"#);
    found(&apache, "")
        .is("arrival_rate", 0.2)
        .says("no field is known to be a duration");
    let form =
        r#"log_format=%v:%p %h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\" %D"#;
    found(&apache, form).is("mean_service", 0.25);
    assert_refused(&apache, "log_format=$msec|$status", "no line has that form");
}

#[test]
fn nginx_stamps_a_request_as_it_ends() {
    let log = "1747040030.000 200 30.000\n1747040031.000 200 21.000\n";
    found(log, "log_format=$msec $status $request_time")
        .is("open_time", 10.0)
        .is("mean_service", 25.5);
}

#[test]
fn haproxy_gives_the_queue_the_service_and_those_who_left() {
    let line = |second: u32, rest: &str| {
        format!(
            "May 12 09:00:40 lb haproxy[7]: 192.0.2.1:5000 \
             [12/May/2025:09:00:{second:02}.500] web {rest}"
        )
    };
    let log = [
        "May 12 08:59:00 lb haproxy[7]: Proxy web started.".into(),
        line(
            0,
            r#"app/s1 10/0/5/95/310 200 9 - - ---- 1/1/1/1/0 0/0 {a b} "GET / HTTP/1.1""#,
        ),
        line(
            10,
            r#"app/<NOSRV> 0/700/-1/-1/700 503 9 - - sQ-- 1/1/1/0/0 0/4 "GET / HTTP/1.1""#,
        ),
        line(20, "app/s1 200/1/700 113 -- 5/3/2/2/0 0/0"),
    ];
    found(log.join("\n"), "")
        .is("arrival_rate", 0.1)
        .is("mean_service", 0.4)
        .is("mean_wait", 0.3)
        .is("p_abandon", 1.0 / 3.0)
        .says("1 from 1: a line that is no request");
}

#[test]
fn a_queue_log_gives_one_row_for_each_call() {
    let log = lines(&[
        "1747040000|a|help|SIP/1|COMPLETECALLER|3|500|1",
        "1747040010|b|help|NONE|ENTERQUEUE||100|1",
        "1747040020|c|help|NONE|ENTERQUEUE||101|2",
        "1747040021|b|help|SIP/2|RINGNOANSWER|1000",
        "1747040022|b|help|SIP/1|CONNECT|12|x|1",
        "1747040030|d|help|NONE|ENTERQUEUE||102|2",
        "1747040035|c|help|NONE|ABANDON|1|2|15",
        "1747040036|d|help|SIP/2|CONNECT|6|y|1",
        "1747040040|e|sales|NONE|ENTERQUEUE||103|1",
        "1747040050|f|help|NONE|ENTERQUEUE||104|1",
        "1747040067|e|sales|NONE|EXITWITHTIMEOUT|1|1|27",
        "1747040082|b|help|SIP/1|BLINDTRANSFER|200|office|12|60|1",
        "1747040156|d|help|SIP/2|ATTENDEDTRANSFER|LINK|one|two|6|120|2",
    ]);
    found(&log, "")
        .is("arrivals", 5.0)
        .is("arrival_rate", 0.1)
        .is("mean_service", 90.0)
        .is("mean_wait", 15.0)
        .is("p_abandon", 0.2)
        .says("1 from 1: the end of a call that has no ENTERQUEUE")
        .says("every queue is fitted as one");
    found(&log, "filter=queue=help").is("arrivals", 4.0);
}

#[test]
fn call_records_have_no_header() {
    let record = |minute: u32, rest: &str| {
        let start = format!("2025-05-12 14:{minute:02}:01");
        format!(r#""","100","600","in","""A, B"" <100>","a","","Queue","q,t","{start}",{rest},"3""#)
    };
    let log = [
        record(
            0,
            r#""2025-05-12 14:00:11","2025-05-12 14:01:11",70,60,"ANSWERED""#,
        ),
        record(2, r#","2025-05-12 14:02:31",30,0,"NO ANSWER""#),
    ];
    found(log.join("\n"), "")
        .is("open_time", 120.0)
        .is("mean_service", 60.0)
        .is("mean_wait", 20.0)
        .is("p_abandon", 0.5);
}

#[test]
fn jmeter_counts_in_milliseconds_as_csv_and_as_xml() {
    let rows = "1747040000000,100,Total,200,OK,t 1,text,true\n\
     1747040000500,300,home,200,OK,t 1,text,true\n";
    let header =
        "timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success\n";
    let xml = r#"<?xml version="1.0"?><testResults version="1.2">
        <httpSample t="100" ts="1747040000000" lb="a">
            <httpSample t="9" ts="1747040000001"/></httpSample>
        <sample t="300" ts="1747040000500" lb="b &amp; c"/></testResults>"#;
    for log in [rows.into(), format!("{header}{rows}"), xml.into()] {
        for given in ["", "arrival=timeStamp; service=elapsed"] {
            found(&log, given)
                .is("arrival_rate", 2.0)
                .is("mean_service", 0.2);
        }
    }
}

#[test]
fn sacct_counts_jobs_and_not_their_steps() {
    let rows = [
        ["JobID", "JobName", "Submit", "Start", "Elapsed", "State"],
        [
            "7",
            "a b",
            "2025-05-12T09:00:00",
            "2025-05-12T09:01:00",
            "1-02:00:00",
            "COMPLETED",
        ],
        [
            "7.batch",
            "batch",
            "2025-05-12T09:01:00",
            "2025-05-12T09:01:00",
            "1-02:00:00",
            "COMPLETED",
        ],
        [
            "8_1",
            "",
            "2025-05-12T09:10:00",
            "2025-05-12T09:13:00",
            "02:00:00",
            "CANCELLED by 5",
        ],
        [
            "9",
            "née",
            "2025-05-12T09:20:00",
            "2025-05-12T09:22:00",
            "00:00:09",
            "RUNNING",
        ],
        [
            "10",
            "c",
            "2025-05-12T09:30:00",
            "Unknown",
            "00:00:00",
            "PENDING",
        ],
    ];
    let mut fixed = rows
        .map(|row| row.map(|cell| format!("{cell:>19} ")).concat())
        .to_vec();
    fixed.insert(1, format!("{} ", "-".repeat(19)).repeat(6));
    let parsable = |end: &str| rows.map(|row| row.join("|") + end).concat();
    for log in [parsable("\n"), parsable("|\n"), fixed.join("\n")] {
        found(log, "")
            .is("arrivals", 4.0)
            .is("mean_service", 14.0 * 3600.0)
            .is("mean_wait", 120.0)
            .says("a step of a job")
            .says("a job that has not ended");
    }
}

#[test]
fn json_is_read_in_every_arrangement() {
    let first = r#"{"at": 0, "usage": {"tokens": 10}, "note": "a\nb"}"#;
    let second = r#"{"usage": {"tokens": 30}, "at": 4.0, "tags": [1, {"x": null}]}"#;
    let arrangements = [
        format!("{first}\n{second}\n"),
        format!("[\n{first},\n{second}\n]"),
        format!("[{first},{second}]"),
        format!("{first}\n{second}").replace(", ", ",\n "),
        format!(r#"{{"meta": [{{"a": 1}}], "hits": {{"rows": [{first}, {second}]}}}}"#),
        r#"{"run": "x", "at": [0, 4], "usage.tokens": [10, 30]}"#.into(),
        r#"{"at": {"0": 0, "1": 4}, "usage.tokens": {"0": 10, "1": 30}}"#.into(),
        r#"{"columns": ["at", "usage.tokens"], "data": [[0, 10], [4, 30]]}"#.into(),
    ];
    for json in arrangements {
        found(&json, "arrival=at; service=usage.tokens")
            .is("open_time", 4.0)
            .is("mean_service", 20.0);
    }
    let rough = format!(
        "{{\"at\": 2, \"usage\": {{\"tokens\": NaN}}}}\n{first}\n{second}\n{first}\n{{\"at\": 9"
    );
    found(rough, "arrival=at; service=tokens")
        .is("arrivals", 4.0)
        .says("1 from 5: a row that is no valid JSON");
}

#[test]
fn a_key_that_first_comes_late_is_a_column() {
    let early = (0..500).map(|time| format!(r#"{{"at": {time}}}"#));
    let log = file(
        r#"{"at": -1}"#,
        early.chain([r#"{"at": 500, "took": 7}"#.into()]),
    );
    found(log, "arrival=at; service=took").is("mean_service", 7.0);
}

#[test]
fn a_part_of_a_job_or_of_a_sample_is_no_arrival() {
    let jobs = |header: &str, ids: [&str; 4]| {
        let rows = ids
            .iter()
            .zip([0, 1, 7, 8])
            .map(|(id, minute)| format!("{id}|2025-05-12T14:0{minute}:00"));
        file(&format!("{header}|Submit"), rows)
    };
    found(
        jobs("JobID", ["123_100", "123_10+", "123_101", "123_10+"]),
        "",
    )
    .is("arrivals", 2.0);
    found(jobs("JobName", ["a", "batch", "b", "extern"]), "")
        .is("arrivals", 2.0)
        .says("sacct -X");
    let samples = [
        "Home,OK",
        "Home-0,Found",
        "Home-1,OK",
        "Buy,Number of samples in transaction : 1",
        "Step-1,OK",
    ];
    let rows = samples
        .iter()
        .zip(0..)
        .map(|(sample, time)| format!("174704000{time}000,5,{sample}"));
    found(file("timeStamp,elapsed,label,responseMessage", rows), "").is("arrivals", 2.0);
}
