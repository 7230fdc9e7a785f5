//! The matrix-geometric solution: logarithmic reduction for the queue, then block elimination down
//! to the empty state.

use super::chain::{Chain, Move};
use faer::Mat;
use faer::linalg::solvers::{PartialPivLu, Solve};
use waitlab_core::{Error, Result};

pub struct Solution {
    pub empty: f64,
    pub all_busy: f64,
    pub mean_in_queue: f64,
    pub each_busy: Vec<f64>,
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
    let mut each_busy = vec![0.0; servers];
    for (level, factor) in (1..=servers).zip(factors.iter().rev()) {
        let mut inflow = Mat::<f64>::zeros(size(level), 1);
        chain
            .up(level - 1)
            .into_iter()
            .for_each(|(from, to, rate)| inflow[(to, 0)] += rate * weights[(from, 0)]);
        weights = factor.solve_transpose(inflow);
        for (&state, weight) in chain.levels[level].iter().zip(weights.col(0).iter()) {
            total += weight;
            chain
                .busy_servers(state)
                .for_each(|server| each_busy[server] += weight);
        }
    }

    // With U the top outflow, R = λU⁻¹, so R(I − R)⁻¹ = λ(U − λI)⁻¹ and (I − R)⁻¹ is that plus I.
    let beyond = (top_outflow - Mat::<f64>::identity(top, top) * arrival_rate).partial_piv_lu();
    let queued = beyond.solve_transpose(&weights) * arrival_rate;
    let some_waiting = queued.sum();
    let waiting = some_waiting + beyond.solve_transpose(&queued).sum() * arrival_rate;
    total += some_waiting;
    Ok(Solution {
        empty: 1.0 / total,
        all_busy: (weights.sum() + some_waiting) / total,
        mean_in_queue: waiting / total,
        each_busy: each_busy
            .into_iter()
            .map(|busy| (busy + some_waiting) / total)
            .collect(),
    })
}
