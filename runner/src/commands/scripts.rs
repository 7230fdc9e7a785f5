//! `run`, `reproduce` and `examples`.

use super::context::Context;
use crate::cli::{Cli, ReportOptions, Run};
use crate::failure::Result;
use crate::reproduction::{Comparison, check_expectations, count_verdicts};
use crate::script::{self, Setup};
use crate::terminal::emit;
use crate::{embedded, files, width};
use clap::CommandFactory;
use std::path::Path;
use waitlab_core::{Error, Record, Value};
use waitlab_report::{Block, Headline, Link, Report};
use waitlab_study::{Format, Table};

fn setup(context: &Context, report: &ReportOptions) -> Result<Setup> {
    report.check()?;
    Ok(Setup {
        registry: context.registry.clone(),
        set: Vec::new(),
        format: Some(context.format.unwrap_or_default()),
        out: report.out.clone(),
        slurm: Default::default(),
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

/// The name and path of each built-in script in that folder.
fn built_in(folder: &str) -> Vec<(String, String)> {
    let scripts = embedded::scripts_in(folder)
        .into_iter()
        .filter_map(|file| file.path.to_str()?.strip_suffix(".rhai"));
    scripts
        .map(|name| {
            (
                name.into(),
                format!("{}{folder}/{name}.rhai", embedded::PREFIX),
            )
        })
        .collect()
}

fn chosen_sources(source: Option<&str>) -> Result<Vec<(String, String)>> {
    let (mut sources, Some(source)) = (built_in("papers"), source) else {
        return Ok(built_in("papers"));
    };
    if let Some(name) = source.strip_suffix(".rhai") {
        return Ok(vec![(
            name.rsplit(['/', '\\']).next().unwrap_or(name).into(),
            source.into(),
        )]);
    }
    let wanted = source.to_lowercase().replace('-', "_").replace('ğ', "g");
    let unknown = Error::unknown(
        "source",
        source,
        sources.iter().map(|(name, _)| name.as_str()),
    );
    sources.retain(|(name, _)| name.starts_with(&wanted) || wanted.starts_with(name));
    if sources.len() == 1 {
        Ok(sources)
    } else {
        Err(unknown.into())
    }
}

/// A source's findings that matter, each linked to its table.
fn headlines_of(source: &str, comparisons: &[Comparison]) -> Vec<Block> {
    let link = |comparison: &Comparison| {
        Some(Link {
            text: comparison.headline()?,
            caption: comparison.printed.title.clone(),
        })
    };
    let links: Vec<Link> = comparisons.iter().filter_map(link).collect();
    if links.is_empty() {
        return Vec::new();
    }
    let heading = Block::Prose {
        text: format!("In brief: {source}"),
        heading_level: 2,
    };
    vec![heading, Block::Links(links)]
}

fn verdict_headlines(comparisons: &[Comparison]) -> Vec<Headline> {
    let counts = count_verdicts(comparisons.iter());
    let cells: f64 = counts
        .iter()
        .filter_map(|(_, count)| count.as_number())
        .sum();
    let headline = |(verdict, count): (&str, &Value)| Headline {
        label: verdict[..1].to_uppercase() + &verdict[1..],
        value: count.to_string(),
        note: format!("of {cells} printed cells"),
    };
    counts.iter().map(headline).collect()
}

pub fn reproduce(context: &Context, source: Option<&str>, options: &ReportOptions) -> Result<()> {
    let format = context.format.unwrap_or_default();
    let setup = Setup {
        format: (!format.is_data()).then_some(format),
        ..setup(context, options)?
    };
    let mut chapters = Vec::new();
    let mut comparisons = Vec::new();
    let mut uncompared = Vec::new();
    let mut counts = Vec::new();
    let mut cells = Vec::new();
    let mut headlines = Vec::new();
    let count_row = |name: &str, counts: Record| {
        Record::new()
            .with("source", name.to_owned())
            .into_iter()
            .chain(counts)
            .collect::<Record>()
    };
    for (name, path) in chosen_sources(source)? {
        tracing::info!("reproducing {name}");
        let findings = script::run(&path, setup.clone())?;
        let lead = Record::new().with("source", name.clone());
        cells.extend(
            findings
                .comparisons
                .iter()
                .flat_map(|comparison| comparison.rows(&lead)),
        );
        counts.push(count_row(
            &name,
            count_verdicts(findings.comparisons.iter()),
        ));
        headlines.extend(headlines_of(&name, &findings.comparisons));
        chapters.push(findings.report);
        comparisons.extend(findings.comparisons);
        uncompared.extend(findings.uncompared);
    }
    if counts.len() > 1 {
        counts.push(count_row("all", count_verdicts(comparisons.iter())));
    }
    let caption = "Printed cells by verdict";
    let counts = Table::from_records(counts);
    let printed = emit(if format.is_data() {
        Table::from_records(cells).render(format)
    } else {
        format!("{caption}\n\n{}", width::table(&counts, format))
    });
    check_expectations(&comparisons, &uncompared)?;

    let mut report = Report::default();
    report.headlines = verdict_headlines(&comparisons);
    report.blocks.push(Block::Prose {
        text: "Published figures, computed again".into(),
        heading_level: 1,
    });
    report.blocks.push(Block::Table {
        caption: Some(caption.into()),
        table: counts,
    });
    report.blocks.extend(headlines);
    chapters
        .into_iter()
        .for_each(|chapter| report.add_chapter(chapter));
    options.write(&report).and(printed)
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
