//! Rows that sum up others.

use super::sample::Sampled;
use crate::dialect::Decimal;
use crate::kind::Kind;
use crate::number_text::read_with;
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
    /// The largest number of each column, among the first rows that are plainly data.
    largest: Vec<Option<f64>>,
    /// A column of groups, and the name under which it sums the others at each time.
    whole_group: Option<(usize, String)>,
}

fn number(cell: &str) -> Option<f64> {
    read_with(cell, Decimal::Point).or_else(|| read_with(cell, Decimal::Comma))
}

/// Such as `Total` or `All queues`, if the rows bear that out.
fn whole_group(kinds: &[Kind], moments: &[usize], body: &[Sampled]) -> Option<(usize, String)> {
    let is_label = |cell: &str| {
        has_word(cell)
            || cell
                .split(' ')
                .next()
                .is_some_and(|first| first.eq_ignore_ascii_case("all"))
    };
    let columns = |kind| (0..kinds.len()).filter(move |&place| kinds[place] == kind);
    let sums_its_time = |row: &Sampled| {
        let is_beside = |other: &&Sampled| {
            other.line != row.line
                && moments
                    .iter()
                    .all(|&place| other.cell(place) == row.cell(place))
        };
        let others: Vec<&Sampled> = body.iter().filter(is_beside).collect();
        let sum = |place| {
            others
                .iter()
                .filter_map(|other| number(other.cell(place)))
                .sum::<f64>()
        };
        others.len() > 1
            && columns(Kind::Number)
                .any(|place| sum(place) > 0.0 && number(row.cell(place)) == Some(sum(place)))
    };
    columns(Kind::Text).find_map(|place| {
        let row = body
            .iter()
            .find(|row| is_label(row.cell(place)) && sums_its_time(row))?;
        Some((place, row.cell(place).into()))
    })
}

impl Totals {
    pub fn new(kinds: &[Kind], body: &[Sampled]) -> Self {
        // After a column of names, a clock is as likely to hold durations, which add up.
        let says_when = |&place: &usize| match kinds[place] {
            Kind::Clock => kinds[..place].iter().all(|kind| kind.is_value()),
            kind => kind.is_moment(),
        };
        let moments: Vec<usize> = (0..kinds.len()).filter(says_when).take(2).collect();
        let plain = || {
            body.iter()
                .filter(|row| !row.cells.iter().any(|cell| has_word(cell)))
        };
        let largest = |place| {
            plain()
                .filter_map(|row| number(row.cell(place)))
                .reduce(f64::max)
        };
        Self {
            kinds: kinds.into(),
            largest: (0..kinds.len()).map(largest).collect(),
            whole_group: whole_group(kinds, &moments, body).filter(|_| !moments.is_empty()),
            moments,
        }
    }

    /// A row that is merely called Total has its time like any other, or more text beside it.
    #[inline]
    pub fn includes(&self, row: &Row) -> bool {
        let last_byte = |&place: &usize| row.fields.get(place).and_then(<[u8]>::last);
        let has_time = |place| last_byte(place).is_some_and(u8::is_ascii_digit);
        let is_plain = !self.moments.is_empty() && self.moments.iter().all(has_time);
        let is_whole_group = self
            .whole_group
            .as_ref()
            .is_some_and(|(place, name)| row.get(*place) == *name);
        is_whole_group || (!is_plain && self.is_labelled(row))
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
        lacks_time
            || (cell.rsplit(' ').next().is_some_and(is_word)
                && is_alone()
                && self.could_sum_up(row, &cell))
    }

    /// A sum is no less than its parts.
    fn could_sum_up(&self, row: &Row, label: &str) -> bool {
        let is_below =
            |(place, largest): (usize, &Option<f64>)| Some(number(&row.get(place))? < (*largest)?);
        let below: Vec<bool> = self
            .largest
            .iter()
            .enumerate()
            .filter_map(is_below)
            .collect();
        let is_mean = label.to_lowercase().contains("av") || label.eq_ignore_ascii_case("overall");
        is_mean || below.is_empty() || below.contains(&false)
    }
}

fn is_summable(kind: Kind) -> bool {
    matches!(kind, Kind::Number | Kind::Duration | Kind::Clock)
}
