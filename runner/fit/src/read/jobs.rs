//! What the rows of `sacct` mean. Only some are jobs, and only some of those have ended.

use waitlab_data::{Format, Row, Sheet};

#[derive(Default)]
pub struct Jobs {
    id: Option<usize>,
    state: Option<usize>,
    end: Option<usize>,
}

impl Jobs {
    /// For any other file, no row is a step and every row has ended.
    pub fn new(sheet: &Sheet) -> Self {
        if sheet.format() != Format::Sacct {
            return Self::default();
        }
        let place = |name| sheet.column(name).ok();
        Self {
            id: place("JobID").or(place("JobIDRaw")),
            state: place("State"),
            end: place("End"),
        }
    }

    /// Such as `100.batch`, which repeats the times of job 100.
    pub fn is_step(&self, row: &Row) -> bool {
        self.id.is_some_and(|place| row.get(place).contains('.'))
    }

    pub fn has_not_ended(&self, row: &Row) -> bool {
        let is_among = |place: Option<usize>, words: &[&str]| {
            place.is_some_and(|place| words.contains(&&*row.get(place)))
        };
        is_among(self.state, &["RUNNING", "PENDING", "SUSPENDED"])
            || is_among(self.end, &["Unknown"])
    }
}
