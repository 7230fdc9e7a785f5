//! How long agents pause after a call.

use waitlab_core::{Params, Result, for_each_kind};

enum Lengths {
    None,
    /// The mean of each kind.
    Exponential(Vec<f64>),
    /// The share of pauses below each edge, for all kinds or for each.
    Binned {
        edges: Vec<f64>,
        below: Vec<Vec<f64>>,
    },
}

pub struct Pauses {
    lengths: Lengths,
    /// The factor on a pause, for each number on duty.
    by_heads: Vec<f64>,
    pub hurry: f64,
    pub sigma: f64,
}

fn read_bins(params: &Params, kinds: usize) -> Result<Lengths> {
    let edges = params.numbers("pause_edges")?;
    let shares = params.rows("pause_shares")?;
    if edges.len() < 2 || !edges.is_sorted() {
        return Err(params.invalid("pause_edges", "give two or more, in rising order"));
    }
    if shares.len() != 1 && shares.len() != kinds {
        return Err(params.invalid(
            "pause_shares",
            format!("give one list, or one for each of the {kinds} kinds"),
        ));
    }
    let bins = edges.len() - 1;
    let accumulate = |row: &Vec<f64>| {
        let total: f64 = row.iter().sum();
        if row.len() != bins || (total - 1.0).abs() > 1e-3 {
            return Err(params.invalid(
                "pause_shares",
                format!("give {bins} shares that add up to 1, one for each bin"),
            ));
        }
        let mut below = vec![0.0];
        row.iter()
            .for_each(|share| below.push(below[below.len() - 1] + share / total));
        below[bins] = 1.0;
        Ok(below)
    };
    let below = shares.iter().map(accumulate).collect::<Result<_>>()?;
    Ok(Lengths::Binned { edges, below })
}

impl Pauses {
    pub fn from_params(params: &Params, kinds: usize, agents: usize) -> Result<Self> {
        let is_binned = params.has("pause_edges") || params.has("pause_shares");
        let lengths = match (params.has("mean_pause"), is_binned) {
            (true, true) => {
                return Err(params.invalid(
                    "mean_pause",
                    "give either this or pause_edges and pause_shares",
                ));
            }
            (true, false) => Lengths::Exponential(for_each_kind(params, "mean_pause", kinds)?),
            (false, true) => read_bins(params, kinds)?,
            (false, false) => {
                let shaping = ["pause_scale", "pause_growth", "pause_hurry", "pause_sigma"];
                if let Some(name) = shaping.into_iter().find(|name| params.is_given(name)) {
                    return Err(params.invalid(
                        name,
                        "there are no pauses; give mean_pause, or pause_edges and pause_shares",
                    ));
                }
                Lengths::None
            }
        };
        let scale = params.number("pause_scale")?;
        let growth = params.number("pause_growth")?;
        let usual = if growth > 0.0 {
            params.number("usual_heads")?
        } else {
            1.0
        };
        Ok(Self {
            lengths,
            by_heads: (0..=agents)
                .map(|heads| scale * libm::pow(heads as f64 / usual, growth))
                .collect(),
            hurry: params.number("pause_hurry")?,
            sigma: params.number("pause_sigma")?,
        })
    }

    /// The pause that has the share `rank` of an agent's pauses below it, with so many on duty.
    pub fn length(&self, kind: usize, rank: f64, heads: usize) -> f64 {
        let usual = match &self.lengths {
            Lengths::None => 0.0,
            Lengths::Exponential(means) => -means[kind] * libm::log1p(-rank),
            Lengths::Binned { edges, below } => {
                let below = below.get(kind).unwrap_or(&below[0]);
                let bin = below.partition_point(|share| *share <= rank) - 1;
                let within = (rank - below[bin]) / (below[bin + 1] - below[bin]);
                edges[bin] + within * (edges[bin + 1] - edges[bin])
            }
        };
        usual * self.by_heads[heads]
    }
}
