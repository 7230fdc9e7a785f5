//! The customers of a run: a steady stream, a schedule of rates, or a recording.

use super::arrivals::{Arrivals, read_arrivals, scale_to_population};
use super::classes::Classes;
use super::intervals::Intervals;
use waitlab_core::{Params, Result, Room, Shape};

/// The customers and the staffing that the parameters describe.
pub struct Workload {
    /// When they come. With a population, the rates are those with every source idle.
    pub arrivals: Arrivals,
    /// The shape of the time between arrivals.
    pub gap_shape: Shape,
    /// The shape of their work.
    pub work_shape: Shape,
    /// Each replayed customer's work, if it was given.
    pub recorded_work: Option<Vec<f64>>,
    /// The sizes that a group of arrivals can have, each as likely. It is empty if they come
    /// singly.
    pub group_sizes: Vec<f64>,
    /// Their capacity, patience and population, as far as the model declares them.
    pub room: Room,
    /// Their classes, if the model has any.
    pub classes: Option<Classes>,
    pub(crate) intervals: Option<Intervals>,
    /// When the clock starts, and time begins to be measured.
    pub(crate) start: f64,
    /// What has been taken off every time that the user gave.
    pub(crate) origin: f64,
    /// Remarks for the user on what was read.
    pub notes: Vec<String>,
}

impl Workload {
    /// Reads it for a system with that many kinds of server.
    pub fn from_params(params: &Params, kinds: usize) -> Result<Self> {
        let mut notes = Vec::new();
        let gap_shape = Shape::from_params(params, "arrival", &mut notes)?;
        let work_shape = Shape::from_params(params, "service", &mut notes)?;
        let room = Room::from_params(params, &mut notes)?;
        notes.extend(note_on_tail(&gap_shape, "arrival"));
        notes.extend(note_on_tail(&work_shape, "service"));
        notes.extend(
            room.patience
                .as_ref()
                .and_then(|patience| note_on_tail(&patience.shape, "patience")),
        );
        let mut arrivals = read_arrivals(params)?;
        if let Some(sources) = room.population {
            scale_to_population(params, &mut arrivals, sources, &gap_shape)?;
        }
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
        let mut group_sizes = params.optional_numbers("group_size").unwrap_or_default();
        if replayed.is_some() && !group_sizes.is_empty() {
            return Err(params.invalid(
                "group_size",
                "in a replay, repeat a time for each of its group",
            ));
        }
        if group_sizes.iter().all(|size| *size == 1.0) {
            group_sizes.clear();
        }
        let intervals = Intervals::from_params(params, &arrivals, kinds)?;
        if let (Arrivals::Steady(rate), Some(intervals)) = (&arrivals, &intervals) {
            arrivals = Arrivals::Scheduled(vec![*rate; intervals.count()]);
        }
        let start = match (&intervals, &arrivals) {
            (Some(intervals), _) => intervals.start,
            (None, Arrivals::Replayed(times)) => times[0],
            (None, _) => 0.0,
        };
        if intervals.is_some() && start > 0.0 {
            notes.push(format!(
                "the intervals count from {start}, the start of the one that has the first arrival"
            ));
        }
        let mut workload = Self {
            start,
            origin: 0.0,
            arrivals,
            gap_shape,
            work_shape,
            recorded_work,
            group_sizes,
            room,
            classes: Classes::from_params(params, replayed)?,
            intervals,
            notes,
        };
        workload.count_from_start();
        workload.note_idle_margins();
        Ok(workload)
    }

    /// On a clock that counts from 1970, a wait of microseconds would pass for rounding.
    fn count_from_start(&mut self) {
        let Arrivals::Replayed(times) = &mut self.arrivals else {
            return;
        };
        let last = times[times.len() - 1];
        if self.start < 1e6 || self.start < last - self.start {
            return;
        }
        // The decimals that such times hold. Beyond them is only their own rounding.
        let scale = libm::exp10(libm::floor(-libm::log10(2.0 * (last.next_up() - last))));
        let origin = std::mem::take(&mut self.start);
        let since_start = |time: f64| match scale >= 1.0 {
            true => ((time - origin) * scale).round() / scale,
            false => time - origin,
        };
        times.iter_mut().for_each(|time| *time = since_start(*time));
        if let Some(intervals) = &mut self.intervals {
            intervals.move_by(since_start);
        }
        self.origin = origin;
    }

    fn note_idle_margins(&mut self) {
        let (Arrivals::Replayed(times), Some(intervals)) = (&self.arrivals, &self.intervals) else {
            return;
        };
        let share = (times[times.len() - 1] - times[0]) / intervals.span();
        if intervals.staffing.is_none() && share < 0.9 {
            let percent = (100.0 * share).round();
            self.notes.push(format!(
                "load, utilization and other averages over time cover whole intervals, of which \
                 the arrivals span {percent}%; without interval_length they cover the replay alone"
            ));
        }
    }

    /// The rate of a steady-state run. Other runs start empty and end with their last customer.
    pub fn steady_rate(&self) -> Option<f64> {
        if let Arrivals::Steady(rate) = self.arrivals {
            Some(rate)
        } else {
            None
        }
    }

    pub(crate) fn mean_group(&self) -> f64 {
        self.group_sizes.iter().sum::<f64>().max(1.0) / self.group_sizes.len().max(1) as f64
    }

    /// When that many arrivals are next expected after `now`, at the rates of the schedule;
    /// infinite if it ends first. `interval` is no later than that of `now`, and moves on with it.
    #[inline]
    pub(crate) fn spend(&self, mut gap: f64, mut now: f64, interval: &mut usize) -> f64 {
        let (Arrivals::Scheduled(rates), Some(intervals)) = (&self.arrivals, &self.intervals)
        else {
            return now + gap / self.mean_rate();
        };
        while let Some(rate) = rates.get(*interval) {
            let end = intervals.end_of(*interval);
            let expected = (end - now).max(0.0) * rate;
            if gap < expected {
                return (now + gap / rate).min(end.next_down());
            }
            gap -= expected;
            now = now.max(end);
            *interval += 1;
        }
        f64::INFINITY
    }

    /// Whether groups differ in size.
    pub fn has_random_groups(&self) -> bool {
        self.group_sizes.windows(2).any(|pair| pair[0] != pair[1])
    }

    /// Variance ÷ mean of the number of arrivals over a long time.
    pub(crate) fn dispersion(&self) -> f64 {
        let mean = self.mean_group();
        let spread: f64 = self
            .group_sizes
            .iter()
            .map(|size| (size - mean) * (size - mean))
            .sum();
        mean * self.gap_shape.scv() + spread / (mean * self.group_sizes.len().max(1) as f64)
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

    /// Whether nothing about the customers varies.
    pub fn is_clockwork(&self) -> bool {
        self.steady_rate().is_some()
            && self.room.population.is_none()
            && self.dispersion() == 0.0
            && self.work_shape.scv() == 0.0
    }

    /// Whether work comes in fixed amounts, so that services can end at the same moment.
    pub fn has_fixed_work(&self) -> bool {
        self.recorded_work.is_some()
            || matches!(self.work_shape, Shape::Deterministic | Shape::Empirical(_))
    }

    /// Whether arrivals too keep to fixed steps, so that they can coincide with departures, and
    /// waits repeat.
    pub fn has_ties(&self) -> bool {
        self.has_fixed_work() && self.tie_tolerance() > 0.0
    }

    /// The mean arrival rate over the whole run. That of a replay without intervals is 1 ÷ its mean
    /// gap, which is not finite if it has none.
    pub fn mean_rate(&self) -> f64 {
        match (&self.arrivals, &self.intervals) {
            (Arrivals::Steady(rate), _) => *rate,
            (Arrivals::Scheduled(rates), _) => rates.iter().sum::<f64>() / rates.len() as f64,
            (Arrivals::Replayed(times), Some(intervals)) => times.len() as f64 / intervals.span(),
            (Arrivals::Replayed(times), None) => {
                (times.len() - 1) as f64 / (times[times.len() - 1] - times[0])
            }
        }
    }

    /// It is 1 unless work is replayed, or differs by class.
    pub fn mean_work(&self) -> f64 {
        let of_class = |index: usize| match &self.classes {
            Some(Classes {
                recorded: Some(recorded),
                work,
                ..
            }) => work[recorded[index] as usize],
            _ => self.mean_class_work(),
        };
        self.recorded_work
            .as_ref()
            .map_or(self.mean_class_work(), |work| {
                let each = work
                    .iter()
                    .enumerate()
                    .map(|(index, work)| work * of_class(index));
                each.sum::<f64>() / work.len() as f64
            })
    }

    fn mean_class_work(&self) -> f64 {
        let mean = |classes: &Classes| {
            classes
                .shares
                .iter()
                .zip(&classes.work)
                .map(|(share, work)| share * work)
                .sum()
        };
        self.classes.as_ref().map_or(1.0, mean)
    }

    /// About how many customers a run has, unless it is steady.
    pub fn expected_customers(&self) -> f64 {
        match (&self.arrivals, &self.intervals) {
            (Arrivals::Replayed(times), _) => times.len() as f64,
            (_, Some(intervals)) => self.mean_rate() * intervals.span(),
            (_, None) => 0.0,
        }
    }

    /// When each interval ends; none if there are no intervals.
    pub fn interval_ends(&self) -> &[f64] {
        self.intervals.as_ref().map_or(&[], Intervals::ends)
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
}

/// A remark on a shape whose rare long times make intervals on waits doubtful.
pub fn note_on_tail(shape: &Shape, what: &str) -> Option<String> {
    // The SCV comes back from the shape's own constants with some rounding.
    let scv = shape.scv() * (1.0 + 1e-9);
    let long_tail = |name| {
        format!(
            "this {name} {what} time has so long a tail that intervals on waits may be too narrow"
        )
    };
    match shape {
        Shape::Lognormal { .. } if scv >= 5.0 => Some(long_tail("lognormal")),
        Shape::Weibull { .. } if scv >= 10.0 => Some(long_tail("weibull")),
        Shape::Pareto { .. } if scv >= 0.125 => Some(format!(
            "this pareto {what} time has no fourth moment, so intervals on waits may be too narrow"
        )),
        _ => None,
    }
}
