//! Several classes of customer at unequal servers: priorities, and servers that have skills.

mod design;
mod priority;
mod skills;
mod twin;
mod waits;

pub use priority::Priority;
pub use skills::Skills;
pub use twin::{PrioritySim, SkillsSim};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![
        Box::new(Priority),
        Box::new(Skills),
        Box::new(PrioritySim),
        Box::new(SkillsSim),
    ]
}
