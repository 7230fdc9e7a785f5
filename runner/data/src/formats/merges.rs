//! Which cells of a sheet are merged.

use super::xml::attribute;
use calamine::{Dimensions, Sheets};
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Cursor};
use zip::ZipArchive;

pub type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// `bytes` are the workbook's own. A fault in them shows when its cells are read.
pub fn merged_cells(workbook: &mut Workbook, bytes: &[u8], sheet: &str) -> Vec<Dimensions> {
    let found = match workbook {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(sheet).ok(),
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(sheet).ok(),
        Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(sheet).ok(),
        Sheets::Ods(_) => in_ods(bytes, sheet),
    };
    found.unwrap_or_default()
}

fn count(element: &BytesStart, what: &str) -> u32 {
    attribute(element, &format!("table:number-{what}"))
        .parse()
        .unwrap_or(1)
        .max(1)
}

/// Calamine does not give these. Only their first columns are found.
fn in_ods(bytes: &[u8], sheet: &str) -> Option<Vec<Dimensions>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let content = BufReader::new(archive.by_name("content.xml").ok()?);
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut merged = Vec::new();
    let mut buffer = Vec::new();
    let mut is_wanted = false;
    let mut rows = 0_u32;
    let mut columns = 0_u32;
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Some(merged),
            _ => continue,
        };
        match element.name().0 {
            "table:table" => is_wanted = attribute(&element, "table:name") == sheet,
            "table:table-row" if is_wanted => {
                rows = rows.saturating_add(count(&element, "rows-repeated"));
                columns = 0;
            }
            "table:table-cell" | "table:covered-table-cell" if is_wanted => {
                let row = rows.checked_sub(1)?;
                let last_row = row.saturating_add(count(&element, "rows-spanned") - 1);
                if last_row > row {
                    merged.push(Dimensions {
                        start: (row, columns),
                        end: (last_row, columns),
                    });
                }
                columns = columns.saturating_add(count(&element, "columns-repeated"));
            }
            _ => {}
        }
    }
}
