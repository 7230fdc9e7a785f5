//! Each server's rate, and which servers are alike.

use super::tidy;
use crate::table::Table;
use statrs::distribution::{ContinuousCDF, StudentsT};
use waitlab_core::Record;

/// Groups merge while their rates differ by fewer standard errors than this. It is above the usual 2 because the
/// neighbours were picked by sorting.
const MERGE_BELOW: f64 = 3.5;

/// They also merge while their rates are within this ratio, however sure the difference.
const ALIKE_WITHIN: f64 = 1.1;

/// Sums over service times.
#[derive(Clone, Copy, Default)]
pub struct Services {
    pub count: f64,
    pub time: f64,
    squares: f64,
}

impl Services {
    pub fn add(&mut self, time: f64) {
        *self = self.joined(Self { count: 1.0, time, squares: time * time });
    }

    pub fn joined(self, other: Self) -> Self {
        Self { count: self.count + other.count, time: self.time + other.time, squares: self.squares + other.squares }
    }

    pub fn rate(&self) -> f64 {
        self.count / self.time
    }

    pub fn scv(&self) -> Option<f64> {
        let spread = self.squares * self.count / (self.time * self.time) - 1.0;
        (self.count >= 2.0).then(|| if spread < 1e-10 { 0.0 } else { spread * self.count / (self.count - 1.0) })
    }

    /// The rate with its 95% interval, taken on a logarithmic scale so that it stays above 0.
    fn add_rate_to(&self, row: Record) -> Record {
        let student = StudentsT::new(0.0, 1.0, (self.count - 1.0).min(1e4)).map(|law| law.inverse_cdf(0.975)).ok();
        let factor = student.zip(self.scv()).map(|(student, scv)| (student * (scv / self.count).sqrt()).exp());
        row.with("service_rate", tidy(self.rate()))
            .with("rate_low", factor.map(|factor| tidy(self.rate() / factor)))
            .with("rate_high", factor.map(|factor| tidy(self.rate() * factor)))
            .with("mean_service", tidy(self.rate().recip()))
    }
}

/// Servers of like speed, the fastest first.
pub struct Groups {
    pub members: Vec<(Vec<(String, Services)>, Services)>,
    /// The SCV of a service at a given server, pooled over all of them.
    pub scv: Option<f64>,
}

impl Groups {
    pub fn new(mut servers: Vec<(String, Services)>) -> Self {
        servers.sort_by(|a, b| tidy(b.1.rate()).total_cmp(&tidy(a.1.rate())).then(a.0.cmp(&b.0)));
        let spreads = servers.iter().filter_map(|(_, sums)| Some((sums.scv()? * (sums.count - 1.0), sums.count - 1.0)));
        let scv = spreads.reduce(|a, b| (a.0 + b.0, a.1 + b.1)).map(|(spread, freedom)| spread / freedom);
        let mut members: Vec<_> = servers.into_iter().map(|server| (vec![server.clone()], server.1)).collect();
        loop {
            let distance = |index: usize| {
                let (fast, slow) = (members[index].1, members[index + 1].1);
                let (ratio, variance) =
                    (fast.rate() / slow.rate(), scv.unwrap_or(1.0) * (fast.count.recip() + slow.count.recip()));
                // The search over splits that sorting amounts to is wider the more servers there are.
                let allowed =
                    MERGE_BELOW.max(1.2 * ((members[index].0.len() + members[index + 1].0.len()) as f64).sqrt());
                (ratio.ln() / variance.sqrt() / allowed).min(ratio.ln() / ALIKE_WITHIN.ln())
            };
            let nearest = (0..members.len().saturating_sub(1)).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let Some(index) = nearest.filter(|&index| distance(index) < 1.0) else { return Self { members, scv } };
            let (servers, sums) = members.remove(index + 1);
            members[index].0.extend(servers);
            members[index].1 = members[index].1.joined(sums);
        }
    }

    /// A row for each server, by name. `count` is its number of services.
    pub fn servers(&self) -> Table {
        let mut servers: Vec<_> = self
            .members
            .iter()
            .zip(1..)
            .flat_map(|((servers, _), group)| servers.iter().map(move |server| (server, group)))
            .collect();
        servers.sort_by_key(|((name, _), _)| name);
        Table::from_records(servers.into_iter().map(|((name, sums), group): (_, i64)| {
            sums.add_rate_to(Record::new().with("name", name.clone()).with("count", sums.count as i64))
                .with("service_scv", sums.scv().map(tidy))
                .with("group", group)
        }))
    }

    pub fn table(&self) -> Table {
        Table::from_records(self.members.iter().zip(1..).map(|((servers, sums), group): (_, i64)| {
            sums.add_rate_to(
                Record::new().with("group", group).with("servers", servers.len()).with("count", sums.count as i64),
            )
        }))
    }
}

/// The most services under way at once. Both lists get sorted.
pub fn peak_in_service(starts: &mut [f64], ends: &mut [f64]) -> usize {
    starts.sort_unstable_by(f64::total_cmp);
    ends.sort_unstable_by(f64::total_cmp);
    let mut ended = 0;
    let under_way = |(started, start): (usize, &f64)| {
        ended += ends[ended..].iter().take_while(|end| **end <= start + 1e-6).count();
        (started + 1).saturating_sub(ended)
    };
    starts.iter().enumerate().map(under_way).max().unwrap_or(0).max(1)
}
