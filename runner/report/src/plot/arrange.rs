//! Series made ready to draw: stacked, stepped, and thinned if they are long.

use super::options::PlotKind;
use super::scale::Ends;
use super::series::{Data, Point, Series};
use std::collections::BTreeSet;
use waitlab_study::{Result, bad_input};

/// More points than a plot has pixels across only make the file larger.
const MAX_POINTS: usize = 2000;

impl Data {
    /// Every x that a series has, in order, but for those drawn as points.
    fn grid(&self) -> Vec<Point> {
        let joined = self
            .series
            .iter()
            .filter(|series| series.kind != PlotKind::Points);
        let mut grid: Vec<Point> = joined
            .flat_map(|series| series.points.iter().copied())
            .collect();
        grid.sort_by(|a, b| a.x.total_cmp(&b.x));
        grid.dedup_by_key(|point| point.x);
        grid
    }

    /// Stands each series on those before it. A series with no row for some x adds nothing there.
    /// An empty cell leaves the total unknown, and so makes a gap in them all.
    pub fn stack(&mut self) -> Result<()> {
        let grid = self.grid();
        let mut totals = vec![Some(0.0); grid.len()];
        let mut stacked: Vec<&mut Series> = self
            .series
            .iter_mut()
            .filter(|series| series.kind != PlotKind::Points)
            .collect();
        for series in &mut stacked {
            if series
                .points
                .iter()
                .any(|point| point.y.is_some_and(|y| y < 0.0))
            {
                return Err(bad_input!(
                    series.name.clone(),
                    " is below 0 in places, so it cannot be stacked"
                ));
            }
            let on_top = |(place, total): (&Point, &mut Option<f64>)| {
                let found = series
                    .points
                    .binary_search_by(|point| point.x.total_cmp(&place.x));
                let own = found.map_or(
                    Point {
                        y: Some(0.0),
                        ..*place
                    },
                    |index| series.points[index],
                );
                let base = total.unwrap_or(0.0);
                *total = total.zip(own.y).map(|(total, y)| (total + y).min(f64::MAX));
                Point {
                    base,
                    band: None,
                    ..own
                }
            };
            series.points = grid.iter().zip(&mut totals).map(on_top).collect();
        }
        for series in stacked {
            for (point, total) in series.points.iter_mut().zip(&totals) {
                point.y = total.and(point.y);
            }
        }
        if totals.contains(&None) {
            self.footnotes
                .push("Nothing is drawn where a part has no value.".into());
        }
        Ok(())
    }

    /// Puts a gap after each point that the next does not follow at the least distance.
    pub fn break_at_gaps(&mut self) {
        let least = self
            .grid()
            .windows(2)
            .map(|pair| pair[1].x - pair[0].x)
            .fold(f64::INFINITY, f64::min);
        for series in self
            .series
            .iter_mut()
            .filter(|series| series.kind != PlotKind::Points)
        {
            let far = series
                .points
                .windows(2)
                .filter(|pair| pair[1].x - pair[0].x > 1.5 * least);
            let gap_after = |pair: &[Point]| Point {
                x: pair[0].x + least,
                until: pair[0].x + least,
                y: None,
                band: None,
                base: 0.0,
            };
            let gaps: Vec<Point> = far.map(gap_after).collect();
            series.points.extend(gaps);
            series.points.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
    }

    /// Makes each point last until the next. The last lasts for `interval`, or as long as the
    /// others if they are evenly spaced.
    pub fn step(&mut self, interval: Option<f64>) {
        let gaps: Vec<f64> = self
            .grid()
            .windows(2)
            .map(|pair| pair[1].x - pair[0].x)
            .collect();
        let least = gaps.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let even = gaps
            .iter()
            .filter(|gap| **gap <= least * (1.0 + 1e-9))
            .count();
        let last = interval.unwrap_or(if 2 * even > gaps.len() { least } else { 0.0 });
        for series in self
            .series
            .iter_mut()
            .filter(|series| series.kind != PlotKind::Points)
        {
            let mut next = None;
            for point in series.points.iter_mut().rev() {
                point.until = next.unwrap_or(point.x + last);
                next = Some(point.x);
            }
        }
    }

    /// Leaves only the points between those ends and the next on each side, so that thinning a long
    /// series does not coarsen the part that is shown.
    pub fn crop(&mut self, [low, high]: Ends) {
        for Series { points, .. } in &mut self.series {
            let end = points.partition_point(|point| high.is_none_or(|high| point.x <= high));
            points.truncate(end + 1);
            let start = points.partition_point(|point| low.is_some_and(|low| point.x < low));
            points.drain(..start.saturating_sub(1));
        }
    }

    /// The parts of a stack keep the same places, which are chosen by its top.
    pub fn thin(&mut self, is_stacked: bool) {
        let top = self
            .series
            .iter()
            .rfind(|series| is_stacked && series.kind != PlotKind::Points);
        let shared = top.map(|series| worth_keeping(&series.points, false));
        let mut is_thinned = false;
        for series in &mut self.series {
            let is_scatter = series.kind == PlotKind::Points;
            let kept = shared
                .clone()
                .filter(|_| !is_scatter)
                .unwrap_or_else(|| worth_keeping(&series.points, is_scatter));
            is_thinned |= kept.len() < series.points.len();
            series.points = kept.into_iter().map(|index| series.points[index]).collect();
        }
        if is_thinned {
            self.footnotes.push(format!(
                "Thinned to about {MAX_POINTS} points a series, keeping the extremes."
            ));
        }
    }
}

/// From each run of points the first, the lowest, the highest and one gap; for a scatter, a sample
/// as well.
fn worth_keeping(points: &[Point], is_scatter: bool) -> BTreeSet<usize> {
    if points.len() <= MAX_POINTS {
        return (0..points.len()).collect();
    }
    let runs = MAX_POINTS / if is_scatter { 40 } else { 3 };
    let sampled = if is_scatter { 38 } else { 1 };
    let height = |index: &usize| points[*index].top().unwrap_or(0.0);
    let by_height = |a: &usize, b: &usize| height(a).total_cmp(&height(b));
    let length = points.len().div_ceil(runs);
    let mut kept = BTreeSet::from([points.len() - 1]);
    for start in (0..points.len()).step_by(length) {
        let run = start..points.len().min(start + length);
        let present = run.clone().filter(|&index| points[index].y.is_some());
        kept.extend(present.clone().min_by(by_height));
        kept.extend(present.max_by(by_height));
        kept.extend(run.clone().find(|&index| points[index].y.is_none()));
        kept.extend(run.clone().step_by(run.len().div_ceil(sampled)));
    }
    kept
}
