//! A plot's SVG: the title, the axes and the labels around an area for the data.

use super::layout::{Frame, LETTER, Layout, Placed, width_of};
use super::scale::clipped;
use waitlab_study::escape::markup;

// page.css gives each of these its dark counterpart.
pub const INK: &str = "#1c2430";
const FAINT: &str = "#525c6b";
const GRID: &str = "#e3e7ec";

const CENTRED: &str = "text-anchor=\"middle\"";

pub struct Canvas {
    pub layout: Layout,
    body: String,
}

/// A finished plot.
pub struct Picture {
    pub svg: String,
    pub width: f64,
}

fn text_element([x, y]: [f64; 2], attributes: &str, text: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n",
        markup(text)
    )
}

fn text_elements(texts: &[Placed], attributes: &str) -> String {
    texts
        .iter()
        .map(|placed| text_element(placed.at, attributes, &placed.text))
        .collect()
}

impl Canvas {
    pub fn new(frame: &Frame, layout: Layout, with_grid: bool) -> Self {
        let mut canvas = Self {
            body: text_elements(&layout.title, "font-size=\"15\" font-weight=\"600\""),
            layout,
        };
        canvas.draw_y_axis(&frame.y_label, with_grid);
        canvas.draw_x_axis(&frame.x_label);
        canvas
    }

    fn draw_y_axis(&mut self, label: &str, with_grid: bool) {
        let Layout {
            left,
            right,
            top,
            bottom,
            height,
            ..
        } = self.layout;
        let mut grid = String::new();
        let mut free_above = f64::INFINITY;
        for (share, label) in std::mem::take(&mut self.layout.up.ticks) {
            let y = bottom - share * (bottom - top);
            grid += &format!("M{left:.1} {y:.1}H{right:.1}");
            if y <= free_above {
                self.text([left - 7.0, y + 4.5], "text-anchor=\"end\"", &label);
                free_above = y - 15.0;
            }
        }
        if with_grid {
            self.add(&format!(
                "<path d=\"{grid}\" stroke=\"{GRID}\" fill=\"none\"/>"
            ));
        }
        let middle = top.midpoint(bottom);
        let room = 2.0 * middle.min(height - middle);
        let label = clipped(label, (room / LETTER) as usize);
        self.text(
            [-middle, 16.0],
            &format!("{CENTRED} transform=\"rotate(-90)\""),
            &label,
        );
    }

    fn draw_x_axis(&mut self, label: &str) {
        let Layout {
            left,
            right,
            top,
            bottom,
            width,
            ..
        } = self.layout;
        let mut axes = format!("M{left:.1} {top:.1}V{bottom:.1}H{right:.1}");
        let mut free_from = f64::NEG_INFINITY;
        for (share, label) in std::mem::take(&mut self.layout.across.ticks) {
            let x = left + share * (right - left);
            axes += &format!("M{x:.1} {bottom:.1}v5");
            let half = width_of(&label) / 2.0;
            let centre = x.min(width - 1.1 * half);
            if centre - half >= free_from {
                self.text([centre, bottom + 21.0], CENTRED, &label);
                free_from = centre + half + 4.0;
            }
        }
        self.add(&format!(
            "<path class=\"axes\" d=\"{axes}\" stroke=\"#7b8594\" fill=\"none\"/>"
        ));
        let middle = left.midpoint(right);
        let room = 2.0 * middle.min(width - middle);
        self.text(
            [middle, bottom + 42.0],
            CENTRED,
            &clipped(label, (room / LETTER) as usize),
        );
    }

    pub fn add(&mut self, element: &str) {
        self.body.push_str(element);
        self.body.push('\n');
    }

    pub fn text(&mut self, at: [f64; 2], attributes: &str, text: &str) {
        self.body += &text_element(at, attributes, text);
    }

    /// A shape that shows these lines when the pointer is near.
    pub fn mark(&mut self, attributes: &str, lines: &[String]) {
        let tip: Vec<String> = lines.iter().map(|line| markup(line)).collect();
        let tip = tip.join("\n");
        self.add(&format!(
            "<path class=\"mark\" {attributes}><title>{tip}</title></path>"
        ));
    }

    /// Leaves out whatever of that drawing lies beyond the axes.
    pub fn within_axes(&mut self, draw: impl FnOnce(&mut Self)) {
        let Layout {
            left,
            right,
            top,
            bottom,
            ..
        } = self.layout;
        let [left, right, top, bottom] =
            [left - 1.0, right + 1.0, top - 1.0, bottom + 1.0].map(f64::round);
        // Plots in one page share a name only if they share the area too.
        let name = format!("area-{left}-{right}-{top}-{bottom}");
        self.add(&format!(
            "<clipPath id=\"{name}\"><path d=\"M{left} \
             {top}H{right}V{bottom}H{left}z\"/></clipPath>\
             <g clip-path=\"url(#{name})\">"
        ));
        draw(self);
        self.add("</g>");
    }

    fn draw_reference_lines(&mut self, frame: &Frame) {
        let layout = &self.layout;
        let mut path = String::new();
        for line in frame
            .x_lines
            .iter()
            .filter(|line| layout.across.holds(line.at))
        {
            path += &format!(
                "M{:.1} {:.1}V{:.1}",
                layout.x(line.at),
                layout.top,
                layout.bottom
            );
        }
        for line in frame.y_lines.iter().filter(|line| layout.up.holds(line.at)) {
            path += &format!(
                "M{:.1} {:.1}H{:.1}",
                layout.left,
                layout.y(line.at),
                layout.right
            );
        }
        if !path.is_empty() {
            self.add(&format!(
                "<path d=\"{path}\" stroke=\"{FAINT}\" stroke-dasharray=\"5 4\" fill=\"none\"/>"
            ));
        }
    }

    pub fn finish(mut self, frame: &Frame) -> Picture {
        self.draw_reference_lines(frame);
        let small = format!("font-size=\"12\" fill=\"{FAINT}\"");
        self.body += &text_elements(&self.layout.legend, "class=\"legend\"");
        self.body += &text_elements(&self.layout.line_labels, &small);
        self.body += &text_elements(&self.layout.footnotes, &small);
        let width = self.layout.width;
        let height = self.layout.height.round();
        let about = markup(if frame.title.is_empty() {
            &frame.y_label
        } else {
            &frame.title
        });
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{about}\" \
             font-family=\"system-ui, sans-serif\" font-size=\"13\" fill=\"{INK}\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        );
        Picture { svg, width }
    }
}
