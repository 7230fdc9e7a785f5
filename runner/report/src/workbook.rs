//! Tables as an Excel workbook. Numbers keep their full precision, and only their formats round.

use crate::reading::Notation;
use crate::reading::calendar::{DAY, Moments};
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};
use waitlab_core::Value;
use waitlab_study::{Quantity, Result, Style, Table, bad_input};

/// The first day of 1970, as Excel counts days.
const EPOCH_DAY: f64 = 25_569.0;
/// Excel miscounts the days before March 1900, and has none before that year.
const FIRST_DAY: f64 = 61.0;
const MAX_ROWS: usize = 1_048_575;
const MAX_COLUMNS: usize = 16_384;

/// A workbook with a sheet for each named table.
pub fn workbook(sheets: &[(String, Table)]) -> Result<Vec<u8>> {
    for (_, table) in sheets {
        if table.len() > MAX_ROWS || table.names().len() > MAX_COLUMNS {
            return Err(bad_input!(
                "a sheet holds {MAX_ROWS} rows and {MAX_COLUMNS} columns; save a larger table as \
                 .csv"
            ));
        }
    }
    write(sheets).map_err(|error| bad_input!("{error}"))
}

fn write(sheets: &[(String, Table)]) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    // With today's date the same table would not give the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&created));
    for (name, table) in sheets {
        let sheet = book.add_worksheet().set_name(name)?;
        for (name, place) in table.names().iter().zip(0..) {
            if let (Ok(cells), Ok(style)) = (table.column(name), table.style(name)) {
                SheetColumn { sheet, place }.write(name, style, cells)?;
            }
        }
        sheet.set_freeze_panes(1, 0)?;
    }
    book.save_to_buffer()
}

struct SheetColumn<'a> {
    sheet: &'a mut Worksheet,
    place: u16,
}

fn number_format(style: &Style, notation: &Notation) -> Format {
    let point = if notation.decimals > 0 { "." } else { "" };
    let digits = format!("0{point}{}", "0".repeat(notation.decimals));
    Format::new().set_num_format(match style.quantity {
        Quantity::Unknown if style.decimals.is_none() => "General".into(),
        _ if notation.has_exponent => "0.00E+00".into(),
        Quantity::Share => digits + "%",
        _ => digits,
    })
}

impl SheetColumn<'_> {
    fn write(&mut self, name: &str, style: &Style, cells: &[Value]) -> Result<(), XlsxError> {
        let mut heading = match style.quantity {
            Quantity::Unknown if style.label.is_none() => name.into(),
            _ => style.label_for(name),
        };
        // A time of day that came as text may be a duration, such as 1:30.
        let is_sure = |moments: &Moments| moments.has_dates || style.quantity == Quantity::Moment;
        let fits = |moments: &Moments| {
            moments
                .seconds
                .iter()
                .flatten()
                .all(|each| each / DAY + EPOCH_DAY >= FIRST_DAY)
        };
        let longest = match Moments::of(cells, style).filter(is_sure).filter(fits) {
            Some(moments) => self.write_moments(&moments)?,
            None => {
                // A time stays in its own unit, so that sums across columns are right.
                let mut own = style.clone();
                let numbers: Vec<f64> = cells.iter().filter_map(Value::as_number).collect();
                if matches!(own.quantity, Quantity::Time(_)) {
                    own.quantity = Quantity::Plain;
                }
                let notation = Notation::choose(&own, &numbers, &[]);
                heading = match style.quantity {
                    Quantity::Time(Some(unit)) => format!("{heading} ({})", unit.symbol()),
                    _ => notation.scaling.heading(&heading),
                };
                self.write_cells(cells, style, &notation)?
            }
        };
        let mut format = Format::new()
            .set_bold()
            .set_border_bottom(FormatBorder::Thin);
        if cells.iter().any(|cell| cell.as_number().is_some()) {
            format = format.set_align(FormatAlign::Right);
        }
        let width = longest.max(heading.chars().count()).clamp(8, 60) + 2;
        self.sheet
            .set_column_width(self.place, width as f64)?
            .write_string_with_format(0, self.place, heading, &format)?;
        Ok(())
    }

    /// Gives the length of the longest.
    fn write_moments(&mut self, moments: &Moments) -> Result<usize, XlsxError> {
        let (date, first_day) = if moments.has_dates {
            ("yyyy-mm-dd", EPOCH_DAY)
        } else {
            ("", 0.0)
        };
        let pattern = format!("{date} {}", moments.clock(["hh:mm", "hh:mm:ss"]));
        let format = Format::new().set_num_format(pattern.trim());
        for (seconds, row) in moments.seconds.iter().zip(1..) {
            if let Some(seconds) = seconds {
                self.sheet.write_number_with_format(
                    row,
                    self.place,
                    first_day + seconds / DAY,
                    &format,
                )?;
            }
        }
        Ok(pattern.len())
    }

    /// Gives the length of the longest. Text is never taken for a formula.
    fn write_cells(
        &mut self,
        cells: &[Value],
        style: &Style,
        notation: &Notation,
    ) -> Result<usize, XlsxError> {
        let format = number_format(style, notation);
        // Excel's own percent format multiplies a share.
        let factor = if style.quantity == Quantity::Share {
            1.0
        } else {
            notation.scaling.factor
        };
        let mut longest = 0;
        for (cell, row) in cells.iter().zip(1..) {
            let is_too_long =
                matches!(cell, Value::Integer(whole) if whole.unsigned_abs() > 1 << 53);
            match (cell, cell.as_number()) {
                (Value::Empty, _) => {}
                (Value::Bool(flag), _) => {
                    self.sheet.write_boolean(row, self.place, *flag)?;
                }
                (_, Some(number)) if number.is_finite() && !is_too_long => {
                    longest = longest.max(notation.number(number).len());
                    self.sheet.write_number_with_format(
                        row,
                        self.place,
                        number * factor,
                        &format,
                    )?;
                }
                _ => {
                    let text = scaled(cell, factor).to_string();
                    longest = longest.max(text.chars().count());
                    self.sheet.write_string(row, self.place, text)?;
                }
            }
        }
        Ok(longest)
    }
}

fn scaled(cell: &Value, factor: f64) -> Value {
    match (cell, cell.as_number()) {
        (Value::List(items), _) => {
            Value::List(items.iter().map(|item| scaled(item, factor)).collect())
        }
        (_, Some(number)) if factor != 1.0 => (number * factor).into(),
        _ => cell.clone(),
    }
}
