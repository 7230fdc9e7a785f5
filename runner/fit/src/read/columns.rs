//! Finding the columns that the options name.

use super::formula::{Formula, whole_column};
use super::units::Duration;
use crate::options::FitOptions;
use waitlab_data::{Kind, Sheet};
use waitlab_study::{Error, Message, Result, message, option};

/// The place of each, or how to work it out.
pub struct Columns {
    pub arrival: usize,
    /// Added to the arrival, for a log that is stamped at another moment.
    pub shift: Option<Duration>,
    pub date: Option<usize>,
    pub service: Option<Duration>,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub server: Option<usize>,
    pub class: Option<usize>,
    pub wait: Option<Duration>,
    pub count: Option<Formula>,
}

fn check_options(options: &FitOptions) -> Result<()> {
    let ends = message!(option("start"), " and ", option("end"));
    if options.end.is_some() && (options.start.is_none() || options.service.is_some()) {
        return Err(Error::needs(
            "end",
            message!("give the service as ", option("service"), ", or as ", ends),
        ));
    }
    if options.count.is_some() && options.start.is_some() {
        let advice = message!(
            "a row with a count has no single ",
            option("start"),
            "; give its mean with ",
            option("service")
        );
        return Err(Error::needs("start", advice));
    }
    Ok(())
}

/// `TIME`, `DATE+TIME` or `TIME-DURATION`.
struct Arrival {
    date: Option<usize>,
    time: usize,
    shift: Option<Formula>,
}

impl Arrival {
    fn parse(text: &str, sheet: &Sheet, options: &FitOptions) -> Result<Self> {
        let at = |time| Self {
            date: None,
            time,
            shift: None,
        };
        let split = |(sign, _): (usize, &str)| {
            Some((whole_column(sheet, text[..sign].trim())?, &text[sign..]))
        };
        let parts = text.rmatch_indices(['+', ',', '-']).find_map(split);
        let (Some((first, rest)), None) = (parts, whole_column(sheet, text)) else {
            return sheet.column(text).map(at);
        };
        if rest.starts_with('-') {
            return Ok(Self {
                shift: Some(Formula::parse(rest, sheet)?),
                ..at(first)
            });
        }
        let is_whole_moment = matches!(sheet.kinds()[first], Kind::DateTime | Kind::Epoch)
            && options.time_unit.is_none();
        match Formula::parse(rest[1..].trim(), sheet)? {
            Formula::Column(time) if !is_whole_moment || sheet.kinds()[time].is_moment() => {
                Ok(Self {
                    date: Some(first),
                    ..at(time)
                })
            }
            shift => Ok(Self {
                shift: Some(shift),
                ..at(first)
            }),
        }
    }
}

impl Columns {
    pub fn find(sheet: &Sheet, options: &FitOptions, doubts: &mut Vec<Message>) -> Result<Self> {
        check_options(options)?;
        let place =
            |name: &Option<String>| name.as_deref().map(|name| sheet.column(name)).transpose();
        let formula = |text: &Option<String>| {
            text.as_deref()
                .map(|text| Formula::parse(text, sheet))
                .transpose()
        };
        let mut duration = |formula: Option<Formula>, own| {
            formula
                .map(|formula| Duration::new(formula, own, sheet, options, doubts))
                .transpose()
        };
        let service_unit = ("service_unit", options.service_unit.as_ref());
        let arrival = Arrival::parse(options.arrival.as_deref().unwrap_or(""), sheet, options)?;
        let columns = Self {
            arrival: arrival.time,
            shift: duration(arrival.shift, service_unit)?,
            date: arrival.date.or(place(&options.date)?),
            service: duration(formula(&options.service)?, service_unit)?,
            start: place(&options.start)?,
            end: place(&options.end)?,
            server: place(&options.server)?,
            class: place(&options.class)?,
            wait: duration(
                formula(&options.wait)?,
                ("wait_unit", options.wait_unit.as_ref()),
            )?,
            count: formula(&options.count)?,
        };
        doubts.dedup();
        Ok(columns)
    }

    fn in_durations(&self) -> impl Iterator<Item = usize> {
        [&self.shift, &self.service, &self.wait]
            .into_iter()
            .flatten()
            .flat_map(|each| each.formula.columns())
    }

    /// Those that may hold dates.
    pub fn dated(&self, sheet: &Sheet) -> Vec<usize> {
        let mut places: Vec<usize> = match self.date {
            Some(date) => vec![date],
            None => [Some(self.arrival), self.start, self.end]
                .into_iter()
                .flatten()
                .collect(),
        };
        places.extend(
            self.in_durations()
                .filter(|&place| sheet.kinds()[place] == Kind::DateTime),
        );
        places
    }

    /// Every column that is read, once.
    pub fn all(&self) -> Vec<usize> {
        let single = [
            Some(self.arrival),
            self.date,
            self.start,
            self.end,
            self.server,
            self.class,
        ];
        let mut places: Vec<usize> = single
            .into_iter()
            .flatten()
            .chain(self.in_durations())
            .collect();
        places.extend(self.count.iter().flat_map(Formula::columns));
        places.sort_unstable();
        places.dedup();
        places
    }
}
