//! Scripts, reproductions and their reports.

use crate::allocator::ALLOCATOR;
use crate::errors::{Fault, without_flags};
use crate::job::{self, Watch, locked};
use crate::registry;
use crate::table::Rows;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use waitlab::embed::{self, Scripts};
use waitlab_core::Registry;
use waitlab_report::{Block, Extras, Report};

#[pyclass(frozen, module = "waitlab._native")]
pub struct Pages {
    pub report: Report,
    /// What the command would have printed.
    #[pyo3(get)]
    pub text: String,
}

impl Pages {
    fn new(report: Report, watch: &Watch) -> Self {
        Self {
            report,
            text: std::mem::take(&mut locked(&watch.printed)),
        }
    }
}

#[pymethods]
impl Pages {
    fn html(&self, py: Python) -> String {
        py.detach(|| self.report.html())
    }

    fn markdown(&self, py: Python) -> String {
        py.detach(|| self.report.markdown())
    }

    fn headlines(&self) -> Vec<(&str, &str)> {
        self.report
            .headlines
            .iter()
            .map(|each| (each.label.as_str(), each.value.as_str()))
            .collect()
    }

    fn recommendations(&self) -> Vec<String> {
        self.report.recommendations.clone()
    }

    fn cautions(&self) -> Vec<String> {
        self.report
            .cautions
            .iter()
            .map(|caution| without_flags(caution))
            .collect()
    }

    /// Each with its caption.
    fn tables(&self) -> Vec<(Option<String>, Rows)> {
        let table = |block: &Block| match block {
            Block::Table { caption, table } => Some((caption.clone(), Rows(table.clone()))),
            _ => None,
        };
        self.report.blocks.iter().filter_map(table).collect()
    }

    fn write(&self, py: Python, folder: PathBuf, latex: bool, pdf: bool) -> PyResult<()> {
        let written =
            py.detach(|| embed::write_report(&self.report, &folder, Extras { latex, pdf }));
        Ok(written.map_err(Fault::from)?)
    }
}

#[pyfunction]
pub fn check_folder(folder: PathBuf) -> PyResult<()> {
    Ok(embed::check_folder(&folder).map_err(Fault::from)?)
}

fn scripts(registry: Arc<Registry>, watch: &Arc<Watch>) -> Scripts {
    Scripts {
        registry,
        host: watch.clone(),
        allocator: &ALLOCATOR,
    }
}

#[pyfunction]
pub fn run(py: Python, script: String, settings: Vec<String>) -> PyResult<Pages> {
    let registry = registry::current()?;
    job::run(py, "running", move |watch| {
        let report = scripts(registry, &watch).run(&script, settings)?;
        Ok(Pages::new(report, &watch))
    })
}

/// Gives the report, its cells, and their counts by verdict.
#[pyfunction]
pub fn reproduce(py: Python, source: Option<String>) -> PyResult<(Pages, Rows, Rows)> {
    let registry = registry::current()?;
    job::run(py, "reproducing", move |watch| {
        let found = scripts(registry, &watch).reproduce(source.as_deref())?;
        found.check?;
        Ok((
            Pages::new(found.report, &watch),
            Rows(found.cells),
            Rows(found.counts),
        ))
    })
}
