//! What a script can be told with `--set`.

mod declared;
mod fit_group;
mod given;
mod help;
mod survey;

pub use declared::{Declared, duration};
pub use given::Settings;
pub use help::help;
pub use survey::Survey;
