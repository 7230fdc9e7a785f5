//! Following one customer through the queue.
//!
//! Those behind it matter too, when servers wait for a queue to form. Within a geometric tail the
//! number ahead stays geometric as it falls, so one state stands for all such places.

use super::explore::{Explorer, Stationary};
use super::passage::Passage;
use super::servers::Servers;
use super::sparse::WaitingChain;
use super::walk::{Place, Step, Walk};
use crate::Result;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Tagged<State> {
    servers: State,
    ahead: usize,
    behind: usize,
}

struct Follower<'a, S> {
    walk: &'a Walk<'a, S>,
    /// More than this many behind count as this many.
    most_behind: usize,
}

impl<S: Servers> Follower<'_, S> {
    /// The customer after a move of the queue, unless its service has begun.
    fn after(&self, step: Step<S::State>, behind: usize) -> Option<Tagged<S::State>> {
        let ahead = step.to.waiting.checked_sub(behind + 1)?;
        Some(Tagged {
            servers: step.to.servers,
            ahead: ahead.min(self.walk.longest),
            behind: behind.min(self.most_behind),
        })
    }

    /// Visits each move but its own giving up, and gives the rate at which its service begins.
    fn moves(&self, own: &Tagged<S::State>, visit: &mut dyn FnMut(Tagged<S::State>, f64)) -> f64 {
        let walk = self.walk;
        let mut served = 0.0;
        let mut take = |step: Step<S::State>, behind: usize| {
            let rate = step.rate;
            match self.after(step, behind) {
                Some(next) => visit(next, rate),
                None => served += rate,
            }
        };
        let place = Place {
            servers: own.servers.clone(),
            waiting: own.ahead + 1 + own.behind,
        };
        if walk.tail.is_some() || place.waiting <= walk.longest {
            walk.arrive(&place, &mut |step| take(step, own.behind + 1));
        }
        for (ahead, chance) in walk.lengths(own.ahead) {
            let waiting = ahead + 1 + own.behind;
            for (servers, rate) in walk.servers.changes(&own.servers, waiting) {
                walk.settle(servers, waiting, chance * rate, &mut |step| {
                    take(step, own.behind)
                });
            }
        }
        if let Some(ahead) = own.ahead.checked_sub(1) {
            visit(
                Tagged {
                    ahead,
                    ..own.clone()
                },
                own.ahead as f64 * walk.abandon_rate(),
            );
        }
        if let Some(behind) = own.behind.checked_sub(1) {
            visit(
                Tagged {
                    behind,
                    ..own.clone()
                },
                own.behind as f64 * walk.abandon_rate(),
            );
        }
        served
    }
}

/// The wait of an arrival at the stationary queue.
pub fn follow<S: Servers>(
    walk: &Walk<S>,
    law: &Stationary<Place<S::State>>,
    remedy: &str,
) -> Result<Passage> {
    // With patience, any number behind can dwindle to a number that matters.
    let most_behind = match walk.servers.looks_behind() {
        1.. if walk.room.patience.is_some() => usize::MAX,
        most => most,
    };
    let follower = Follower { walk, most_behind };
    let mut explorer = Explorer::new(remedy);
    let mut joining = Vec::new();
    let mut at_once = 0.0;
    for (place, share) in &law.0 {
        walk.arrive(place, &mut |step| {
            let rate = share * step.rate;
            match follower.after(step, 0) {
                Some(own) if rate > 0.0 => joining.push((explorer.number(own), rate)),
                Some(_) => {}
                None => at_once += rate,
            }
        });
    }
    let mut served = Vec::new();
    explorer.explore(|own, visit| served.push(follower.moves(own, visit)))?;
    let chain = WaitingChain::new(explorer.transitions, served, walk.abandon_rate(), joining);
    Ok(Passage::new(
        chain,
        law.mean(|place| walk.offered_rate(place)),
        at_once,
        remedy,
    ))
}
