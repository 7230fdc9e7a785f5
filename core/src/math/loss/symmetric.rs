//! Elementary symmetric polynomials of many numbers.

use crate::{Result, within_limit};

/// The ratios eₖ/eₖ₋₁ for k from 1 to `most`, of numbers that each come with a count. They cannot
/// overflow, and take in one more number by a recursion with positive terms only. `what` and
/// `remedy` are for the error if that is too much work.
pub fn ratios(
    mut kinds: Vec<(f64, usize)>,
    most: usize,
    what: &str,
    remedy: &str,
) -> Result<Vec<f64>> {
    let servers: usize = kinds.iter().map(|(_, count)| count).sum();
    kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let (x, count) = kinds[0];
    let work = (servers - count) as f64 * most as f64;
    within_limit(what, work, 2e10, remedy)?;
    let mut ratios: Vec<f64> = (1..=count.min(most))
        .map(|k| (count - k + 1) as f64 * x / k as f64)
        .collect();
    let mut next = Vec::new();
    for x in kinds[1..]
        .iter()
        .flat_map(|&(x, count)| std::iter::repeat_n(x, count))
    {
        if ratios.len() < most {
            ratios.push(0.0);
        }
        next.clear();
        next.push(ratios[0] + x);
        next.extend(
            ratios
                .iter()
                .zip(&ratios[1..])
                .map(|(before, ratio)| (ratio + x) * before / (before + x)),
        );
        std::mem::swap(&mut ratios, &mut next);
    }
    Ok(ratios)
}
