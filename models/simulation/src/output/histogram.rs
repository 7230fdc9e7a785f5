//! Quantiles in bounded memory.

/// 64 bins for each doubling. A bin also keeps its least and greatest value, so that repeated values, as under
/// deterministic service, come back exactly.
const BIN_SHIFT: u32 = 46;

/// Values more than 2⁴⁰ below the greatest share one bin.
const MAX_BINS: usize = 64 * 40;

#[derive(Clone, Copy)]
struct Bin {
    count: u64,
    least: f64,
    greatest: f64,
}

const EMPTY: Bin = Bin { count: 0, least: f64::INFINITY, greatest: 0.0 };

/// Durations, in bins of equal relative width.
#[derive(Clone, Default)]
pub struct Histogram {
    zeros: u64,
    first_key: usize,
    bins: Vec<Bin>,
}

impl Histogram {
    #[inline]
    pub fn add(&mut self, value: f64) {
        if value > 0.0 {
            self.add_bin(Bin { count: 1, least: value, greatest: value });
        } else {
            self.zeros += 1;
        }
    }

    #[inline]
    fn add_bin(&mut self, added: Bin) {
        let key = (added.greatest.to_bits() >> BIN_SHIFT) as usize;
        let mut index = key.wrapping_sub(self.first_key);
        if index >= self.bins.len() {
            index = self.widen(key);
        }
        let bin = &mut self.bins[index];
        bin.count += added.count;
        bin.least = if added.least < bin.least { added.least } else { bin.least };
        bin.greatest = if added.greatest > bin.greatest { added.greatest } else { bin.greatest };
    }

    #[cold]
    fn widen(&mut self, key: usize) -> usize {
        if self.bins.is_empty() {
            self.first_key = key;
        }
        let first = key.saturating_sub(256).max((self.first_key + self.bins.len()).saturating_sub(MAX_BINS));
        if key < self.first_key && first < self.first_key {
            self.bins.splice(..0, vec![EMPTY; self.first_key - first]);
            self.first_key = first;
        }
        let index = key.saturating_sub(self.first_key);
        self.bins.resize(self.bins.len().max(index + 1), EMPTY);
        index
    }

    pub fn merge(&mut self, other: &Self) {
        self.zeros += other.zeros;
        other.bins.iter().filter(|bin| bin.count > 0).for_each(|bin| self.add_bin(*bin));
    }

    /// The least value that covers that share, taking the values in a bin as evenly spaced.
    pub fn quantile(&self, share: f64) -> f64 {
        let total = self.zeros + self.bins.iter().map(|bin| bin.count).sum::<u64>();
        let mut rank = ((share * total as f64 * (1.0 - 1e-14)).ceil() as u64).saturating_sub(self.zeros);
        for bin in self.bins.iter().take_while(|_| total > self.zeros) {
            match rank {
                0 => break,
                _ if rank > bin.count => rank -= bin.count,
                _ => {
                    return bin.least
                        + (bin.greatest - bin.least) * ((rank - 1) as f64 / (bin.count - 1).max(1) as f64);
                }
            }
        }
        0.0
    }
}
