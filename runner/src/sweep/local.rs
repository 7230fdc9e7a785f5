//! A sweep on this machine, with its progress and its warnings on the terminal.

use crate::failure::Result;
use crate::terminal::{self, Progress};
use std::ops::Range;
use waitlab_study::{RowWriter, Sweep, Table};

fn start(sweep: &Sweep, rows: &Range<u64>) -> Progress {
    let total = rows.end - rows.start;
    let threads = rayon::current_num_threads();
    tracing::info!(
        "sweeping {} over {total} points on {threads} threads",
        sweep.spec().model
    );
    Progress::of_points(total)
}

pub fn table(sweep: &Sweep, rows: Range<u64>) -> Result<Table> {
    let progress = start(sweep, &rows);
    let swept = sweep.table_of(rows, &progress)?;
    drop(progress);
    terminal::warn_of(&swept.warnings);
    Ok(swept.value)
}

pub fn stream(
    sweep: &Sweep,
    rows: Range<u64>,
    writer: &RowWriter,
    write: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let progress = start(sweep, &rows);
    let warnings = sweep.stream(rows, writer, &progress, write)?;
    drop(progress);
    terminal::warn_of(&warnings);
    Ok(())
}
