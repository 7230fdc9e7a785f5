//! Replications combined into metrics.

use super::quantile::Quantiles;
use super::ratio::{Estimate, Ratio, student_factor};
use super::tally::{CustomerRecord, Duty, Plan, Sums, Tally};
use waitlab_core::{Metrics, Value};

type Fraction = fn(&Sums) -> (f64, f64);

/// Each metric that is a ratio of sums, and its value when there is nothing to divide by.
const RATIOS: [(&str, Fraction, f64); 13] = [
    ("utilization", |sums| (sums.busy_time, sums.duty_time), 0.0),
    ("throughput", |sums| (served(sums), sums.time), 0.0),
    ("p_empty", |sums| (sums.empty_time, sums.time), 1.0),
    ("p_wait", |sums| (sums.waited, sums.arrivals), 0.0),
    ("p_block", |sums| (sums.blocked, sums.arrivals), 0.0),
    ("p_abandon", |sums| (sums.abandoned, sums.arrivals), 0.0),
    ("p_unserved", |sums| (sums.unserved, sums.arrivals), 0.0),
    ("mean_in_queue", |sums| (sums.waiting_time, sums.time), 0.0),
    ("mean_in_system", |sums| (sums.present_time, sums.time), 0.0),
    (
        "mean_wait",
        |sums| (sums.wait, sums.arrivals - sums.blocked),
        0.0,
    ),
    (
        "mean_response",
        |sums| (sums.response, sums.arrivals - sums.blocked),
        0.0,
    ),
    ("service_level", |sums| (sums.on_time, sums.arrivals), 1.0),
    ("arrivals", |sums| (sums.arrivals, 1.0), 0.0),
];

fn served(sums: &Sums) -> f64 {
    sums.arrivals - sums.blocked - sums.abandoned - sums.unserved
}

type Ratios = [Ratio; RATIOS.len()];

fn add_sums(ratios: &mut Ratios, sums: &Sums) {
    for (ratio, (_, fraction, _)) in ratios.iter_mut().zip(RATIOS) {
        let (top, bottom) = fraction(sums);
        ratio.add(top, bottom);
    }
}

/// Of the busy shares of the kinds, each weighted by its time on duty.
fn harmonic_mean(kinds: impl Iterator<Item = Duty>) -> f64 {
    let mut on_duty = 0.0;
    let mut slowness = 0.0;
    for kind in kinds.filter(|kind| kind.on_duty > 0.0) {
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
    /// The sum of all traces, and the rise from the first half of each to the second.
    pub trace: Vec<f64>,
    pub drift: Ratio,
    total: Ratios,
    intervals: Vec<Ratios>,
    kinds: Vec<(Ratio, Duty)>,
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
            self.intervals
                .resize(tally.intervals.len(), Ratios::default());
            self.kinds.resize(tally.kinds.len(), Default::default());
            self.occupancy
                .resize(tally.occupancy.len(), Ratio::default());
            self.trace.resize(tally.trace.len(), 0.0);
            self.records = std::mem::take(&mut tally.records);
            self.quantile = plan.quantile;
        }
        self.replications += 1;
        self.waited += tally.total.waited;
        add_sums(&mut self.total, &tally.total);
        self.intervals
            .iter_mut()
            .zip(&tally.intervals)
            .for_each(|(ratios, sums)| add_sums(ratios, sums));
        for ((ratio, totals), kind) in self.kinds.iter_mut().zip(&tally.kinds) {
            ratio.add(kind.busy, kind.on_duty);
            totals.busy += kind.busy;
            totals.on_duty += kind.on_duty;
        }
        self.occupancy
            .iter_mut()
            .zip(&tally.occupancy)
            .for_each(|(ratio, &time)| ratio.add(time, tally.total.time));
        self.harmonic
            .add(harmonic_mean(tally.kinds.iter().copied()), 1.0);
        self.batch_size.add(served(&tally.total), tally.batches);
        self.waits.add(tally.waits);
        self.responses.add(tally.responses);
        self.trace
            .iter_mut()
            .zip(&tally.trace)
            .for_each(|(sum, part)| *sum += part);
        let half = (plan.customers >> plan.segment_bits()) as usize / 2;
        let early = tally.trace[..half].iter().sum::<f64>();
        let late = tally.trace[half..2 * half].iter().sum::<f64>();
        self.drift.add(late - early, late + early);
    }

    /// A metric that is one number.
    pub fn scalar(&self, name: &str) -> Option<Estimate> {
        let factor = student_factor(self.replications);
        match name {
            "wait_quantile" => Some(self.waits.estimate(self.quantile)),
            "response_quantile" => Some(self.responses.estimate(self.quantile)),
            "mean_batch_size" => Some(self.batch_size.estimate(factor, 0.0)),
            "harmonic_utilization" => Some(
                self.harmonic
                    .around(factor, harmonic_mean(self.kinds.iter().map(|kind| kind.1))),
            ),
            _ => ratio_estimate(&self.total, name, factor),
        }
    }

    fn list(&self, name: &str) -> Option<Vec<Estimate>> {
        let factor = student_factor(self.replications);
        match name {
            "server_utilization" => Some(
                self.kinds
                    .iter()
                    .map(|kind| kind.0.estimate(factor, 0.0))
                    .collect(),
            ),
            "distribution" => {
                let shares = self.occupancy.iter().enumerate();
                Some(
                    shares
                        .map(|(present, ratio)| ratio.estimate(factor, f64::from(present == 0)))
                        .collect(),
                )
            }
            _ => {
                let name = name.strip_prefix("interval_")?;
                self.intervals
                    .iter()
                    .map(|ratios| ratio_estimate(ratios, name, factor))
                    .collect()
            }
        }
    }

    fn record_column(&self, name: &str) -> Option<Value> {
        let column: fn(&CustomerRecord) -> Value = match name.strip_prefix("record_")? {
            "arrival" => |record| record.arrival.into(),
            "wait" => |record| record.wait.into(),
            "departure" => |record| record.departure.into(),
            "server" => |record| record.server.map_or(-1, |kind| kind as i64).into(),
            _ => |record| record.outcome.into(),
        };
        Some(Value::List(self.records.iter().map(column).collect()))
    }

    /// Adds the metric of that name and its half-width, if it is one that replications measure.
    pub fn write(&self, name: &str, metrics: &mut Metrics) {
        let (value, half_width): (Value, Value) = if let Some(estimate) = self.scalar(name) {
            (estimate.value.into(), estimate.half_width.into())
        } else if let Some(list) = self.list(name) {
            let (values, half_widths): (Vec<f64>, Vec<f64>) = list
                .iter()
                .map(|each| (each.value, each.half_width))
                .unzip();
            (values.into(), half_widths.into())
        } else {
            (self.record_column(name).into(), Value::Empty)
        };
        metrics.add(name.to_owned(), value);
        metrics.add(format!("{name}_half_width"), half_width);
    }
}

fn ratio_estimate(ratios: &Ratios, name: &str, factor: f64) -> Option<Estimate> {
    let index = RATIOS.iter().position(|ratio| ratio.0 == name)?;
    Some(ratios[index].estimate(factor, RATIOS[index].2))
}
