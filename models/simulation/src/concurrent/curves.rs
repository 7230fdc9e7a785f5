//! Each server's total rate at each load.

use waitlab_sim::Speeds;

pub struct Curves {
    /// One for each kind of server.
    pub by_kind: Vec<Vec<f64>>,
    /// The kind of each server.
    pub kinds: Vec<usize>,
    pub speeds: Vec<Speeds>,
    /// By kind and load: the rank of one more customer there. The greatest gain in the total rate
    /// comes first, and then the lesser load.
    ranks: Vec<Vec<u64>>,
}

fn claim(curve: &[f64], load: usize) -> (i64, usize) {
    let gain = curve[load] - load.checked_sub(1).map_or(0.0, |before| curve[before]);
    // The last bits are dropped so that equal steps of a curve tie.
    let size = ((gain.abs().to_bits() + (1 << 11)) >> 12) as i64;
    (if gain < 0.0 { size } else { -size }, load)
}

impl Curves {
    pub fn new(by_kind: Vec<Vec<f64>>, counts: &[usize]) -> Self {
        let claims = |curve: &Vec<f64>| {
            (0..curve.len())
                .map(|load| claim(curve, load))
                .collect::<Vec<_>>()
        };
        let mut sorted: Vec<_> = by_kind.iter().flat_map(claims).collect();
        sorted.sort_unstable();
        let rank = |claim| sorted.partition_point(|other| *other < claim) as u64;
        let servers = counts.iter().enumerate();
        Self {
            kinds: servers
                .flat_map(|(kind, &count)| std::iter::repeat_n(kind, count))
                .collect(),
            speeds: by_kind.iter().map(|curve| Speeds::new(curve)).collect(),
            ranks: by_kind
                .iter()
                .map(|curve| claims(curve).into_iter().map(rank).collect())
                .collect(),
            by_kind,
        }
    }

    /// The rank of one more customer on a server, if it has a place.
    #[inline]
    pub fn rank(&self, server: usize, load: usize) -> Option<u64> {
        self.ranks[self.kinds[server]].get(load).copied()
    }

    pub fn places(&self) -> usize {
        (0..self.kinds.len())
            .map(|server| self.curve(server).len())
            .sum()
    }

    pub fn curve(&self, server: usize) -> &[f64] {
        &self.by_kind[self.kinds[server]]
    }

    /// A server's total rate with that many customers.
    pub fn rate(&self, server: usize, customers: usize) -> f64 {
        customers
            .checked_sub(1)
            .map_or(0.0, |index| self.curve(server)[index])
    }
}
