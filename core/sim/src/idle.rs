//! The idle servers, and the choice among them in constant or logarithmic time.

use crate::engine::Run;
use crate::input::purpose::Purpose;
use crate::input::random::Stream;
use crate::output::recorder::Recorder;
use std::collections::VecDeque;
use waitlab_core::Allocation;

/// The idle servers of a system. Servers of one kind are interchangeable, so only their kinds are
/// kept.
pub struct IdleServers<'a> {
    allocation: Allocation,
    ranking: &'a Ranking,
    idle: Vec<usize>,
    total_idle: usize,
    on_duty: Vec<usize>,
    /// Busy servers of each kind whose shift is over. They leave when they finish.
    leaving: Vec<usize>,
    /// Ordered rules: a bit for each rank that has an idle server, and a bit for each nonzero word
    /// of those.
    ranks: Vec<u64>,
    words: Vec<u64>,
    /// The other rules: every idle server, the longest idle first.
    line: VecDeque<usize>,
    /// In place of that line, where only some kinds will do: since when each server of each kind
    /// has been idle, on a clock that counts the releases.
    idle_since: Option<Vec<VecDeque<u64>>>,
    releases: u64,
    /// The kind that the recorder books them all under, if not each under its own.
    account: Option<usize>,
    choices: Stream,
}

/// Kinds in order of preference, and the reverse.
pub struct Ranking {
    /// The rule.
    pub allocation: Allocation,
    /// The kinds, the most preferred first.
    pub kind_at: Vec<usize>,
    rank_of: Vec<usize>,
}

impl Ranking {
    /// For kinds of server with these rates.
    pub fn new(allocation: Allocation, rates: &[f64]) -> Self {
        let kind_at = allocation.preference(rates);
        let mut rank_of = vec![0; rates.len()];
        kind_at
            .iter()
            .enumerate()
            .for_each(|(rank, &kind)| rank_of[kind] = rank);
        Self {
            allocation,
            kind_at,
            rank_of,
        }
    }
}

impl<'a> IdleServers<'a> {
    /// Nobody is on duty yet.
    pub fn new(ranking: &'a Ranking, run: &Run) -> Self {
        let kinds = ranking.kind_at.len();
        Self {
            allocation: ranking.allocation,
            ranking,
            idle: vec![0; kinds],
            total_idle: 0,
            on_duty: vec![0; kinds],
            leaving: vec![0; kinds],
            ranks: vec![0; kinds.div_ceil(64)],
            words: vec![0; kinds.div_ceil(64 * 64)],
            line: VecDeque::new(),
            idle_since: None,
            releases: 0,
            account: None,
            choices: run.stream(Purpose::CHOICE),
        }
    }

    /// For servers that are chosen by [`Self::take_among`].
    #[must_use]
    pub fn choosy(self) -> Self {
        Self {
            idle_since: Some(vec![VecDeque::new(); self.idle.len()]),
            ..self
        }
    }

    /// For one of several stations, each of which the recorder takes as one kind.
    #[must_use]
    pub fn at_station(self, station: usize, run: &Run) -> Self {
        Self {
            account: Some(station),
            choices: run.stream(Purpose::CHOICE.numbered(station as u64)),
            ..self
        }
    }

    /// Whether a server of that kind is idle.
    #[inline]
    pub fn has(&self, kind: usize) -> bool {
        self.idle[kind] > 0
    }

    /// Whether any server is idle.
    #[inline]
    pub fn any(&self) -> bool {
        self.total_idle > 0
    }

    /// Marks a server busy and gives its kind.
    #[inline(always)]
    pub fn take(&mut self, recorder: &mut Recorder) -> Option<usize> {
        if !self.any() {
            return None;
        }
        let kind = match self.allocation {
            _ if self.idle_since.is_some() => {
                return self.take_any_as_choosy(recorder);
            }
            Allocation::LongestIdle => self.line.pop_front()?,
            Allocation::Random => self
                .line
                .swap_remove_back(self.choices.below(self.total_idle))?,
            _ if self.ranks.len() == 1 => {
                self.ranking.kind_at[self.ranks[0].trailing_zeros() as usize]
            }
            _ => {
                let top = self.words.iter().position(|&bits| bits != 0)?;
                let word = 64 * top + self.words[top].trailing_zeros() as usize;
                self.ranking.kind_at[64 * word + self.ranks[word].trailing_zeros() as usize]
            }
        };
        self.set_idle(kind, self.idle[kind] - 1);
        recorder.change_busy(self.account.unwrap_or(kind), 1.0);
        Some(kind)
    }

    #[inline(never)]
    fn take_any_as_choosy(&mut self, recorder: &mut Recorder) -> Option<usize> {
        self.take_among(&self.ranking.kind_at, |_| true, recorder)
    }

    /// The same among those of these kinds that are `fit`, for [`choosy`](Self::choosy) servers. An
    /// ordered rule takes them in this order.
    #[inline]
    pub fn take_among(
        &mut self,
        kinds: &[usize],
        fit: impl Fn(usize) -> bool,
        recorder: &mut Recorder,
    ) -> Option<usize> {
        let idle_since = self.idle_since.as_mut().filter(|_| self.total_idle > 0)?;
        let mut candidates = kinds
            .iter()
            .copied()
            .filter(|&kind| self.idle[kind] > 0 && fit(kind));
        let kind = match self.allocation {
            Allocation::LongestIdle => {
                let kind = candidates.min_by_key(|&kind| idle_since[kind].front())?;
                idle_since[kind].pop_front();
                kind
            }
            Allocation::Random => {
                let choices: usize = candidates.clone().map(|kind| self.idle[kind]).sum();
                let chosen = self.choices.below(choices);
                let mut counted = 0;
                candidates.find(|&kind| {
                    counted += self.idle[kind];
                    counted > chosen
                })?
            }
            _ => candidates.next()?,
        };
        self.set_idle(kind, self.idle[kind] - 1);
        recorder.change_busy(self.account.unwrap_or(kind), 1.0);
        Some(kind)
    }

    /// Takes away the idle server at that place among them, if there are so many, and gives its
    /// kind. It stays on duty.
    pub fn withdraw(&mut self, place: usize) -> Option<usize> {
        let mut counted = 0;
        let holds_it = |idle: &usize| {
            counted += idle;
            counted > place
        };
        let kind = match self.allocation.is_ordered() {
            true => self.idle.iter().position(holds_it)?,
            false => self.line.remove(place)?,
        };
        self.set_idle(kind, self.idle[kind] - 1);
        Some(kind)
    }

    /// Gives back a server that was withdrawn.
    pub fn restore(&mut self, kind: usize) {
        self.add_idle(kind, 1);
    }

    /// Whether a server of this kind stays on duty after its present customer.
    #[inline]
    pub fn stays(&self, kind: usize) -> bool {
        self.leaving[kind] == 0
    }

    /// A server has finished: it becomes idle, or goes off duty.
    #[inline(always)]
    pub fn release(&mut self, kind: usize, recorder: &mut Recorder) {
        recorder.change_busy(self.account.unwrap_or(kind), -1.0);
        if self.stays(kind) {
            self.add_idle(kind, 1);
        } else {
            self.leaving[kind] -= 1;
            recorder.change_on_duty(self.account.unwrap_or(kind), -1.0);
        }
    }

    #[inline(always)]
    fn add_idle(&mut self, kind: usize, count: usize) {
        self.set_idle(kind, self.idle[kind] + count);
        match &mut self.idle_since {
            Some(idle_since) if self.allocation == Allocation::LongestIdle => {
                self.releases += 1;
                (0..count).for_each(|_| idle_since[kind].push_back(self.releases));
            }
            None if !self.allocation.is_ordered() => {
                (0..count).for_each(|_| self.line.push_back(kind))
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn set_idle(&mut self, kind: usize, count: usize) {
        self.total_idle = self.total_idle + count - self.idle[kind];
        self.idle[kind] = count;
        let set_bit = |bits: &mut u64, bit: usize, on: bool| {
            *bits = *bits & !(1 << (bit % 64)) | u64::from(on) << (bit % 64)
        };
        let rank = self.ranking.rank_of[kind];
        set_bit(&mut self.ranks[rank / 64], rank, count > 0);
        if self.ranks.len() > 1 {
            set_bit(
                &mut self.words[rank / (64 * 64)],
                rank / 64,
                self.ranks[rank / 64] != 0,
            );
        }
    }

    /// Changes the numbers on duty. Idle servers leave first; a busy one stays on duty until it
    /// finishes.
    pub fn staff(&mut self, counts: &[usize], recorder: &mut Recorder) {
        let mut sent_home = vec![0; counts.len()];
        for (kind, &wanted) in counts.iter().enumerate() {
            let before = std::mem::replace(&mut self.on_duty[kind], wanted);
            let kept = wanted.saturating_sub(before).min(self.leaving[kind]);
            let added = wanted.saturating_sub(before) - kept;
            sent_home[kind] = before.saturating_sub(wanted).min(self.idle[kind]);
            self.leaving[kind] =
                self.leaving[kind] + before.saturating_sub(wanted) - sent_home[kind] - kept;
            self.set_idle(kind, self.idle[kind] - sent_home[kind]);
            if let Some(idle_since) = &mut self.idle_since {
                let gone = sent_home[kind].min(idle_since[kind].len());
                idle_since[kind].drain(..gone);
            }
            self.add_idle(kind, added);
            recorder.change_on_duty(
                self.account.unwrap_or(kind),
                added as f64 - sent_home[kind] as f64,
            );
        }
        self.line.retain(|&kind| {
            let stays = sent_home[kind] == 0;
            sent_home[kind] = sent_home[kind].saturating_sub(1);
            stays
        });
    }
}
