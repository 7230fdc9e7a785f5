//! What one written date can mean.

use super::clock::{DAY, whole};
use crate::dialect::DateOrder;
use jiff::civil::Date;

/// The first day of 1970, as spreadsheets count days.
pub const SPREADSHEET_EPOCH: f64 = 25_569.0;

/// The days of the week, from Monday.
pub const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The place in [`WEEKDAYS`] of a time since 1970, which began on a Thursday.
pub fn weekday(time: f64) -> usize {
    ((time / DAY).floor() as i64).wrapping_add(3).rem_euclid(7) as usize
}

fn day_start(year: u32, month: u32, day: u32) -> Option<f64> {
    let year = match year {
        0..69 => year + 2000,
        69..100 => year + 1900,
        _ => year,
    };
    let date = Date::new(
        year.try_into().ok()?,
        month.try_into().ok()?,
        day.try_into().ok()?,
    )
    .ok()?;
    Some(
        date.duration_since(Date::constant(1970, 1, 1))
            .as_secs_f64(),
    )
}

/// The start of the day that a date names in each order, if it is valid in that order.
#[derive(Clone, Copy)]
pub struct Readings {
    pub day_first: Option<f64>,
    pub month_first: Option<f64>,
    pub year_first: Option<f64>,
}

/// A number in a date.
#[derive(Clone, Copy)]
struct Part {
    value: u32,
    digits: usize,
}

fn month_named(word: &str) -> Option<u32> {
    let start = word.get(..3)?;
    MONTHS
        .iter()
        .zip(1..)
        .find_map(|(name, month)| start.eq_ignore_ascii_case(&name[..3]).then_some(month))
}

/// Whether it starts as a month or a weekday does.
pub fn is_calendar_word(word: &str) -> bool {
    let starts_so = |day: &&str| {
        word.get(..3)
            .is_some_and(|start| start.eq_ignore_ascii_case(day))
    };
    month_named(word).is_some() || WEEKDAYS.iter().any(starts_so)
}

/// The start and the length of a whole month: `Apr 2026`, `2026-04` or `04/2026`.
pub fn whole_month(text: &str) -> Option<[f64; 2]> {
    let (first, second) = text.split_once([' ', '-', '/'])?;
    let is_year =
        |word: &str| word.len() == 4 && (word.starts_with("19") || word.starts_with("20"));
    let [year, month] = if is_year(first) {
        [first, second]
    } else {
        [second, first]
    };
    let year = whole(year.trim()).filter(|_| is_year(year.trim()))?;
    let name = month.trim_matches([' ', '.', ',']).to_ascii_lowercase();
    let named = month_named(&name).filter(|month| MONTHS[*month as usize - 1].starts_with(&name));
    let month = named.or(whole(month).filter(|_| month.len() <= 2))?;
    let start = day_start(year, month, 1)?;
    Some([
        start,
        day_start(year + month / 12, month % 12 + 1, 1)? - start,
    ])
}

impl Readings {
    pub fn of(text: &str) -> Self {
        let words = text
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty());
        let part = |word: &str| {
            // As in 1st, 2nd, 3rd and 4th.
            let digits = word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']);
            Some(Part {
                value: whole(digits)?,
                digits: digits.len(),
            })
        };
        let parts: Vec<Part> = words.clone().filter_map(part).collect();
        match (words.clone().find_map(month_named), &parts[..]) {
            (Some(month), &[first, second]) => Self::around_a_named_month(month, first, second),
            (None, &[first, second, third]) => Self::of_three_numbers([first, second, third], text),
            (None, &[only]) if words.count() == 1 => Self::of_one_number(only),
            _ => Self::certain(whole_month(text).map(|[start, _]| start)),
        }
    }

    fn certain(day: Option<f64>) -> Self {
        Self {
            day_first: day,
            month_first: day,
            year_first: day,
        }
    }

    fn around_a_named_month(month: u32, first: Part, second: Part) -> Self {
        let year_first = day_start(first.value, month, second.value);
        let year_last = day_start(second.value, month, first.value);
        match (first.digits, second.digits) {
            (4, _) => Self::certain(year_first),
            (_, 4) => Self::certain(year_last),
            _ => Self {
                day_first: year_last,
                month_first: year_last,
                year_first,
            },
        }
    }

    fn of_three_numbers([first, second, third]: [Part; 3], text: &str) -> Self {
        let year_first = day_start(first.value, second.value, third.value);
        if first.digits == 4 {
            return Self::certain(year_first);
        }
        Self {
            day_first: day_start(third.value, second.value, first.value),
            // Nobody writes the month first with full stops.
            month_first: day_start(third.value, first.value, second.value)
                .filter(|_| !text.contains('.')),
            year_first: year_first.filter(|_| third.digits <= 2),
        }
    }

    fn of_one_number(Part { value, digits }: Part) -> Self {
        match (value, digits) {
            // A spreadsheet's count of days. From 2013 to 2036 it cannot be mistaken for YYMMDD.
            (41_275..50_041, 5) => {
                Self::certain(Some((f64::from(value) - SPREADSHEET_EPOCH) * DAY))
            }
            // YYMMDD and YYYYMMDD, which lose their leading zero in a spreadsheet.
            (_, 5 | 6 | 8) => {
                let year_size = if value >= 1_000_000 { 10_000 } else { 100 };
                let front = value / year_size;
                Self {
                    day_first: day_start(value % year_size, front % 100, front / 100),
                    month_first: day_start(value % year_size, front / 100, front % 100),
                    year_first: day_start(value / 10_000, value / 100 % 100, value % 100),
                }
            }
            _ => Self::certain(None),
        }
    }

    pub fn is_date(&self) -> bool {
        self.day_first
            .or(self.month_first)
            .or(self.year_first)
            .is_some()
    }

    /// Whether the order makes no difference.
    pub fn agree(&self) -> bool {
        self.day_first == self.month_first && self.month_first == self.year_first
    }

    pub fn in_order(&self, order: DateOrder) -> Option<f64> {
        match order {
            DateOrder::Dmy => self.day_first,
            DateOrder::Mdy => self.month_first,
            DateOrder::Ymd => self.year_first,
        }
    }
}
