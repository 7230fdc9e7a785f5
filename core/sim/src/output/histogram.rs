//! Quantiles in bounded memory.

/// 64 bins for each doubling.
const BIN_SHIFT: u32 = 46;

/// Values more than 2⁴⁰ below the greatest share one bin.
const MAX_BINS: usize = 64 * 40;

const MAX_PENDING: usize = 1024;

#[derive(Clone, Copy)]
struct Bin {
    count: u64,
    least: f64,
    greatest: f64,
    /// The value that leads a running majority vote, and its lead. One that many customers share,
    /// as under deterministic service, then comes back exactly.
    repeated: f64,
    lead: u64,
}

const EMPTY: Bin = Bin {
    count: 0,
    least: f64::INFINITY,
    greatest: 0.0,
    repeated: 0.0,
    lead: 0,
};

/// Durations this close, relatively, differ only by the clock's rounding.
pub const SAME: f64 = 1e-8;

impl Bin {
    /// How many of the values other than the repeated one are below `value`, taking them as evenly
    /// spread.
    fn others_below(&self, value: f64) -> f64 {
        let width = (self.greatest - self.least).max(f64::MIN_POSITIVE);
        (self.count - self.lead) as f64 * ((value - self.least) / width).clamp(0.0, 1.0)
    }

    /// The value of that rank, counted from 1.
    fn value_at(&self, rank: u64) -> f64 {
        let rank = rank as f64;
        let before = self.others_below(self.repeated);
        if rank > before && rank <= before + self.lead as f64 {
            return self.repeated;
        }
        let among_others = if rank > before {
            rank - self.lead as f64
        } else {
            rank - 1.0
        };
        self.least
            + (self.greatest - self.least) * among_others / (self.count - self.lead).max(1) as f64
    }
}

/// How many of `count` values it takes to cover that share.
pub fn rank_of(share: f64, count: u64) -> u64 {
    (share * count as f64 * (1.0 - 1e-14)).ceil() as u64
}

/// Durations, in bins of equal relative width.
#[derive(Clone, Default)]
pub struct Histogram {
    zeros: u64,
    first_key: usize,
    bins: Vec<Bin>,
    /// Durations that are not yet in their bins. Side by side, many histograms would not fit the
    /// cache, so each is filled in bursts.
    pending: Vec<f64>,
}

impl Histogram {
    /// Counts one duration.
    #[inline]
    pub fn add(&mut self, value: f64) {
        if self.pending.len() == self.pending.capacity() {
            self.settle();
            self.pending.reserve_exact(MAX_PENDING);
        }
        self.pending.push(value);
    }

    /// Must come before any share or quantile is read.
    pub fn settle(&mut self) {
        let mut pending = std::mem::take(&mut self.pending);
        self.add_all(&mut pending);
        pending.clear();
        self.pending = pending;
    }

    /// The zeros are sifted out first, since a branch on them cannot be predicted.
    fn add_all(&mut self, values: &mut [f64]) {
        let mut kept = 0;
        for index in 0..values.len() {
            let value = values[index];
            values[kept] = value;
            kept += usize::from(value > 0.0);
        }
        self.zeros += (values.len() - kept) as u64;
        for &value in &values[..kept] {
            self.add_bin(Bin {
                count: 1,
                least: value,
                greatest: value,
                repeated: value,
                lead: 1,
            });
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
        bin.least = if added.least < bin.least {
            added.least
        } else {
            bin.least
        };
        bin.greatest = if added.greatest > bin.greatest {
            added.greatest
        } else {
            bin.greatest
        };
        let agrees = (added.repeated - bin.repeated).abs() <= SAME * added.repeated;
        bin.repeated =
            std::hint::select_unpredictable(added.lead > bin.lead, added.repeated, bin.repeated);
        bin.lead = std::hint::select_unpredictable(
            agrees,
            bin.lead + added.lead,
            bin.lead.abs_diff(added.lead),
        );
    }

    #[cold]
    fn widen(&mut self, key: usize) -> usize {
        if self.bins.is_empty() {
            self.first_key = key;
        }
        let first = key
            .saturating_sub(256)
            .max((self.first_key + self.bins.len()).saturating_sub(MAX_BINS));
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
        self.add_all(&mut other.pending.clone());
        other
            .bins
            .iter()
            .filter(|bin| bin.count > 0)
            .for_each(|bin| self.add_bin(*bin));
    }

    pub fn count(&self) -> u64 {
        self.zeros + self.pending.len() as u64 + self.bins.iter().map(|bin| bin.count).sum::<u64>()
    }

    pub fn count_up_to(&self, value: f64) -> f64 {
        let value = value * (1.0 + SAME);
        let in_bin = |bin: &Bin| match value >= bin.greatest {
            true => bin.count as f64,
            false => {
                bin.others_below(value)
                    + if value >= bin.repeated {
                        bin.lead as f64
                    } else {
                        0.0
                    }
            }
        };
        self.zeros as f64 + self.bins.iter().map(in_bin).sum::<f64>()
    }

    /// The spread of the values in the bin of this one.
    pub fn blur_at(&self, value: f64) -> f64 {
        let holding = self
            .bins
            .iter()
            .find(|bin| (bin.least..=bin.greatest).contains(&value));
        holding.map_or(0.0, |bin| bin.greatest - bin.least)
    }

    /// The least value that covers that share.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut rank = rank_of(share, self.count()).saturating_sub(self.zeros);
        for bin in &self.bins {
            match rank {
                0 => break,
                _ if rank > bin.count => rank -= bin.count,
                _ => return bin.value_at(rank),
            }
        }
        0.0
    }
}
