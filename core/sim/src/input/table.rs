//! A shape's quantile function as a table of cubics, so that any shape is drawn in a nanosecond or
//! two.
//!
//! With p the distance of a uniform number from the nearer end, a cell is chosen by the side, p's
//! exponent and its first few bits. Cells shrink toward both ends, so tails keep their relative
//! accuracy. The far tails, and any cell that no cubic fits, are inverted exactly.

use super::quantile::quantile;
use std::sync::{Arc, Mutex, PoisonError};
use waitlab_core::{Shape, Split};

/// The table ends where p is 2 to the minus this of a half.
const OCTAVES: u64 = 14;
/// How far a cubic may be from the quantile function: relatively, and against the mean.
const RELATIVE: f64 = 5e-7;
const ABSOLUTE: f64 = 1e-15;
/// A table gets finer cells until no more than this share of the draws need exact inversion.
const MOST_INVERTED: f64 = 1e-3;
const FINEST: u32 = 9;
/// How many tables are kept, since a sweep makes many short runs.
const KEPT: usize = 64;
/// The draws that are looked up together.
pub const CHUNK: usize = 64;

/// A cubic in the place within the cell, from −½ to ½; the constant first.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Cell([f64; 4]);

impl Cell {
    const INVERTED: Self = Self([f64::NAN; 4]);
    /// Chebyshev's nodes.
    const OUTER: f64 = 0.461_939_766_255_643_4;
    const INNER: f64 = 0.191_341_716_182_544_9;

    #[inline(always)]
    fn at(self, place: f64) -> f64 {
        let [constant, linear, square, cube] = self.0;
        (constant + place * linear) + (place * place) * (square + place * cube)
    }

    fn fitted_to(mut function: impl FnMut(f64) -> f64) -> Self {
        let [outer, inner] = [Self::OUTER, Self::INNER];
        let [start, first, second, middle, third, fourth, end] =
            [-0.5, -outer, -inner, 0.0, inner, outer, 0.5].map(&mut function);
        let even = [first.midpoint(fourth), second.midpoint(third)];
        let odd = [
            (fourth - first) / (2.0 * outer),
            (third - second) / (2.0 * inner),
        ];
        let spread = outer * outer - inner * inner;
        let square = (even[0] - even[1]) / spread;
        let cube = (odd[0] - odd[1]) / spread;
        let cell = Self([
            even[1] - square * inner * inner,
            odd[1] - cube * inner * inner,
            square,
            cube,
        ]);
        // The error is greatest at these places.
        let fits = |(place, value): (f64, f64)| {
            (cell.at(place) - value).abs() <= RELATIVE * value + ABSOLUTE
        };
        if [(-0.5, start), (0.0, middle), (0.5, end)]
            .into_iter()
            .all(fits)
        {
            cell
        } else {
            Self::INVERTED
        }
    }
}

pub struct Table {
    shape: Shape,
    /// How many of p's bits choose the cell.
    bits: u32,
    /// From the middle outward, the two sides in turn. The last is for all that lies beyond.
    cells: Vec<Cell>,
}

fn shares(distance: f64, is_upper: bool) -> Split {
    if is_upper {
        Split::with_above(distance)
    } else {
        Split::with_below(distance)
    }
}

impl Table {
    /// The table of a continuous shape.
    pub fn of(shape: &Shape) -> Arc<Self> {
        static RECENT: Mutex<Vec<Arc<Table>>> = Mutex::new(Vec::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(table) = recent().iter().rfind(|table| table.shape == *shape) {
            return table.clone();
        }
        let coarse = (4..FINEST)
            .step_by(2)
            .find_map(|bits| Self::build(shape, bits, MOST_INVERTED));
        let table = coarse.or_else(|| Self::build(shape, FINEST, 1.0));
        let table = Arc::new(table.expect("no more than all draws are inverted"));
        let mut recent = recent();
        if recent.len() == KEPT {
            recent.remove(0);
        }
        recent.push(table.clone());
        table
    }

    fn build(shape: &Shape, bits: u32, most_inverted: f64) -> Option<Self> {
        let edge = |step: u64| f64::from_bits(0.5_f64.to_bits() - (step << (52 - bits)));
        let mut cells = Vec::new();
        let mut guesses = [1.0; 2];
        let mut inverted = 0.0;
        for step in 0..OCTAVES << bits {
            let width = edge(step) - edge(step + 1);
            for (guess, is_upper) in guesses.iter_mut().zip([false, true]) {
                let cell = Cell::fitted_to(|place| {
                    let distance = edge(step + 1) + (place + 0.5) * width;
                    *guess = quantile(shape, shares(distance, is_upper), *guess);
                    *guess
                });
                inverted += width * f64::from(cell.0[0].is_nan());
                cells.push(cell);
            }
            if inverted > most_inverted {
                return None;
            }
        }
        cells.push(Cell::INVERTED);
        Some(Self {
            shape: shape.clone(),
            bits,
            cells,
        })
    }

    /// Turns uniform numbers into times. Each pass is a plain loop, which takes the vector
    /// instructions of its caller.
    #[inline(always)]
    pub fn transform(&self, values: &mut [f64; CHUNK]) {
        const MANTISSA: u64 = (1 << 52) - 1;
        let uniforms = *values;
        let last = self.cells.len() - 1;
        let mut numbers = [0; CHUNK];
        let mut places = [0.0; CHUNK];
        for index in 0..CHUNK {
            let uniform = uniforms[index];
            let is_upper = uniform > 0.5;
            let bits = std::hint::select_unpredictable(is_upper, 1.0 - uniform, uniform).to_bits();
            let step = (0.5_f64.to_bits() - 1 - bits) >> (52 - self.bits);
            numbers[index] = (2 * step + u64::from(is_upper)) as usize;
            places[index] =
                f64::from_bits((bits << self.bits) & MANTISSA | 1.0_f64.to_bits()) - 1.5;
        }
        // Copying whole cells is quicker than gathering their coefficients.
        let cells = numbers.map(|number| self.cells[number.min(last)]);
        let mut is_any_missing = false;
        for index in 0..CHUNK {
            let time = cells[index].at(places[index]);
            is_any_missing |= time.is_nan();
            values[index] = std::hint::select_unpredictable(time < 0.0, 0.0, time);
        }
        if is_any_missing {
            self.invert_missing(&uniforms, values);
        }
    }

    #[cold]
    fn invert_missing(&self, uniforms: &[f64], times: &mut [f64]) {
        for (&uniform, time) in uniforms.iter().zip(times).filter(|(_, time)| time.is_nan()) {
            *time = quantile(
                &self.shape,
                shares(uniform.min(1.0 - uniform), uniform > 0.5),
                1.0,
            );
        }
    }
}
