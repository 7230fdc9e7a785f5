//! The metrics of each class and of all together, from the law of each one's wait.

use waitlab_core::math::chain::Passage;
use waitlab_core::math::{WaitLaw, time_until};
use waitlab_core::{Declaration, Error, Metric, Metrics, Params, Result, vocabulary as v};

/// The most work that goes into a quantile that nobody asked for: a few hundredths of a second.
const UNASKED_WORK: f64 = 4e7;

/// A wait, for one arrival in unit time.
pub enum Law {
    /// Those who wait are all served: the share and the rate of each exponential part.
    Mixture(Vec<(f64, f64)>),
    /// Those who wait all give up, at this rate.
    Hopeless {
        waiting: f64,
        abandon_rate: f64,
    },
    Chain(Passage),
}

impl Law {
    fn share_waiting(&mut self, time: f64) -> Result<f64> {
        match self {
            Self::Mixture(parts) => Ok(parts
                .iter()
                .map(|(share, rate)| share * (-rate * time).exp())
                .sum()),
            Self::Hopeless {
                waiting,
                abandon_rate,
            } => Ok(*waiting * (-*abandon_rate * time).exp()),
            Self::Chain(passage) => passage.rate_waiting_longer(time),
        }
    }

    fn service_level(&mut self, target: f64) -> Result<f64> {
        match self {
            Self::Mixture(_) => Ok((1.0 - self.share_waiting(target)?).max(0.0)),
            Self::Hopeless { waiting, .. } => Ok(1.0 - *waiting),
            Self::Chain(passage) => passage.service_level(target),
        }
    }
}

/// What one class meets.
pub struct ClassWait {
    pub share: f64,
    pub p_wait: f64,
    pub p_abandon: f64,
    pub mean_wait: f64,
    pub law: Law,
}

/// Adds the metrics that [`add`] gives.
pub fn declare(declaration: Declaration) -> Declaration {
    let unless_slow = |mut metric: Metric| {
        metric.help += "; if that is slow to find, only when quantile is given";
        metric.sometimes()
    };
    declaration
        .standard_metrics(&[
            "load",
            "utilization",
            "server_utilization",
            "throughput",
            "p_wait",
            "p_abandon",
        ])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .metrics(["p_wait", "p_abandon", "mean_wait"].map(|name| v::metric_by("class", name)))
        .metrics([
            v::metric("service_level"),
            v::metric_by("class", "service_level"),
        ])
        .metrics(
            [
                v::metric("wait_quantile"),
                v::metric_by("class", "wait_quantile"),
            ]
            .map(unless_slow),
        )
}

/// The servers' side of a result.
pub struct Busy {
    pub total_rate: f64,
    pub servers: usize,
    pub mean_busy: f64,
    pub shares: Vec<f64>,
    pub throughput: f64,
    pub lone_response: f64,
}

pub fn add(
    params: &Params,
    arrival_rate: f64,
    busy: Busy,
    mut classes: Vec<ClassWait>,
) -> Result<Metrics> {
    let each = |part: fn(&ClassWait) -> f64| classes.iter().map(part).collect::<Vec<_>>();
    let shares = each(|class| class.share);
    let overall = |values: &[f64]| {
        shares
            .iter()
            .zip(values)
            .map(|(share, value)| share * value)
            .sum::<f64>()
    };
    let p_wait = each(|class| class.p_wait);
    let p_abandon = each(|class| class.p_abandon);
    let mean_wait = each(|class| class.mean_wait);
    let in_queue = arrival_rate * overall(&mean_wait);
    let mut metrics = Metrics::exact()
        .with("load", arrival_rate / busy.total_rate)
        .with("utilization", busy.mean_busy / busy.servers as f64)
        .with("server_utilization", busy.shares)
        .with("throughput", busy.throughput)
        .with("p_wait", overall(&p_wait))
        .with("p_abandon", overall(&p_abandon))
        .with_means(
            arrival_rate,
            in_queue,
            in_queue + busy.mean_busy,
            busy.lone_response,
        )
        .with("class_p_wait", p_wait)
        .with("class_p_abandon", p_abandon)
        .with("class_mean_wait", mean_wait);
    if let Some(target) = params.optional_number("wait_target") {
        let levels = classes
            .iter_mut()
            .map(|class| class.law.service_level(target));
        let levels = levels.collect::<Result<Vec<_>>>()?;
        metrics.add("service_level", overall(&levels));
        metrics.add("class_service_level", levels);
    }
    add_quantiles(&mut metrics, params, &mut classes)?;
    Ok(metrics)
}

fn add_quantiles(metrics: &mut Metrics, params: &Params, classes: &mut [ClassWait]) -> Result<()> {
    let is_asked = params.is_given("quantile");
    for class in classes.iter_mut().filter(|_| !is_asked) {
        if let Law::Chain(passage) = &mut class.law {
            passage.max_work = passage.work() + UNASKED_WORK;
        }
    }
    match quantiles(classes, 1.0 - params.number("quantile")?) {
        Ok((overall, each)) => {
            metrics.add("wait_quantile", overall);
            metrics.add("class_wait_quantile", each);
        }
        Err(Error::TooLarge { .. }) if !is_asked => {
            metrics.note(
                "the quantiles of the wait would take long, and are left out; give \
                quantile to have them",
            );
        }
        Err(error) => return Err(error),
    }
    Ok(())
}

/// The time that leaves that share still waiting: of all, and of each class.
fn quantiles(classes: &mut [ClassWait], allowed: f64) -> Result<(f64, Vec<f64>)> {
    let of_class = |class: &mut ClassWait| {
        let guess = class.mean_wait / class.p_wait;
        time_until(|time| class.law.share_waiting(time), allowed, guess)
    };
    let each = classes
        .iter_mut()
        .map(of_class)
        .collect::<Result<Vec<_>>>()?;
    let longest = each.iter().copied().fold(0.0, f64::max);
    let of_all = |time: f64| {
        classes
            .iter_mut()
            .map(|class| Ok(class.share * class.law.share_waiting(time)?))
            .sum()
    };
    Ok((time_until(of_all, allowed, longest * (1.0 + 1e-9))?, each))
}
