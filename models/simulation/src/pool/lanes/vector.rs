//! Arithmetic that compiles to vector instructions.

use waitlab_sim::Lanes;

/// Customers drawn at a time. All the buffers together stay in the first-level cache.
pub const BLOCK: usize = 32;

/// One number for each lane of each customer in a block.
#[repr(align(64))]
pub struct Block(pub [Lanes; BLOCK]);

/// An array with the expression worked out for each lane.
macro_rules! each {
    (|$lane:ident| $value:expr) => {
        each!([0.0; waitlab_sim::LANES], |$lane| $value)
    };
    ($zeros:expr, |$lane:ident| $value:expr) => {{
        let mut values = $zeros;
        for $lane in 0..values.len() {
            values[$lane] = $value;
        }
        values
    }};
}

pub(super) use each;

/// `if`, with both sides already worked out, so that it becomes a blend.
#[inline(always)]
pub fn pick(condition: bool, yes: f64, no: f64) -> f64 {
    std::hint::select_unpredictable(condition, yes, no)
}

#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    pick(a < b, a, b)
}

#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    pick(a > b, a, b)
}

/// [`greater`], for a value that goes back where it was `held`. There a choice would compile to a
/// slow masked store.
#[inline(always)]
pub fn raised(held: f64, new: f64) -> f64 {
    held.max(new)
}
