//! A log's calls, in order, on the clock of the centre.

use crate::options::FitOptions;
use crate::read::{Opened, Reading, customers_of};
use std::collections::HashMap;
use waitlab_data::Source;
use waitlab_data::time::DAY;
use waitlab_study::{Error, Message, Observer, Result, bad_input, message, option, setting};

#[derive(Clone, Copy)]
pub struct Call {
    pub arrival: f64,
    pub wait: Option<f64>,
    pub hung_up: bool,
    pub talk: Option<Talk>,
}

#[derive(Clone, Copy)]
pub struct Talk {
    pub agent: usize,
    pub length: f64,
}

impl Call {
    /// When it was answered, or given up.
    pub fn start(&self) -> f64 {
        self.arrival + self.wait.unwrap_or(0.0)
    }
}

/// The agents' names, each with a number.
#[derive(Default)]
pub struct Names {
    pub all: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Names {
    pub fn number(&mut self, name: &str) -> usize {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        self.numbers.insert(name.into(), self.all.len());
        self.all.push(name.into());
        self.all.len() - 1
    }
}

pub struct Log {
    pub calls: Vec<Call>,
    pub names: Names,
    pub reading: Reading,
}

/// The calls that arrived from one time up to another.
pub fn between(calls: &[Call], from: f64, to: f64) -> &[Call] {
    let place = |time: f64| calls.partition_point(|call| call.arrival < time);
    &calls[place(from)..place(to)]
}

fn check_columns(options: &FitOptions) -> Result<()> {
    if options.count.is_some() {
        return Err(bad_input!(
            "this file has counts for intervals, and roster_sim needs a row for each call"
        ));
    }
    let needs = [
        ("server", options.server.is_some(), "who answered each call"),
        (
            "service",
            options.service.is_some() || options.end.is_some(),
            "how long each call took",
        ),
        (
            "wait",
            options.wait.is_some() || options.start.is_some(),
            "how long each caller waited",
        ),
    ];
    match needs.into_iter().find(|(_, is_known, _)| !is_known) {
        Some((name, _, what)) => Err(Error::needs(
            name,
            message!(
                "roster_sim needs to know {what}; name that column with ",
                option(name)
            ),
        )),
        None => Ok(()),
    }
}

/// Calls that nobody answered, where nothing says that they were given up.
fn doubt_about_unanswered(calls: &[Call], options: &FitOptions) -> Option<Message> {
    let unanswered = calls.iter().filter(|call| call.talk.is_none()).count();
    let how = match &options.start {
        Some(start) => setting("abandoned", format!("{start}=")),
        None => option("abandoned"),
    };
    (unanswered > 0 && !calls.iter().any(|call| call.hung_up)).then(|| {
        message!(
            "no call is marked as given up, so the {unanswered} that no agent took count as \
             needing none; if those callers hung up, add ",
            how
        )
    })
}

impl Log {
    pub fn read(source: &Source, options: &FitOptions, observer: &dyn Observer) -> Result<Self> {
        let opened = Opened::new(source, options)?;
        check_columns(&opened.options).map_err(|error| opened.reading().explain(error))?;
        let mut calls = Vec::new();
        let mut names = Names::default();
        let mut reading = customers_of(&opened, observer, |customer| {
            calls.push(Call {
                arrival: customer.arrival + customer.offset,
                wait: customer.wait,
                hung_up: customer.abandoned,
                talk: customer
                    .server
                    .zip(customer.service)
                    .map(|(name, length)| Talk {
                        agent: names.number(name),
                        length,
                    }),
            });
            Ok(())
        })?;
        calls.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
        if !calls.iter().any(|call| call.talk.is_some()) {
            return Err(reading.explain(bad_input!("no call has both an agent and a length")));
        }
        if !reading.has_clock || calls[0].arrival < DAY {
            let advice = message!(
                "the calls have no dates; name their column with ",
                option("date")
            );
            return Err(Error::needs("date", advice));
        }
        reading
            .warnings
            .extend(doubt_about_unanswered(&calls, &opened.options));
        Ok(Self {
            calls,
            names,
            reading,
        })
    }
}

/// One call as its agent had it.
#[derive(Clone, Copy)]
pub struct Turn {
    pub start: f64,
    pub end: f64,
    /// How long its caller had waited.
    pub wait: f64,
    /// Whether the log has it going on well into the agent's next, as a transferred call does.
    pub is_cut: bool,
}

/// Each agent's calls, in order. None lasts beyond the start of the next.
pub fn turns(calls: &[Call], agents: usize) -> Vec<Vec<Turn>> {
    let mut turns = vec![Vec::new(); agents];
    for call in calls {
        if let Some(talk) = call.talk {
            turns[talk.agent].push(Turn {
                start: call.start(),
                end: call.start() + talk.length,
                wait: call.wait.unwrap_or(0.0),
                is_cut: false,
            });
        }
    }
    for own in &mut turns {
        own.sort_by(|a: &Turn, b| a.start.total_cmp(&b.start));
        for next in 1..own.len() {
            let limit = own[next].start;
            let turn = &mut own[next - 1];
            turn.is_cut = turn.end - limit > 0.1 * (turn.end - turn.start);
            turn.end = turn.end.min(limit);
        }
    }
    turns
}
