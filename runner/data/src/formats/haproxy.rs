//! HAProxy's `option httplog` and `option tcplog`, with or without syslog's prefix.

use super::line_log::LineParser;
use super::records::{Format, owned};
use super::tokens::{is_stamp, unquoted, words};
use csv::ByteRecord;

pub struct Haproxy;

/// In milliseconds. Each is absent for a stage that the request never reached.
struct Timers {
    request: Option<u64>,
    queue: Option<u64>,
    connect: Option<u64>,
    response: Option<u64>,
    total: Option<u64>,
    is_http: bool,
}

impl Timers {
    /// `TR/Tw/Tc/Tr/Ta` for HTTP, and `Tw/Tc/Tt` for TCP.
    fn of(word: &str) -> Option<Self> {
        // A total that starts with + was logged before the end.
        let timer = |text: &str| match text.parse::<i64>().ok()? {
            time if time < 0 || text.starts_with('+') => Some(None),
            time => Some(Some(time as u64)),
        };
        let timers: Vec<_> = word.split('/').map(timer).collect::<Option<_>>()?;
        match timers[..] {
            [request, queue, connect, response, total] => Some(Self {
                request,
                queue,
                connect,
                response,
                total,
                is_http: true,
            }),
            [queue, connect, total] => Some(Self {
                request: None,
                queue,
                connect,
                response: None,
                total,
                is_http: false,
            }),
            _ => None,
        }
    }

    /// How long it held a place on a server.
    fn service(&self) -> Option<u64> {
        self.connect?;
        self.total?
            .checked_sub(self.queue? + self.request.unwrap_or(0))
    }
}

impl LineParser for Haproxy {
    fn format(&self) -> Format {
        Format::Haproxy
    }

    fn form(&self) -> &str {
        "haproxy"
    }

    fn names(&self) -> Vec<String> {
        owned(&[
            "client",
            "time",
            "frontend",
            "backend",
            "server",
            "request_ms",
            "queue_ms",
            "connect_ms",
            "response_ms",
            "total_ms",
            "service_ms",
            "status",
            "bytes",
            "termination",
            "request",
        ])
    }

    fn parse(&self, line: &str, cells: &mut ByteRecord) -> Option<()> {
        let all: Vec<&str> = words(line).collect();
        let stamp = all.iter().position(|word| is_stamp(word))?;
        let [client, time, frontend, route, timers, ref rest @ ..] = all[stamp.checked_sub(1)?..]
        else {
            return None;
        };
        let (backend, server) = route.split_once('/')?;
        let timers = Timers::of(timers)?;
        let outcome = match (timers.is_http, rest) {
            (true, &[status, bytes, _, _, termination, .., request]) => {
                [status, bytes, termination, request]
            }
            (false, &[bytes, termination, ..]) => ["", bytes, termination, ""],
            _ => return None,
        };
        // `<NOSRV>` and `<STATS>` are no servers.
        let server = if server.starts_with('<') { "" } else { server };
        cells.extend([client, unquoted(time), frontend, backend, server]);
        let Timers {
            request,
            queue,
            connect,
            response,
            total,
            ..
        } = timers;
        for time in [request, queue, connect, response, total, timers.service()] {
            cells.push_field(
                time.map(|time| time.to_string())
                    .unwrap_or_default()
                    .as_bytes(),
            );
        }
        cells.extend(outcome.map(unquoted));
        Some(())
    }
}
