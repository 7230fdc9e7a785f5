//! Evaluating a sweep's points.

use super::checked::Sweep;
use crate::error::{Error, Result};
use crate::message::{Message, Warned};
use crate::observer::Observer;
use crate::table::Table;
use crate::table::escape::printable;
use crate::table::format::{Format, RowWriter};
use crate::{bad_input, message};
use rayon::prelude::*;
use std::ops::Range;
use std::time::{Duration, Instant};
use waitlab_core::{Record, Value};

/// Waves grow while they take less than this, so that slow points are saved often and quick ones in
/// bulk.
const QUICK_WAVE: Duration = Duration::from_millis(100);

const BLOCKS_A_THREAD: u64 = 8;
const MAX_BLOCK: u64 = 1024;

/// How many points had something to report, and the first of them with its row.
struct Count<T> {
    points: u64,
    first: Option<(u64, T)>,
}

impl<T> Default for Count<T> {
    fn default() -> Self {
        Self {
            points: 0,
            first: None,
        }
    }
}

impl<T> Count<T> {
    fn add(&mut self, point: u64, remark: T) {
        self.points += 1;
        self.first.get_or_insert((point + 1, remark));
    }

    fn merge(&mut self, later: Self) {
        self.points += later.points;
        self.first = self.first.take().or(later.first);
    }
}

#[derive(Default)]
struct Remarks {
    invalid: Count<waitlab_core::Error>,
    noted: Count<String>,
}

/// Evaluates points one after another, reusing its memory.
struct Worker<'a> {
    sweep: &'a Sweep<'a>,
    observer: &'a dyn Observer,
    inputs: Record,
    row: Vec<Value>,
    remarks: Remarks,
}

impl<'a> Worker<'a> {
    fn new(sweep: &'a Sweep<'a>, observer: &'a dyn Observer) -> Self {
        Self {
            sweep,
            observer,
            inputs: sweep.spec.params.clone(),
            row: Vec::new(),
            remarks: Remarks::default(),
        }
    }

    fn move_to(&mut self, point: u64) {
        let Sweep { spec, grid, .. } = self.sweep;
        self.row.clear();
        self.row.extend(grid.at(point));
        if let Some(own) = spec.points.get(point as usize) {
            self.inputs = spec.params.clone();
            self.inputs.extend(own.clone());
        } else {
            for (name, value) in grid.names().zip(&self.row) {
                self.inputs.set_named(name, value.clone());
            }
        }
    }

    /// The point's cells.
    fn evaluate(&mut self, point: u64) -> &[Value] {
        self.move_to(point);
        let width = self.row.len() + self.sweep.metrics.len() + 2;
        match self.sweep.entry.evaluate(&self.inputs) {
            Ok(metrics) => {
                let cell = |name: &String| match metrics.values.get(name) {
                    Some(Value::Text(text)) => printable(text).into(),
                    value => value.cloned().unwrap_or_default(),
                };
                self.row.push("ok".into());
                self.row.extend(self.sweep.metrics.iter().map(cell));
                self.row.push(metrics.accuracy.word().into());
                if let Some(note) = metrics.notes.into_iter().next() {
                    self.remarks.noted.add(point, note);
                }
            }
            Err(waitlab_core::Error::Unstable { .. }) => self.row.push("unstable".into()),
            Err(error) => {
                self.row.push("invalid".into());
                self.observer
                    .detail(format_args!("row {}: {error}", point + 1));
                self.remarks.invalid.add(point, error);
            }
        }
        self.row.resize(width, Value::Empty);
        &self.row
    }
}

/// The size of the wave after one of this size that took so long.
fn next_wave(wave: u64, taken: Duration, threads: u64) -> u64 {
    if taken < QUICK_WAVE {
        (2 * wave).min(threads * BLOCKS_A_THREAD * MAX_BLOCK)
    } else if taken > 20 * QUICK_WAVE {
        (wave / 2).max(threads)
    } else {
        wave
    }
}

impl Sweep<'_> {
    /// Evaluates `points` on all threads. `add` puts each row into its block, and `take` gets the
    /// blocks in order.
    fn run<Block: Default + Send, E: From<Error>>(
        &self,
        points: Range<u64>,
        observer: &dyn Observer,
        add: impl Fn(&mut Block, u64, &[Value]) + Sync,
        mut take: impl FnMut(Block) -> Result<(), E>,
    ) -> Result<Vec<Message>, E> {
        self.check_rows(&points)?;
        let threads = rayon::current_num_threads() as u64;
        let mut remarks = Remarks::default();
        let mut next = points.start;
        let mut wave = threads;
        while next < points.end {
            let started = Instant::now();
            let end = points.end.min(next + wave);
            let size = wave.div_ceil(threads * BLOCKS_A_THREAD);
            let block_from = |first: u64| {
                let mut worker = Worker::new(self, observer);
                let mut block = Block::default();
                for point in first..end.min(first + size) {
                    add(&mut block, point, worker.evaluate(point));
                }
                (block, worker.remarks)
            };
            let firsts: Vec<u64> = (next..end).step_by(size as usize).collect();
            for (block, found) in firsts.into_par_iter().map(block_from).collect::<Vec<_>>() {
                take(block)?;
                remarks.invalid.merge(found.invalid);
                remarks.noted.merge(found.noted);
            }
            next = end;
            observer.reached(next - points.start, Some(points.end - points.start))?;
            wave = next_wave(wave, started.elapsed(), threads);
        }
        Ok(self.warnings(remarks)?)
    }

    fn check_rows(&self, rows: &Range<u64>) -> Result<()> {
        let points = self.points();
        if rows.start > rows.end || rows.end > points {
            return Err(bad_input!(
                "the rows {rows:?} are not among the sweep's {points}"
            ));
        }
        Ok(())
    }

    fn warnings(&self, Remarks { invalid, noted }: Remarks) -> Result<Vec<Message>> {
        let mut warnings = Vec::new();
        if let Count {
            points,
            first: Some((row, note)),
        } = noted
        {
            warnings.push(message!(
                "{points} of the rows came with a note; row {row}: {note}"
            ));
        }
        if let Count {
            points,
            first: Some((row, error)),
        } = invalid
        {
            if points == self.points() {
                return Err(Error::from(error).within("every point is invalid"));
            }
            warnings.push(message!(
                "{points} of the rows are invalid; row {row}: {error}"
            ));
        }
        Ok(warnings)
    }

    /// Fails as the whole sweep would if every point is invalid, so that no file is replaced for
    /// nothing.
    pub fn check_any_is_valid(&self, observer: &dyn Observer) -> Result<()> {
        let mut worker = Worker::new(self, observer);
        for point in 0..self.points() {
            worker.evaluate(point);
            if worker.remarks.invalid.points <= point {
                return Ok(());
            }
        }
        self.warnings(worker.remarks).map(drop)
    }

    /// Every row, in memory.
    pub fn table(&self, observer: &dyn Observer) -> Result<Warned<Table>> {
        self.table_of(0..self.points(), observer)
    }

    /// Those rows in memory.
    pub fn table_of(&self, points: Range<u64>, observer: &dyn Observer) -> Result<Warned<Table>> {
        self.check_rows(&points)?;
        let names = self.columns();
        let rows = (points.end - points.start) as usize;
        let mut columns: Vec<Vec<Value>> = names.iter().map(|_| Vec::with_capacity(rows)).collect();
        let add = |block: &mut Vec<Value>, _, row: &[Value]| block.extend_from_slice(row);
        let take = |block: Vec<Value>| -> Result<()> {
            for (cell, place) in block.into_iter().zip((0..names.len()).cycle()) {
                columns[place].push(cell);
            }
            Ok(())
        };
        let warnings = self.run(points, observer, add, take)?;
        Ok(Warned {
            value: Table::from_columns(names.into_iter().zip(columns)),
            warnings,
        })
    }

    /// A writer for its columns.
    pub fn writer(&self, format: Format) -> RowWriter {
        RowWriter::new(format, &self.columns(), &[])
    }

    /// Hands over those rows as text, a block at a time, with neither header nor footer. Gives the
    /// warnings.
    pub fn stream<E: From<Error>>(
        &self,
        points: Range<u64>,
        writer: &RowWriter,
        observer: &dyn Observer,
        mut write: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Vec<Message>, E> {
        let end = points.end;
        let add = |block: &mut Vec<u8>, point: u64, row: &[Value]| {
            writer.write_cells(row.iter(), block);
            block.extend_from_slice(writer.row_end(point + 1 == end));
        };
        self.run(points, observer, add, |block| write(&block))
    }

    /// The text that a point's row starts with.
    pub fn row_start(&self, point: u64, writer: &RowWriter, out: &mut Vec<u8>) {
        out.clear();
        writer.write_cells(self.grid.at(point).collect::<Vec<_>>().iter(), out);
    }
}
