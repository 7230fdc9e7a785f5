//! The report as Markdown.

use crate::report::{Block, Link, MAX_PAGE_ROWS, Report, abridgement};
use waitlab_study::Format;
use waitlab_study::escape::markdown;

impl Report {
    /// Markdown that links to the report's other files.
    pub fn markdown(&self) -> String {
        let block = |(block, name): (&Block, String)| match block {
            Block::Prose {
                text,
                heading_level: 0,
            } => format!("{}\n\n", markdown(text)),
            Block::Prose {
                text,
                heading_level,
            } => format!("{} {}\n\n", "#".repeat(*heading_level), markdown(text)),
            Block::Plot(plot) => format!("![{}]({name}.svg)\n\n", markdown(&plot.title)),
            Block::Links(links) => {
                let item = |link: &Link| {
                    format!(
                        "- {} [See the table.](#{})\n",
                        markdown(&link.text),
                        self.target_of(link)
                    )
                };
                links.iter().map(item).collect::<String>() + "\n"
            }
            Block::Table { caption, table } => format!(
                "{}{}{}\n{}[CSV]({name}.csv)\n\n",
                self.anchor(caption.as_deref(), &name),
                caption.as_ref().map_or(String::new(), |caption| format!(
                    "**{}**\n\n",
                    markdown(caption)
                )),
                table.abridged(MAX_PAGE_ROWS).render(Format::Md),
                abridgement(table).map_or(String::new(), |note| note + " "),
            ),
        };
        let provenance = self
            .provenance()
            .map(|(name, value)| format!("- {name}: {}\n", markdown(&value)))
            .concat();
        format!(
            "{}---\n\n{provenance}",
            self.named_blocks().map(block).collect::<String>()
        )
    }
}
