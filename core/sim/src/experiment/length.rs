//! How long to simulate: warm-up, replications and precision.

use super::outcome::Outcome;
use super::replicate::Experiment;
use super::simulator::Simulator;
use crate::output::summary::Summary;
use crate::output::tally::Plan;
use crate::runaway::Runaway;
use crate::warm_up::{self, WarmUp};
use waitlab_core::Result;

/// Many replications run at once, so each may keep only so many waits.
const MAX_KEPT: f64 = 250_000.0;

const MAX_REPLICATIONS: usize = 1_000_000;

/// A run that may still have to grow.
struct Attempt {
    plan: Plan,
    replications: usize,
    summary: Summary,
    is_settled: bool,
}

impl Experiment<'_> {
    /// Warms up, replicates, and lengthens the run until it has settled and meets any `precision`.
    pub fn run(&self, simulator: &dyn Simulator) -> Result<Outcome> {
        let mut attempt = self.first_attempt(simulator)?;
        loop {
            attempt.plan.keeps_values = self.keeps_values(&attempt);
            if attempt.summary.replications == 0 {
                let each = self.customers_each(&attempt.plan) - attempt.plan.warm_up as f64;
                let shares = self
                    .workload
                    .classes
                    .iter()
                    .flat_map(|classes| &classes.shares);
                let rarest = shares
                    .filter(|share| **share > 0.0)
                    .fold(1.0, |least, share| share.min(least));
                attempt
                    .plan
                    .sample_from(rarest * each * attempt.replications as f64);
            }
            let numbers = attempt.summary.replications as u64..attempt.replications as u64;
            self.replicate(simulator, attempt.plan, numbers, &mut attempt.summary)?;
            if self.lengthen_warm_up(&mut attempt)? {
                continue;
            }
            let reached = self.precision_reached(simulator, &attempt.summary)?;
            if !self.lengthen_run(&mut attempt, reached)? {
                return Ok(Outcome {
                    summary: attempt.summary,
                    plan: attempt.plan,
                    is_random: self.is_random(simulator),
                    is_settled: attempt.is_settled,
                    longest_service: simulator.longest_service(),
                    precision: reached,
                });
            }
        }
    }

    /// Bins would blur waits that take only a few values, and a recording's quantile is one of its
    /// own.
    fn keeps_values(&self, attempt: &Attempt) -> bool {
        let fits = attempt.replications == 1 || self.customers_each(&attempt.plan) <= MAX_KEPT;
        self.workload.has_ties() && fits
    }

    fn first_attempt(&self, simulator: &dyn Simulator) -> Result<Attempt> {
        let plan = self.plan()?;
        let replications = match self.params.optional_count("replications") {
            // Clockwork still needs several, to be measured from different places in its cycle.
            _ if !self.is_random(simulator) && !self.is_steady() => 1,
            Some(1) => {
                return Err(self
                    .params
                    .invalid("replications", "an interval needs at least 2"));
            }
            Some(replications) => replications,
            None if self.is_steady() => 32,
            None => 128,
        };
        let mut attempt = Attempt {
            plan,
            replications,
            summary: Summary::default(),
            is_settled: true,
        };
        if let Some(given) = self.params.optional_count("warm_up") {
            attempt.plan.warm_up = given as u64;
            if self.runaway(simulator).is_some() {
                // Only the pilots would show it.
                self.choose_warm_up(simulator, &plan, replications)?;
            }
        } else if self.is_steady() {
            let chosen = self.choose_warm_up(simulator, &plan, replications)?;
            attempt.plan.warm_up = chosen.customers;
            attempt.plan.stagger = self.stagger(simulator).min(2 * chosen.customers);
            attempt.is_settled = chosen.is_settled;
        }
        Ok(attempt)
    }

    fn runaway(&self, simulator: &dyn Simulator) -> Option<Runaway<'_>> {
        let is_endless = self.is_steady() && self.workload.room.most_present().is_none();
        let most_held = simulator.most_held(&self.workload).filter(|_| is_endless)?;
        Some(Runaway::new(&self.workload, most_held))
    }

    /// A cycle is a batch, or the arrivals during one service. This covers many.
    fn stagger(&self, simulator: &dyn Simulator) -> u64 {
        let during_a_service = self.workload.mean_rate() * simulator.longest_service();
        (16.0 * during_a_service.max(simulator.places() as f64)) as u64
    }

    /// The longer of what pilot runs show and what theory asks for, as far as `max_customers`
    /// allows.
    fn choose_warm_up(
        &self,
        simulator: &dyn Simulator,
        plan: &Plan,
        replications: usize,
    ) -> Result<WarmUp> {
        let ten_times_full = 10 * simulator.places() as u64;
        let shortest = (plan.customers / 64)
            .clamp(1024, 1 << 20)
            .max(ten_times_full);
        let affordable = self.params.number("max_customers")? / replications as f64;
        let longest = (affordable as u64).min(1 << 22).max(4 * shortest);
        let mut runaway = self.runaway(simulator);
        let mut rate = self.workload.mean_rate();
        let piloted = warm_up::choose(shortest, longest, |customers| {
            let pilot = self.pilot(simulator, 0, customers)?;
            if self.workload.room.population.is_some() {
                rate = pilot
                    .scalar("arrival_rate", false)
                    .map_or(rate, |found| found.value);
            }
            if let Some((runaway, present)) =
                runaway.as_mut().zip(pilot.scalar("mean_in_system", false))
            {
                runaway.check(customers as f64, present.value)?;
            }
            Ok(pilot)
        })?;
        let filling = warm_up::to_fill(
            &self.workload,
            rate,
            simulator.places(),
            simulator.longest_service(),
        );
        let needed = simulator.settling(&self.workload).max(filling);
        Ok(WarmUp {
            customers: piloted.customers.max(needed.min(affordable) as u64),
            is_settled: piloted.is_settled && needed <= affordable.max(piloted.customers as f64),
        })
    }

    /// How many such runs `max_customers` has room for.
    fn room(&self, attempt: &Attempt) -> Result<f64> {
        let spent = self.customers_each(&attempt.plan) * attempt.replications as f64;
        Ok(self.params.number("max_customers")? / spent)
    }

    /// Starts again with a longer warm-up if the run still drifts, and says whether it did.
    fn lengthen_warm_up(&self, attempt: &mut Attempt) -> Result<bool> {
        if !self.is_steady() || !warm_up::is_drifting(&attempt.summary, 2.5) {
            return Ok(false);
        }
        if !attempt.is_settled || self.params.has("warm_up") || self.room(attempt)? < 4.0 {
            attempt.is_settled = false;
            return Ok(false);
        }
        attempt.plan.warm_up = 3 * attempt.plan.warm_up + 2 * attempt.plan.customers;
        attempt.summary = Summary::default();
        Ok(true)
    }

    /// Half-width ÷ estimate of `precision_metric`, if a `precision` was asked for.
    fn precision_reached(
        &self,
        simulator: &dyn Simulator,
        summary: &Summary,
    ) -> Result<Option<f64>> {
        if !self.params.has("precision") {
            return Ok(None);
        }
        let Some(estimate) = summary.scalar(self.params.text("precision_metric")?, false) else {
            return Err(self.params.invalid(
                "precision_metric",
                "name a simulated metric that is one number",
            ));
        };
        if estimate.value > 0.0 {
            return Ok(Some(estimate.half_width / estimate.value));
        }
        // An estimate of 0 from a random run only means that the event has not been seen yet.
        Ok(Some(if self.is_random(simulator) {
            f64::INFINITY
        } else {
            0.0
        }))
    }

    /// Grows the run towards the precision asked for, and says whether it did.
    fn lengthen_run(&self, attempt: &mut Attempt, reached: Option<f64>) -> Result<bool> {
        let Some((reached, wanted)) = reached.zip(self.params.optional_number("precision")) else {
            return Ok(false);
        };
        let shortfall = reached / wanted;
        let growth = (1.2 * shortfall * shortfall)
            .clamp(1.5, 64.0)
            .min(self.room(attempt)?);
        if reached <= wanted || growth < 1.2 || attempt.replications == MAX_REPLICATIONS {
            return Ok(false);
        }
        if self.is_steady() {
            attempt.plan.customers = (attempt.plan.customers as f64 * growth).ceil() as u64;
            attempt.summary = Summary::default();
        } else {
            let grown = (attempt.replications as f64 * growth).ceil() as usize;
            attempt.replications = grown.min(MAX_REPLICATIONS);
        }
        Ok(true)
    }
}
