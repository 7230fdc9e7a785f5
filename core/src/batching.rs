//! Kinds of server that work in batches, as the exact model and its twin both read them.

use crate::fleet::for_each_kind;
use crate::{Allocation, Fleet, Parameter, Params, Result, Room, vocabulary as v};

/// One kind of batch server.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BatchKind {
    /// A free server starts once this many wait.
    pub min_batch: usize,
    /// The most that it takes.
    pub max_batch: usize,
    /// The mean time of a batch, apart from its size.
    pub base_time: f64,
    /// What each customer adds to that.
    pub time_per_item: f64,
}

impl BatchKind {
    /// The mean time of a batch of that size.
    #[inline]
    pub fn mean_time(&self, size: usize) -> f64 {
        self.base_time + size as f64 * self.time_per_item
    }

    /// Customers per unit time, with every batch full.
    pub fn full_rate(&self) -> f64 {
        self.max_batch as f64 / self.mean_time(self.max_batch)
    }
}

/// Batch servers of several kinds.
#[derive(Clone, Debug, PartialEq)]
pub struct Batching {
    /// Their rates, in batches per unit time, and their counts.
    pub fleet: Fleet,
    /// The rest of what each kind is like.
    pub kinds: Vec<BatchKind>,
    /// Which starts, when several could.
    pub allocation: Allocation,
}

impl Batching {
    /// The parameters that [`Self::from_params`] reads.
    pub fn parameters() -> [Parameter; 8] {
        let per_item = "what each customer adds to the mean time of a batch";
        [
            Parameter::rate("service_rate", "batches per unit time of one busy server").optional(),
            v::servers().optional(),
            Parameter::rate(
                "service_rates",
                "batches per unit time of each kind of server",
            )
            .list()
            .optional(),
            v::counts(),
            v::allocation(),
            v::min_batch().list(),
            v::max_batch().list(),
            Parameter::time("time_per_item", per_item).list().or(0),
        ]
    }

    /// Reads them.
    pub fn from_params(params: &Params) -> Result<Self> {
        let fleet = read_fleet(params)?;
        let each = |name| for_each_kind(params, name, fleet.rates.len());
        let least = each("min_batch")?;
        let most = each("max_batch")?;
        let per_item = each("time_per_item")?;
        let read_kind = |kind: usize| {
            if least[kind] > most[kind] {
                return Err(params.invalid(
                    "min_batch",
                    format!("give at most max_batch, {}", most[kind]),
                ));
            }
            Ok(BatchKind {
                min_batch: least[kind] as usize,
                max_batch: most[kind] as usize,
                base_time: fleet.rates[kind].recip(),
                time_per_item: per_item[kind],
            })
        };
        Ok(Self {
            kinds: (0..fleet.rates.len())
                .map(read_kind)
                .collect::<Result<_>>()?,
            allocation: Allocation::from_params(params)?,
            fleet,
        })
    }

    /// Each kind that has any servers, with its count.
    pub fn in_use(&self) -> impl Iterator<Item = (&BatchKind, usize)> {
        let counts = self.fleet.counts.iter().copied();
        self.kinds
            .iter()
            .zip(counts)
            .filter(|(_, count)| *count > 0)
    }

    /// Customers per unit time, with every server on full batches.
    pub fn full_rate(&self) -> f64 {
        self.in_use()
            .map(|(kind, count)| kind.full_rate() * count as f64)
            .sum()
    }

    /// The fewest waiting customers for whom any server starts.
    pub fn least_batch(&self) -> usize {
        self.in_use()
            .map(|(kind, _)| kind.min_batch)
            .min()
            .unwrap_or(1)
    }

    /// The mean time of a batch of one, on the first server to start for it.
    pub fn lone_service_time(&self) -> f64 {
        let mut eager = self.fleet.clone();
        for (count, kind) in eager.counts.iter_mut().zip(&self.kinds) {
            *count *= usize::from(kind.min_batch == self.least_batch());
        }
        let shares = eager.first_choices(self.allocation);
        shares
            .iter()
            .zip(&self.kinds)
            .map(|(share, kind)| share * kind.mean_time(1))
            .sum()
    }

    /// Refuses a capacity or a population in which no batch can ever gather.
    pub fn check_room(&self, params: &Params, room: &Room) -> Result<()> {
        let least = self.least_batch();
        for (name, limit) in [("capacity", room.capacity), ("population", room.population)] {
            if limit.is_some_and(|limit| limit < least) {
                let remedy = format!("no batch could ever start; give at least min_batch, {least}");
                return Err(params.invalid(name, remedy));
            }
        }
        Ok(())
    }
}

fn read_fleet(params: &Params) -> Result<Fleet> {
    const ONCE: &str =
        "give the number of servers once: servers, counts with service_rates, or staffing";
    if params.has("service_rates") {
        return match ["service_rate", "servers"]
            .into_iter()
            .find(|name| params.has(name))
        {
            Some(name) => {
                Err(params.invalid(name, "service_rates is given too; use it with counts"))
            }
            None => Fleet::from_params(params),
        };
    }
    let rates = vec![params.number("service_rate")?];
    let servers = match (params.has("counts"), params.has("staffing")) {
        (true, _) => {
            return Err(params.invalid(
                "counts",
                "it goes with service_rates; with service_rate, give servers",
            ));
        }
        (_, true) if params.has("servers") => return Err(params.invalid("servers", ONCE)),
        (_, true) => 1,
        (_, false) => params.count("servers")?,
    };
    Ok(Fleet {
        rates,
        counts: vec![servers],
    })
}
