//! The balancer, with the scores that its rules keep of each replica.

use super::replica::Replica;
use crate::cluster::{Cluster, Limit};
use crate::engine::Engine;
use crate::lengths::{Lengths, Tokens};
use waitlab_core::Result;
use waitlab_sim::{Balancer, Purpose, Rule, Stream, weights};

#[derive(Clone, Copy, PartialEq)]
enum Score {
    Unused,
    /// The replica's time that its requests take in all, with one more of mean size.
    Work,
    /// How long one more request of mean size would stay.
    Delay,
    /// The share of the cache that its requests hold or have yet to read.
    Cache,
}

/// What the scores need to know of a kind of replica, in milliseconds.
#[derive(Clone, Copy)]
struct Pace {
    /// A mean request's steps, were they empty.
    alone: f64,
    work: f64,
    /// The time between finishes when it is full.
    full: f64,
    /// One request's part of an empty step, when it is full.
    step_share: f64,
}

/// How a cluster's requests are routed, in every replication.
pub struct Routing {
    rule: Rule,
    score: Score,
    /// The kind of each replica.
    pub kinds: Vec<usize>,
    paces: Vec<Pace>,
    pub weights: Option<Vec<f64>>,
    /// The share of the requests that one replica of each kind gets, if that is fixed.
    pub shares: Option<Vec<f64>>,
}

/// The least whole numbers that keep those proportions to half a per cent.
fn near_whole(weights: &[f64]) -> Vec<f64> {
    let ones = vec![1; weights.len()];
    let wanted = weights::normalized(weights.to_vec(), &ones);
    let is_near = |whole: &Vec<f64>| {
        let found = weights::normalized(whole.clone(), &ones);
        found
            .iter()
            .zip(&wanted)
            .all(|(found, wanted)| (found - wanted).abs() <= 0.005 * wanted)
    };
    let mut candidates = (1..1000).map(|top| weights::rounded(weights, f64::from(top)));
    candidates
        .find(is_near)
        .unwrap_or_else(|| weights::rounded(weights, 1000.0))
}

impl Routing {
    /// Whether the rule goes by the replicas' capacities.
    pub fn needs_rates(cluster: &Cluster) -> bool {
        let picks_weights =
            cluster.balancer.starts_with("weighted") && cluster.given_weights.is_none();
        let goes_by_speed = ["least_work", "shortest_delay"].contains(&cluster.balancer);
        cluster.kinds().count() > 1 && (picks_weights || goes_by_speed)
    }

    /// `rates` has the requests a second that one replica of each kind can serve.
    pub fn new(cluster: &Cluster, lengths: &Lengths, rates: &[f64]) -> Result<Self> {
        let of_kind = |kind| std::iter::repeat_n(kind, cluster.counts[kind]);
        let kinds: Vec<usize> = cluster.kinds().flat_map(of_kind).collect();
        let mut weights = cluster.weights(rates);
        if cluster.balancer == "weighted_round_robin" && cluster.given_weights.is_none() {
            weights = weights.as_deref().map(near_whole);
        }
        let shares = cluster.shares(weights.clone());
        let each = |by_kind: &Option<Vec<f64>>| -> Vec<f64> {
            kinds
                .iter()
                .map(|&kind| by_kind.as_ref().map_or(1.0, |each| each[kind]))
                .collect()
        };
        let (rule, score) = match cluster.balancer {
            _ if kinds.len() == 1 => (Rule::Cycle(vec![0]), Score::Unused),
            "random" => (Rule::Random, Score::Unused),
            "weighted_random" => (Rule::by_shares(each(&shares)), Score::Unused),
            "least_requests" => (Rule::Fewest, Score::Unused),
            "two_choices" => (Rule::BetterOfTwo, Score::Unused),
            "least_work" => (Rule::LeastScore, Score::Work),
            "shortest_delay" => (Rule::LeastScore, Score::Delay),
            "least_kv" => (Rule::LeastScore, Score::Cache),
            _ => (Rule::Cycle(weights::cycle(&each(&weights))?), Score::Unused),
        };
        let pace = |(engine, rate): (&Engine, &f64)| Pace {
            alone: lengths.output.mean * engine.step_ms,
            work: engine.work_ms(lengths),
            full: 1e3 / rate,
            step_share: engine.step_ms / engine.most_running(lengths),
        };
        let paces = cluster.engines.iter().zip(rates).map(pace).collect();
        Ok(Self {
            rule,
            score,
            kinds,
            paces,
            weights,
            shares,
        })
    }

    pub fn limit(&self, cluster: &Cluster, rates: &[f64]) -> Limit {
        cluster.limit(rates, self.shares.as_deref())
    }

    pub fn is_random(&self) -> bool {
        !matches!(self.rule, Rule::Cycle(_) | Rule::LeastScore)
    }
}

/// One replication's balancer.
pub struct Router<'a> {
    routing: &'a Routing,
    balancer: Balancer<'a>,
    /// The work at each replica, in whole nanoseconds so that it returns to 0.
    work: Vec<u128>,
    /// The tokens that each replica's score stands for.
    claimed: Vec<u64>,
}

impl<'a> Router<'a> {
    pub fn new(routing: &'a Routing, replicas: &[Replica], seed: u64, replication: u64) -> Self {
        let choices = Stream::new(seed, replication, Purpose::CHOICE);
        let mut router = Self {
            routing,
            balancer: Balancer::with_choices(&routing.rule, replicas.len(), choices),
            work: vec![0; replicas.len()],
            claimed: vec![0; replicas.len()],
        };
        for (place, replica) in replicas.iter().enumerate() {
            router.rescore(place, replica);
        }
        router
    }

    /// A cache only fills between a replica's events, so a stale score is too low. The least is
    /// brought up to date until it stays the least.
    #[inline]
    pub fn choose(&mut self, now: f64, replicas: &[Replica]) -> usize {
        loop {
            let place = self.balancer.choose();
            if self.routing.score != Score::Cache {
                return place;
            }
            let claimed = replicas[place].claimed_at(now);
            if claimed == self.claimed[place] {
                return place;
            }
            self.score_cache(place, claimed, &replicas[place].engine);
        }
    }

    /// How many requests a replica has.
    #[inline]
    pub fn present(&self, place: usize) -> usize {
        self.balancer.load(place)
    }

    fn pace(&self, place: usize) -> &Pace {
        &self.routing.paces[self.routing.kinds[place]]
    }

    fn work_of(&self, place: usize, engine: &Engine, tokens: Tokens) -> u128 {
        let input = f64::from(tokens.input);
        let output = f64::from(tokens.output);
        let each_token = self.pace(place).step_share
            + engine.token_ms
            + engine.kv_token_ms * (input + output / 2.0);
        u128::from((1e6 * (engine.token_ms * input + output * each_token)) as u64)
    }

    #[inline]
    pub fn add(&mut self, place: usize, engine: &Engine, tokens: Tokens) {
        self.balancer.add(place);
        if self.routing.score == Score::Work {
            self.work[place] += self.work_of(place, engine, tokens);
        }
    }

    #[inline]
    pub fn remove(&mut self, place: usize, engine: &Engine, tokens: Tokens) {
        self.balancer.remove(place);
        if self.routing.score == Score::Work {
            self.work[place] -= self.work_of(place, engine, tokens);
        }
    }

    fn score_cache(&mut self, place: usize, claimed: u64, engine: &Engine) {
        self.claimed[place] = claimed;
        self.balancer
            .score(place, claimed as f64 / engine.kv_cache_tokens as f64);
    }

    /// Must follow any change to the replica.
    #[inline(always)]
    pub fn rescore(&mut self, place: usize, replica: &Replica) {
        if self.routing.score != Score::Unused {
            self.set_score(place, replica);
        }
    }

    fn set_score(&mut self, place: usize, replica: &Replica) {
        let score = match self.routing.score {
            Score::Unused => return,
            Score::Cache => return self.score_cache(place, replica.claimed(), &replica.engine),
            Score::Work => self.work[place] as f64 / 1e6 + self.pace(place).full,
            Score::Delay => {
                let pace = self.pace(place);
                let present = (self.present(place) + 1) as f64;
                (pace.alone + present * pace.work).max(present * pace.full)
            }
        };
        self.balancer.score(place, score);
    }
}
