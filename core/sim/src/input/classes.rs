//! Classes of customer.

use super::random::Stream;
use waitlab_core::{Params, Result, vocabulary as v};

/// The parameters `class_shares`, `class_work` and, in a replay, `classes`.
#[derive(Clone)]
pub struct Classes {
    /// Each one's share of the arrivals.
    pub shares: Vec<f64>,
    /// Each one's mean work.
    pub work: Vec<f64>,
    /// The shares up to and with each class but the last.
    pub(super) running: Vec<f64>,
    /// Each replayed customer's class, if it was given.
    pub(crate) recorded: Option<Vec<u32>>,
}

/// Reads a list that has an entry for each class.
pub fn for_each_class(params: &Params, name: &str, classes: usize) -> Result<Option<Vec<f64>>> {
    match params.optional_numbers(name) {
        Some(list) if list.len() != classes => Err(params.invalid(
            name,
            format!("give one entry for each of the {classes} classes"),
        )),
        list => Ok(list),
    }
}

impl Classes {
    /// `replayed` is the number of customers in a replay.
    pub(crate) fn from_params(params: &Params, replayed: Option<usize>) -> Result<Option<Self>> {
        let recorded = params.optional_numbers("classes");
        let shares = match &recorded {
            Some(each) => shares_in(params, each, replayed)?,
            None if params.has("class_shares") => v::read_shares(params, "class_shares")?,
            None => return Ok(None),
        };
        let running = shares[..shares.len() - 1].iter().scan(0.0, |sum, share| {
            *sum += share;
            Some(*sum)
        });
        Ok(Some(Self {
            work: for_each_class(params, "class_work", shares.len())?
                .unwrap_or(vec![1.0; shares.len()]),
            running: running.collect(),
            recorded: recorded.map(|each| each.into_iter().map(|class| class as u32).collect()),
            shares,
        }))
    }

    /// The class of the customer of that number.
    #[inline]
    pub(crate) fn of(&self, index: u64, choices: &mut Stream) -> usize {
        if let Some(recorded) = &self.recorded {
            return recorded
                .get(index as usize)
                .map_or(0, |&class| class as usize);
        }
        let uniform = choices.uniform();
        self.running.partition_point(|sum| *sum < uniform)
    }

    /// Whether a replay's classes are drawn by chance.
    pub(crate) fn are_random(&self) -> bool {
        self.recorded.is_none() && !self.shares.contains(&1.0)
    }
}

/// The shares of a replay's classes. Any `class_shares` only says how many classes there are.
fn shares_in(params: &Params, each: &[f64], replayed: Option<usize>) -> Result<Vec<f64>> {
    if Some(each.len()) != replayed {
        let remedy = format!(
            "give one entry for each of arrival_times, which has {}",
            replayed.unwrap_or(0)
        );
        return Err(params.invalid("classes", remedy));
    }
    let highest = each.iter().copied().fold(0.0, f64::max) as usize;
    let count = params
        .optional_numbers("class_shares")
        .map_or(highest + 1, |shares| shares.len());
    if highest >= count {
        return Err(params.invalid(
            "classes",
            format!("they count from 0, and class_shares has {count}"),
        ));
    }
    let mut counts = vec![0.0; count];
    each.iter().for_each(|&class| counts[class as usize] += 1.0);
    Ok(counts
        .into_iter()
        .map(|count| count / each.len() as f64)
        .collect())
}
