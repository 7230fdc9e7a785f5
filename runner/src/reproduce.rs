//! Running the reproductions, and putting them into one report.

use crate::embedded;
use crate::failure::Result;
use crate::reproduction::{Comparison, check_expectations, count_verdicts};
use crate::script::{self, Setup};
use waitlab_core::{Error, Record, Value};
use waitlab_report::{Block, Headline, Link, Report};
use waitlab_study::Table;

pub const CAPTION: &str = "Printed cells by verdict";

/// Published figures beside computed ones.
pub struct Reproduced {
    /// Every source as a chapter.
    pub report: Report,
    /// A row for each printed cell.
    pub cells: Table,
    /// How many cells of each source have each verdict.
    pub counts: Table,
    /// Whether every verdict is the one that its script expects.
    pub check: Result<()>,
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

/// One source by its name or its script, or else all that are built in.
pub fn reproduce(source: Option<&str>, setup: &Setup) -> Result<Reproduced> {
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
    let counts = Table::from_records(counts);
    let mut report = Report::default();
    report.headlines = verdict_headlines(&comparisons);
    report.blocks.push(Block::Prose {
        text: "Published figures, computed again".into(),
        heading_level: 1,
    });
    report.blocks.push(Block::Table {
        caption: Some(CAPTION.into()),
        table: counts.clone(),
    });
    report.blocks.extend(headlines);
    chapters
        .into_iter()
        .for_each(|chapter| report.add_chapter(chapter));
    Ok(Reproduced {
        report,
        cells: Table::from_records(cells),
        counts,
        check: check_expectations(&comparisons, &uncompared),
    })
}
