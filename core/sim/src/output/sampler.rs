//! Which customers' times go into the quantiles.

/// Takes one customer from each run of so many, at a place that is drawn afresh for every run and
/// replication. A fixed place could fall in step with the system, and always meet the first of a
/// batch.
#[derive(Clone, Copy)]
pub struct Sampler {
    stride_bits: u32,
    key: u64,
}

impl Sampler {
    pub(crate) fn new(stride: u64, key: u64) -> Self {
        Self {
            stride_bits: stride.ilog2(),
            key,
        }
    }

    /// The length of each run: a power of two, up to 32.
    #[inline]
    pub fn stride(&self) -> u64 {
        1 << self.stride_bits
    }

    /// The customer that is taken from the run that holds this one.
    #[inline]
    pub fn chosen_near(&self, number: u64) -> u64 {
        let run = number >> self.stride_bits;
        let spread = run
            .wrapping_add(self.key)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let scrambled = (spread ^ spread >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        run << self.stride_bits | (scrambled >> 59) & (self.stride() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_in_a_cycle_of_any_length_is_taken_alike() {
        let sampler = Sampler::new(32, 12_345);
        for cycle in 2..=96 {
            let mut counts = vec![0.0_f64; cycle];
            for run in 0..100_000 {
                counts[sampler.chosen_near(32 * run) as usize % cycle] += 1.0;
            }
            let expected = 1e5 / cycle as f64;
            assert!(
                counts
                    .iter()
                    .all(|count| (count - expected).abs() < 5.0 * expected.sqrt()),
                "{cycle}"
            );
        }
    }
}
