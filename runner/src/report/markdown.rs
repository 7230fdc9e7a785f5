//! The report as Markdown.

use super::{Block, MAX_PAGE_ROWS, Report, abridgement};
use crate::table::escape::markdown;
use crate::table::format::Format;

pub fn page(report: &Report) -> String {
    let block = |(block, name): (&Block, String)| match block {
        Block::Prose { text, heading_level: 0 } => format!("{}\n\n", markdown(text)),
        Block::Prose { text, heading_level } => format!("{} {}\n\n", "#".repeat(*heading_level), markdown(text)),
        Block::Plot(plot) => format!("![{}]({name}.svg)\n\n", markdown(&plot.title)),
        Block::Table { caption, table } => format!(
            "{}{}\n{}[CSV]({name}.csv)\n\n",
            caption.as_ref().map_or(String::new(), |caption| format!("**{}**\n\n", markdown(caption))),
            table.abridged(MAX_PAGE_ROWS).render(Format::Md),
            abridgement(table).map_or(String::new(), |note| note + " "),
        ),
    };
    let provenance = report.provenance().map(|(name, value)| format!("- {name}: {}\n", markdown(&value))).concat();
    format!("{}---\n\n{provenance}", report.named_blocks().map(block).collect::<String>())
}
