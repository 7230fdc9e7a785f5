//! A date that is written only on the first row of its day, as merged cells are saved in CSV.

use crate::read::cells::Cells;
use waitlab_data::Sheet;
use waitlab_study::Result;

/// The line on which each day begins, and the day if it could be read.
pub struct SparseDates(Vec<(u64, Option<f64>)>);

impl SparseDates {
    /// There are none if the first rows lack their date, or two rows together have the same.
    pub fn find(sheet: &Sheet, place: usize, cells: &mut Cells) -> Result<Option<Self>> {
        let mut days = Vec::new();
        let mut blanks = 0;
        let mut previous = String::new();
        let mut is_sparse = true;
        sheet.for_each_row(|row| {
            let text = row.get(place);
            is_sparse = if text.is_empty() {
                !days.is_empty() || blanks < 3
            } else {
                text != previous
            };
            if text.is_empty() {
                blanks += 1;
            } else {
                let day = cells
                    .moments
                    .read(&text, row.line, place)?
                    .and_then(|date| date.day);
                days.push((row.line, day));
            }
            previous = text.into();
            Ok(is_sparse)
        })?;
        Ok((is_sparse && (1..blanks).contains(&days.len())).then_some(Self(days)))
    }

    pub fn day_on(&self, line: u64) -> Option<f64> {
        let begun = self.0.partition_point(|(first, _)| *first <= line);
        self.0[..begun].last()?.1
    }
}
