//! Which columns could hold what, by their names and their first cells.

use super::words::{END, START, means};
use crate::read::units::unit_of;
use waitlab_data::time::duration;
use waitlab_data::{DateOrder, Kind, MomentReader, Sheet, words_of};
use waitlab_study::{Message, message};

/// A column, or why none can be picked.
pub type Pick<T> = std::result::Result<T, Message>;

pub struct Candidates<'a>(pub &'a Sheet);

impl Candidates<'_> {
    pub fn name(&self, place: usize) -> String {
        let name = &self.0.names()[place];
        let is_clear = self.0.column(name) == Ok(place) && !name.is_empty();
        if is_clear {
            name.clone()
        } else {
            format!("column_{}", place + 1)
        }
    }

    pub fn holding(&self, is_wanted: impl Fn(Kind) -> bool) -> Vec<usize> {
        (0..self.0.names().len())
            .filter(|&place| is_wanted(self.0.kinds()[place]))
            .collect()
    }

    pub fn is_called(&self, place: usize, role: &[&str]) -> bool {
        means(&self.0.names()[place], role)
    }

    pub fn called(&self, role: &[&str], is_wanted: impl Fn(Kind) -> bool) -> Vec<usize> {
        self.holding(is_wanted)
            .into_iter()
            .filter(|&place| self.is_called(place, role))
            .collect()
    }

    pub fn at_most_one(&self, places: &[usize], what: &str) -> Pick<Option<usize>> {
        if places.len() < 2 {
            return Ok(places.first().copied());
        }
        let names: Vec<String> = places
            .iter()
            .take(6)
            .map(|&place| self.name(place))
            .collect();
        let names = names.join(", ");
        Err(message!("any of {names} could hold {what}"))
    }

    pub fn amounts(&self, role: &[&str]) -> Vec<usize> {
        let mut places = self.called(role, |kind| {
            matches!(kind, Kind::Number | Kind::Duration | Kind::Clock)
        });
        places.retain(|&place| {
            let words = words_of(&self.0.names()[place]);
            // `queue` alone is as likely to number one.
            let is_code = words.contains(&"id".into()) || words == ["queue"];
            !is_code
                && !self.has_times_of_day(place)
                && ![START, END]
                    .iter()
                    .any(|other| self.is_called(place, other))
        });
        places
    }

    /// A clock that is never in the small hours is more likely to say when than how long.
    fn has_times_of_day(&self, place: usize) -> bool {
        let is_late =
            |cell: &str| duration(cell, 60.0).is_some_and(|seconds| seconds >= 5.0 * 3600.0);
        self.0.kinds()[place] == Kind::Clock && self.0.examples(place).all(is_late)
    }

    pub fn has_dates(&self, place: usize) -> bool {
        let mut moments = MomentReader::new(self.0, Some(DateOrder::Dmy), Vec::new());
        // Read day first, a date may fail, but a label alone never does.
        let is_dated = |cell: &str| {
            moments
                .read(cell, 0, place)
                .ok()
                .flatten()
                .is_none_or(|moment| moment.day.is_some())
        };
        self.0.examples(place).take(1).any(is_dated)
    }

    /// Whether each row seems to stand for an interval, as its time is round.
    pub fn has_round_times(&self, arrival: usize) -> bool {
        let mut moments = MomentReader::new(self.0, Some(DateOrder::Dmy), Vec::new());
        let unit = unit_of(self.0, arrival).map_or(1.0, |unit| unit.seconds);
        let time_of = |cell: &str| match self.0.kinds()[arrival] {
            Kind::Number | Kind::Epoch => Some(cell.parse::<f64>().ok()? * unit),
            _ => Some(moments.read(cell, 0, arrival).ok()??.time.unwrap_or(0.0)),
        };
        let mut times = self.0.examples(arrival).filter_map(time_of).peekable();
        times.peek().is_some() && times.all(|time| time % 300.0 == 0.0)
    }

    /// Whether most cells are the same as the one above, as customers' rounded times are.
    pub fn has_repeats(&self, place: usize) -> bool {
        let examples: Vec<&str> = self.0.examples(place).collect();
        2 * examples.chunk_by(|a, b| a == b).count() <= examples.len()
    }
}
