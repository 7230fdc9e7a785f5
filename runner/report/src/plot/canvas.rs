//! The frame of a plot: title, axes and legend around an area for the data.

use super::scale::{Scale, clipped};
use waitlab_study::escape::markup;

/// Narrow, so that the text is still legible when a phone shrinks it.
pub const WIDTH: f64 = 560.0;
const AREA_HEIGHT: f64 = 280.0;
const RIGHT: f64 = WIDTH - 22.0;

/// A generous mean width of a character, as no font is measured.
pub const LETTER: f64 = 7.8;

pub const INK: &str = "#1c2430";

pub struct Canvas {
    pub across: Scale,
    pub up: Scale,
    pub left: f64,
    top: f64,
    /// Where the next line below the axes goes.
    pub cursor: f64,
    title: String,
    body: String,
}

impl Canvas {
    pub fn new(
        title: &str,
        [x_label, y_label]: &[String; 2],
        across: Scale,
        up: Scale,
        with_grid: bool,
    ) -> Self {
        let title_lines = textwrap::wrap(title, 60);
        let widest = up
            .ticks
            .iter()
            .map(|(_, label)| label.chars().count())
            .max()
            .unwrap_or(1);
        let left = 36.0 + LETTER * widest as f64;
        let top = 18.0 + 20.0 * title_lines.len() as f64;
        let bottom = top + AREA_HEIGHT;
        let mut canvas = Self {
            across,
            up,
            left,
            top,
            cursor: bottom + 66.0,
            title: title.into(),
            body: String::new(),
        };
        for (line, row) in title_lines.iter().zip(1..) {
            canvas.text(
                [4.0, 20.0 * f64::from(row)],
                "font-size=\"15\" font-weight=\"600\"",
                line,
            );
        }
        let grid = if with_grid { "#e3e7ec" } else { "none" };
        let mut frame = String::new();
        for (share, label) in std::mem::take(&mut canvas.up.ticks) {
            let y = bottom - share * AREA_HEIGHT;
            frame += &format!("M{left:.1} {y:.1}H{RIGHT}");
            canvas.text([left - 7.0, y + 4.5], "text-anchor=\"end\"", &label);
        }
        canvas.add(&format!(
            "<path d=\"{frame}\" stroke=\"{grid}\" fill=\"none\"/>"
        ));
        let mut axes = format!("M{left:.1} {top}V{bottom}H{RIGHT}");
        let mut free_from = f64::NEG_INFINITY;
        for (share, label) in std::mem::take(&mut canvas.across.ticks) {
            let x = left + share * (RIGHT - left);
            let half = LETTER * label.chars().count() as f64 / 2.0;
            axes += &format!("M{x:.1} {bottom}v5");
            if x - half >= free_from {
                canvas.text(
                    [x.min(WIDTH - 1.1 * half), bottom + 21.0],
                    "text-anchor=\"middle\"",
                    &label,
                );
                free_from = x + half + 4.0;
            }
        }
        canvas.add(&format!(
            "<path d=\"{axes}\" stroke=\"#7b8594\" fill=\"none\"/>"
        ));
        canvas.text(
            [left.midpoint(RIGHT), bottom + 42.0],
            "text-anchor=\"middle\"",
            &clipped(x_label, 60),
        );
        canvas.text(
            [-top.midpoint(bottom), 16.0],
            "text-anchor=\"middle\" transform=\"rotate(-90)\"",
            &clipped(y_label, 44),
        );
        canvas
    }

    pub fn x(&self, value: f64) -> f64 {
        self.left + self.across.share(value) * (RIGHT - self.left)
    }

    pub fn y(&self, value: f64) -> f64 {
        self.top + (1.0 - self.up.share(value)) * AREA_HEIGHT
    }

    pub fn add(&mut self, element: &str) {
        self.body.push_str(element);
        self.body.push('\n');
    }

    pub fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        self.add(&format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>",
            markup(text)
        ));
    }

    /// An element that shows these lines when the pointer is near.
    pub fn mark(&mut self, tag: &str, attributes: &str, lines: &[String]) {
        let tip: Vec<String> = lines.iter().map(|line| markup(line)).collect();
        self.add(&format!(
            "<{tag} class=\"mark\" {attributes}><title>{}</title></{tag}>",
            tip.join("\n")
        ));
    }

    pub fn reference_line(&mut self, at: f64, is_vertical: bool, label: &str) {
        let x = self.x(at);
        let y = self.y(at);
        let (path, place, anchor) = match is_vertical {
            true if x > WIDTH * 0.7 => (
                format!("M{x:.1} {}v{AREA_HEIGHT}", self.top),
                [x - 5.0, self.top + 12.0],
                "end",
            ),
            true => (
                format!("M{x:.1} {}v{AREA_HEIGHT}", self.top),
                [x + 5.0, self.top + 12.0],
                "start",
            ),
            false => (
                format!("M{:.1} {y:.1}H{RIGHT}", self.left),
                [
                    RIGHT - 4.0,
                    if y < self.top + 16.0 {
                        y + 15.0
                    } else {
                        y - 5.0
                    },
                ],
                "end",
            ),
        };
        self.add(&format!(
            "<path d=\"{path}\" stroke=\"#525c6b\" stroke-dasharray=\"5 4\" fill=\"none\"/>"
        ));
        let halo = "font-size=\"12\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"";
        self.text(
            place,
            &format!("text-anchor=\"{anchor}\" {halo}"),
            &clipped(label, 40),
        );
    }

    /// Lays the entries out in rows under the axes, where they can hide no data. `key` draws an
    /// entry's sample.
    pub fn legend(&mut self, names: &[&str], key: impl Fn(usize, [f64; 2]) -> String) {
        let mut x = self.left;
        for (index, name) in names.iter().enumerate() {
            let name = clipped(name, 52);
            let width = 44.0 + LETTER * name.chars().count() as f64;
            if x > self.left && x + width > WIDTH {
                x = self.left;
                self.cursor += 20.0;
            }
            self.add(&key(index, [x + 12.0, self.cursor - 4.5]));
            self.text([x + 30.0, self.cursor], "class=\"legend\"", &name);
            x += width;
        }
        self.cursor += 20.0;
    }

    pub fn footnote(&mut self, note: &str) {
        self.text(
            [self.left, self.cursor],
            "font-size=\"12\" fill=\"#525c6b\"",
            note,
        );
        self.cursor += 18.0;
    }

    pub fn finish(self) -> String {
        let height = self.cursor - 10.0;
        let title = markup(&self.title);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" aria-label=\"{title}\" \
             font-family=\"system-ui, sans-serif\" font-size=\"13\" fill=\"{INK}\">\n<rect \
             width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        )
    }
}
