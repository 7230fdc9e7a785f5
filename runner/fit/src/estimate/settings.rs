//! What estimating must be told about a sample.

use waitlab_study::Result;

const MODELS: [&str; 9] = [
    "pool",
    "pool_sim",
    "pool_approx",
    "mmc",
    "ggc",
    "priority",
    "skills",
    "priority_sim",
    "skills_sim",
];

/// What estimating must be told about a sample. Times are in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub(super) model: &'static str,
    /// The length of the intervals of the day.
    pub interval: f64,
    /// A longer gap between arrivals is closed time. If this is left out, closed time is found from
    /// the sample.
    pub closed_after: Option<f64>,
    /// Whether arrivals count from 1970, rather than from some start.
    pub has_clock: bool,
    /// Whether customers who gave up are marked so, even if none is.
    pub knows_who_gave_up: bool,
    /// Whether `pool_sim`'s parameters replay the sample. If this is left out, they do where its
    /// bursts need that.
    pub replay: Option<bool>,
}

impl Settings {
    /// For the parameters of one of the models that `fit` knows, by the hour, with
    /// arrivals from 1970.
    pub fn for_model(name: &str) -> Result<Self> {
        let model = MODELS.into_iter().find(|model| *model == name);
        let known = MODELS.into_iter().chain(["roster_sim", "llm"]);
        let model =
            model.ok_or_else(|| waitlab_core::Error::unknown("model to fit", name, known))?;
        Ok(Self {
            model,
            interval: 3600.0,
            closed_after: None,
            has_clock: true,
            knows_who_gave_up: false,
            replay: None,
        })
    }

    pub(crate) fn has_classes(&self) -> bool {
        self.model.starts_with("priority") || self.model.starts_with("skills")
    }

    pub(crate) fn may_replay(&self) -> bool {
        self.model == "pool_sim" && self.replay != Some(false)
    }
}
