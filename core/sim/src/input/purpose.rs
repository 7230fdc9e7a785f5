//! What a random stream is for, and the generator's state that follows from it.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// SplitMix64 adds this to its counter for each output.
const COUNTER_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// Each purpose has a stream of its own, so that compared policies see the same customers.
///
/// Under one seed, two streams start in the same state only if both their purpose and their
/// replication are the same.
///
/// ```
/// use waitlab_sim::Purpose;
///
/// const REPAIRS: Purpose = Purpose::named("repairs");
/// assert_ne!(REPAIRS.numbered(1), REPAIRS.numbered(2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Purpose {
    /// Which of the four standard purposes it is; 0 for a named one.
    slot: u8,
    /// The name's bytes, or 0 for a standard purpose.
    name: u128,
    number: u64,
}

impl Purpose {
    /// The gaps between arrivals.
    pub const ARRIVALS: Self = Self::standard(0);
    /// The customers' work.
    pub const WORK: Self = Self::standard(1);
    /// The customers' patience.
    pub const PATIENCE: Self = Self::standard(2);
    /// Random choices among servers.
    pub const CHOICE: Self = Self::standard(3);

    const fn standard(slot: u8) -> Self {
        Self {
            slot,
            name: 0,
            number: 0,
        }
    }

    /// A purpose of your own.
    ///
    /// # Panics
    /// Unless the name has 1 to 16 bytes, none of them 0. In a `const` that is an error at compile
    /// time.
    pub const fn named(name: &str) -> Self {
        let bytes = name.as_bytes();
        assert!(
            !bytes.is_empty() && bytes.len() <= 16,
            "a purpose's name has 1 to 16 bytes"
        );
        let mut packed = 0;
        let mut index = 0;
        while index < bytes.len() {
            assert!(bytes[index] != 0, "a purpose's name has no zero byte");
            packed = packed << 8 | bytes[index] as u128;
            index += 1;
        }
        Self {
            slot: 0,
            name: packed,
            number: 0,
        }
    }

    /// The same purpose for one of several stations, servers or classes. Number 0 is the purpose
    /// itself.
    #[must_use]
    pub const fn numbered(self, number: u64) -> Self {
        Self { number, ..self }
    }

    /// The generator's first state. Every step here can be undone, which is why no two can be the
    /// same: the first word gives back the replication and the slot, and the other three then give
    /// back the name and the number.
    pub(super) fn state(self, seed: u64, replication: u64) -> [u64; 4] {
        assert!(
            replication < 1 << 62,
            "the replication's number must leave room for the slot"
        );
        let counter = mix(mix(seed) ^ (replication << 2 | u64::from(self.slot)));
        let scramble = |part: u64| mix(part) ^ mix(0);
        let first = scramble(self.name as u64);
        let second = scramble((self.name >> 64) as u64 ^ first);
        let third = scramble(self.number ^ second);
        let keys = [0, first, second, third];
        std::array::from_fn(|word| {
            mix(counter.wrapping_add(COUNTER_STEP.wrapping_mul(word as u64)) ^ keys[word])
        })
    }
}

/// A one-to-one scrambling of 64 bits.
fn mix(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::random::Stream;
    use std::collections::HashSet;

    fn purposes() -> impl Iterator<Item = Purpose> {
        let standard = [
            Purpose::ARRIVALS,
            Purpose::WORK,
            Purpose::PATIENCE,
            Purpose::CHOICE,
        ];
        let named = ["a", "aa", "work", "repair_time_of_a", "sepair_time_of_a"].map(Purpose::named);
        let all = standard.into_iter().chain(named);
        all.flat_map(|purpose| [0, 1, 2, 4, u64::MAX].map(|number| purpose.numbered(number)))
    }

    #[test]
    fn no_two_purposes_or_replications_share_a_stream() {
        let mut seen = HashSet::new();
        for purpose in purposes() {
            for replication in (0..200).chain([1 << 40]) {
                let first = Stream::new(1, replication, purpose).uniform();
                assert!(
                    seen.insert(first.to_bits()),
                    "{purpose:?} in replication {replication}"
                );
            }
        }
    }

    #[test]
    fn streams_are_uncorrelated_from_their_first_draws() {
        const REPLICATIONS: u64 = 2500;
        let centred = |purpose, replication| {
            let mut stream = Stream::new(7, replication, purpose);
            [(); 4].map(|()| stream.uniform() - 0.5)
        };
        for other in purposes().skip(1) {
            let mut sums = [0.0; 4];
            for replication in 0..REPLICATIONS {
                let ours = centred(Purpose::ARRIVALS, replication);
                let theirs = centred(other, replication);
                (0..4).for_each(|draw| sums[draw] += ours[draw] * theirs[draw]);
            }
            // A correlation of 0.09 is four and a half standard errors.
            let correlations = sums.map(|sum| 12.0 * sum / REPLICATIONS as f64);
            assert!(
                correlations.iter().all(|each| each.abs() < 0.09),
                "{other:?}: {correlations:?}"
            );
        }
    }

    #[test]
    #[should_panic(expected = "1 to 16 bytes")]
    fn a_name_that_does_not_fit_is_refused_and_not_cut() {
        let _ = Purpose::named("seventeen_letters");
    }
}
