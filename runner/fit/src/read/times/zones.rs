//! The zone that a log's times are written in, and the one that its hours are told in.

use crate::options::FitOptions;
use waitlab_data::time::Zone;
use waitlab_study::{Error, Result};

pub struct Zones {
    /// Of times that do not carry their own.
    written: Option<Zone>,
    shown: Option<Zone>,
}

fn zone(option: &'static str, name: Option<&String>) -> Result<Option<Zone>> {
    let unknown = |name| {
        Error::bad_option(
            option,
            name,
            "give a name such as Europe/Berlin, or an offset such as +05:30",
        )
    };
    name.map(|name| Zone::named(name).ok_or_else(|| unknown(name)))
        .transpose()
}

impl Zones {
    pub fn new(options: &FitOptions) -> Result<Self> {
        let shown = zone("timezone", options.timezone.as_ref())?;
        let written = zone("log_timezone", options.log_timezone.as_ref())?;
        Ok(Self {
            written: written.or(shown.clone()),
            shown,
        })
    }

    /// How far ahead of UTC the clock was that showed that time, if a zone is known.
    pub fn of_written(&self, local: f64) -> Option<f64> {
        self.written
            .as_ref()
            .map(|zone| zone.offset_when_showing(local))
    }

    /// The same for the clock that hours are told by, at a time in UTC.
    pub fn of_shown(&self, time: f64) -> Option<f64> {
        self.shown.as_ref().map(|zone| zone.offset_at(time))
    }
}
