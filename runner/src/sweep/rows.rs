//! Evaluating a sweep's points.

use super::{Sweep, coordinates};
use crate::failure::{Failure, Result};
use crate::table::Table;
use crate::table::escape::printable;
use crate::table::format::{Format, RowWriter};
use crate::terminal::Progress;
use rayon::prelude::*;
use std::ops::Range;
use std::time::{Duration, Instant};
use waitlab_core::{Error, Record, Value};

/// Waves grow while they take less than this, so that slow points are saved often and quick ones in bulk.
const QUICK_WAVE: Duration = Duration::from_millis(100);

const MAX_BLOCK: u64 = 1024;

/// How many points had something to report, and the first of them.
struct Count<T> {
    points: u64,
    first: Option<(u64, T)>,
}

impl<T> Default for Count<T> {
    fn default() -> Self {
        Self { points: 0, first: None }
    }
}

impl<T> Count<T> {
    fn add(&mut self, later: Self) {
        self.points += later.points;
        self.first = self.first.take().or(later.first);
    }
}

#[derive(Default)]
struct Remarks {
    invalid: Count<Error>,
    noted: Count<String>,
}

impl Sweep<'_> {
    /// Puts a point's cells in `row`. `inputs` starts as the fixed parameters and is reused.
    fn evaluate(&self, point: u64, inputs: &mut Record, row: &mut Vec<Value>, remarks: &mut Remarks) {
        row.clear();
        row.extend(coordinates(&self.axes, point));
        match self.spec.points.get(point as usize) {
            Some(own) => *inputs = self.spec.params.clone().into_iter().chain(own.clone()).collect(),
            None => self.axes.iter().zip(&*row).for_each(|((name, _), value)| inputs.set_named(name, value.clone())),
        }
        let width = row.len() + self.metrics.len() + 2;
        match self.entry.evaluate(inputs) {
            Ok(mut metrics) => {
                row.push("ok".into());
                row.extend(self.metrics.iter().map(|name| match metrics.values.get(name) {
                    Some(Value::Text(text)) => printable(text).into(),
                    value => value.cloned().unwrap_or_default(),
                }));
                row.push(metrics.accuracy.word().into());
                if !metrics.notes.is_empty() {
                    remarks.noted.add(Count { points: 1, first: Some((point, metrics.notes.swap_remove(0))) });
                }
            }
            Err(Error::Unstable { .. }) => row.push("unstable".into()),
            Err(error) => {
                row.push("invalid".into());
                tracing::debug!("row {}: {error}", point + 1);
                remarks.invalid.add(Count { points: 1, first: Some((point, error)) });
            }
        }
        row.resize(width, Value::Empty);
    }

    /// Evaluates `points` on all threads. `add` puts each row into its block, and `take` gets the blocks in order.
    fn run<Block: Default + Send>(
        &self,
        points: Range<u64>,
        add: impl Fn(&mut Block, u64, &[Value]) + Sync,
        mut take: impl FnMut(Block) -> Result<()>,
    ) -> Result<()> {
        let total = points.end - points.start;
        tracing::info!("sweeping {} over {total} points on {} threads", self.spec.model, rayon::current_num_threads());
        let (progress, mut remarks) = (Progress::of_points(total), Remarks::default());
        let (mut next, mut wave) = (points.start, rayon::current_num_threads() as u64);
        let most_blocks = 8 * wave;
        while next < points.end {
            let (started, end) = (Instant::now(), points.end.min(next + wave));
            let size = wave.div_ceil(most_blocks);
            let block_from = |first: u64| {
                let (mut inputs, mut row, mut block) =
                    (self.spec.params.clone(), Vec::new(), (Block::default(), Remarks::default()));
                for point in first..end.min(first + size) {
                    self.evaluate(point, &mut inputs, &mut row, &mut block.1);
                    add(&mut block.0, point, &row);
                }
                block
            };
            let firsts: Vec<u64> = (next..end).step_by(size as usize).collect();
            for (block, found) in firsts.into_par_iter().map(block_from).collect::<Vec<_>>() {
                take(block)?;
                remarks.invalid.add(found.invalid);
                remarks.noted.add(found.noted);
            }
            next = end;
            progress.set(next - points.start);
            wave = match started.elapsed() {
                taken if taken < QUICK_WAVE => (2 * wave).min(most_blocks * MAX_BLOCK),
                taken if taken > 20 * QUICK_WAVE => (wave / 2).max(most_blocks / 8),
                _ => wave,
            };
        }
        drop(progress);
        self.report(remarks)
    }

    fn report(&self, Remarks { invalid, noted }: Remarks) -> Result<()> {
        if let Some((point, note)) = noted.first {
            tracing::warn!("{} of the rows came with a note; row {}: {note}", noted.points, point + 1);
        }
        match invalid.first {
            Some((_, error)) if invalid.points == self.points => {
                Err(Failure::from(error).within("every point is invalid"))
            }
            Some((point, error)) => {
                tracing::warn!("{} of the rows are invalid; row {}: {error}", invalid.points, point + 1);
                Ok(())
            }
            None => Ok(()),
        }
    }

    /// Fails as the whole sweep would if every point is invalid, so that no file is replaced for nothing.
    pub fn check_any_is_valid(&self) -> Result<()> {
        let (mut inputs, mut row, mut remarks) = (self.spec.params.clone(), Vec::new(), Remarks::default());
        let is_invalid = |point| {
            self.evaluate(point, &mut inputs, &mut row, &mut remarks);
            remarks.invalid.points > point
        };
        if (0..self.points).all(is_invalid) { self.report(remarks) } else { Ok(()) }
    }

    /// Those rows in memory.
    pub fn table(&self, points: Range<u64>) -> Result<Table> {
        let names = self.columns();
        let mut columns: Vec<Vec<Value>> =
            names.iter().map(|_| Vec::with_capacity((points.end - points.start) as usize)).collect();
        let add = |block: &mut Vec<Value>, _, row: &[Value]| block.extend_from_slice(row);
        self.run(points, add, |block| {
            block.into_iter().zip((0..names.len()).cycle()).for_each(|(cell, place)| columns[place].push(cell));
            Ok(())
        })?;
        Ok(Table::from_columns(names.into_iter().zip(columns)))
    }

    pub fn writer(&self, format: Format) -> RowWriter {
        RowWriter::new(format, &self.columns(), &[])
    }

    /// Those rows as text, a block at a time, with neither header nor footer.
    pub fn stream(
        &self,
        points: Range<u64>,
        writer: &RowWriter,
        mut write: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let end = points.end;
        let add = |block: &mut Vec<u8>, point: u64, row: &[Value]| {
            writer.write_cells(row.iter(), block);
            block.extend_from_slice(writer.row_end(point + 1 == end));
        };
        self.run(points, add, |block| write(&block))
    }

    /// The text that a point's row starts with.
    pub fn row_start(&self, point: u64, writer: &RowWriter, out: &mut Vec<u8>) {
        out.clear();
        writer.write_cells(coordinates(&self.axes, point).collect::<Vec<_>>().iter(), out);
    }
}
