//! Random streams, one at a time or in vector lanes, with the same numbers either way.
//!
//! Only additions, multiplications and divisions are used, with no fused operations, so that every
//! instruction set gives the same digits.

use super::purpose::Purpose;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Replications that run side by side: two AVX-512 registers, so that one hides the other's
/// latency.
pub const LANES: usize = 16;

/// One number for each replication of a group.
pub type Lanes = [f64; LANES];

/// One replication's stream.
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// The same three arguments give the same numbers.
    pub fn new(seed: u64, replication: u64, purpose: Purpose) -> Self {
        let words = purpose.state(seed, replication);
        Self(Xoshiro256PlusPlus::from_seed(std::array::from_fn(|byte| {
            words[byte / 8].to_le_bytes()[byte % 8]
        })))
    }

    /// Strictly between 0 and 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        uniform_from(self.0.next_u64())
    }

    /// So many uniform numbers. The copy keeps the generator in registers.
    #[inline]
    pub(crate) fn fill_uniform(&mut self, values: &mut [f64]) {
        let mut generator = self.0.clone();
        values.fill_with(|| uniform_from(generator.next_u64()));
        self.0 = generator;
    }

    /// An exponential time of mean 1.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        minus_log(self.uniform())
    }

    /// An index below `size`.
    #[inline]
    pub fn below(&mut self, size: usize) -> usize {
        ((u128::from(self.0.next_u64()) * size as u128) >> 64) as usize
    }
}

/// The streams of [`LANES`] replications: xoshiro256++ with each state word in a vector.
pub struct LaneStream([[u64; LANES]; 4]);

impl LaneStream {
    /// Lane i has the numbers of the [`Stream`] of replication `first_replication` + i.
    pub fn new(seed: u64, first_replication: u64, purpose: Purpose) -> Self {
        let states: [_; LANES] =
            std::array::from_fn(|lane| purpose.state(seed, first_replication + lane as u64));
        Self(std::array::from_fn(|word| states.map(|state| state[word])))
    }

    /// Fills each row with the next [`Stream::uniform`] of every lane.
    #[inline(always)]
    pub fn fill_uniform(&mut self, rows: &mut [Lanes]) {
        let [mut a, mut b, mut c, mut d] = self.0;
        for row in rows {
            for lane in 0..LANES {
                row[lane] = uniform_from(
                    a[lane]
                        .wrapping_add(d[lane])
                        .rotate_left(23)
                        .wrapping_add(a[lane]),
                );
                let shifted = b[lane] << 17;
                c[lane] ^= a[lane];
                d[lane] ^= b[lane];
                b[lane] ^= c[lane];
                a[lane] ^= d[lane];
                c[lane] ^= shifted;
                d[lane] = d[lane].rotate_left(45);
            }
        }
        self.0 = [a, b, c, d];
    }
}

#[inline(always)]
fn uniform_from(bits: u64) -> f64 {
    f64::from_bits(bits >> 12 | 1.0_f64.to_bits()) - (1.0 - f64::EPSILON / 2.0)
}

/// −ln x for a normal float, to 13 digits, without branches.
#[inline(always)]
pub fn minus_log(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    // x = 2^exponent × m with m between √½ and √2.
    let root_half = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits().wrapping_add(1.0_f64.to_bits() - root_half);
    let exponent = f64::from_bits(bits >> 52 | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let m = f64::from_bits((bits & MANTISSA).wrapping_add(root_half));
    // ln m = 2 artanh s.
    let s = (1.0 - m) / (1.0 + m);
    let s2 = s * s;
    let s4 = (s * s) * (s * s);
    let low = (2.0 + s2 * (2.0 / 3.0)) + s4 * (2.0 / 5.0 + s2 * (2.0 / 7.0));
    let high = (2.0 / 9.0 + s2 * (2.0 / 11.0)) + s4 * (2.0 / 13.0 + s2 * (2.0 / 15.0));
    s * (low + (s4 * s4) * high) - exponent * std::f64::consts::LN_2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_give_the_numbers_of_the_scalar_generator() {
        let mut rows = [[0.0; LANES]; 50];
        LaneStream::new(7, 32, Purpose::WORK).fill_uniform(&mut rows);
        for lane in 0..LANES {
            let mut stream = Stream::new(7, 32 + lane as u64, Purpose::WORK);
            assert!(rows.iter().all(|row| row[lane] == stream.uniform()));
        }
    }

    #[test]
    fn the_logarithm_has_13_digits() {
        let mut stream = Stream::new(1, 0, Purpose::ARRIVALS);
        let extremes = [
            uniform_from(0),
            uniform_from(u64::MAX),
            0.5,
            std::f64::consts::FRAC_1_SQRT_2,
        ];
        for x in (0..100_000).map(|_| stream.uniform()).chain(extremes) {
            assert!((minus_log(x) / -x.ln() - 1.0).abs() < 1e-13, "{x}");
        }
    }
}
