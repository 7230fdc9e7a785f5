//! A sweep on this machine, with its progress on the terminal.

use crate::failure::Result;
use crate::terminal::{self, Progress};
use std::ops::Range;
use waitlab_study::{RowWriter, Sweep, Table, Warned};

fn start(sweep: &Sweep, rows: &Range<u64>) -> Progress {
    let total = rows.end - rows.start;
    let threads = rayon::current_num_threads();
    tracing::info!(
        "sweeping {} over {total} points on {threads} threads",
        sweep.spec().model
    );
    Progress::of_points(total)
}

pub fn table(sweep: &Sweep, rows: Range<u64>) -> Result<Warned<Table>> {
    let progress = start(sweep, &rows);
    Ok(sweep.table_of(rows, &progress)?)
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
