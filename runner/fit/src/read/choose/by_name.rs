//! The columns of a plain table, where their names and their cells agree on what they hold.

use super::candidates::{Candidates, Pick};
use super::choice::{Choice, Role};
use super::listing::listing;
use super::words::*;
use crate::read::units::unit_of;
use std::collections::BTreeSet;
use waitlab_data::{Kind, Sheet};
use waitlab_study::{Message, Result, message, option};

impl Candidates<'_> {
    fn arrival(&self) -> Pick<usize> {
        let has_time = |kind: Kind| kind.is_moment() && kind != Kind::Date;
        let mut times = self.holding(has_time);
        times.retain(|place| {
            ![SERVICE, WAIT, WRAP_UP]
                .iter()
                .any(|role| self.amounts(role).contains(place))
        });
        let named = |role| -> Vec<usize> {
            times
                .iter()
                .copied()
                .filter(|&place| self.is_called(place, role))
                .collect()
        };
        let elapsed = self.called(ELAPSED, |kind| kind == Kind::Number);
        // A lone number of ten digits may be a telephone's.
        let written = times
            .iter()
            .copied()
            .filter(|&place| self.0.kinds()[place] != Kind::Epoch && !self.is_called(place, END));
        let choices = [
            named(ARRIVAL),
            named(&["start", "started", "begin"]),
            named(START),
            written.collect(),
            elapsed,
            self.holding(|kind| kind == Kind::Date),
        ];
        let places = choices
            .into_iter()
            .find(|places| !places.is_empty())
            .unwrap_or_default();
        self.at_most_one(&places, "the arrival times")?
            .ok_or_else(|| message!("no column is plainly the arrival times"))
    }

    fn date(&self) -> Pick<Option<usize>> {
        let mut places = self.holding(|kind| kind == Kind::Date);
        if places.is_empty() {
            places = self.called(&["date"], |kind| {
                matches!(kind, Kind::Number | Kind::DateTime)
            });
        }
        self.at_most_one(&places, "the date")
    }

    fn pick_times(&self, choice: &mut Choice) -> Pick<usize> {
        let arrival = self.arrival()?;
        let lacks_date = match self.0.kinds()[arrival] {
            Kind::Clock | Kind::Number => true,
            kind => kind == Kind::Interval && !self.has_dates(arrival),
        };
        if lacks_date && let Some(date) = self.date()? {
            choice.pick(Role::Date, self.name(date));
        }
        choice.pick(Role::Arrival, self.name(arrival));
        Ok(arrival)
    }

    fn pick_count(&self, arrival: usize, choice: &mut Choice) -> Pick<()> {
        let numbers = self.holding(|kind| kind == Kind::Number);
        let counts: Vec<usize> = self
            .amounts(COUNT)
            .into_iter()
            .filter(|place| numbers.contains(place) && *place != arrival)
            .collect();
        let is_round = self.has_round_times(arrival);
        let is_explained = |place: &usize| {
            [SERVICE, WAIT, WRAP_UP]
                .iter()
                .any(|role| self.amounts(role).contains(place))
        };
        let name = self.name(arrival);
        match self.at_most_one(&counts, "the number of arrivals")? {
            Some(count) if is_round => choice.pick(Role::Count, self.name(count)),
            Some(count) => {
                return Err(message!(
                    self.name(count),
                    " may or may not count the arrivals in a row"
                ));
            }
            None if is_round && !self.has_repeats(arrival) && !numbers.iter().all(is_explained) => {
                return Err(message!(
                    "{name} steps by round intervals, but no column is plainly a count of arrivals"
                ));
            }
            None => {}
        }
        Ok(())
    }

    fn pick_stay(&self, arrival: usize, choice: &mut Choice) -> Pick<()> {
        let other = |mut places: Vec<usize>| {
            places.retain(|&place| place != arrival);
            places
        };
        let waits = other(self.amounts(WAIT));
        let mut services = other(self.amounts(SERVICE));
        services.retain(|place| !waits.contains(place) && !self.amounts(WRAP_UP).contains(place));
        let is_stamp = |kind: Kind| kind.is_moment() || kind == self.0.kinds()[arrival];
        let start = {
            let later = other(self.called(START, is_stamp));
            self.at_most_one(&later, "the start of service")?
                .or(self.is_called(arrival, START).then_some(arrival))
        };
        let end = self.at_most_one(&self.called(END, is_stamp), "the end of service")?;
        // A bare duration may have the wait in it.
        if start.is_some_and(|start| start != arrival) && end.is_some() {
            services.retain(|&place| !self.is_called(place, &["duration", "elapsed"]));
        }
        let service = self.at_most_one(&services, "the service times")?;
        let wait = self.at_most_one(&waits, "the waits")?;
        let has_count = choice.has(Role::Count);
        if let Some(place) = service
            .into_iter()
            .chain(wait)
            .find(|&place| has_count && !is_mean(&self.0.names()[place]))
        {
            return Err(message!(
                self.name(place),
                " could be a mean or a total; a total must be divided by the count"
            ));
        }
        let start = start.filter(|_| !has_count);
        if let Some(service) = service {
            // A server is not free until its wrap-up is done. A handle time has that in it.
            let parts = if self.is_called(service, &["talk"]) {
                self.amounts(WRAP_UP)
            } else {
                Vec::new()
            };
            let names: Vec<String> = [service]
                .into_iter()
                .chain(parts)
                .map(|place| self.name(place))
                .collect();
            choice.pick(Role::Service, names.join("+"));
        }
        match (start, end.filter(|_| service.is_none())) {
            (Some(start), Some(end)) => {
                choice.pick(Role::Start, self.name(start));
                choice.pick(Role::End, self.name(end));
            }
            (Some(start), None) if start != arrival && wait.is_none() => {
                choice.pick(Role::Start, self.name(start))
            }
            _ => {}
        }
        if let Some(wait) = wait {
            choice.pick(Role::Wait, self.name(wait));
        }
        Ok(())
    }

    fn pick_all(&self, only_arrivals: bool) -> Pick<Choice> {
        let mut choice = Choice::default();
        let curve = [CONCURRENCY, THROUGHPUT].map(|role| self.amounts(role));
        if let ([[concurrency], [throughput]], Err(_), false) = (
            curve.each_ref().map(Vec::as_slice),
            self.arrival(),
            only_arrivals,
        ) {
            choice.pick(Role::Concurrency, self.name(*concurrency));
            choice.pick(Role::Throughput, self.name(*throughput));
            return Ok(choice);
        }
        let arrival = self.pick_times(&mut choice)?;
        if only_arrivals {
            return Ok(choice);
        }
        self.pick_count(arrival, &mut choice)?;
        self.pick_stay(arrival, &mut choice)?;
        let servers = self.called(SERVER, |kind| matches!(kind, Kind::Text | Kind::Number));
        let is_served = choice.has(Role::Service) || choice.has(Role::End);
        if is_served && let Some(server) = self.at_most_one(&servers, "the servers' names")? {
            choice.pick(Role::Server, self.name(server));
        }
        Ok(choice)
    }

    /// What the user could not tell from the picks alone.
    fn doubts(&self, choice: &Choice) -> Vec<Message> {
        let is_bare = |role: &Role| {
            let place = choice.column(*role, self.0);
            place.is_some_and(|place| {
                self.0.kinds()[place] == Kind::Number && unit_of(self.0, place).is_none()
            })
        };
        let mut doubts = Vec::new();
        if is_bare(&Role::Arrival) && !choice.has(Role::Date) {
            doubts.push(message!(
                "nothing says what the arrival times count; if not seconds, give ",
                option("time_unit")
            ));
        }
        if [Role::Service, Role::Wait].iter().any(is_bare) {
            doubts.push(message!(
                "nothing says what the durations count; if not seconds, give ",
                option("unit")
            ));
        }
        if choice.has(Role::Arrival)
            && !choice.has(Role::Service)
            && !choice.has(Role::End)
            && self.0.names().len() > choice.len()
        {
            doubts.push(message!(
                "no column is plainly the service times; name it with ",
                option("service"),
                "\n",
                listing(self.0)
            ));
        }
        doubts
    }

    /// The test of who gave up. The whole column is read, since few may have.
    fn abandoned(&self) -> Result<Option<String>> {
        let is_flag = |cell: &str| {
            ["0", "1", "true", "false", "yes", "no", "y", "n"]
                .contains(&cell.to_lowercase().as_str())
        };
        if let [flag] = self.called(GAVE_UP, |kind| kind != Kind::Empty)[..] {
            return Ok(self.0.examples(flag).all(is_flag).then(|| self.name(flag)));
        }
        let [outcome] = self.called(OUTCOME, |kind| kind == Kind::Text)[..] else {
            return Ok(None);
        };
        let mut found = BTreeSet::new();
        self.0.for_each_row(|row| {
            let cell = row.get(outcome);
            found.extend(
                GAVE_UP
                    .iter()
                    .copied()
                    .find(|word| cell.eq_ignore_ascii_case(word)),
            );
            Ok(true)
        })?;
        let words = Vec::from_iter(found).join("|");
        Ok((!words.is_empty()).then(|| format!("{}={words}", self.name(outcome))))
    }
}

/// The picks, or what is in doubt.
pub fn choose(sheet: &Sheet, only_arrivals: bool) -> Result<Pick<Choice>> {
    let table = Candidates(sheet);
    let mut choice = match table.pick_all(only_arrivals) {
        Ok(choice) => choice,
        doubt => return Ok(doubt),
    };
    let has_customers = choice.has(Role::Arrival) && !choice.has(Role::Count);
    if has_customers
        && !only_arrivals
        && let Some(test) = table.abandoned()?
    {
        choice.pick(Role::Abandoned, test);
    }
    choice.doubts = table.doubts(&choice);
    Ok(Ok(choice))
}
