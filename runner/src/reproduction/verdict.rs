//! What a printed cell can turn out to be.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Matches,
    Erratum,
    NotReproducible,
    /// Only the last digit is off. A finding must say why, or the cell is an erratum.
    Rounding,
}

impl Verdict {
    pub const ALL: [Self; 4] = [
        Self::Matches,
        Self::Erratum,
        Self::NotReproducible,
        Self::Rounding,
    ];

    pub fn word(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Erratum => "erratum",
            Self::NotReproducible => "not reproducible",
            Self::Rounding => "rounding",
        }
    }
}
