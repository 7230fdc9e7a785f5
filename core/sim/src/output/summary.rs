//! Replications combined into metrics.

use super::quantile::{Quantile, Quantiles};
use super::ratio::{Estimate, Ratio, student_factor};
use super::ratios::Ratios;
use super::tally::{CustomerRecord, Duty, OwnMetric, Plan, Tally};
use waitlab_core::Value;

/// Of the busy shares of the kinds, each weighted by its time on duty.
fn harmonic_mean(kinds: &[Duty]) -> f64 {
    let mut on_duty = 0.0;
    let mut slowness = 0.0;
    for kind in kinds.iter().filter(|kind| kind.on_duty > 0.0) {
        on_duty += kind.on_duty;
        slowness += kind.on_duty * kind.on_duty / kind.busy;
    }
    if on_duty > 0.0 {
        on_duty / slowness
    } else {
        0.0
    }
}

/// Everything known from the replications so far. They are added in order, so threads cannot change
/// a digit.
#[derive(Default)]
pub struct Summary {
    pub replications: usize,
    /// How many customers waited, over all replications.
    pub waited: f64,
    /// The sum of all traces.
    pub trace: Vec<f64>,
    /// The rise from the first half of each trace to the second.
    pub drift: Ratio,
    pub total: Ratios,
    intervals: Vec<Ratios>,
    classes: Vec<(Ratios, Quantiles)>,
    own: Vec<(&'static str, Vec<Ratio>)>,
    busy_shares: Vec<Ratio>,
    duties: Vec<Duty>,
    occupancy: Vec<Ratio>,
    harmonic: Ratio,
    batch_size: Ratio,
    waits: Quantiles,
    responses: Quantiles,
    records: Vec<CustomerRecord>,
    quantile: f64,
}

impl Summary {
    pub fn add(&mut self, mut tally: Tally, plan: &Plan) {
        if self.replications == 0 {
            self.make_room_for(&tally);
            self.records = std::mem::take(&mut tally.records);
            self.quantile = plan.quantile;
        }
        self.replications += 1;
        self.waited += tally.total.waited;
        self.total.add(&tally.total);
        for (ratios, sums) in self.intervals.iter_mut().zip(&tally.intervals) {
            ratios.add(sums);
        }
        for (ratio, &time) in self.occupancy.iter_mut().zip(&tally.occupancy) {
            ratio.add(time, tally.total.time);
        }
        self.add_duties(&tally.kinds);
        self.add_trace(&tally.trace, plan);
        self.batch_size.add(tally.total.served(), tally.batches);
        for ((ratios, waits), class) in self.classes.iter_mut().zip(tally.classes) {
            ratios.add(&class.sums);
            waits.add(class.waits);
        }
        for ((_, ratios), own) in self.own.iter_mut().zip(tally.own) {
            ratios
                .iter_mut()
                .zip(own.parts)
                .for_each(|(ratio, [top, bottom])| ratio.add(top, bottom));
        }
        self.waits.add(tally.waits);
        self.responses.add(tally.responses);
    }

    fn make_room_for(&mut self, tally: &Tally) {
        self.intervals
            .resize(tally.intervals.len(), Ratios::default());
        self.busy_shares.resize(tally.kinds.len(), Ratio::default());
        self.duties.resize(tally.kinds.len(), Duty::default());
        self.occupancy
            .resize(tally.occupancy.len(), Ratio::default());
        self.classes
            .resize_with(tally.classes.len(), Default::default);
        let no_ratios = |own: &OwnMetric| (own.name, vec![Ratio::default(); own.parts.len()]);
        self.own = tally.own.iter().map(no_ratios).collect();
        self.trace.resize(tally.trace.len(), 0.0);
    }

    fn add_duties(&mut self, kinds: &[Duty]) {
        for (index, kind) in kinds.iter().enumerate() {
            self.busy_shares[index].add(kind.busy, kind.on_duty);
            self.duties[index].busy += kind.busy;
            self.duties[index].on_duty += kind.on_duty;
        }
        self.harmonic.add(harmonic_mean(kinds), 1.0);
    }

    fn add_trace(&mut self, trace: &[f64], plan: &Plan) {
        for (sum, part) in self.trace.iter_mut().zip(trace) {
            *sum += part;
        }
        let half = (plan.customers >> plan.segment_bits()) as usize / 2;
        let early: f64 = trace[..half].iter().sum();
        let late: f64 = trace[half..2 * half].iter().sum();
        self.drift.add(late - early, late + early);
    }

    pub fn quantile(&self, name: &str) -> Option<Quantile> {
        match name {
            "wait_quantile" => Some(self.waits.estimate(self.quantile)),
            "response_quantile" => Some(self.responses.estimate(self.quantile)),
            _ => None,
        }
    }

    /// A metric of the twin's own.
    pub fn own(&self, name: &str) -> Option<Vec<Estimate>> {
        let factor = student_factor(self.replications);
        let (_, ratios) = self.own.iter().find(|(own, _)| *own == name)?;
        Some(ratios.iter().map(|ratio| ratio.mean(factor)).collect())
    }

    /// The classes, from 0, of which some but fewer than `least` customers waited.
    pub fn scant_classes(&self, least: f64) -> Vec<usize> {
        let is_scant = |ratios: &Ratios| {
            let waited = ratios
                .estimate("p_wait", 0.0, false)
                .map_or(0.0, |share| share.value);
            ratios.customers > 0.0 && waited * ratios.customers < least
        };
        (0..self.classes.len())
            .filter(|&class| is_scant(&self.classes[class].0))
            .collect()
    }

    /// A metric that is one number. `is_open` says whether a share of 0 or 1 may only mean that
    /// nothing else was seen.
    pub fn scalar(&self, name: &str, is_open: bool) -> Option<Estimate> {
        let factor = student_factor(self.replications);
        match name {
            "mean_batch_size" => Some(self.batch_size.estimate(factor, 0.0)),
            "harmonic_utilization" => {
                Some(self.harmonic.around(factor, harmonic_mean(&self.duties)))
            }
            _ => self
                .quantile(name)
                .map(|found| found.estimate)
                .or_else(|| self.total.estimate(name, factor, is_open)),
        }
    }

    /// A metric that is a list.
    pub fn list(&self, name: &str, is_open: bool) -> Option<Vec<Estimate>> {
        let factor = student_factor(self.replications);
        let unseen = self.total.unseen_margin(is_open);
        match name {
            "class_wait_quantile" => {
                let of_class =
                    |(_, waits): &(Ratios, Quantiles)| waits.estimate(self.quantile).estimate;
                Some(self.classes.iter().map(of_class).collect())
            }
            _ if name.starts_with("class_") => {
                let of_class = |(ratios, _): &(Ratios, _)| {
                    ratios.estimate(&name["class_".len()..], factor, is_open)
                };
                self.classes.iter().map(of_class).collect()
            }
            "server_utilization" | "station_utilization" => Some(
                self.busy_shares
                    .iter()
                    .map(|busy| busy.share(factor, 0.0, unseen))
                    .collect(),
            ),
            "distribution" => {
                let share = |(present, time): (usize, &Ratio)| {
                    time.share(factor, f64::from(present == 0), unseen)
                };
                Some(self.occupancy.iter().enumerate().map(share).collect())
            }
            _ => {
                let name = name.strip_prefix("interval_")?;
                self.intervals
                    .iter()
                    .map(|ratios| ratios.estimate(name, factor, is_open))
                    .collect()
            }
        }
    }

    /// `origin` is added to the times.
    pub fn record_column(&self, name: &str, origin: f64) -> Option<Value> {
        let name = name.strip_prefix("record_")?;
        let cell = |record: &CustomerRecord| match name {
            "arrival" => (origin + record.arrival).into(),
            "class" => i64::from(record.class).into(),
            "wait" => record.wait.into(),
            "departure" => (origin + record.departure).into(),
            "server" => record.server.map_or(-1, |kind| kind as i64).into(),
            _ => record.outcome.into(),
        };
        Some(Value::List(self.records.iter().map(cell).collect()))
    }
}
