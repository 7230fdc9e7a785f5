//! Evaluating a sweep's points.

use super::checked::Sweep;
use super::columns::Measure;
use crate::error::{Error, Result};
use crate::message::{Message, Warned};
use crate::observer::Observer;
use crate::table::escape::printable;
use crate::table::format::{Format, RowWriter};
use crate::table::{Growing, Table};
use crate::{bad_input, message};
use rayon::prelude::*;
use std::ops::Range;
use std::time::{Duration, Instant};
use waitlab_core::{Metrics, Record, Value};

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
    /// The first row whose list was too short for a column, and how.
    lacking: Option<(u64, String)>,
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
        let Sweep {
            spec, grid, places, ..
        } = self.sweep;
        self.row.clear();
        self.row.extend(grid.at(point));
        if let Some(own) = spec.points.get(point as usize) {
            self.inputs = spec.params.clone();
            self.inputs.extend(own.clone());
        } else {
            for (place, value) in places.iter().zip(&self.row) {
                // The sweep has checked that the entry exists.
                drop(place.set(&mut self.inputs, value.clone()));
            }
        }
    }

    /// The point's cells.
    fn evaluate(&mut self, point: u64) -> &[Value] {
        self.move_to(point);
        let width = self.row.len() + self.sweep.measures.len() + 1;
        match self.observer.step(self.sweep.entry, &self.inputs) {
            Ok(metrics) => {
                self.row.push("ok".into());
                for measure in &self.sweep.measures {
                    self.row
                        .push(cell(measure, &metrics, point, &mut self.remarks));
                }
                if let Some(note) = metrics.notes.into_iter().next() {
                    self.remarks.noted.add(point, note);
                }
            }
            Err(error) if error.overload().is_some() => self.row.push("unstable".into()),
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

fn cell(measure: &Measure, metrics: &Metrics, point: u64, remarks: &mut Remarks) -> Value {
    let Measure::Metric(place) = measure else {
        return metrics.accuracy.word().into();
    };
    match place.get(&metrics.values) {
        Some(Value::Text(text)) => printable(text).into(),
        Some(value) => value.clone(),
        None => {
            if let Some(list) = metrics.values.get(&place.name) {
                let entries = list.items().len();
                let note =
                    format!("there is no {place}; the list has {entries} entries, counted from 0");
                remarks.lacking.get_or_insert((point + 1, note));
            }
            Value::Empty
        }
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
                for point in (first..end.min(first + size)).take_while(|_| !observer.is_cancelled())
                {
                    add(&mut block, point, worker.evaluate(point));
                }
                (block, worker.remarks)
            };
            let firsts: Vec<u64> = (next..end).step_by(size as usize).collect();
            let blocks: Vec<_> = firsts.into_par_iter().map(block_from).collect();
            if observer.is_cancelled() {
                return Err(Error::Cancelled.into());
            }
            for (block, found) in blocks {
                take(block)?;
                remarks.invalid.merge(found.invalid);
                remarks.noted.merge(found.noted);
                remarks.lacking = remarks.lacking.take().or(found.lacking);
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

    fn warnings(
        &self,
        Remarks {
            invalid,
            noted,
            lacking,
        }: Remarks,
    ) -> Result<Vec<Message>> {
        let mut warnings = Vec::from_iter(lacking.map(|(row, note)| message!("row {row}: {note}")));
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
        let mut columns: Vec<Growing> =
            names.iter().map(|_| Growing::with_capacity(rows)).collect();
        let add = |block: &mut Vec<Value>, _, row: &[Value]| block.extend_from_slice(row);
        let take = |block: Vec<Value>| -> Result<()> {
            for (cell, place) in block.into_iter().zip((0..names.len()).cycle()) {
                columns[place].push(cell);
            }
            Ok(())
        };
        let warnings = self.run(points, observer, add, take)?;
        Ok(Warned {
            value: self.styled(Table::from_columns(names.into_iter().zip(columns))),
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
