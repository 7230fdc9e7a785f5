//! Where the parts of a plot go. Every label has room in a margin, so that none covers data.

use super::options::{PlotOptions, Side};
use super::scale::{Scale, clipped};
use textwrap::core::display_width;
use waitlab_study::{Error, Result, bad_input};

/// Narrow, so that the text is still legible when a phone shrinks it.
const WIDTH: f64 = 560.0;
const AREA_HEIGHT: f64 = 280.0;
const SIZES: std::ops::RangeInclusive<f64> = 150.0..=4000.0;
/// A generous mean width of a character, as no font is measured.
pub const LETTER: f64 = 7.8;
pub const LINE: f64 = 20.0;
/// That of the smaller text of notes and reference lines.
pub const SMALL_LINE: f64 = 15.0;
/// What the ticks and the label of the x axis take.
const X_AXIS_HEIGHT: f64 = 50.0;
/// What a legend's sample takes before its name.
pub const SAMPLE_WIDTH: f64 = 30.0;

pub fn width_of(text: &str) -> f64 {
    LETTER * display_width(text) as f64
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts
        .into_iter()
        .map(|text| width_of(text))
        .fold(0.0, f64::max)
}

/// Lines of at most so many pixels.
fn wrapped(text: &str, room: f64) -> Vec<String> {
    let lines = textwrap::wrap(text, (room / LETTER).max(1.0) as usize).into_iter();
    lines
        .filter(|line| !line.is_empty())
        .map(String::from)
        .collect()
}

pub struct ReferenceLine {
    pub at: f64,
    pub label: String,
}

/// Everything about a plot but its data.
#[derive(Default)]
pub struct Frame {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub legend_side: Option<Side>,
    pub series: Vec<String>,
    pub x_lines: Vec<ReferenceLine>,
    pub y_lines: Vec<ReferenceLine>,
    pub footnotes: Vec<String>,
    /// The height to leave free below the axes.
    pub kept_below: f64,
}

/// A line of text, by the left end of its baseline.
pub struct Placed {
    pub at: [f64; 2],
    pub text: String,
}

pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub across: Scale,
    pub up: Scale,
    pub title: Vec<Placed>,
    /// Each series' name. Its sample goes before it.
    pub legend: Vec<Placed>,
    pub line_labels: Vec<Placed>,
    pub footnotes: Vec<Placed>,
}

/// Lines, one below another, from that corner.
fn column_of(lines: Vec<String>, [x, top]: [f64; 2], spacing: f64) -> Vec<Placed> {
    let place = |(text, row): (String, u32)| Placed {
        at: [x, top + spacing * (f64::from(row) - 0.25)],
        text,
    };
    lines.into_iter().zip(1..).map(place).collect()
}

fn lowered(texts: Vec<Placed>, by: f64) -> impl Iterator<Item = Placed> {
    texts
        .into_iter()
        .map(move |Placed { at: [x, y], text }| Placed {
            at: [x, y + by],
            text,
        })
}

/// The height of texts that were placed from a top of 0.
fn height_of(texts: &[Placed]) -> f64 {
    texts
        .iter()
        .map(|placed| placed.at[1] + 5.0)
        .fold(0.0, f64::max)
}

fn legend_in_rows(names: &[String], left: f64, width: f64) -> Vec<Placed> {
    let mut at = [left, LINE - 5.0];
    let place = |name: &String| {
        let text = clipped(name, ((width - left - SAMPLE_WIDTH) / LETTER) as usize);
        let length = SAMPLE_WIDTH + width_of(&text);
        if at[0] > left && at[0] + length > width {
            at = [left, at[1] + LINE];
        }
        let start = [at[0] + SAMPLE_WIDTH, at[1]];
        at[0] += length + 12.0;
        Placed { at: start, text }
    };
    names.iter().map(place).collect()
}

/// Each label centred on its line, in the first row where it meets no other. They stay between
/// `left` and `right`, beyond which other labels stand.
fn upright_labels(lines: &[(f64, &str)], [left, right]: [f64; 2]) -> Vec<Placed> {
    let mut placed: Vec<Placed> = Vec::new();
    for &(x, label) in lines {
        let text = clipped(label, 40.min(((right - left) / LETTER) as usize));
        let length = width_of(&text);
        let mut at = [
            (x - length / 2.0).min(right - length).max(left),
            SMALL_LINE - 5.0,
        ];
        let meets = |other: &Placed, at: [f64; 2]| {
            other.at[1] == at[1]
                && other.at[0] < at[0] + length + 6.0
                && at[0] < other.at[0] + width_of(&other.text) + 6.0
        };
        while placed.iter().any(|other| meets(other, at)) {
            at[1] += SMALL_LINE;
        }
        placed.push(Placed { at, text });
    }
    placed
}

fn size(option: &'static str, given: Option<f64>) -> Result<Option<f64>> {
    match given {
        Some(size) if !SIZES.contains(&size) => {
            let remedy = format!(
                "give from {} to {} pixels, of which 96 make an inch",
                SIZES.start(),
                SIZES.end()
            );
            Err(Error::bad_option(option, size, remedy))
        }
        _ => Ok(given),
    }
}

impl Layout {
    /// `across` and `up` make each scale for about so many pixels.
    pub fn new(
        frame: &Frame,
        options: &PlotOptions,
        across: impl FnOnce(f64) -> Scale,
        up: impl FnOnce(f64) -> Scale,
    ) -> Result<Self> {
        let width = size("width", options.width)?.unwrap_or(WIDTH);
        let height = size("height", options.height)?;
        let up = up(height.map_or(AREA_HEIGHT, |height| height - 100.0));
        let left = 36.0 + widest(up.ticks.iter().map(|(_, label)| label)).max(LETTER);

        let level_labels = |line: &ReferenceLine| wrapped(&clipped(&line.label, 40), 11.0 * LETTER);
        let level_lines = frame.y_lines.iter().filter(|line| up.holds(line.at));
        let level_lines: Vec<(f64, Vec<String>)> = level_lines
            .map(|line| (line.at, level_labels(line)))
            .collect();
        let beside = (8.0 + widest(level_lines.iter().flat_map(|(_, lines)| lines))).max(22.0);
        let names: Vec<String> = frame.series.iter().map(|name| clipped(name, 24)).collect();
        let legend_width = match frame.legend_side {
            Some(Side::Right) => SAMPLE_WIDTH + widest(&names) + 14.0,
            _ => 0.0,
        };
        let right = width - beside - legend_width;
        let legend = match frame.legend_side {
            Some(Side::Right) => column_of(names, [right + beside + SAMPLE_WIDTH, 0.0], LINE),
            Some(_) => legend_in_rows(&frame.series, left, width),
            None => Vec::new(),
        };
        let legend_height = |side| {
            if frame.legend_side == Some(side) {
                height_of(&legend)
            } else {
                0.0
            }
        };

        let across = across(right - left);
        let upright = frame
            .x_lines
            .iter()
            .filter(|line| across.holds(line.at) && !line.label.is_empty());
        let upright = upright.map(|line| {
            (
                left + across.share(line.at) * (right - left),
                line.label.as_str(),
            )
        });
        let upright = upright_labels(&upright.collect::<Vec<_>>(), [left - 4.0, right + 3.0]);
        let title = column_of(wrapped(&frame.title, width * 0.84), [4.0, 5.0], LINE);
        let top = height_of(&title) + legend_height(Side::Above) + height_of(&upright) + 13.0;

        let notes = frame
            .footnotes
            .iter()
            .flat_map(|note| wrapped(note, 1.08 * (width - left)));
        let notes = column_of(notes.collect(), [left, 0.0], SMALL_LINE + 2.0);
        let above_notes = X_AXIS_HEIGHT + frame.kept_below + legend_height(Side::Below);
        let below = above_notes + height_of(&notes) + 4.0;
        let least_height = legend_height(Side::Right) - X_AXIS_HEIGHT;
        let area_height =
            height.map_or(AREA_HEIGHT.max(least_height), |height| height - top - below);
        if right - left < 60.0 || area_height < least_height.max(40.0) {
            return Err(bad_input!(
                "the labels leave no room for the data; raise width or height, or move the legend"
            ));
        }
        let bottom = top + area_height;
        let legend_top = match frame.legend_side {
            Some(Side::Above) => height_of(&title) + 3.0,
            Some(Side::Right) => top,
            _ => bottom + X_AXIS_HEIGHT,
        };
        let upright_top = top - height_of(&upright) - 1.0;
        let mut layout = Self {
            width,
            height: bottom + below,
            left,
            right,
            top,
            bottom,
            across,
            up,
            title,
            legend: lowered(legend, legend_top).collect(),
            line_labels: lowered(upright, upright_top).collect(),
            footnotes: lowered(notes, bottom + above_notes).collect(),
        };
        layout.label_level_lines(level_lines);
        Ok(layout)
    }

    /// Each label to the right of its line, or as much lower as clears the one above.
    fn label_level_lines(&mut self, mut lines: Vec<(f64, Vec<String>)>) {
        lines.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut free_from = self.top - SMALL_LINE / 2.0;
        for (at, label) in lines {
            let height = SMALL_LINE * label.len() as f64;
            let top = (self.y(at) - height / 2.0).max(free_from);
            free_from = top + height;
            self.line_labels
                .extend(column_of(label, [self.right + 5.0, top], SMALL_LINE));
        }
        self.height = self.height.max(free_from);
    }

    pub fn x(&self, value: f64) -> f64 {
        self.left + self.across.share(value) * (self.right - self.left)
    }

    pub fn y(&self, value: f64) -> f64 {
        self.bottom - self.up.share(value) * (self.bottom - self.top)
    }

    /// The nearest place to that point within the axes.
    pub fn nearest(&self, x: f64, y: f64) -> [f64; 2] {
        [
            self.x(x).clamp(self.left, self.right),
            self.y(y).clamp(self.top, self.bottom),
        ]
    }
}
