//! `waitlab._native`: conversions between Python and the libraries. The package around it gives the
//! public functions.

mod allocator;
mod errors;
mod evaluate;
mod fit;
mod job;
mod registry;
mod report;
mod study;
mod table;
mod values;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;
    use std::path::PathBuf;

    #[pymodule_export]
    use crate::{
        evaluate::{Evaluated, evaluate},
        fit::{Found, backtest, fit, forecast, read_params, write_params},
        registry::{load_plugin, model_names, model_page},
        report::{Pages, check_folder, reproduce, run},
        study::{solve, sweep},
        table::Rows,
    };

    #[pymodule_export]
    const VERSION: &str = waitlab::VERSION;

    /// Runs the command line, and gives its exit code.
    #[pyfunction]
    fn command(py: Python, launcher: PathBuf, arguments: Vec<OsString>) -> u8 {
        py.detach(|| waitlab::embed::command(launcher, arguments, &crate::allocator::ALLOCATOR))
    }

    #[pymodule_init]
    fn start(_module: &Bound<PyModule>) -> PyResult<()> {
        // A panic becomes an exception where it is caught, and needs no other report.
        std::panic::set_hook(Box::new(|_| {}));
        Ok(())
    }
}
