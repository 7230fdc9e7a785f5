//! Which server a customer is on.

use super::curves::Curves;
use waitlab_core::{Result, within_limit};
use waitlab_sim::Tournament;

/// The best split for every number of customers, kept as the changes from each number to the next.
pub struct BestSplits {
    /// The total rate with 1, 2, … customers.
    pub total_rates: Vec<f64>,
    /// `steps[k]` lists each server whose share differs between k and k + 1 customers, with both
    /// shares.
    pub steps: Vec<Vec<(usize, [usize; 2])>>,
    servers: usize,
}

impl BestSplits {
    pub fn new(curves: &Curves, most: usize) -> Result<Self> {
        let servers = curves.kinds.len();
        within_limit(
            "splits (servers × limit)",
            servers as f64 * most as f64,
            7e7,
            "use placement=stay, or a lower limit",
        )?;
        let mut best = vec![0.0];
        let mut shares = Vec::<Vec<u32>>::with_capacity(servers);
        for server in 0..servers {
            let size = (best.len() + curves.curve(server).len()).min(most + 1);
            let mut next = vec![f64::NEG_INFINITY; size];
            let mut share = vec![0; size];
            for taken in 0..=curves.curve(server).len().min(most) {
                let own = curves.rate(server, taken);
                for ((total, share), others) in
                    next[taken..].iter_mut().zip(&mut share[taken..]).zip(&best)
                {
                    // Ties, up to rounding, go to the earlier servers; otherwise customers would
                    // move for nothing.
                    if others + own > *total * (1.0 + 1e-13) {
                        *total = others + own;
                        *share = taken as u32;
                    }
                }
            }
            best = next;
            shares.push(share);
        }
        let step = |customers: usize| {
            let mut left = [customers, customers + 1];
            let mut changes = Vec::new();
            for (server, share) in shares.iter().enumerate().rev() {
                let taken = left.map(|left| share[left] as usize);
                changes.extend((taken[0] != taken[1]).then_some((server, taken)));
                left = [left[0] - taken[0], left[1] - taken[1]];
                if left[0] == left[1] {
                    break;
                }
            }
            changes
        };
        Ok(Self {
            steps: (0..most).map(step).collect(),
            total_rates: best[1..].to_vec(),
            servers,
        })
    }

    pub fn split(&self, customers: usize) -> Vec<usize> {
        let mut split = vec![0; self.servers];
        self.steps[..customers]
            .iter()
            .flatten()
            .for_each(|&(server, [_, share])| split[server] = share);
        split
    }
}

/// The servers with a free place, the one where a customer adds most to the total rate first. Ties
/// go to the less loaded, then to the earlier.
pub struct Vacancies<'a> {
    curves: &'a Curves,
    ranks: Tournament,
}

impl<'a> Vacancies<'a> {
    /// With no server on offer.
    pub fn new(curves: &'a Curves) -> Self {
        Self {
            curves,
            ranks: Tournament::new(curves.kinds.len()),
        }
    }

    /// Puts a server on offer, or tells of its new load.
    #[inline]
    pub fn offer(&mut self, server: usize, load: usize) {
        self.ranks.set(
            server,
            self.curves.rank(server, load).unwrap_or(Tournament::ABSENT),
        );
    }

    pub fn withdraw(&mut self, server: usize) {
        self.ranks.set(server, Tournament::ABSENT);
    }

    #[inline]
    pub fn best(&self) -> Option<usize> {
        (self.ranks.least() != Tournament::ABSENT).then(|| self.ranks.winner())
    }

    /// Gives the best vacancy to a customer, and says on which server.
    fn fill(&mut self, loads: &mut [usize]) -> Option<usize> {
        let server = self.best()?;
        loads[server] += 1;
        self.offer(server, loads[server]);
        Some(server)
    }

    fn of_empty(curves: &'a Curves) -> Self {
        let mut vacancies = Self::new(curves);
        (0..curves.kinds.len()).for_each(|server| vacancies.offer(server, 0));
        vacancies
    }

    /// The total rate as empty servers take 1, 2, … customers.
    pub fn filling_rates(curves: &'a Curves, most: usize) -> Vec<f64> {
        let mut vacancies = Self::of_empty(curves);
        let mut loads = vec![0; curves.kinds.len()];
        let mut total = 0.0;
        let mut place = || {
            let server = vacancies.fill(&mut loads)?;
            total += curves.rate(server, loads[server]) - curves.rate(server, loads[server] - 1);
            Some(total)
        };
        (0..most).map_while(|_| place()).collect()
    }

    /// The split at which a full system stays: every freed place is refilled where it was, or at no
    /// gain.
    pub fn settled(curves: &'a Curves, customers: usize) -> Vec<usize> {
        let mut vacancies = Self::of_empty(curves);
        let mut loads = vec![0; curves.kinds.len()];
        for _ in 0..customers {
            vacancies.fill(&mut loads);
        }
        for _ in 0..customers {
            let mut moved = false;
            for server in 0..loads.len() {
                if loads[server] > 0 {
                    loads[server] -= 1;
                    vacancies.offer(server, loads[server]);
                    moved |= vacancies.fill(&mut loads) != Some(server);
                }
            }
            if !moved {
                break;
            }
        }
        loads
    }
}
