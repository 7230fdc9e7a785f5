//! The time that a chain spends in each state between two visits to state 0.
//!
//! Following the flow out of state 0 until it has all come back takes only additions, so even a
//! share of 1e-100 keeps its digits. It is quick when state 0 is common, as it is at a light load.

/// The flow that is still on its way may add this much to a sum, relatively.
const TOLERANCE: f64 = 1e-15;

/// The most states to pass the flow through, over all rounds.
const MAX_STEPS: usize = 20_000_000;

/// For each of `sums` quantities, its integral over one cycle, unless that takes too much work.
/// `events` gives each rate out of a state with where it leads, and `value` a quantity in a state.
pub fn integrals<Events: Iterator<Item = (f64, usize)>>(
    states: usize,
    events: impl Fn(usize) -> Events,
    sums: usize,
    value: impl Fn(usize, usize) -> f64,
) -> Option<Vec<f64>> {
    let mut flow = vec![0.0; states];
    flow[0] = 1.0;
    let mut totals = vec![0.0; sums];
    let mut steps = 0;
    for round in 0.. {
        let mut added = vec![0.0; sums];
        for state in 0..states {
            let entering = std::mem::take(&mut flow[state]);
            if entering < f64::MIN_POSITIVE {
                continue;
            }
            steps += 1;
            let time = entering / events(state).map(|(rate, _)| rate).sum::<f64>();
            for (rate, next) in events(state).filter(|(_, next)| *next != 0) {
                flow[next] += time * rate;
            }
            for (quantity, sum) in added.iter_mut().enumerate() {
                *sum += time * value(state, quantity);
            }
        }
        totals
            .iter_mut()
            .zip(&added)
            .for_each(|(total, more)| *total += more);
        // The flow may need a round for each quantity to reach the states that count for it.
        if round > sums
            && added
                .iter()
                .zip(&totals)
                .all(|(more, total)| *more <= TOLERANCE * total)
        {
            return Some(totals);
        }
        steps += states / 16;
        if steps > MAX_STEPS {
            break;
        }
    }
    None
}
