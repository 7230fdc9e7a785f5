//! Simulated days as metrics.

use super::centre::Centre;
use super::day::{Caller, Day, Fate, Sums};
use super::declare::PREDICTED;
use waitlab_core::{Accuracy, Metrics, Params, Result, Value, short_number};
use waitlab_sim::{Estimate, Ratio, student_factor};

/// A metric as one sum over another.
#[derive(Clone, Copy)]
struct Measure {
    name: &'static str,
    parts: fn(&Sums) -> [f64; 2],
}

const MEASURES: [Measure; 6] = [
    Measure {
        name: "mean_wait",
        parts: |sums| [sums.wait, sums.arrivals],
    },
    Measure {
        name: "p_wait",
        parts: |sums| [sums.waited, sums.arrivals],
    },
    Measure {
        name: "p_abandon",
        parts: |sums| [sums.hung_up, sums.arrivals],
    },
    Measure {
        name: "service_level",
        parts: |sums| [sums.in_time, sums.arrivals],
    },
    Measure {
        name: "utilization",
        parts: |sums| [sums.talking, sums.at_work],
    },
    Measure {
        name: "p_unserved",
        parts: |sums| [sums.unserved, sums.arrivals],
    },
];

/// One measure of one period, or of the whole day, on each day.
struct Sample {
    name: &'static str,
    parts: Vec<[f64; 2]>,
}

impl Sample {
    fn new(measure: Measure, days: &[Day], periods: std::ops::Range<usize>) -> Self {
        let total = |day: &Day| {
            let parts = day.periods[periods.clone()].iter().map(measure.parts);
            parts.fold([0.0; 2], |sum, part| [sum[0] + part[0], sum[1] + part[1]])
        };
        Self {
            name: measure.name,
            parts: days.iter().map(total).collect(),
        }
    }

    /// With no callers, none is late.
    fn if_empty(&self) -> f64 {
        f64::from(self.name == "service_level")
    }

    /// `can_happen` says whether a share of 0 may only mean that nothing else was seen.
    fn estimate(&self, can_happen: bool) -> Estimate {
        let mut ratio = Ratio::default();
        self.parts
            .iter()
            .for_each(|&[top, bottom]| ratio.add(top, bottom));
        let factor = student_factor(self.parts.len());
        // What no day of so many showed happens on under 3 in that many.
        let unseen = if can_happen {
            (3.0 / self.parts.len() as f64).min(1.0)
        } else {
            0.0
        };
        match self.name {
            "mean_wait" => ratio.mean(factor),
            _ => ratio.share(factor, self.if_empty(), unseen),
        }
    }

    /// On each day that had any callers then.
    fn values(&self) -> Vec<f64> {
        let called = self.parts.iter().filter(|[_, bottom]| *bottom > 0.0);
        called.map(|[top, bottom]| top / bottom).collect()
    }

    /// The low end, the median and the high end. A further day falls below the k-th least of n with
    /// the chance k ÷ (n + 1).
    fn range(&self, share: f64) -> [f64; 3] {
        let mut values = self.values();
        values.sort_by(f64::total_cmp);
        let Some(last) = values.len().checked_sub(1) else {
            return [self.if_empty(); 3];
        };
        [(1.0 - share) / 2.0, 0.5, (1.0 + share) / 2.0].map(|below| {
            let place = (below * (last + 2) as f64 - 1.0).clamp(0.0, last as f64);
            let [lower, upper] = [place.floor(), place.ceil()].map(|index| values[index as usize]);
            lower + (upper - lower) * place.fract()
        })
    }
}

fn list<T, V: Into<Value>>(items: &[T], value: impl Fn(&T) -> V) -> Value {
    Value::List(items.iter().map(|item| value(item).into()).collect())
}

fn add_measure(
    metrics: &mut Metrics,
    params: &Params,
    centre: &Centre,
    days: &[Day],
    measure: Measure,
) -> Result<()> {
    let name = measure.name;
    let can_happen = match name {
        "p_abandon" => centre.patience.is_some() || centre.leave_at_once > 0.0,
        "p_unserved" => centre.patience.is_none() && centre.absence > 0.0,
        _ => true,
    };
    let whole = Sample::new(measure, days, 0..centre.periods());
    let estimate = whole.estimate(can_happen);
    metrics.add(name, estimate.value);
    metrics.add(format!("{name}_half_width"), estimate.half_width);
    if name == "p_unserved" {
        return Ok(());
    }
    let periods: Vec<Sample> = (0..centre.periods())
        .map(|period| Sample::new(measure, days, period..period + 1))
        .collect();
    let estimates: Vec<Estimate> = periods
        .iter()
        .map(|period| period.estimate(can_happen))
        .collect();
    metrics.add(
        format!("interval_{name}"),
        list(&estimates, |each| each.value),
    );
    metrics.add(
        format!("interval_{name}_half_width"),
        list(&estimates, |each| each.half_width),
    );
    if !PREDICTED.contains(&name) {
        return Ok(());
    }
    let share = params.number("prediction")?;
    let of_day = whole.range(share);
    let ranges: Vec<[f64; 3]> = periods.iter().map(|period| period.range(share)).collect();
    for (place, end) in ["low", "median", "high"].into_iter().enumerate() {
        metrics.add(format!("{name}_{end}"), of_day[place]);
        metrics.add(
            format!("interval_{name}_{end}"),
            list(&ranges, |range| range[place]),
        );
    }
    if params.flag("each_day") {
        metrics.add(format!("each_day_{name}"), list(&periods, Sample::values));
    }
    Ok(())
}

fn add_records(metrics: &mut Metrics, callers: &[Caller]) {
    let kind = |caller: &Caller| match caller.fate {
        Fate::Answered(kind) => kind as i64,
        _ => -1,
    };
    let departure = |caller: &Caller| {
        caller.arrival + caller.wait + if kind(caller) >= 0 { caller.talk } else { 0.0 }
    };
    let outcome = |caller: &Caller| match caller.fate {
        Fate::Answered(_) | Fate::SelfServed => "served",
        Fate::HungUp => "abandoned",
        Fate::Waiting | Fate::Unserved => "unserved",
    };
    metrics.add("record_arrival", list(callers, |caller| caller.arrival));
    metrics.add("record_wait", list(callers, |caller| caller.wait));
    metrics.add("record_departure", list(callers, departure));
    metrics.add("record_server", list(callers, kind));
    metrics.add("record_outcome", list(callers, outcome));
}

pub fn metrics(params: &Params, centre: &Centre, days: &[Day]) -> Result<Metrics> {
    let mut metrics = Metrics::new(Accuracy::Simulated);
    for measure in MEASURES {
        if measure.name != "service_level" || params.has("wait_target") {
            add_measure(&mut metrics, params, centre, days, measure)?;
        }
    }
    let periods: Vec<usize> = (0..centre.periods()).collect();
    let mean = |period: usize, part: fn(&Sums) -> f64| {
        days.iter()
            .map(|day| part(&day.periods[period]))
            .sum::<f64>()
            / days.len() as f64
    };
    let length = |period: usize| {
        centre.end_of(period)
            - period
                .checked_sub(1)
                .map_or(0.0, |last| centre.end_of(last))
    };
    metrics.add(
        "interval_arrivals",
        list(&periods, |&period| mean(period, |sums| sums.arrivals)),
    );
    metrics.add(
        "interval_heads",
        list(&periods, |&period| {
            mean(period, |sums| sums.at_work) / length(period)
        }),
    );
    if params.flag("records") {
        add_records(&mut metrics, &days[0].callers);
    }
    let unserved = metrics.number("p_unserved")?;
    if unserved > 0.0 {
        let percent = short_number(100.0 * unserved, 2);
        metrics.note(format!(
            "{percent}% of callers are still waiting when the last agent has \
            left; their waits count up to the end of the day"
        ));
    }
    let share = params.number("prediction")?;
    if (days.len() + 1) as f64 * (1.0 - share) < 2.0 - 1e-9 {
        metrics.note(
            "there are too few days for _low and _high to hold that share of them; raise \
            replications",
        );
    }
    Ok(metrics)
}
