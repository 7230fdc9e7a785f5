//! Which columns could hold what, by their names and their first cells.

use super::words::{END, START, means};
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
                && ![START, END]
                    .iter()
                    .any(|other| self.is_called(place, other))
        });
        places
    }

    /// Whether each row seems to stand for an interval: its time is round, and mostly unlike the
    /// last.
    pub fn has_round_times(&self, arrival: usize) -> bool {
        let mut moments = MomentReader::new(self.0, Some(DateOrder::Dmy), Vec::new());
        let examples: Vec<&str> = self.0.examples(arrival).collect();
        let time_of = |cell: &&str| match self.0.kinds()[arrival] {
            Kind::Number | Kind::Epoch => cell.parse::<f64>().ok(),
            _ => Some(moments.read(cell, 0, arrival).ok()??.time.unwrap_or(0.0)),
        };
        let mut times = examples.iter().filter_map(time_of).peekable();
        let is_round = times.peek().is_some() && times.all(|time| time % 300.0 == 0.0);
        is_round && 2 * examples.chunk_by(|a, b| a == b).count() > examples.len()
    }
}
