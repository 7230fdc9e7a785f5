//! JMeter's results as XML, under the names that its CSV has.

use super::records::{Format, Records, Visit, owned};
use super::xml::attribute;
use crate::input::text::{Text, cannot_read};
use crate::row::Row;
use crate::skipped::Skipped;
use csv::ByteRecord;
use quick_xml::events::Event;
use std::io::BufReader;
use waitlab_study::Result;

/// Each attribute, and its column.
const COLUMNS: [(&str, &str); 8] = [
    ("ts", "timeStamp"),
    ("t", "elapsed"),
    ("lb", "label"),
    ("rc", "responseCode"),
    ("tn", "threadName"),
    ("s", "success"),
    ("lt", "Latency"),
    ("ct", "Connect"),
];

pub struct JmeterXml(pub Text);

impl Records for JmeterXml {
    fn format(&self) -> Format {
        Format::Jmeter
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(owned(&COLUMNS.map(|(_, column)| column)))
    }

    fn visit(&self, _: &mut Skipped, visit: Visit) -> Result<()> {
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(self.0.reader()?));
        reader.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        let mut depth = 0;
        let mut line = 0;
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(cannot_read)? {
                Event::Start(element) => {
                    depth += 1;
                    // Deeper samples are parts of one, such as its redirects.
                    if depth != 2 {
                        continue;
                    }
                    line += 1;
                    let fields: ByteRecord = COLUMNS
                        .iter()
                        .map(|(name, _)| attribute(&element, name))
                        .collect();
                    if !visit(Row {
                        line,
                        fields: &fields,
                    })? {
                        return Ok(());
                    }
                }
                Event::End(_) => depth -= 1,
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}
