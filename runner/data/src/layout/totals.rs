//! Rows that sum up others.

use crate::kind::Kind;
use crate::row::Row;

const WORDS: [&str; 20] = [
    "total",
    "totals",
    "subtotal",
    "sub-total",
    "sum",
    "summary",
    "average",
    "avg",
    "overall",
    "gesamt",
    "summe",
    "gesamtergebnis",
    "ergebnis",
    "totaal",
    "totale",
    "totalt",
    "итого",
    "合计",
    "总计",
    "合計",
];

fn is_word(word: &str) -> bool {
    let word = word.trim_matches(|letter: char| !letter.is_alphanumeric());
    let is_same = |known: &&str| {
        known.len() == word.len() && known.chars().eq(word.chars().flat_map(char::to_lowercase))
    };
    WORDS.iter().any(is_same)
}

/// As in `Total:`, `Grand Total` and `Total for Monday`.
fn has_word(cell: &str) -> bool {
    cell.len() <= 60 && cell.split(' ').any(is_word)
}

pub struct Totals {
    kinds: Vec<Kind>,
    /// The first columns that say when. Later ones may be blank for what did not happen.
    moments: Vec<usize>,
}

impl Totals {
    pub fn new(kinds: &[Kind]) -> Self {
        // After a column of names, a clock is as likely to hold durations, which add up.
        let says_when = |&place: &usize| match kinds[place] {
            Kind::Clock => kinds[..place].iter().all(|kind| kind.is_value()),
            kind => kind.is_moment(),
        };
        let moments = (0..kinds.len()).filter(says_when).take(2).collect();
        Self {
            kinds: kinds.into(),
            moments,
        }
    }

    /// A row that is merely called Total has its time like any other, or more text beside it.
    #[inline]
    pub fn includes(&self, row: &Row) -> bool {
        let last_byte = |&place: &usize| row.fields.get(place).and_then(<[u8]>::last);
        let has_time = |place| last_byte(place).is_some_and(u8::is_ascii_digit);
        let is_plain = !self.moments.is_empty() && self.moments.iter().all(has_time);
        !is_plain && self.is_labelled(row)
    }

    fn is_labelled(&self, row: &Row) -> bool {
        let Some(label) = (0..self.kinds.len().min(4)).find(|&place| has_word(&row.get(place)))
        else {
            return false;
        };
        if self.kinds[label].is_value() {
            return true;
        }
        let lacks_time = self
            .moments
            .first()
            .is_some_and(|&place| row.get(place).is_empty());
        let is_alone = || {
            let others = (0..self.kinds.len()).filter(|&place| place != label);
            let mut kinds = others.map(|place| (place, Kind::of(&row.get(place))));
            kinds.all(|(place, kind)| kind == Kind::Empty || (place > label && is_summable(kind)))
        };
        let cell = row.get(label);
        lacks_time || (cell.rsplit(' ').next().is_some_and(is_word) && is_alone())
    }
}

fn is_summable(kind: Kind) -> bool {
    matches!(kind, Kind::Number | Kind::Duration | Kind::Clock)
}
