//! Rows that are no customer of their own, or one that has not left, in the formats that have them.

use waitlab_data::{Format, Row, Sheet};
use waitlab_study::{Message, message};

const TRANSACTION: &str = "Number of samples in transaction";

pub struct Parts {
    format: Format,
    id: Option<usize>,
    name: Option<usize>,
    state: Option<usize>,
    end: Option<usize>,
    /// JMeter's message, if it has rows beside those that sum up a transaction.
    message: Option<usize>,
    /// The id or label of the last row that was a customer.
    last_whole: String,
    saw_cut_id: bool,
}

impl Parts {
    pub fn new(sheet: &Sheet) -> Self {
        let format = sheet.format();
        let place = |of, name| sheet.column(name).ok().filter(|_| format == of);
        let has_others = |place: &usize| {
            sheet
                .examples(*place)
                .any(|cell| !cell.starts_with(TRANSACTION))
        };
        Self {
            format,
            id: place(Format::Sacct, "JobID")
                .or(place(Format::Sacct, "JobIDRaw"))
                .or(place(Format::Jmeter, "label")),
            name: place(Format::Sacct, "JobName"),
            state: place(Format::Sacct, "State"),
            end: place(Format::Sacct, "End"),
            message: place(Format::Jmeter, "responseMessage").filter(has_others),
            last_whole: String::new(),
            saw_cut_id: false,
        }
    }

    /// Why the row is no customer, if it is none. Rows must come in order.
    #[inline]
    pub fn cause(&mut self, row: &Row) -> Option<&'static str> {
        if !matches!(self.format, Format::Sacct | Format::Jmeter) {
            return None;
        }
        let id = self.id.map(|place| row.get(place)).unwrap_or_default();
        let cause = match self.format {
            Format::Sacct => self
                .is_step(&id, row)
                .then_some("a step of a job, and no job"),
            _ => self
                .is_subsample(&id, row)
                .then_some("a part of another sample, or a sum of others"),
        };
        if cause.is_none() {
            self.saw_cut_id |= id.ends_with('+');
            id.as_ref().clone_into(&mut self.last_whole);
        }
        cause
    }

    /// Such as `100.batch`, which a narrow column may cut short to the job's own id and a `+`.
    fn is_step(&self, id: &str, row: &Row) -> bool {
        let is_of_last =
            |start: &str| self.last_whole.starts_with(start) && !self.last_whole.ends_with('+');
        let is_named_so =
            is_among(row, self.name, &["batch", "extern"]) && (id.is_empty() || id.ends_with('+'));
        id.contains('.') || is_named_so || id.strip_suffix('+').is_some_and(is_of_last)
    }

    /// `Home-0` and `Home-1` follow a `Home` that was redirected.
    fn is_subsample(&self, label: &str, row: &Row) -> bool {
        let number = label
            .strip_prefix(&self.last_whole)
            .and_then(|rest| rest.strip_prefix('-'));
        let is_numbered =
            number.is_some_and(|number| number.split('-').all(|part| part.parse::<u16>().is_ok()));
        is_numbered
            || self
                .message
                .is_some_and(|place| row.get(place).starts_with(TRANSACTION))
    }

    pub fn has_not_ended(&self, row: &Row) -> bool {
        is_among(row, self.state, &["RUNNING", "PENDING", "SUSPENDED"])
            || is_among(row, self.end, &["Unknown"])
    }

    pub fn doubt(&self) -> Option<Message> {
        let is_unsure = self.format == Format::Sacct && (self.id.is_none() || self.saw_cut_id);
        is_unsure.then(|| {
            message!("without whole JobIDs, some steps may count as jobs; sacct -X leaves them out")
        })
    }
}

fn is_among(row: &Row, place: Option<usize>, words: &[&str]) -> bool {
    place.is_some_and(|place| words.contains(&&*row.get(place)))
}
