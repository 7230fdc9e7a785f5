//! The wait that an arrival would have if it never gave up, for patience of any shape (after
//! Baccelli and Hébuterne, and Movaghar).
//!
//! Let S be the survival function of the patience, H its integral, and M the service capacity.
//! Those who find k waiting are offered a wait whose density is in proportion to Hᵏ e^(−Mx). The
//! sum over k has a concave logarithm, whose slope is S × (a joining rate) − M. That slope is
//! integrated panel by panel, so no two large exponents are ever subtracted.

mod density;
mod joining;
mod masses;
mod panels;
mod wait;

pub use wait::OfferedWait;
