//! The weights of a load balancer, and the cycle that whole ones make.

use waitlab_core::{Params, Result, within_limit};

/// Reads `weights`, for the rule in `balancer` and so many servers of each kind.
pub fn given(params: &Params, counts: &[usize]) -> Result<Option<Vec<f64>>> {
    let Some(given) = params.optional_numbers("weights") else {
        return Ok(None);
    };
    let refusal = |remedy: &str| params.invalid("weights", remedy);
    let balancer = params.text("balancer")?;
    if !balancer.starts_with("weighted") {
        return Err(refusal(&format!(
            "{balancer} takes none; choose weighted_random or weighted_round_robin"
        )));
    }
    let kinds = counts.len();
    if given.len() != kinds {
        return Err(refusal(&format!(
            "give one for each of the {kinds} kinds of server"
        )));
    }
    let in_use = in_use(&given, counts);
    if in_use.iter().all(|weight| *weight == 0.0) {
        return Err(refusal("no server has any; give at least one above 0"));
    }
    if balancer == "weighted_random" {
        return Ok(Some(given));
    }
    let remedy = "a cycle needs the proportions of whole numbers up to 1,000; round them";
    as_whole(&in_use).map(Some).ok_or_else(|| refusal(remedy))
}

/// With 0 for each kind that has no servers.
pub fn in_use(weights: &[f64], counts: &[usize]) -> Vec<f64> {
    let kinds = weights.iter().zip(counts);
    kinds
        .map(|(weight, &count)| weight * f64::from(count > 0))
        .collect()
}

/// Scaled to add up to 1 over all the servers. A kind with none has 0.
pub fn normalized(weights: Vec<f64>, counts: &[usize]) -> Vec<f64> {
    let kinds = || weights.iter().zip(counts);
    let total: f64 = kinds().map(|(weight, &count)| weight * count as f64).sum();
    kinds()
        .map(|(weight, &count)| f64::from(count > 0) * weight / total)
        .collect()
}

/// Whole numbers in those proportions, with no common divisor, if the greatest is about `top`.
pub fn rounded(weights: &[f64], top: f64) -> Vec<f64> {
    let greatest = weights.iter().copied().fold(0.0, f64::max);
    let whole: Vec<u64> = weights
        .iter()
        .map(|weight| (weight / greatest * top).round() as u64)
        .collect();
    let divisor = whole.iter().fold(0, |mut divisor, &(mut other)| {
        while other > 0 {
            (divisor, other) = (other, divisor % other);
        }
        divisor
    });
    whole
        .into_iter()
        .map(|weight| (weight / divisor) as f64)
        .collect()
}

/// The least whole numbers in just those proportions, if the greatest is at most 1,000.
fn as_whole(weights: &[f64]) -> Option<Vec<f64>> {
    let greatest = weights.iter().copied().fold(0.0, f64::max);
    let fits = |top: &f64| {
        weights
            .iter()
            .map(|weight| weight / greatest * top)
            .all(|scaled| (scaled - scaled.round()).abs() < 1e-9)
    };
    (1..=1000)
        .map(f64::from)
        .find(fits)
        .map(|top| rounded(weights, top))
}

/// One cycle of the smooth weighted round robin: at each turn every server gains its weight, and
/// the one with the most takes the customer and pays the total.
pub fn cycle(weights: &[f64]) -> Result<Vec<u32>> {
    let total: f64 = weights.iter().sum();
    if weights.iter().all(|weight| *weight == 1.0) {
        return Ok((0..weights.len() as u32).collect());
    }
    within_limit(
        "steps (servers × the sum of their weights)",
        total * weights.len() as f64,
        2e9,
        "give smaller weights, or use weighted_random",
    )?;
    let mut credits = vec![0.0; weights.len()];
    let turn = |_| {
        let mut best = 0;
        for (server, weight) in weights.iter().enumerate() {
            credits[server] += weight;
            best = if credits[server] > credits[best] {
                server
            } else {
                best
            };
        }
        credits[best] -= total;
        best as u32
    };
    Ok((0..total as usize).map(turn).collect())
}
