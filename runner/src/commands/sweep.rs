//! `sweep` and `merge`.

use super::Context;
use crate::cli;
use crate::failure::{Result, bad_input};
use crate::sweep::file::{self, Label};
use crate::sweep::merge::Parts;
use crate::sweep::slurm::Cluster;
use crate::sweep::{Axis, Shard, Spec, Sweep};
use crate::table::format::Format;
use crate::terminal::emit;
use crate::{expression, files, ron_file};
use std::path::Path;

/// Aligned columns need every row in memory.
const MAX_ALIGNED_ROWS: u64 = 100_000;

pub fn sweep(context: &Context, command: &cli::Sweep) -> Result<()> {
    let mut sweep = Sweep::new(&context.registry, read_spec(command)?)?;
    if let Some(path) = &command.save {
        return files::replace(path, &ron_file::to_text(&sweep.spec)?);
    }
    let (out, shard) = (command.out.as_deref(), command.shard.unwrap_or(Shard::WHOLE));
    let rows = shard.rows(sweep.points);
    let format = match (context.format, out) {
        (Some(Format::Table), Some(_)) => {
            return Err(bad_input!("--out streams its rows, so they cannot be aligned; use csv, json or md"));
        }
        (Some(format), _) => format,
        (None, Some(path)) => Format::named_by(path).unwrap_or(Format::Csv),
        (None, None) if rows.end - rows.start > MAX_ALIGNED_ROWS => Format::Csv,
        (None, None) => Format::Table,
    };
    if format == Format::Table && rows.end - rows.start > MAX_ALIGNED_ROWS {
        return Err(bad_input!("more than {MAX_ALIGNED_ROWS} rows cannot be aligned; use --format csv or --out"));
    }
    out.map(check_ending).transpose()?;
    let cluster = Cluster {
        options: &command.slurm,
        plugins: &context.plugins,
        place: out.map_or(Path::new("."), files::folder_of),
    };
    match (command.slurm.slurm.is_some(), out) {
        (true, Some(path)) if command.resume && path.exists() => {
            match file::is_finished(&Label::new(&sweep, shard, format), path) {
                true => Ok(()),
                false => Err(bad_input!(
                    "{} is not this sweep, finished; leave out --resume to replace it, or --slurm to finish it here",
                    path.display()
                )),
            }
        }
        (true, None) if format == Format::Table => emit(cluster.table(&sweep)?.render(format)),
        (true, _) => cluster.run(&sweep, format, |parts| parts.write(out)),
        (false, Some(path)) => file::write(&mut sweep, shard, format, path, command.resume),
        (false, None) if format == Format::Table => emit(sweep.table(rows)?.render(format)),
        (false, None) => {
            let writer = sweep.writer(format);
            emit(&writer.header)?;
            sweep.stream(rows, &writer, |block| emit(block))?;
            emit(writer.footer)
        }
    }
}

pub fn merge(context: &Context, parts: &Parts, out: Option<&Path>) -> Result<()> {
    out.map(check_ending).transpose()?;
    match (context.format.or(out.and_then(Format::named_by)), parts.label().format) {
        (Some(wanted), held) if wanted != held => {
            Err(bad_input!("the parts are in the format {held:?}, and merge does not convert them to {wanted:?}"))
        }
        _ => parts.write(out),
    }
}

/// Refuses a name that promises something other than rows, and may belong to a file worth keeping.
fn check_ending(out: &Path) -> Result<()> {
    let name = out.display();
    match files::ending(out).as_str() {
        "ron" => Err(bad_input!("--out {name} would hold rows, not RON; to save the sweep itself, use --save")),
        "rhai" | "tsv" | "xlsx" | "xls" | "parquet" | "gz" | "html" => {
            Err(bad_input!("--out {name}: a sweep is written as .csv, .json or .md"))
        }
        _ => Ok(()),
    }
}

/// The sweep in a file or in the flags. Flags add to a file's and override it.
fn read_spec(command: &cli::Sweep) -> Result<Spec> {
    let named = &command.inputs.model;
    let mut spec = match expression::is_word(named) {
        true => Spec { version: ron_file::FORMAT_VERSION, model: named.clone(), ..Spec::default() },
        false => ron_file::read(Path::new(named))?,
    };
    let over =
        expression::assignments(&command.over, |name, text| Ok(Axis::read(name, &text.to_owned().into())?.to_value()))?;
    spec.over.extend(over);
    for assignment in &command.inputs.values {
        let name = expression::split(assignment)?.0;
        if spec.over.get(name).is_some() {
            return Err(bad_input!("{name} is both fixed and swept; keep one"));
        }
    }
    spec.params.extend(command.inputs.record()?);
    Ok(spec)
}
