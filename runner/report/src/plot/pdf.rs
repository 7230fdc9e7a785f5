//! A plot as PDF. Its font is built in, so that it looks the same on every machine.

use svg2pdf::usvg::{Options, Tree};
use svg2pdf::{ConversionOptions, PageOptions};
use waitlab_study::{Result, bad_input};

/// The pixels of an SVG in an inch.
const DPI: f32 = 96.0;

/// A letter that the font lacks would be drawn as an empty box.
fn check_letters(svg: &str, font: &[u8]) -> Result<()> {
    let face = ttf_parser::Face::parse(font, 0)
        .map_err(|error| bad_input!("the font is damaged: {error}"))?;
    let drawn = svg.lines().filter(|line| line.starts_with("<text"));
    match drawn
        .flat_map(str::chars)
        .find(|&letter| face.glyph_index(letter).is_none())
    {
        Some(letter) => Err(bad_input!(
            "the font for PDF, DejaVu Sans, has no {letter}; reword the label, or use the SVG file"
        )),
        None => Ok(()),
    }
}

pub fn convert(svg: &str) -> Result<Vec<u8>> {
    let font = dejavu::sans::regular();
    check_letters(svg, font)?;
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(font.to_vec());
    options.fontdb_mut().set_sans_serif_family("DejaVu Sans");
    // A marker that shows only on hover would be an empty object in the file.
    let seen: Vec<&str> = svg
        .split_inclusive("</title></path>")
        .map(without_hidden_mark)
        .collect();
    let tree = Tree::from_str(&seen.concat(), &options).map_err(|error| bad_input!("{error}"))?;
    let pdf = svg2pdf::to_pdf(
        &tree,
        ConversionOptions::default(),
        PageOptions { dpi: DPI },
    );
    Ok(with_sorted_resources(
        &pdf.map_err(|error| bad_input!("{error}"))?,
    ))
}

/// Text that ends in a mark, less that mark if it is hidden.
fn without_hidden_mark(text: &str) -> &str {
    match text.rfind("<path class=\"mark\"") {
        Some(start) if text[start..].contains(" opacity=\"0\"><title>") => &text[..start],
        _ => text,
    }
}

/// svg2pdf lists a page's resources in the order of a hash map, which differs from run to run.
/// Sorting lines such as `/gs1 9 0 R` moves no object, so the file's index still holds.
fn with_sorted_resources(pdf: &[u8]) -> Vec<u8> {
    let is_resource = |line: &[u8]| {
        matches!(line.trim_ascii_start(), [b'/', b'a'..=b'z', ..]) && line.ends_with(b" 0 R\n")
    };
    let mut lines: Vec<&[u8]> = pdf.split_inclusive(|&byte| byte == b'\n').collect();
    for run in lines.chunk_by_mut(|a, b| is_resource(a) && is_resource(b)) {
        run.sort_unstable();
    }
    lines.concat()
}
