//! A table with a row for each request: a trace, or a log that also has its times.

use super::contents::Contents;
use super::log::{self, Request};
use super::table::{Cells, Rows};
use crate::options::seconds;
use waitlab_data::MomentReader;
use waitlab_data::time::duration;
use waitlab_study::{Error, Result, bad_input, message, option};

pub const INPUT: &[&str] = &[
    "input_tokens",
    "input_toks",
    "prompt_tokens",
    "context_tokens",
    "input_length",
    "input_len",
    "prompt_len",
    "num_prompt_tokens",
    "num_prefill_tokens",
    "request_tokens",
    "isl",
];
pub const OUTPUT: &[&str] = &[
    "output_tokens",
    "output_toks",
    "completion_tokens",
    "generated_tokens",
    "output_length",
    "output_len",
    "num_generation_tokens",
    "num_decode_tokens",
    "response_tokens",
    "osl",
];

/// These names may have a unit after them. vLLM's `arrival_time` is on another clock than its
/// tokens' times, so `queued_ts` goes first.
const ARRIVAL: &[&str] = &[
    "queued_ts",
    "arrival_time",
    "arrival",
    "arrived_at",
    "timestamp",
    "start_time",
    "time",
];
const FIRST_TOKEN: &[&str] = &["first_token_ts", "first_token_time"];
const LAST_TOKEN: &[&str] = &[
    "last_token_ts",
    "last_token_time",
    "finish_time",
    "end_time",
];
const TTFT: &[&str] = &["ttft", "time_to_first_token"];
const LATENCY: &[&str] = &["latency", "e2e_latency", "e2el", "request_latency"];
const ITL: &[&str] = &["tpot", "itl", "inter_token_latency"];

/// A step between rows of so many seconds may be the clock starting again.
const LEAP: f64 = 11.0 * 3600.0;

const UNITS: [(&str, f64); 5] = [
    ("_ms", 1e-3),
    ("_s", 1.0),
    ("_seconds", 1.0),
    ("_us", 1e-6),
    ("_ns", 1e-9),
];

/// A column of times, and the seconds in its 1 if that is known.
#[derive(Clone, Copy)]
struct Timed {
    column: usize,
    unit: Option<f64>,
}

fn unit_in(name: &str) -> Option<f64> {
    UNITS
        .into_iter()
        .find(|(ending, _)| name.ends_with(ending))
        .map(|(_, unit)| unit)
}

fn timed(rows: &Rows, names: &[&str], given_unit: Option<f64>) -> Option<Timed> {
    let endings = [""].into_iter().chain(UNITS.map(|(ending, _)| ending));
    let mut spellings = names
        .iter()
        .flat_map(|name| endings.clone().map(move |ending| format!("{name}{ending}")));
    let column = spellings.find_map(|name| rows.find(&[&name]))?;
    Some(Timed {
        column,
        unit: unit_in(rows.name(column)).or(given_unit),
    })
}

/// Such as `30ms`.
fn has_unit(text: &str) -> bool {
    text.parse::<f64>().is_err() && duration(text, 60.0).is_some()
}

struct Reader<'a> {
    moments: MomentReader<'a>,
    input: usize,
    output: usize,
    arrival: Timed,
    first_token: Option<Timed>,
    last_token: Option<Timed>,
    ttft: Option<Timed>,
    latency: Option<Timed>,
    itl: Option<Timed>,
    has_assumed_seconds: bool,
    has_undated_times: bool,
    empty_outputs: usize,
}

impl<'a> Reader<'a> {
    fn new(rows: &Rows<'a>, input: usize, output: usize) -> Result<Self> {
        let options = rows.options;
        let time_unit = seconds("time_unit", options.time_unit.as_ref())?;
        let arrival = match &options.arrival {
            Some(name) => {
                let column = rows.sheet.column(name)?;
                Timed {
                    column,
                    unit: time_unit.or(unit_in(rows.name(column))),
                }
            }
            None => timed(rows, ARRIVAL, time_unit).ok_or_else(|| {
                Error::needs(
                    "arrival",
                    message!("name the column of arrival times with ", option("arrival")),
                )
            })?,
        };
        let unit = seconds("unit", options.unit.as_ref())?;
        let length = |names| match timed(rows, names, unit) {
            Some(Timed { column, unit: None }) if !rows.sheet.examples(column).all(has_unit) => {
                let name = rows.name(column);
                Err(Error::needs(
                    "unit",
                    message!(
                        "{name} does not say its unit; give ms or s with ",
                        option("unit")
                    ),
                ))
            }
            found => Ok(found),
        };
        let first_token = timed(rows, FIRST_TOKEN, time_unit);
        let last_token = timed(rows, LAST_TOKEN, time_unit);
        let dated = [Some(arrival), first_token, last_token]
            .into_iter()
            .flatten()
            .map(|each| each.column);
        let ttft = if first_token.is_some() {
            None
        } else {
            length(TTFT)?
        };
        let needs_end = last_token.is_none() && (first_token.is_some() || ttft.is_some());
        let itl = if needs_end { length(ITL)? } else { None };
        Ok(Self {
            moments: MomentReader::new(rows.sheet, options.dialect.date_order, dated.collect()),
            input,
            output,
            arrival,
            first_token,
            last_token,
            ttft,
            latency: if needs_end && itl.is_none() {
                length(LATENCY)?
            } else {
                None
            },
            itl,
            has_assumed_seconds: false,
            has_undated_times: false,
            empty_outputs: 0,
        })
    }

    /// In seconds. An epoch time shows its unit by its size.
    fn moment(&mut self, cells: &mut Cells, timed: Option<Timed>) -> Result<Option<f64>> {
        let Some(Timed { column, unit }) = timed else {
            return Ok(None);
        };
        let text = cells.text(Some(column)).into_owned();
        let is_date = text.contains(':');
        if !is_date && let Some(number) = cells.maybe_number(column)? {
            let of_epoch = [1.0, 1e-3, 1e-6, 1e-9]
                .into_iter()
                .find(|unit| (1e9..4e9).contains(&(number * unit)));
            self.has_assumed_seconds |= unit.or(of_epoch).is_none();
            return Ok(Some(number * unit.or(of_epoch).unwrap_or(1.0)));
        }
        let moment = self.moments.read(&text, cells.line(), column)?;
        self.has_undated_times |= moment.is_some_and(|moment| moment.day.is_none());
        Ok(moment.and_then(|moment| {
            Some(moment.day.unwrap_or(0.0) + moment.time? - moment.offset.unwrap_or(0.0))
        }))
    }

    fn request(&mut self, cells: &mut Cells) -> Result<Result<Request, &'static str>> {
        let Some(arrival) = self.moment(cells, Some(self.arrival))? else {
            return Ok(Err("no arrival time that can be read"));
        };
        let tokens = cells
            .maybe_number(self.input)?
            .zip(cells.maybe_number(self.output)?);
        let Some((input, output)) =
            tokens.filter(|(input, output)| *input >= 1.0 && *output >= 0.0)
        else {
            return Ok(Err("no count of tokens, or a prompt of none"));
        };
        self.empty_outputs += usize::from(output < 1.0);
        let output = output.round().max(1.0);
        let first_token = self.moment(cells, self.first_token)?;
        let last_token = self.moment(cells, self.last_token)?;
        let mut length = |timed: Option<Timed>| -> Result<Option<f64>> {
            let Some(Timed { column, unit }) = timed else {
                return Ok(None);
            };
            let bare = cells
                .maybe_number(column)?
                .zip(unit)
                .map(|(number, unit)| number * unit);
            Ok(bare.or_else(|| duration(&cells.text(Some(column)), 60.0)))
        };
        let ttft = first_token
            .map(|time| time - arrival)
            .or(length(self.ttft)?);
        let by_itl = ttft
            .zip(length(self.itl)?)
            .map(|(ttft, itl)| ttft + itl * (output - 1.0));
        let latency = last_token
            .map(|time| time - arrival)
            .or(by_itl)
            .or(length(self.latency)?);
        Ok(Ok(Request {
            arrival,
            input: input.round(),
            output,
            ttft,
            latency,
        }))
    }
}

pub fn read(rows: &Rows, [input, output]: [usize; 2], contents: &mut Contents) -> Result<()> {
    let mut reader = Reader::new(rows, input, output)?;
    let mut requests = Vec::new();
    rows.for_each(contents, |cells| {
        Ok(reader
            .request(cells)?
            .map(|request| requests.push(request))
            .err())
    })?;
    let leaps = |pair: &[Request]| (pair[1].arrival - pair[0].arrival).abs() > LEAP;
    if reader.has_undated_times && requests.windows(2).any(leaps) {
        return Err(bad_input!(
            "its times have no date, and leap by hours, as at midnight or on a 12-hour clock; \
             give each time its date"
        ));
    }
    requests.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
    let (Some(first), Some(last)) = (requests.first(), requests.last()) else {
        let causes = contents
            .warnings
            .iter()
            .fold(message!(), |all, cause| all.then("; ").then(cause.clone()));
        return Err(bad_input!("no row is a request that can be used", causes));
    };
    let is_log = reader.first_token.or(reader.ttft).is_some();
    if reader.has_assumed_seconds {
        let name = rows.name(reader.arrival.column);
        let span = waitlab_core::short_number(last.arrival - first.arrival, 3);
        contents.warnings.push(message!(
            "{name} was read as seconds, so the requests span {span} s; if that is wrong, give ",
            option("time_unit")
        ));
    }
    let is_rounded = requests.iter().all(|each| each.arrival.fract() == 0.0);
    if is_rounded && requests.len() as f64 > 10.0 + 0.5 * (last.arrival - first.arrival) {
        contents.warnings.push(message!(
            "the arrivals are in whole seconds, which makes bursts that were not there, and TTFT \
             too long"
        ));
    }
    if let count @ 1.. = reader.empty_outputs {
        contents.warnings.push(message!(
            "outputs of 0 tokens count as 1, since their prompts were read: {count}"
        ));
    }
    if is_log {
        let run = log::as_run(rows.sheet.name(), &requests, &mut contents.warnings)?;
        contents.runs.push(run);
        contents.logs.push(log::as_trace(&requests));
    } else {
        contents.traces.push(log::as_trace(&requests));
    }
    Ok(())
}
