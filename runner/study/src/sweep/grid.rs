//! Every combination of some axes' values.

use super::axis::Axis;
use crate::error::{Error, Result};
use crate::message;
use crate::message::setting;
use waitlab_core::{Record, Value, within_limit};

const MAX_POINTS: f64 = 1e10;

/// Every combination of some axes' values, numbered with the first axis slowest.
pub struct Grid {
    axes: Vec<(String, Axis)>,
    points: u64,
}

impl Grid {
    /// Reads each axis by [`Axis::read`].
    pub fn read(over: &Record) -> Result<Self> {
        if over.is_empty() {
            let example = setting("over", "arrival_rate=[1,2,3]");
            let advice = message!(
                "a sweep needs something to vary; add an axis, such as ",
                example
            );
            return Err(Error::needs("over", advice));
        }
        let read = |(name, value): (&str, &Value)| Ok((name.to_owned(), Axis::read(name, value)?));
        let axes = over.iter().map(read).collect::<Result<Vec<_>>>()?;
        let points = axes.iter().map(|(_, axis)| axis.count() as f64).product();
        within_limit("sweep points", points, MAX_POINTS, "use fewer values")?;
        Ok(Self {
            axes,
            points: points as u64,
        })
    }

    /// How many combinations there are.
    pub fn points(&self) -> u64 {
        self.points
    }

    /// Each axis with its name.
    pub fn axes(&self) -> impl Iterator<Item = (&str, &Axis)> {
        self.axes.iter().map(|(name, axis)| (name.as_str(), axis))
    }

    /// The axes' names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.axes().map(|(name, _)| name)
    }

    /// Each axis's value at a point.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn at(&self, point: u64) -> impl Iterator<Item = Value> {
        assert!(
            point < self.points,
            "there is no point {point} among {}",
            self.points
        );
        let mut stride = self.points;
        self.axes().map(move |(_, axis)| {
            stride /= axis.count();
            axis.get(point / stride % axis.count())
        })
    }
}
