//! `fit`.

use crate::cli;
use crate::failure::{Result, bad_input};
use crate::fit::{self, Fitted};
use crate::table::Table;
use crate::table::format::{Format, rounded, to_json};
use crate::terminal::{emit, remark};
use crate::{files, ron_file};
use serde_json::{Map, Value};
use waitlab_core::Record;

pub fn fit(command: &cli::Fit, format: Format) -> Result<()> {
    if let Some(out) = command.out.as_ref().filter(|out| out.is_file() && files::ending(out) != "ron") {
        return Err(bad_input!(
            "--out {} exists and is no .ron file, so it is not replaced; give another name",
            out.display()
        ));
    }
    let fitted = fit::fit(&command.log, &command.options)?;
    if let Some(path) = &command.out {
        let heading = format!("// For the model {}. Fitted to a log by waitlab fit.\n", fitted.model);
        files::replace(path, &[heading, ron_file::params_text(&fitted.params)?].concat())?;
    }
    let printed = emit(text(&fitted, format));
    fitted.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    if let Some(path) = &command.out {
        remark(&format!("wrote {0}; use it with `waitlab eval {1} --params {0}`", path.display(), fitted.model));
    }
    printed
}

fn text(fitted: &Fitted, format: Format) -> String {
    match format {
        Format::Json => {
            let object = |record: &Record| {
                record.iter().map(|(name, value)| (name.to_owned(), to_json(value))).collect::<Map<_, _>>()
            };
            let row = |table: &Table, row| {
                table.names().iter().cloned().zip(table.cells(row).map(to_json)).collect::<Map<_, _>>()
            };
            let mut all = object(&fitted.numbers);
            all.extend(
                fitted.tables.iter().map(|(name, _, table)| {
                    (name.to_string(), (0..table.len()).map(|index| row(table, index)).collect())
                }),
            );
            all.insert("warnings".into(), fitted.warnings.clone().into());
            all.insert("model".into(), fitted.model.into());
            all.insert("params".into(), object(&fitted.params).into());
            format!("{:#}\n", Value::from(all))
        }
        Format::Csv => {
            let tables =
                fitted.tables.iter().filter(|(.., table)| table.len() > 0).map(|(.., table)| table.render(format));
            [Table::from_records([fitted.numbers.clone()]).render(format)]
                .into_iter()
                .chain(tables)
                .collect::<Vec<_>>()
                .join("\n")
        }
        Format::Table | Format::Md => {
            let rows = fitted
                .numbers
                .iter()
                .map(|(name, value)| Record::new().with("quantity", name.to_owned()).with("value", rounded(value)));
            let tables = fitted
                .tables
                .iter()
                .filter(|(.., table)| table.len() > 0)
                .map(|(_, caption, table)| format!("\n{caption}\n\n{}", table.render(format)));
            [Table::from_records(rows).render(format)].into_iter().chain(tables).collect()
        }
    }
}
