//! A file's rows, whatever its format, before the header is known.

use crate::delimited::Delimited;
use crate::dialect::Dialect;
use crate::row::Row;
use crate::source::Source;
use crate::workbook;
use csv::ByteRecord;
use waitlab_study::Result;

pub enum Records {
    Text(Delimited),
    Cells(Vec<(u64, ByteRecord)>),
}

impl Records {
    /// Each way of reading the file: one for each sheet, or for each delimiter that it might have.
    pub fn candidates(source: &Source, dialect: &Dialect) -> Result<Vec<Self>> {
        let start = source.start(512)?;
        if workbook::is_workbook(&start) {
            let sheets = workbook::sheets(source, dialect.sheet.as_deref())?;
            return Ok(sheets.into_iter().map(Self::Cells).collect());
        }
        let texts = Delimited::candidates(source, &start, dialect)?;
        Ok(texts.into_iter().map(Self::Text).collect())
    }

    pub fn delimiter(&self) -> Option<u8> {
        match self {
            Self::Text(text) => Some(text.delimiter),
            Self::Cells(_) => None,
        }
    }

    /// Stops when `visit` says false.
    pub fn visit(&self, mut visit: impl FnMut(Row) -> Result<bool>) -> Result<()> {
        let rows = match self {
            Self::Text(text) => return text.visit(|line, fields| visit(Row { line, fields })),
            Self::Cells(rows) => rows,
        };
        for &(line, ref fields) in rows {
            if !visit(Row { line, fields })? {
                break;
            }
        }
        Ok(())
    }
}
