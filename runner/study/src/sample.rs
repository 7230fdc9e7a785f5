//! Quantiles and histograms of a list of numbers.

use crate::bad_input;
use crate::error::Result;
use crate::table::{Quantity, Style, Table};
use waitlab_core::Record;

const MAX_BINS: usize = 10_000;
/// Chosen bins are few enough to read.
const MAX_CHOSEN_BINS: f64 = 60.0;

/// Finite numbers, at least one, in rising order.
#[derive(Clone, Debug)]
pub struct Sorted(Vec<f64>);

/// How to divide numbers into bins.
#[derive(Clone, Debug, Default)]
pub enum Bins {
    /// Of a round width near Freedman and Diaconis's.
    #[default]
    Chosen,
    /// So many of one width, from the least number to the greatest.
    Count(usize),
    /// Of this width, starting from a multiple of it.
    Width(f64),
    /// Between these edges.
    Edges(Vec<f64>),
}

/// The least of 1, 2 or 5 times a power of ten that is no smaller.
pub fn round_step(least: f64) -> f64 {
    let decade = libm::exp10(libm::log10(least).floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * decade)
        .find(|step| *step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * decade)
}

/// Without the error in the last digit, by which 3 × 0.1 would lie above 0.3.
fn tidy(edge: f64) -> f64 {
    format!("{edge:.14e}").parse().unwrap_or(edge)
}

impl Sorted {
    /// Sorts them.
    pub fn new(mut numbers: Vec<f64>) -> Result<Self> {
        if let Some(odd) = numbers.iter().find(|number| !number.is_finite()) {
            return Err(bad_input!(
                "the list holds {odd}; leave out what is not finite"
            ));
        }
        if numbers.is_empty() {
            return Err(bad_input!("the list has no numbers"));
        }
        numbers.sort_by(f64::total_cmp);
        Ok(Self(numbers))
    }

    fn ends(&self) -> [f64; 2] {
        [self.0[0], self.0[self.0.len() - 1]]
    }

    /// The value with that share of the numbers below it, on the line between the two nearest. This
    /// is Hyndman and Fan's definition 7, as in numpy, R and Excel's `PERCENTILE`.
    pub fn quantile(&self, share: f64) -> Result<f64> {
        if !(0.0..=1.0).contains(&share) {
            return Err(bad_input!(
                "a quantile's share is from 0 to 1, such as 0.95, not {share}"
            ));
        }
        let place = share * (self.0.len() - 1) as f64;
        let below = self.0[place.floor() as usize];
        let above = self.0[place.ceil() as usize];
        let half_gap = above / 2.0 - below / 2.0;
        Ok(below + half_gap * place.fract() + half_gap * place.fract())
    }

    /// The edges of bins that hold all the numbers.
    pub fn edges(&self, bins: &Bins) -> Result<Vec<f64>> {
        let [least, most] = self.ends();
        match bins {
            Bins::Count(1..=MAX_BINS) | Bins::Chosen if least == most => Ok(vec![least, most]),
            Bins::Chosen => self.edges_of_width(self.chosen_width()?),
            Bins::Width(width) => self.edges_of_width(*width),
            &Bins::Count(count @ 1..=MAX_BINS) => {
                let width = most / count as f64 - least / count as f64;
                let inner =
                    (1..count).map(|bin| tidy(least + width * bin as f64).clamp(least, most));
                Ok([least].into_iter().chain(inner).chain([most]).collect())
            }
            Bins::Count(_) => Err(bad_input!("give from 1 to {MAX_BINS} bins")),
            Bins::Edges(edges) if edges.len() < 2 || !edges.is_sorted_by(|a, b| a < b) => Err(
                bad_input!("give two or more edges of bins, in rising order"),
            ),
            Bins::Edges(edges) if least < edges[0] || most > edges[edges.len() - 1] => {
                Err(bad_input!(
                    "the numbers run from {least} to {most}, beyond the edges of the bins; ",
                    "add an edge, which may be inf or -inf"
                ))
            }
            Bins::Edges(edges) => Ok(edges.clone()),
        }
    }

    fn chosen_width(&self) -> Result<f64> {
        let [least, most] = self.ends();
        let count = self.0.len() as f64;
        let middle_half = self.quantile(0.75)? - self.quantile(0.25)?;
        let ideal = 2.0 * middle_half / libm::cbrt(count);
        let bins = match ideal > 0.0 {
            true => (most - least) / ideal,
            false => count.sqrt(),
        };
        let width = round_step((most - least) / bins.clamp(5.0, MAX_CHOSEN_BINS));
        let are_whole = self.0.iter().all(|number| number.fract() == 0.0);
        Ok(if are_whole { width.max(1.0) } else { width })
    }

    fn edges_of_width(&self, width: f64) -> Result<Vec<f64>> {
        let [least, most] = self.ends();
        let [first, last] = [least, most].map(|end| tidy(end / width).floor());
        let count = last - first + 1.0;
        if !(width > 0.0 && width.is_finite() && count <= MAX_BINS as f64) {
            return Err(bad_input!(
                "give a width above 0 that makes at most {MAX_BINS} bins"
            ));
        }
        Ok((0..=count as usize)
            .map(|bin| tidy((first + bin as f64) * width))
            .collect())
    }

    /// How many lie in each bin. A bin holds its lower edge, and the last its upper edge too.
    pub fn counts(&self, edges: &[f64]) -> Vec<usize> {
        let inner = edges
            .get(1..edges.len().saturating_sub(1))
            .unwrap_or_default();
        let mut below = vec![0];
        below.extend(
            inner
                .iter()
                .map(|edge| self.0.partition_point(|number| number < edge)),
        );
        below.push(self.0.len());
        below.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// A row for each bin: `from`, `to`, `count` and `share`.
    pub fn histogram(&self, bins: &Bins) -> Result<Table> {
        let edges = self.edges(bins)?;
        let row = |(bin, count): (&[f64], usize)| {
            Record::new()
                .with("from", bin[0])
                .with("to", bin[1])
                .with("count", count)
                .with("share", count as f64 / self.0.len() as f64)
        };
        let mut table = Table::from_records(edges.windows(2).zip(self.counts(&edges)).map(row));
        *table.style_mut("share")? = Style::new("Share", Quantity::Share);
        Ok(table)
    }
}
