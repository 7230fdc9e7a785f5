//! `run`, `reproduce` and `examples`.

use super::context::Context;
use crate::cli::{Cli, ReportOptions, Run};
use crate::failure::Result;
use crate::reproduction::check_expectations;
use crate::script::{self, Setup};
use crate::terminal::emit;
use crate::{embedded, files, reproduce, width};
use clap::CommandFactory;
use std::path::Path;
use waitlab_core::Record;
use waitlab_study::{Format, Table};

fn setup(context: &Context, report: &ReportOptions) -> Result<Setup> {
    report.check()?;
    Ok(Setup {
        registry: context.registry.clone(),
        set: Vec::new(),
        format: Some(context.format.unwrap_or_default()),
        out: report.out.clone(),
        slurm: Default::default(),
        host: None,
    })
}

fn help_of_run() -> String {
    let mut command = Cli::command();
    command.build();
    let run = command.find_subcommand_mut("run");
    run.map(|run| run.render_help().to_string())
        .unwrap_or_default()
}

pub fn run(context: &Context, run: Run) -> Result<()> {
    let Some(path) = &run.script else {
        return emit(help_of_run());
    };
    if run.help {
        return emit(script::help(path, context.format.unwrap_or_default())?);
    }
    tracing::info!("running {path}");
    let setup = Setup {
        set: run.set,
        slurm: run.slurm,
        ..setup(context, &run.report)?
    };
    let findings = script::run(path, setup)?;
    check_expectations(&findings.comparisons, &findings.uncompared)?;
    run.report.write(&findings.report)
}

pub fn reproduce(context: &Context, source: Option<&str>, options: &ReportOptions) -> Result<()> {
    let format = context.format.unwrap_or_default();
    let setup = Setup {
        format: (!format.is_data()).then_some(format),
        ..setup(context, options)?
    };
    let found = reproduce::reproduce(source, &setup)?;
    let printed = emit(match format.is_data() {
        true => found.cells.render(format),
        false => format!(
            "{}\n\n{}",
            reproduce::CAPTION,
            width::table(&found.counts, format)
        ),
    });
    found.check?;
    options.write(&found.report).and(printed)
}

pub fn examples(folder: Option<&Path>, papers: bool, format: Format) -> Result<()> {
    let scripts = embedded::scripts_in(if papers { "papers" } else { "examples" });
    if let Some(folder) = folder {
        let copies = scripts
            .iter()
            .map(|file| (file.path.into(), file.text.into()));
        files::create_all(folder, &copies.collect::<Vec<_>>())?;
    }
    let row = |file: &embedded::File| {
        let about = file.text.lines().next()?.strip_prefix("// ")?;
        let path = folder.unwrap_or(Path::new("")).join(file.path);
        Some(
            Record::new()
                .with("script", path.display().to_string())
                .with("about", about),
        )
    };
    let listed = scripts
        .iter()
        .filter(|file| files::ending(file.path) == "rhai");
    emit(width::table(
        &Table::from_records(listed.filter_map(row)),
        format,
    ))?;
    let next = match folder {
        Some(_) => "run one with `waitlab run SCRIPT --out report`",
        None => "add a folder to write them out: `waitlab examples DIR`",
    };
    crate::terminal::remark(&format!("\n{next}"));
    Ok(())
}
