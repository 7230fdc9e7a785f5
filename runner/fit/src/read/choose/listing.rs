//! A file's columns, briefly.

use waitlab_data::Sheet;

const MAX_LISTED: usize = 40;

fn shortened(text: &str, most: usize) -> String {
    let letters = text
        .chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter });
    letters
        .take(most)
        .chain((text.chars().count() > most).then_some('…'))
        .collect()
}

/// A line for each column: its position, its name, what it seems to hold, and an example.
pub fn listing(sheet: &Sheet) -> String {
    let names: Vec<String> = sheet
        .names()
        .iter()
        .take(MAX_LISTED)
        .map(|name| shortened(name, 36))
        .collect();
    let width = names
        .iter()
        .map(|name| name.chars().count())
        .max()
        .unwrap_or(0);
    let line = |(place, name): (usize, &String)| {
        let kind = sheet.kinds()[place].description();
        let example = shortened(sheet.examples(place).next().unwrap_or(""), 30);
        format!("{:4}  {name:width$}  {kind:18}  {example}", place + 1)
            .trim_end()
            .to_owned()
    };
    let mut lines: Vec<String> = names.iter().enumerate().map(line).collect();
    if sheet.names().len() > MAX_LISTED {
        lines.push(format!(
            "      and {} more",
            sheet.names().len() - MAX_LISTED
        ));
    }
    lines.join("\n")
}
