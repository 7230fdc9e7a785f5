//! The model, fitted to some days of a log.

use super::agents::Staff;
use super::calibrate::calibrate;
use super::calls::{self, Call, Log, Names};
use super::days::{self, Day, Scoring};
use super::pauses;
use super::roster::{Roster, last_started};
use crate::dates::{day_of, some_dates};
use crate::fitted::{Section, tidy};
use crate::options::FitOptions;
use crate::styles::style_of;
use waitlab_core::{Entry, Record, short_number};
use waitlab_data::Source;
use waitlab_study::{Error, Message, Observer, Result, Table, bad_input, message, option};

/// The model that all this is for.
pub const MODEL: &str = "roster_sim";

/// With fewer, the four calibrated numbers follow chance.
const FEW_HOURS: usize = 40;

pub struct Trained {
    pub staff: Staff,
    pub days: Vec<Day>,
    /// The parameters that hold on any day, whoever is on duty.
    pub shared: Record,
    pub warnings: Vec<Message>,
}

/// The roster that the options name, if any.
pub fn given_roster(options: &FitOptions, log: &mut Log) -> Result<Option<Roster>> {
    let read = |source: &Source| {
        Roster::read(source, &options.dialect, &mut log.names)
            .map_err(|error| error.within(source.name()))
    };
    options.roster.as_ref().map(read).transpose()
}

/// Refuses a roster that is of other agents or on another clock, and doubts one that is partly so.
pub fn check_roster(roster: &Roster, calls: &[Call]) -> Result<Option<Message>> {
    let days = roster.days();
    let mut answered = 0;
    let mut off_duty = 0;
    for call in calls
        .iter()
        .filter(|call| days.contains(&day_of(call.start())))
    {
        if let Some(talk) = call.talk {
            answered += 1;
            off_duty += usize::from(
                last_started(roster.of(talk.agent), call.start())
                    .is_none_or(|shift| call.start() > shift[1]),
            );
        }
    }
    let percent = short_number(100.0 * off_duty as f64 / answered.max(1) as f64, 2);
    let doubt = message!(
        "{percent}% of the answered calls were taken by an agent whom the roster has off duty"
    );
    if 2 * off_duty > answered {
        return Err(Error::needs(
            "roster",
            message!(doubt, "; its names and its clock must be those of the log"),
        ));
    }
    Ok((20 * off_duty > answered).then_some(doubt))
}

pub fn no_hours(which: &str, scoring: Scoring) -> Error {
    let least = scoring.least_calls;
    Error::needs(
        "least_calls",
        message!(
            "no hour of the {which} has {least} calls and an agent on duty; for a small centre \
             lower ",
            option("least_calls")
        ),
    )
}

impl Trained {
    /// The observer hears of the calibration's steps, out of `total`.
    pub fn new(
        model: &Entry,
        calls: &[Call],
        names: &Names,
        given: Option<&Roster>,
        scoring: Scoring,
        observer: &dyn Observer,
        total: u64,
    ) -> Result<Self> {
        let turns = calls::turns(calls, names.all.len());
        if !turns.iter().flatten().any(|turn| turn.end > turn.start) {
            return Err(bad_input!("no agent answered a call in the days to fit on"));
        }
        let inferred = Roster::infer(&turns);
        let mut warnings = Vec::new();
        if let Some(given) = given {
            warnings.extend(check_roster(given, calls)?);
            let missing = Vec::from_iter(inferred.days().difference(&given.days()).copied());
            if !missing.is_empty() {
                warnings.push(message!(
                    "the roster has no shifts on ",
                    some_dates(&missing),
                    ", so for the fit they were inferred from the calls"
                ));
            }
        }
        let roster = given.map_or(inferred.clone(), |given| given.filled_from(&inferred));
        let mut staff = Staff::estimate(calls, &turns, &roster);
        warnings.append(&mut staff.warnings);
        let days = days::scored(&days::numbers(calls), calls, &roster, &staff, scoring);
        let hours = || days.iter().flat_map(|day| &day.hours);
        match hours().count() {
            0 => return Err(no_hours("days to fit on", scoring)),
            count @ ..FEW_HOURS => warnings.push(message!(
                "the pauses are calibrated on only {count} hours, so they are rough"
            )),
            _ => {}
        }
        let arrivals: f64 = hours().map(|hour| hour.arrivals as f64).sum();
        let usual_heads = hours()
            .map(|hour| hour.heads * hour.arrivals as f64)
            .sum::<f64>()
            / arrivals;
        let mut shared = staff
            .shared_params()
            .with("usual_heads", tidy(usual_heads.max(1.0)));
        shared.extend(calibrate(model, &days, &shared, observer, total)?);
        Ok(Self {
            staff,
            days,
            shared,
            warnings,
        })
    }

    /// Its estimates that are single numbers.
    pub fn numbers(&self) -> Record {
        let pooled = &self.staff.pooled;
        let mut numbers = Record::new()
            .with("mean_talk", tidy(pooled.mean_talk))
            .with("mean_pause", tidy(pauses::mean(&pooled.pauses)));
        numbers.extend(
            self.shared
                .clone()
                .into_iter()
                .filter(|(_, value)| value.as_number().is_some()),
        );
        numbers
    }

    /// The parameters for agents who are like the whole centre's.
    pub fn team_params(&self) -> Record {
        let pooled = &self.staff.pooled;
        self.shared
            .clone()
            .with("service_rates", tidy(pooled.mean_talk.recip()))
            .with("pause_shares", pooled.pause_shares())
    }

    pub fn agents(&self, names: &Names) -> Section {
        let mut rows: Vec<_> = names
            .all
            .iter()
            .zip(&self.staff.each)
            .filter(|(_, agent)| agent.calls > 0)
            .collect();
        rows.sort_by_key(|(name, _)| *name);
        let rows = rows.into_iter().map(|(name, agent)| {
            Record::new()
                .with("name", name.clone())
                .with("calls", agent.calls)
                .with("mean_talk", tidy(agent.mean_talk))
                .with("mean_pause", tidy(pauses::mean(&agent.pauses)))
        });
        Section {
            name: "agents",
            caption: "Each agent's talk and pause, drawn toward the centre's where the calls are \
                few",
            table: Table::from_records(rows).styled(style_of),
        }
    }
}
