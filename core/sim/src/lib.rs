//! waitlab's simulation engine. It holds no model: a model's simulator twin brings three things.
//!
//! 1. A [`System`]: the servers and their queue, which tells a [`Recorder`] what happens to each
//!    [`Customer`]. With one queue that is a [`Station`], and only its [`Service`] need be written.
//! 2. A [`Simulator`], which builds that system for each replication.
//! 3. A [`Model`](waitlab_core::Model), declared by [`declare::twin`], that runs an [`Experiment`].
//!
//! The engine then supplies shapes, replays, schedules, warm-up, threads, precision and intervals.
//!
//! ```
//! use waitlab_core::{Declaration, Entry, Metrics, Model, Params, Record, Result, vocabulary};
//! use waitlab_sim::{Customer, Experiment, Line, Recorder, Run, Service, Simulator, Station};
//! use waitlab_sim::{Tally, Workload, declare, warm_up};
//!
//! /// One server of rate 1.
//! struct Desk {
//!     serving: Option<Customer>,
//!     done_at: f64,
//! }
//!
//! impl Service for Desk {
//!     fn next_event(&self, _: &Line) -> f64 {
//!         self.done_at
//!     }
//!
//!     fn fire(&mut self, line: &mut Line, recorder: &mut Recorder) {
//!         if let Some(customer) = self.serving.take() {
//!             recorder.leave(&customer);
//!         }
//!         self.done_at = f64::INFINITY;
//!         self.dispatch(line, recorder);
//!     }
//!
//!     fn dispatch(&mut self, line: &mut Line, recorder: &mut Recorder) {
//!         if self.serving.is_none() && let Some(customer) = line.take() {
//!             recorder.start(&customer, 0);
//!             self.serving = Some(customer);
//!             self.done_at = recorder.now() + customer.work;
//!         }
//!     }
//! }
//!
//! struct DeskSim;
//!
//! impl Simulator for DeskSim {
//!     fn run(&self, run: Run) -> Result<Vec<Tally>> {
//!         let desk = Desk { serving: None, done_at: f64::INFINITY };
//!         Ok(vec![run.simulate(Station::new(desk, &run), &[1])?])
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
//!         warm_up::to_settle(workload, 1.0, 1.0)
//!     }
//! }
//!
//! impl Model for DeskSim {
//!     fn declare(&self) -> Declaration {
//!         let about = Declaration::new("desk_sim", "One simulated server");
//!         declare::twin(about, declare::room(), [vocabulary::metric("load")])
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

mod agenda;
mod balancer;
pub mod declare;
mod door;
mod engine;
mod experiment;
mod idle;
mod input;
mod line;
mod output;
mod runaway;
mod shared;
mod station;
mod tournament;
pub mod warm_up;
pub mod weights;

pub use agenda::Agenda;
pub use balancer::{BALANCERS, Balancer, Rule};
pub use door::Door;
pub use engine::{REPORT_EVERY, Run, System};
pub use experiment::{Experiment, Outcome, Pilots, Simulator};
pub use idle::{IdleServers, Ranking};
pub use input::arrivals::Arrivals;
pub use input::classes::{Classes, for_each_class};
pub use input::draws::{Draws, LaneDraws};
pub use input::purpose::Purpose;
pub use input::random::{LANES, LaneStream, Lanes, Stream};
pub use input::source::{Customer, OpenSource, Source};
pub use input::workload::{Workload, note_on_tail};
pub use line::Line;
pub use output::durations::Durations;
pub use output::quantile::{Quantile, Quantiles};
pub use output::ratio::{Estimate, Ratio, student_factor};
pub use output::recorder::{Fate, Recorder};
pub use output::sampler::Sampler;
pub use output::tally::{ClassTally, CustomerRecord, Duty, OwnMetric, Plan, Sums, Tally};
pub use shared::{SharedServer, Speeds};
pub use station::{Service, Station};
pub use tournament::Tournament;
pub use waitlab_core::Shape;
