//! The twins against the exact models, closed forms and runs worked out by hand.

mod coverage;
mod groups_and_failures;
mod hard_cases;
mod length;
mod repeatability;
mod replays;
mod rooms;
mod shapes;

use waitlab_core::Record;
use waitlab_testkit::{Lab, inputs};

static LAB: Lab = Lab::new(&[
    waitlab_simulation::models,
    waitlab_batch::models,
    waitlab_classic::models,
    waitlab_concurrent::models,
    waitlab_pool::models,
    waitlab_threshold::models,
]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

fn fleet() -> Record {
    inputs!(
        arrival_rate = 6.4,
        service_rates = [1, 3, 2],
        counts = [1, 1, 2],
        wait_target = 0.3
    )
}
