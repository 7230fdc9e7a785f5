//! The matrix-geometric solution: logarithmic reduction for the queue, then block elimination down
//! to the empty state.

use super::chain::{Chain, Move};
use faer::Mat;
use faer::linalg::solvers::{PartialPivLu, Solve};
use waitlab_core::math::chain::{Passage, Transitions, WaitingChain};
use waitlab_core::{Error, Result};

pub struct Solution {
    pub empty: f64,
    pub all_busy: f64,
    pub mean_in_queue: f64,
    /// Of each kind.
    pub mean_busy: Vec<f64>,
    /// The share of each all-busy state with nobody waiting.
    none_waiting: Mat<f64>,
    /// U − λI, where U is the outflow of those states once longer queues are hidden.
    ageing: Mat<f64>,
    /// Their rates of completions.
    completing: Mat<f64>,
}

impl Solution {
    /// While someone waits, the first one's age x and the phases have the density λπ exp(−x(U −
    /// λI)). Weighting each state by the services still to begin from it makes that a chain.
    pub fn passage(&self, arrival_rate: f64, remedy: &str) -> Passage {
        let to_come = self.ageing.partial_piv_lu().solve(&self.completing);
        let states = 0..to_come.nrows();
        let weight = |state: usize| to_come[(state, 0)];
        let mut transitions = Transitions::default();
        for from in states.clone() {
            for to in states.clone() {
                transitions.add(to, -self.ageing[(from, to)] * weight(to) / weight(from));
            }
            transitions.end_state();
        }
        let serving = states
            .clone()
            .map(|state| self.completing[(state, 0)] / weight(state));
        let joining = states.map(|state| {
            (
                state,
                arrival_rate * self.none_waiting[(state, 0)] * weight(state),
            )
        });
        let chain = WaitingChain::new(transitions, serving.collect(), 0.0, joining);
        Passage::new(
            chain,
            arrival_rate,
            arrival_rate * (1.0 - self.all_busy),
            remedy,
        )
    }
}

fn dense(rows: usize, columns: usize, moves: Vec<Move>) -> Mat<f64> {
    let mut matrix = Mat::zeros(rows, columns);
    moves
        .into_iter()
        .for_each(|(from, to, rate)| matrix[(from, to)] += rate);
    matrix
}

/// Scales each row so that it sums to 1 over all the parts, as it does without rounding. Otherwise
/// the shortfall doubles at each step of the reduction, and near load 1 it swamps the answer.
fn make_stochastic(parts: &mut [&mut Mat<f64>]) {
    for row in 0..parts[0].nrows() {
        let total: f64 = parts.iter().map(|part| part.row(row).sum()).sum();
        for part in parts.iter_mut() {
            part.row_mut(row)
                .iter_mut()
                .for_each(|entry| *entry /= total);
        }
    }
}

/// G: the phases in which the queue first gets one shorter. Latouche and Ramaswami's reduction
/// doubles the number of levels that it accounts for at each step.
fn first_passage(outflow: &Mat<f64>, arrival_rate: f64, restart: &Mat<f64>) -> Result<Mat<f64>> {
    let size = restart.nrows();
    let identity = Mat::<f64>::identity(size, size);
    let stay = (outflow + &identity * arrival_rate).partial_piv_lu();
    let mut up = stay.solve(&identity * arrival_rate);
    let mut down = stay.solve(restart);
    let mut passage = down.clone();
    let mut unfinished = up.clone();
    for _ in 0..64 {
        if unfinished.norm_max() * (size as f64) < 1e-16 {
            make_stochastic(&mut [&mut passage]);
            return Ok(passage);
        }
        let stay = (&identity - &up * &down - &down * &up).partial_piv_lu();
        up = stay.solve(&up * &up);
        down = stay.solve(&down * &down);
        make_stochastic(&mut [&mut up, &mut down]);
        passage += &unfinished * &down;
        unfinished = &unfinished * &up;
    }
    Err(Error::Numerical(
        "the matrix-geometric iteration did not settle; the load is too close to 1".into(),
    ))
}

pub fn solve(chain: &Chain) -> Result<Solution> {
    let servers = chain.levels.len() - 1;
    let arrival_rate = chain.arrival_rate;
    let size = |level: usize| chain.levels[level].len();
    let top = size(servers);
    let restart = dense(top, top, chain.restart());
    let passage = first_passage(
        &chain.outflow(servers, Mat::zeros(top, top)),
        arrival_rate,
        &restart,
    )?;
    let top_outflow = chain.outflow(servers, passage * arrival_rate);

    // From the top down, factor each level as seen when the levels above it are hidden.
    let mut factors: Vec<PartialPivLu<f64>> = vec![top_outflow.partial_piv_lu()];
    for level in (1..servers).rev() {
        let descent = factors[factors.len() - 1].solve(dense(
            size(level + 1),
            size(level),
            chain.down(level + 1),
        ));
        let ups = chain.up(level);
        let mut returns = Mat::zeros(size(level), size(level));
        for back in 0..size(level) {
            ups.iter()
                .for_each(|&(from, to, rate)| returns[(from, back)] += rate * descent[(to, back)]);
        }
        factors.push(chain.outflow(level, returns).partial_piv_lu());
    }

    let mut weights = Mat::<f64>::ones(1, 1);
    let mut total = 1.0;
    let mut empty = 1.0;
    let counts = &chain.servers.fleet.counts;
    let mut mean_busy = vec![0.0; counts.len()];
    for (level, factor) in (1..=servers).zip(factors.iter().rev()) {
        let mut inflow = Mat::<f64>::zeros(size(level), 1);
        chain
            .up(level - 1)
            .into_iter()
            .for_each(|(from, to, rate)| inflow[(to, 0)] += rate * weights[(from, 0)]);
        weights = factor.solve_transpose(inflow);
        for (state, weight) in chain.levels[level].iter().zip(weights.col(0).iter()) {
            total += weight;
            for (sum, busy) in mean_busy.iter_mut().zip(chain.servers.busy(state)) {
                *sum += weight * busy as f64;
            }
        }
        // In a large pool the weights would overflow.
        weights /= total;
        mean_busy
            .iter_mut()
            .chain([&mut empty])
            .for_each(|sum| *sum /= total);
        total = 1.0;
    }
    // With U the top outflow, R = λU⁻¹, so R(I − R)⁻¹ = λ(U − λI)⁻¹ and (I − R)⁻¹ is that plus I.
    let ageing = top_outflow - Mat::<f64>::identity(top, top) * arrival_rate;
    let beyond = ageing.partial_piv_lu();
    let queued = beyond.solve_transpose(&weights) * arrival_rate;
    let some_waiting = queued.sum();
    let waiting = some_waiting + beyond.solve_transpose(&queued).sum() * arrival_rate;
    total += some_waiting;
    Ok(Solution {
        empty: empty / total,
        all_busy: (weights.sum() + some_waiting) / total,
        mean_in_queue: waiting / total,
        mean_busy: mean_busy
            .iter()
            .zip(counts)
            .map(|(busy, &count)| (busy + some_waiting * count as f64) / total)
            .collect(),
        none_waiting: weights / total,
        ageing,
        completing: restart * Mat::<f64>::ones(top, 1),
    })
}
