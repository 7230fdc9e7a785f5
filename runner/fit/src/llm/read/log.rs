//! Timed requests as a run to replay.

use crate::llm::run::{Lengths, Means, Part, Peak, Run, Sending, mean};
use crate::llm::trace::Trace;
use waitlab_study::{Error, Message, Result, message, option};

/// A fit replays a log many times over, so it takes no more of one than this.
const MAX_REQUESTS: usize = 20_000;

/// Requests are compared in parts, since one request's times hang on the exact step that it met.
const PART_SIZE: usize = 25;
const MAX_PARTS: usize = 24;

/// No server makes a request wait so many seconds for its first token.
const LONGEST_TTFT: f64 = 86_400.0;

/// Times are in seconds.
pub struct Request {
    pub arrival: f64,
    pub input: f64,
    pub output: f64,
    pub ttft: Option<f64>,
    pub latency: Option<f64>,
}

impl Request {
    fn ttft_ms(&self) -> Option<f64> {
        self.ttft
            .filter(|ttft| (1e-9..LONGEST_TTFT).contains(ttft))
            .map(|ttft| 1e3 * ttft)
    }

    fn itl_ms(&self) -> Option<f64> {
        let decoding = 1e3 * self.latency? - self.ttft_ms()?;
        (self.output > 1.0 && decoding > 0.0).then(|| decoding / (self.output - 1.0))
    }
}

pub fn as_trace(requests: &[Request]) -> Trace {
    Trace {
        arrivals: requests
            .iter()
            .map(|each| each.arrival - requests[0].arrival)
            .collect(),
        input: Lengths::listed(requests.iter().map(|each| each.input).collect()),
        output: Lengths::listed(requests.iter().map(|each| each.output).collect()),
    }
}

/// From first to last token. A request's output is taken to grow evenly in between.
fn peak(requests: &[Request]) -> Peak {
    struct Change {
        time: f64,
        running: f64,
        context: f64,
        growth: f64,
    }
    let mut changes = Vec::new();
    for request in requests {
        let Some((ttft, itl)) = request.ttft_ms().zip(request.itl_ms()) else {
            continue;
        };
        let first = 1e3 * (request.arrival - requests[0].arrival) + ttft;
        let last = first + itl * (request.output - 1.0);
        changes.push(Change {
            time: first,
            running: 1.0,
            context: request.input + 1.0,
            growth: itl.recip(),
        });
        // Just before, so that it has left when one that takes its place in that step comes.
        changes.push(Change {
            time: last.max(first + 1e-3) - 1e-3,
            running: -1.0,
            context: -request.input - request.output,
            growth: -itl.recip(),
        });
    }
    changes.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut now = Change {
        time: 0.0,
        running: 0.0,
        context: 0.0,
        growth: 0.0,
    };
    let mut peak = Peak {
        running: 1.0,
        context: 1.0,
    };
    for change in changes {
        now.context += now.growth * (change.time - now.time);
        peak.context = peak.context.max(now.context);
        now = Change {
            time: change.time,
            running: now.running + change.running,
            context: now.context + change.context,
            growth: now.growth + change.growth,
        };
        peak.running = peak.running.max(now.running);
    }
    peak
}

fn parts(requests: &[Request]) -> Vec<Part> {
    let count = (requests.len() / PART_SIZE).clamp(1, MAX_PARTS);
    let part = |number: usize| {
        let range = number * requests.len() / count..(number + 1) * requests.len() / count;
        let those = &requests[range.clone()];
        let measured = Means {
            ttft: mean(those.iter().filter_map(Request::ttft_ms)),
            itl: mean(those.iter().filter_map(Request::itl_ms)),
            throughput: None,
        };
        Part {
            requests: Some(range),
            measured,
        }
    };
    (0..count).map(part).collect()
}

/// The requests are in order of arrival.
pub fn as_run(file: &str, all: &[Request], warnings: &mut Vec<Message>) -> Result<Run> {
    let count = all.len();
    let untimed = all.iter().filter(|each| each.ttft_ms().is_none()).count();
    if 2 * untimed > count {
        return Err(Error::needs(
            "arrival",
            message!(
                "{untimed} of {count} requests have no TTFT between 0 and a day, so the arrivals \
                 may \
             be on another clock; name a column on the tokens' clock with ",
                option("arrival")
            ),
        ));
    }
    if untimed > 0 {
        warnings.push(message!(
            "requests with no possible TTFT count as load, and not in the means: {untimed}"
        ));
    }
    if count > MAX_REQUESTS {
        warnings.push(message!(
            "the fit replays only the first {MAX_REQUESTS} of {count} requests; pick others with ",
            option("filter")
        ));
    }
    let requests = &all[..count.min(MAX_REQUESTS)];
    let Trace {
        arrivals,
        input,
        output,
    } = as_trace(requests);
    let ends = requests
        .iter()
        .zip(&arrivals)
        .filter_map(|(each, arrival)| Some(arrival + each.latency?));
    let span = ends.reduce(f64::max).filter(|span| *span > 0.0);
    let timed = requests
        .iter()
        .filter_map(|each| Some([each.input, each.ttft_ms()?]));
    let mut run = Run::new(
        file,
        Sending::Times(arrivals),
        input,
        output,
        Means::default(),
    );
    run.parts = parts(requests);
    run.parts[0].measured.throughput = span.map(|span| requests.len() as f64 / span);
    run.peak = Some(peak(requests));
    run.quickest = timed.min_by(|a, b| a[1].total_cmp(&b[1]));
    Ok(run)
}
