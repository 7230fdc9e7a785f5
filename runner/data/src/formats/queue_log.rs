//! Asterisk's `queue_log`, whose events are joined into one row for each call.

use super::records::{Format, Records, Visit, owned};
use crate::input::text::Text;
use crate::row::Row;
use crate::skipped::Skipped;
use csv::ByteRecord;
use std::collections::HashMap;
use waitlab_study::Result;

pub struct QueueLog(pub Text);

/// `time|call|queue|agent|EVENT|data…`
struct Event<'a> {
    time: &'a str,
    call: &'a str,
    queue: &'a str,
    agent: &'a str,
    name: &'a str,
    data: Vec<&'a str>,
}

impl<'a> Event<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let mut fields = line.split('|');
        let event = Self {
            time: fields.next()?,
            call: fields.next()?,
            queue: fields.next()?,
            agent: fields.next()?,
            name: fields.next()?,
            data: fields.collect(),
        };
        let is_name = event
            .name
            .bytes()
            .all(|byte| byte.is_ascii_uppercase() || byte == b'_');
        let has_time = event.time.starts_with(|first: char| first.is_ascii_digit());
        (has_time && is_name && !event.name.is_empty()).then_some(event)
    }

    fn datum(&self, index: usize) -> String {
        self.data.get(index).copied().unwrap_or("").into()
    }
}

/// A call that has entered a queue.
#[derive(Default)]
struct Call {
    line: u64,
    arrival: String,
    agent: String,
    wait: String,
    talk: String,
}

impl Call {
    /// Takes in an event, and gives the call's outcome if the event ends it.
    fn after(&mut self, event: &Event) -> Option<&'static str> {
        let (outcome, field, index) = match event.name {
            "CONNECT" => {
                self.agent = event.agent.into();
                self.wait = event.datum(0);
                return None;
            }
            "COMPLETEAGENT" | "COMPLETECALLER" => ("answered", &mut self.talk, 1),
            "TRANSFER" | "BLINDTRANSFER" => ("answered", &mut self.talk, 3),
            // The fields before the times vary with the way of transferring.
            "ATTENDEDTRANSFER" => (
                "answered",
                &mut self.talk,
                event.data.len().saturating_sub(2),
            ),
            "ABANDON" => ("abandoned", &mut self.wait, 2),
            "EXITWITHTIMEOUT" => ("timeout", &mut self.wait, 2),
            "EXITEMPTY" => ("no_agents", &mut self.wait, 2),
            "EXITWITHKEY" => ("key", &mut self.wait, 3),
            _ => return None,
        };
        *field = event.datum(index);
        Some(outcome)
    }

    fn hand_to(&self, visit: Visit, [call, queue]: &[String; 2], outcome: &str) -> Result<bool> {
        let cells: [&str; 7] = [
            &self.arrival,
            call,
            queue,
            &self.agent,
            outcome,
            &self.wait,
            &self.talk,
        ];
        visit(Row {
            line: self.line,
            fields: &ByteRecord::from(&cells[..]),
        })
    }
}

impl QueueLog {
    pub fn seems_so(lines: &[String]) -> bool {
        const TELLING: [&str; 5] = [
            "ENTERQUEUE",
            "QUEUESTART",
            "CONFIGRELOAD",
            "ADDMEMBER",
            "RINGNOANSWER",
        ];
        let events: Vec<Event> = lines.iter().filter_map(|line| Event::of(line)).collect();
        2 * events.len() > lines.len() && events.iter().any(|event| TELLING.contains(&event.name))
    }
}

impl Records for QueueLog {
    fn format(&self) -> Format {
        Format::QueueLog
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(owned(&[
            "arrival", "call", "queue", "agent", "outcome", "wait", "talk",
        ]))
    }

    fn visit(&self, skipped: &mut Skipped, visit: Visit) -> Result<()> {
        let mut open = HashMap::<[String; 2], Call>::new();
        let mut goes_on = true;
        self.0.lines(|line, text| {
            let Some(event) = Event::of(text) else {
                skipped.add("a line that is no event of a queue_log", line);
                return Ok(true);
            };
            let key = [event.call, event.queue].map(String::from);
            if event.name == "ENTERQUEUE" {
                let call = Call {
                    line,
                    arrival: event.time.into(),
                    ..Call::default()
                };
                if let Some(earlier) = open.insert(key.clone(), call) {
                    goes_on = earlier.hand_to(visit, &key, "unfinished")?;
                }
            } else if let Some(call) = open.get_mut(&key) {
                if let Some(outcome) = call.after(&event) {
                    goes_on = call.hand_to(visit, &key, outcome)?;
                    open.remove(&key);
                }
            } else if Call::default().after(&event).is_some() {
                skipped.add("the end of a call that has no ENTERQUEUE in the log", line);
            }
            Ok(goes_on)
        })?;
        let mut unfinished: Vec<_> = open.iter().collect();
        unfinished.sort_by_key(|(_, call)| call.line);
        for (key, call) in unfinished {
            goes_on = goes_on && call.hand_to(visit, key, "unfinished")?;
        }
        Ok(())
    }
}
