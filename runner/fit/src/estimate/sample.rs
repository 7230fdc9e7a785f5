//! What is kept of a log, and the estimates that follow from it.

use super::arrivals::Arrivals;
use super::classes::Classes;
use super::counts::{self, Slot};
use super::gaps;
use super::params::Evidence;
use super::patience::Waits;
use super::replay::{self, Replay};
use super::servers::{self, Groups, Services};
use super::settings::Settings;
use crate::customer::Customer;
use crate::fitted::{Fitted, Section, tidy_value};
use crate::styles::style_of;
use std::collections::BTreeMap;
use waitlab_core::{Record, short_number};
use waitlab_study::{Error, Message, Result, Table, bad_input, message, option};

const MAX_SERVERS: usize = 10_000;

/// Customers gathered for estimating, in under four numbers each.
#[derive(Default)]
pub struct Sample {
    times: Vec<f64>,
    counts: Vec<f64>,
    /// Of the intervals that rows name.
    lengths: Vec<f64>,
    /// Minutes ahead of UTC.
    offsets: Vec<i16>,
    starts: Vec<f64>,
    ends: Vec<f64>,
    servers: BTreeMap<String, Services>,
    has_names: bool,
    waits: Waits,
    classes: Classes,
    replay: Option<Replay>,
    longest_service: f64,
}

impl Sample {
    /// One that keeps what a replay needs too.
    pub fn for_replay() -> Self {
        Self {
            replay: Some(Replay::default()),
            ..Self::default()
        }
    }

    /// Adds a customer. They may come in any order, but all or none must have a `count`.
    pub fn add(&mut self, customer: &Customer) -> Result<()> {
        customer.check()?;
        self.times.push(customer.arrival);
        self.offsets.push((customer.offset / 60.0) as i16);
        self.counts.extend(customer.count);
        self.lengths.extend(customer.length);
        self.waits.add(customer);
        let server = customer.server.unwrap_or("all");
        self.classes.add(customer, server)?;
        if let Some(replay) = &mut self.replay {
            replay.add(customer, server);
        }
        let Some(service) = customer.service.filter(|_| customer.count != Some(0.0)) else {
            return Ok(());
        };
        self.longest_service = self.longest_service.max(service);
        self.has_names |= customer.server.is_some();
        if customer.count.is_none() && customer.length.is_none() {
            let start = customer.arrival + customer.wait.unwrap_or(0.0);
            self.starts.push(start);
            self.ends.push(start + service);
        }
        self.add_service(server, service, customer.count)
    }

    fn add_service(&mut self, server: &str, service: f64, count: Option<f64>) -> Result<()> {
        if let Some(sums) = self.servers.get_mut(server) {
            sums.add(service, count);
        } else if self.servers.len() < MAX_SERVERS {
            self.servers
                .entry(server.into())
                .or_default()
                .add(service, count);
        } else {
            let doubt = message!(
                "the ",
                option("server"),
                " column has more than {MAX_SERVERS} names; is it the right one?"
            );
            return Err(Error::needs("server", doubt));
        }
        Ok(())
    }

    /// The estimates, and the parameters of the model that the settings name.
    pub fn estimate(mut self, settings: &Settings) -> Result<Fitted> {
        let groups = Groups::new(std::mem::take(&mut self.servers));
        let mean_service = groups.all().map(|all| all.rate().recip());
        let arrivals = self.arrivals(mean_service, settings)?;
        let numbers = self.numbers(&arrivals, &groups, settings);
        let mut warnings = arrivals.warnings(settings.has_clock);
        warnings.extend(self.waits.warnings());
        warnings.extend(mean_service.and_then(|mean| self.outlier_warning(mean)));
        let evidence = Evidence {
            model: settings.model,
            numbers: &numbers,
            groups: &groups,
            has_names: self.has_names,
        };
        let mut params = evidence.params(&mut warnings);
        let replay = self
            .replay
            .filter(|_| self.counts.is_empty() && self.lengths.is_empty());
        warnings.extend(replay::consider(
            replay,
            arrivals.bursts,
            &groups,
            settings,
            &mut params,
        )?);
        let mut sections = sections(&arrivals, &groups, settings.has_clock);
        sections.extend(self.classes.estimate(
            settings,
            self.has_names,
            &mut params,
            &mut warnings,
        ));
        Ok(Fitted {
            numbers,
            sections,
            warnings,
            chosen: None,
            model: settings.model,
            params,
        })
    }

    fn arrivals(&mut self, mean_service: Option<f64>, settings: &Settings) -> Result<Arrivals> {
        self.use_local_clock();
        let mut times = std::mem::take(&mut self.times);
        let has_lengths = !times.is_empty() && self.lengths.len() == times.len();
        if self.counts.is_empty() && !has_lengths {
            times.sort_unstable_by(f64::total_cmp);
            return gaps::estimate(times, mean_service, settings);
        }
        if ![0, times.len()].contains(&self.counts.len()) {
            return Err(bad_input!(
                "some rows have a count and others do not; give all or none"
            ));
        }
        let slot = |(row, start): (usize, f64)| Slot {
            start,
            arrivals: self.counts.get(row).copied().unwrap_or(1.0),
            length: has_lengths.then(|| self.lengths[row]),
        };
        let mut arrivals =
            counts::estimate(times.into_iter().enumerate().map(slot).collect(), settings)?;
        if self.counts.is_empty() {
            let doubt = message!(
                "each row counts as one arrival in its interval; if it stands for more, give ",
                option("count")
            );
            arrivals.doubts.push(doubt);
        }
        Ok(arrivals)
    }

    /// Opening hours follow the local clock through daylight saving. A log from several zones has
    /// no such clock, and stays in UTC.
    fn use_local_clock(&mut self) {
        let offsets = std::mem::take(&mut self.offsets);
        let ends = offsets.iter().max().zip(offsets.iter().min());
        if ends.is_some_and(|(most, least)| most - least <= 60) {
            for (time, offset) in self.times.iter_mut().zip(offsets) {
                *time += 60.0 * f64::from(offset);
            }
        }
    }

    fn numbers(&mut self, arrivals: &Arrivals, groups: &Groups, settings: &Settings) -> Record {
        let all = groups.all();
        let peak = (!self.starts.is_empty())
            .then(|| servers::peak_in_service(&mut self.starts, &mut self.ends));
        let patience = self.waits.patience();
        let estimates = [
            ("arrivals", Some(arrivals.count)),
            ("open_time", Some(arrivals.open_time())),
            ("closed_time", Some(arrivals.closed_time)),
            ("arrival_rate", Some(arrivals.rate())),
            ("arrival_rate_half_width", Some(arrivals.half_width())),
            ("arrival_scv", arrivals.scv.map(|scv| scv.local)),
            ("arrival_scv_overall", arrivals.scv.map(|scv| scv.overall)),
            ("service_rate", all.map(|all| all.rate())),
            ("mean_service", all.map(|all| all.rate().recip())),
            ("service_scv", groups.scv),
            ("service_scv_overall", all.and_then(|all| all.scv())),
            ("peak_in_service", peak.map(|peak| peak as f64)),
            ("mean_wait", self.waits.mean()),
            (
                "p_abandon",
                (settings.knows_who_gave_up || self.waits.leavers > 0.0)
                    .then(|| self.waits.leavers / arrivals.count),
            ),
            ("patience", patience.map(|patience| patience.mean)),
            ("patience_low", patience.map(|patience| patience.low)),
            ("patience_high", patience.map(|patience| patience.high)),
        ];
        estimates
            .into_iter()
            .filter_map(|(name, number)| Some((name, tidy_value(number?))))
            .collect()
    }

    fn outlier_warning(&self, mean_service: f64) -> Option<Message> {
        let longest = short_number(self.longest_service, 3);
        let mean = short_number(mean_service, 3);
        (self.longest_service > 200.0 * mean_service).then(|| {
            message!(
                "one service took {longest} s, against a mean of {mean} s; ",
                "if that is a fault in the log, leave it out with ",
                option("filter")
            )
        })
    }
}

fn sections(arrivals: &Arrivals, groups: &Groups, has_clock: bool) -> Vec<Section> {
    let section = |name, caption, table: Table| Section {
        name,
        caption,
        table: table.styled(style_of),
    };
    let by_clock = |table| if has_clock { table } else { Table::default() };
    vec![
        section(
            "servers",
            "Servers (rates per second, with 95% intervals)",
            groups.servers(),
        ),
        section("groups", "Groups of like servers", groups.table()),
        section(
            "by_time_of_day",
            "Arrivals by time of day, while open",
            by_clock(arrivals.by_time_of_day()),
        ),
        section(
            "by_weekday",
            "Arrivals by weekday, while open",
            by_clock(arrivals.by_weekday()),
        ),
    ]
}
