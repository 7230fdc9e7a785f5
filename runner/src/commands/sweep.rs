//! `sweep` and `merge`.

use super::context::Context;
use crate::failure::{Result, bad_input};
use crate::sweep::{Cluster, Label, Parts, local, write_file};
use crate::terminal::{emit, warn_of};
use crate::{cli, expression, files, ron_file, width};
use std::path::Path;
use waitlab_core::Record;
use waitlab_study::{Format, Shard, Spec, Sweep};

/// Aligned columns need every row in memory.
const MAX_ALIGNED_ROWS: u64 = 100_000;

pub fn sweep(context: &Context, command: &cli::Sweep) -> Result<()> {
    let mut sweep = Sweep::new(&context.registry, read_spec(command)?)?;
    if let Some(path) = &command.save {
        return files::replace(path, &ron_file::to_text(sweep.spec())?);
    }
    let out = command.out.as_deref();
    let shard = command.shard.unwrap_or(Shard::WHOLE);
    let rows = shard.rows(sweep.points());
    let format = choose_format(context.format, out, rows.end - rows.start)?;
    out.map(check_ending).transpose()?;
    if command.slurm.slurm.is_some() {
        return on_cluster(&sweep, command, format);
    }
    match out {
        Some(path) => write_file(&mut sweep, shard, format, path, command.resume),
        None if format == Format::Table => {
            let swept = local::table(&sweep, rows)?;
            warn_of(&swept.warnings);
            emit(width::table(&swept.value, format))
        }
        None => {
            let writer = sweep.writer(format);
            emit(&writer.header)?;
            local::stream(&sweep, rows, &writer, |block| emit(block))?;
            emit(writer.footer)
        }
    }
}

fn choose_format(asked: Option<Format>, out: Option<&Path>, rows: u64) -> Result<Format> {
    let can_align = rows <= MAX_ALIGNED_ROWS;
    match (asked, out) {
        (Some(Format::Table), Some(_)) => Err(bad_input!(
            "--out streams its rows, so they cannot be aligned; use csv, json or md"
        )),
        (Some(Format::Table), None) if !can_align => Err(bad_input!(
            "more than {MAX_ALIGNED_ROWS} rows cannot be aligned; use --format csv or --out"
        )),
        (Some(format), _) => Ok(format),
        (None, Some(path)) => Ok(Format::named_by(path).unwrap_or(Format::Csv)),
        (None, None) => Ok(if can_align {
            Format::Table
        } else {
            Format::Csv
        }),
    }
}

fn on_cluster(sweep: &Sweep, command: &cli::Sweep, format: Format) -> Result<()> {
    let out = command.out.as_deref();
    let cluster = Cluster {
        options: &command.slurm,
        place: out.map_or(Path::new("."), files::folder_of),
    };
    match out {
        Some(path) if command.resume && path.exists() => {
            if Label::new(sweep, Shard::WHOLE, format).is_finished_in(path) {
                return Ok(());
            }
            Err(bad_input!(
                "{} is not this sweep, finished; leave out --resume to replace it, or --slurm to \
                 finish it here",
                path.display()
            ))
        }
        None if format == Format::Table => emit(width::table(&cluster.table(sweep)?, format)),
        _ => cluster.run(sweep, format, |parts| parts.write(out)),
    }
}

pub fn merge(context: &Context, parts: &Parts, out: Option<&Path>) -> Result<()> {
    out.map(check_ending).transpose()?;
    match (
        context.format.or(out.and_then(Format::named_by)),
        parts.label().format,
    ) {
        (Some(wanted), held) if wanted != held => Err(bad_input!(
            "the parts are in the format {held:?}, and merge does not convert them to {wanted:?}"
        )),
        _ => parts.write(out),
    }
}

/// Refuses a name that promises something other than rows, and may belong to a file worth keeping.
fn check_ending(out: &Path) -> Result<()> {
    let name = out.display();
    match files::ending(out).as_str() {
        "ron" => Err(bad_input!(
            "--out {name} would hold rows, not RON; to save the sweep itself, use --save"
        )),
        "rhai" | "tsv" | "xlsx" | "xls" | "parquet" | "gz" | "html" => Err(bad_input!(
            "--out {name}: a sweep is written as .csv, .json or .md"
        )),
        _ => Ok(()),
    }
}

/// The sweep in a file or in the flags, with every expression worked out. Flags add to a file's and
/// override it.
fn read_spec(command: &cli::Sweep) -> Result<Spec> {
    let named = &command.inputs.model;
    let mut spec = match expression::is_word(named) {
        true => Spec::new(named, Record::new(), Record::new()),
        false => ron_file::read(Path::new(named))?,
    };
    spec.over
        .extend(expression::assignments(&command.over, |_, text| {
            Ok(text.to_owned().into())
        })?);
    for (name, value) in spec.over.clone() {
        if let Some(text) = value.as_text() {
            spec.over
                .set_named(&name, expression::axis(&name, text.trim())?.to_value());
        }
    }
    for assignment in &command.inputs.values {
        let (name, _) = expression::split(assignment)?;
        if spec.over.get(name).is_some() {
            return Err(bad_input!("{name} is both fixed and swept; keep one"));
        }
    }
    spec.params = command.inputs.on_top_of(spec.params)?;
    spec.columns.extend(command.column.iter().cloned());
    Ok(spec)
}
