//! waitlab's simulation engine. It holds no model: a model's simulator twin brings three things.
//!
//! 1. A [`System`]: the servers and their queue, which tells a [`Recorder`] what happens to each
//!    [`Customer`].
//! 2. A [`Simulator`], which builds that system for each replication.
//! 3. A [`Model`](waitlab_core::Model), declared by [`declare::twin`], that runs an [`Experiment`].
//!
//! The engine then supplies shapes, replays, schedules, warm-up, threads, precision and intervals.
//!
//! ```
//! use std::collections::VecDeque;
//! use waitlab_core::{Declaration, Entry, Metrics, Model, Params, Record, Result, vocabulary};
//! use waitlab_sim::{Customer, Experiment, Recorder, Run, Simulator, System, Tally, Workload};
//! use waitlab_sim::{declare, warm_up};
//!
//! /// One server of rate 1. The front of the line is in service.
//! struct Desk {
//!     line: VecDeque<Customer>,
//!     done_at: f64,
//! }
//!
//! impl Desk {
//!     fn serve_front(&mut self, recorder: &mut Recorder) {
//!         self.done_at = f64::INFINITY;
//!         if let Some(customer) = self.line.front() {
//!             recorder.start(customer, 0);
//!             self.done_at = recorder.now() + customer.work;
//!         }
//!     }
//! }
//!
//! impl System for Desk {
//!     fn next_event(&self) -> f64 {
//!         self.done_at
//!     }
//!
//!     fn fire(&mut self, recorder: &mut Recorder) {
//!         if let Some(customer) = self.line.pop_front() {
//!             recorder.leave(&customer);
//!         }
//!         self.serve_front(recorder);
//!     }
//!
//!     fn arrive(&mut self, customer: Customer, recorder: &mut Recorder) {
//!         self.line.push_back(customer);
//!         if self.line.len() == 1 {
//!             self.serve_front(recorder);
//!         }
//!     }
//!
//!     fn into_waiting(self) -> impl Iterator<Item = Customer> {
//!         self.line.into_iter()
//!     }
//! }
//!
//! struct DeskSim;
//!
//! impl Simulator for DeskSim {
//!     fn run(&self, run: Run) -> Result<Vec<Tally>> {
//!         let desk = Desk { line: VecDeque::new(), done_at: f64::INFINITY };
//!         Ok(vec![run.simulate(desk, &[1])?])
//!     }
//!
//!     fn places(&self) -> usize {
//!         1
//!     }
//!
//!     fn longest_service(&self) -> f64 {
//!         1.0
//!     }
//!
//!     fn is_random(&self) -> bool {
//!         false
//!     }
//!
//!     fn settling(&self, workload: &Workload) -> f64 {
//!         warm_up::near_saturation(workload, 1.0, 1.0)
//!     }
//! }
//!
//! impl Model for DeskSim {
//!     fn declare(&self) -> Declaration {
//!         let about = Declaration::new("desk_sim", "One simulated server");
//!         declare::twin(about, [], [vocabulary::metric("load")])
//!     }
//!
//!     fn evaluate(&self, params: &Params) -> Result<Metrics> {
//!         let experiment = Experiment::new(params, 1)?;
//!         experiment.require_stable(1.0)?;
//!         let known = experiment.known_metrics(1.0, 1.0);
//!         Ok(experiment.report(&self.declare(), experiment.run(self)?, &known))
//!     }
//! }
//!
//! let found = Entry::new(Box::new(DeskSim))?.evaluate(&Record::new().with("arrival_rate", 0.5))?;
//! assert!((found.number("mean_wait")? - 1.0).abs() < 0.02);
//! # Ok::<(), waitlab_core::Error>(())
//! ```

pub mod declare;
mod engine;
mod event_list;
mod experiment;
mod idle;
mod input;
mod output;
pub mod warm_up;

pub use engine::{REPORT_EVERY, Run, System};
pub use event_list::{Timed, earliest};
pub use experiment::{Experiment, Outcome, Simulator};
pub use idle::{IdleServers, Ranking};
pub use input::arrivals::Arrivals;
pub use input::purpose::Purpose;
pub use input::random::{LANES, LaneStream, Lanes, Stream, minus_log};
pub use input::shape::{Draws, Shape};
pub use input::source::Customer;
pub use input::workload::Workload;
pub use output::durations::Durations;
pub use output::ratio::Estimate;
pub use output::recorder::Recorder;
pub use output::sampler::Sampler;
pub use output::tally::{CustomerRecord, Duty, Plan, Sums, Tally};
