//! A phase-type law of mean 1.

use waitlab_core::{Error, Params, Result, within_limit};

/// More phases than this are past any chain.
const MAX_PHASES: f64 = 1024.0;

/// One phase of a service.
pub struct Phase {
    /// The chance that a service starts here.
    pub start: f64,
    /// The rate of leaving it, at a server of rate 1.
    pub rate: f64,
    /// Whether leaving it ends the service, rather than going on to the next phase.
    pub is_last: bool,
}

pub struct Shape(pub Vec<Phase>);

impl Shape {
    /// Reads `phases` or `service_scv`.
    pub fn from_params(params: &Params) -> Result<Self> {
        let (phases, scv) = match (
            params.optional_number("phases"),
            params.optional_number("service_scv"),
        ) {
            (Some(_), Some(_)) => {
                return Err(params.invalid("service_scv", "phases is given too; keep one of them"));
            }
            (Some(phases), None) => (phases, 1.0 / phases),
            (None, Some(scv)) => (
                if scv > 1.0 {
                    2.0
                } else {
                    (1.0 / scv - 1e-9).ceil()
                },
                scv,
            ),
            (None, None) => {
                let help = "Erlang service with this many phases; or give service_scv".into();
                return Err(Error::Missing {
                    parameter: "phases".into(),
                    help,
                });
            }
        };
        within_limit("phases", phases, MAX_PHASES, "use pool_sim or pool_approx")?;
        if scv > 1.0 {
            let likely = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
            return Ok(Self(
                [likely, 1.0 - likely]
                    .map(|start| Phase {
                        start,
                        rate: 2.0 * start,
                        is_last: true,
                    })
                    .into(),
            ));
        }
        // With this chance the first phase is skipped; it is 0 when the SCV is exactly 1 / phases.
        let root = (phases * (1.0 + scv) - phases * phases * scv)
            .max(0.0)
            .sqrt();
        let skip =
            ((phases * scv - root) / (1.0 + scv)).clamp(0.0, if phases > 1.0 { 1.0 } else { 0.0 });
        let count = phases as usize;
        let start = |index: usize| [1.0 - skip, skip].get(index).copied().unwrap_or(0.0);
        let phase = |index| Phase {
            start: start(index),
            rate: phases - skip,
            is_last: index + 1 == count,
        };
        Ok(Self((0..count).map(phase).collect()))
    }
}
