//! The customers of a run: a steady stream, a schedule of rates, or a recording.

use super::purpose::Purpose;
use super::shape::{Draws, Shape};
use waitlab_core::{Error, Params, Result, within_limit};

/// One customer. Its service takes `work` ÷ the rate of the server that it gets.
#[derive(Clone, Copy, Default)]
pub struct Customer {
    /// Its place in the order of arrival, from 0.
    pub index: u64,
    /// When it arrives.
    pub arrival: f64,
    /// Of mean 1, unless it is replayed.
    pub work: f64,
}

/// When customers come.
pub enum Arrivals {
    /// For ever, at this rate.
    Steady(f64),
    /// At one rate for each interval.
    Scheduled(Vec<f64>),
    /// At these times.
    Replayed(Vec<f64>),
}

/// Time cut into equal intervals, each with results of its own.
pub struct Intervals {
    length: f64,
    ends: Vec<f64>,
    pub count: usize,
    /// For each interval, how many of each kind of server are on duty.
    pub staffing: Option<Vec<Vec<usize>>>,
}

impl Intervals {
    pub fn end_of(&self, interval: usize) -> f64 {
        self.ends[interval]
    }

    /// The interval that holds `time`, by the same rounding as [`Self::end_of`].
    pub fn holding(&self, time: f64) -> usize {
        let guess = ((time / self.length) as usize).saturating_sub(1);
        (guess..self.count)
            .find(|&interval| time < self.end_of(interval))
            .unwrap_or(self.count - 1)
    }
}

/// To 15 digits, so that three intervals of 0.1 end at the 0.3 that a user writes.
fn as_written(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// The customers and the staffing that the parameters describe.
pub struct Workload {
    /// When they come.
    pub arrivals: Arrivals,
    /// The shape of the time between arrivals.
    pub gap_shape: Shape,
    /// The shape of their work.
    pub work_shape: Shape,
    /// Each replayed customer's work, if it was given.
    pub recorded_work: Option<Vec<f64>>,
    pub(crate) intervals: Option<Intervals>,
    /// Remarks for the user on what was read.
    pub notes: Vec<String>,
}

impl Workload {
    /// Reads it for a system with that many kinds of server.
    pub fn from_params(params: &Params, kinds: usize) -> Result<Self> {
        let mut notes = Vec::new();
        let gap_shape = Shape::from_params(params, "arrival", &mut notes)?;
        let work_shape = Shape::from_params(params, "service", &mut notes)?;
        let mut arrivals = read_arrivals(params)?;
        let recorded_work = params.optional_numbers("work");
        let replayed = if let Arrivals::Replayed(times) = &arrivals {
            Some(times.len())
        } else {
            None
        };
        if recorded_work
            .as_ref()
            .is_some_and(|work| Some(work.len()) != replayed)
        {
            let remedy = format!(
                "give one entry for each of arrival_times, which has {}",
                replayed.unwrap_or(0)
            );
            return Err(params.invalid("work", remedy));
        }
        for (recording, shape, what) in [
            ("arrival_times", &gap_shape, "arrival"),
            ("work", &work_shape, "service"),
        ] {
            if params.has(recording) && *shape != Shape::Exponential {
                return Err(params.invalid(
                    recording,
                    format!("it leaves no use for a shape; drop the {what}_ parameters"),
                ));
            }
        }
        let intervals = read_intervals(params, &arrivals, kinds)?;
        if let (Arrivals::Steady(rate), Some(intervals)) = (&arrivals, &intervals) {
            arrivals = Arrivals::Scheduled(vec![*rate; intervals.count]);
        }
        Ok(Self {
            arrivals,
            gap_shape,
            work_shape,
            recorded_work,
            intervals,
            notes,
        })
    }

    /// The rate of a steady-state run. Other runs start empty and end with their last customer.
    pub fn steady_rate(&self) -> Option<f64> {
        if let Arrivals::Steady(rate) = self.arrivals {
            Some(rate)
        } else {
            None
        }
    }

    /// Whether arrivals come like clockwork.
    pub fn is_regular(&self) -> bool {
        self.gap_shape == Shape::Deterministic
    }

    /// A departure this soon after an arrival, relative to the clock, is a tie that rounding has
    /// split.
    pub fn tie_tolerance(&self) -> f64 {
        match (&self.arrivals, &self.gap_shape) {
            (Arrivals::Replayed(_), _) => 4e-15,
            // These times are sums of many gaps, each rounded.
            (_, Shape::Deterministic | Shape::Empirical(_)) => 1e-13,
            _ => 0.0,
        }
    }

    /// The mean arrival rate over the whole run.
    pub fn mean_rate(&self) -> f64 {
        match &self.arrivals {
            Arrivals::Steady(rate) => *rate,
            Arrivals::Scheduled(rates) => rates.iter().sum::<f64>() / rates.len() as f64,
            Arrivals::Replayed(times) => {
                let span = self.horizon().max(times[times.len() - 1]);
                if span > 0.0 {
                    times.len() as f64 / span
                } else {
                    0.0
                }
            }
        }
    }

    /// The end of the last interval, or 0.
    pub fn horizon(&self) -> f64 {
        self.intervals
            .as_ref()
            .map_or(0.0, |intervals| intervals.end_of(intervals.count - 1))
    }

    /// About how many customers a run has, unless it is steady.
    pub fn expected_customers(&self) -> f64 {
        if let Arrivals::Replayed(times) = &self.arrivals {
            times.len() as f64
        } else {
            self.mean_rate() * self.horizon()
        }
    }

    /// For each interval, how many of each kind of server are on duty.
    pub fn staffing(&self) -> Option<&Vec<Vec<usize>>> {
        self.intervals.as_ref()?.staffing.as_ref()
    }

    /// The mean total of a per-kind quantity on duty: over the staffing, or else for `counts`.
    pub fn mean_on_duty(&self, counts: &[usize], each: &[f64]) -> f64 {
        let total = |counts: &[usize]| {
            counts
                .iter()
                .zip(each)
                .map(|(&count, each)| count as f64 * each)
                .sum::<f64>()
        };
        self.staffing().map_or(total(counts), |rows| {
            rows.iter().map(|row| total(row)).sum::<f64>() / rows.len() as f64
        })
    }

    pub(crate) fn source(&self, seed: u64, replication: u64) -> Source<'_> {
        Source {
            workload: self,
            gaps: Draws::new(&self.gap_shape, seed, replication, Purpose::ARRIVALS),
            work: Draws::new(&self.work_shape, seed, replication, Purpose::WORK),
            mean_gap: self.steady_rate().map_or(0.0, f64::recip),
            index: 0,
            now: 0.0,
            interval: 0,
        }
    }
}

fn read_arrivals(params: &Params) -> Result<Arrivals> {
    let given: Vec<&str> = ["arrival_rate", "arrival_rates", "arrival_times"]
        .into_iter()
        .filter(|name| params.has(name))
        .collect();
    match given[..] {
        [] => {
            let help = "arrivals per unit time; or give arrival_rates or arrival_times".into();
            Err(Error::Missing {
                parameter: "arrival_rate".into(),
                help,
            })
        }
        ["arrival_rate"] => Ok(Arrivals::Steady(params.number("arrival_rate")?)),
        ["arrival_rates"] => Ok(Arrivals::Scheduled(params.numbers("arrival_rates")?)),
        [_] => {
            let times = params.numbers("arrival_times")?;
            match times.windows(2).position(|pair| pair[1] < pair[0]) {
                Some(index) => {
                    let remedy = format!(
                        "it comes before the entry ahead of it, {}; sort the times",
                        times[index]
                    );
                    Err(Error::invalid(
                        format!("arrival_times[{}]", index + 1),
                        times[index + 1],
                        remedy,
                    ))
                }
                None => Ok(Arrivals::Replayed(times)),
            }
        }
        [first, second, ..] => {
            Err(params.invalid(first, format!("{second} is given too; keep one of them")))
        }
    }
}

fn read_intervals(params: &Params, arrivals: &Arrivals, kinds: usize) -> Result<Option<Intervals>> {
    let Some(length) = params.optional_number("interval_length") else {
        let needing = ["arrival_rates", "staffing"]
            .into_iter()
            .find(|name| params.has(name));
        return needing.map_or(Ok(None), |name| {
            Err(params.invalid(name, "add interval_length"))
        });
    };
    let staffing = params
        .has("staffing")
        .then(|| read_staffing(params, kinds))
        .transpose()?;
    let staffed = staffing.as_ref().map(Vec::len);
    let needed = match arrivals {
        Arrivals::Steady(_) => staffed
            .ok_or_else(|| params.invalid("interval_length", "add arrival_rates or staffing"))?,
        Arrivals::Scheduled(rates) => rates.len(),
        Arrivals::Replayed(times) => {
            let reached = as_written(times[times.len() - 1] / length) as usize;
            // An arrival at the very end of the staffing still belongs to it.
            let at_end = staffed
                .is_some_and(|count| as_written(times[times.len() - 1] / length) <= count as f64);
            staffed
                .filter(|_| at_end)
                .unwrap_or(reached.saturating_add(1))
        }
    };
    within_limit("intervals", needed as f64, 1e5, "lengthen interval_length")?;
    if let Some(staffed) = staffed.filter(|&staffed| staffed != needed) {
        return Err(params.invalid(
            "staffing",
            format!("it covers {staffed} intervals and the arrivals cover {needed}; give as many"),
        ));
    }
    let ends = (1..=needed)
        .map(|count| count as f64 * length)
        .map(|end| end.min(as_written(end)))
        .collect();
    Ok(Some(Intervals {
        length,
        ends,
        count: needed,
        staffing,
    }))
}

fn read_staffing(params: &Params, kinds: usize) -> Result<Vec<Vec<usize>>> {
    let mut rows = params.rows("staffing")?;
    if kinds == 1 && rows.len() == 1 {
        rows = rows[0].iter().map(|&count| vec![count]).collect();
    }
    if params.has("counts") {
        return Err(params.invalid("counts", "staffing is given too; keep one of them"));
    }
    if rows
        .iter()
        .any(|row| row.len() != kinds || row.iter().any(|count| count.fract() != 0.0))
    {
        let remedy = format!(
            "give a list for each interval, with a whole number for each of the {kinds} kinds of \
             server"
        );
        return Err(params.invalid("staffing", remedy));
    }
    let most = rows.iter().map(|row| row.iter().sum()).fold(0.0, f64::max);
    within_limit("servers", most, 1e6, "lower staffing")?;
    Ok(rows
        .iter()
        .map(|row| row.iter().map(|&count| count as usize).collect())
        .collect())
}

/// One replication's customers.
pub struct Source<'a> {
    workload: &'a Workload,
    gaps: Draws<'a>,
    work: Draws<'a>,
    mean_gap: f64,
    index: u64,
    now: f64,
    interval: usize,
}

impl Source<'_> {
    /// The next customer. After the last, its arrival is infinite.
    #[inline]
    pub fn next_customer(&mut self) -> Customer {
        let index = self.index;
        self.index += 1;
        self.now = match &self.workload.arrivals {
            Arrivals::Steady(_) => self.now + self.gaps.take() * self.mean_gap,
            Arrivals::Scheduled(rates) => self.next_scheduled(rates),
            Arrivals::Replayed(times) => {
                times.get(index as usize).copied().unwrap_or(f64::INFINITY)
            }
        };
        let work = match &self.workload.recorded_work {
            Some(amounts) => amounts.get(index as usize).copied().unwrap_or(0.0),
            None => self.work.take(),
        };
        Customer {
            index,
            arrival: self.now,
            work,
        }
    }

    /// A gap is drawn in units of expected arrivals, and spent at each interval's rate in turn.
    fn next_scheduled(&mut self, rates: &[f64]) -> f64 {
        let mut gap = if self.index == 1 {
            self.gaps.take_remainder()
        } else {
            self.gaps.take()
        };
        let mut now = self.now;
        while let (Some(rate), Some(intervals)) =
            (rates.get(self.interval), &self.workload.intervals)
        {
            let end = intervals.end_of(self.interval);
            if gap < (end - now) * rate {
                return (now + gap / rate).min(end.next_down());
            }
            gap -= (end - now) * rate;
            now = end;
            self.interval += 1;
        }
        f64::INFINITY
    }
}
