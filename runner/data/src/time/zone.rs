//! Time zones, by name or by a fixed offset.

use super::clock::utc_offset;
use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

/// A time zone. Its rules are built in, so every machine agrees on them.
#[derive(Clone)]
pub struct Zone(TimeZone);

impl Zone {
    /// Such as `Europe/Berlin`, `UTC` or `+05:30`.
    pub fn named(name: &str) -> Option<Self> {
        let signed = name.trim_start_matches("UTC").trim_start_matches("GMT");
        let fixed =
            utc_offset(signed).and_then(|seconds| Offset::from_seconds(seconds as i32).ok());
        fixed
            .map(TimeZone::fixed)
            .or_else(|| TimeZone::get(name).ok())
            .map(Self)
    }

    /// How far its clocks were ahead of UTC at a time since 1970.
    pub fn offset_at(&self, time: f64) -> f64 {
        let moment = Timestamp::from_second(time.floor() as i64).unwrap_or_default();
        self.0.to_offset(moment).seconds().into()
    }

    /// The same when its clocks showed that time. Of an hour that came twice, this is the first.
    pub fn offset_when_showing(&self, local: f64) -> f64 {
        let moment = Timestamp::from_second(local.floor() as i64).unwrap_or_default();
        let true_moment = self.0.to_timestamp(Offset::UTC.to_datetime(moment));
        true_moment.map_or(0.0, |found| moment.duration_since(found).as_secs_f64())
    }
}
