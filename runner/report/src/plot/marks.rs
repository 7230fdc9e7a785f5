//! One series as lines, markers or bars.

use super::canvas::{Canvas, INK};
use super::series::{Point, Series};

/// Okabe and Ito's colour-blind-safe palette, less the yellow that is too faint on white.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];

/// Series also differ in dash and marker, for print in grey.
const DASHES: [&str; 6] = ["none", "8 4", "2 3", "9 3 2 3", "14 4", "4 3"];
const MARKERS: [&str; 4] = [
    "m-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4.2l4.2 4.2-4.2 4.2-4.2-4.2z",
];

/// Longer lines get no visible markers.
const MAX_MARKED: usize = 16;

/// The lines that a point shows when the pointer is near, given its height.
pub type Tip<'a> = &'a dyn Fn(&Point, f64) -> Vec<String>;

/// A series, with the look that its place among the others gives it.
pub struct Marks<'a> {
    pub series: &'a Series,
    pub index: usize,
}

impl Marks<'_> {
    fn colour(&self) -> &'static str {
        COLOURS[self.index % COLOURS.len()]
    }

    fn stroke(&self) -> String {
        let colour = self.colour();
        let dash = DASHES[self.index % DASHES.len()];
        format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-linejoin=\"round\" \
             stroke-dasharray=\"{dash}\""
        )
    }

    fn marker(&self, [x, y]: [f64; 2]) -> String {
        let shape = MARKERS[self.index % MARKERS.len()];
        format!("d=\"M{x:.1} {y:.1}{shape}\" fill=\"{}\"", self.colour())
    }

    fn has_markers(&self) -> bool {
        self.series.as_points || self.series.points.len() <= MAX_MARKED
    }

    /// A point between two gaps would not show as part of a line.
    fn stands_alone(&self, place: usize) -> bool {
        let is_gap = |place: usize| {
            self.series
                .points
                .get(place)
                .is_none_or(|point| point.y.is_none())
        };
        is_gap(place.wrapping_sub(1)) && is_gap(place + 1)
    }

    /// As a line, or as points if the series asks.
    pub fn draw(&self, canvas: &mut Canvas, tip: Tip) {
        if !self.series.as_points {
            self.draw_band(canvas);
            self.draw_line(canvas);
        }
        for (place, point) in self.series.points.iter().enumerate() {
            let Some(y) = point.y else { continue };
            let x = canvas.x(point.x);
            let mut marker = self.marker([x, canvas.y(y)]);
            if !self.has_markers() && !self.stands_alone(place) {
                marker += " opacity=\"0\"";
            }
            canvas.mark("path", &marker, &tip(point, y));
            if self.series.as_points {
                draw_whisker(canvas, x, point, self.colour());
            }
        }
    }

    /// As one of `count` bars in each slot, standing on the value `floor`.
    pub fn draw_bars(&self, canvas: &mut Canvas, count: usize, floor: f64, tip: Tip) {
        let slot = canvas.x(0.5) - canvas.x(-0.5);
        let width = (slot * 0.8 / count as f64).min(70.0);
        let shift = width * (self.index as f64 - (count - 1) as f64 / 2.0);
        let base = canvas.y(floor);
        for point in &self.series.points {
            let Some(y) = point.y else { continue };
            let x = canvas.x(point.x) + shift;
            let outline = format!(
                "M{:.1} {base:.1}V{:.1}h{:.1}V{base:.1}z",
                x - width * 0.47,
                canvas.y(y),
                width * 0.94
            );
            canvas.mark(
                "path",
                &format!("d=\"{outline}\" fill=\"{}\"", self.colour()),
                &tip(point, y),
            );
            draw_whisker(canvas, x, point, INK);
        }
    }

    fn draw_band(&self, canvas: &mut Canvas) {
        let outline = |run: &[Point]| {
            let lower = run
                .iter()
                .filter_map(|point| Some([point.x, point.band?[0]]));
            let upper = run
                .iter()
                .rev()
                .filter_map(|point| Some([point.x, point.band?[1]]));
            path_through(canvas, lower.chain(upper)) + "z"
        };
        let runs = self.series.points.split(|point| point.band.is_none());
        let band: String = runs.filter(|run| !run.is_empty()).map(outline).collect();
        if !band.is_empty() {
            let colour = self.colour();
            canvas.add(&format!(
                "<path class=\"band\" d=\"{band}\" fill=\"{colour}\" opacity=\"0.18\"/>"
            ));
        }
    }

    /// Broken at the gaps.
    fn draw_line(&self, canvas: &mut Canvas) {
        let trace = |run: &[Point]| {
            path_through(
                canvas,
                run.iter().filter_map(|point| Some([point.x, point.y?])),
            )
        };
        let runs = self.series.points.split(|point| point.y.is_none());
        let line: String = runs.filter(|run| !run.is_empty()).map(trace).collect();
        canvas.add(&format!(
            "<path class=\"line\" d=\"{line}\" {}/>",
            self.stroke()
        ));
    }

    /// Its sample in the legend, centred there.
    pub fn key(&self, [x, y]: [f64; 2], is_bars: bool) -> String {
        if is_bars {
            return format!(
                "<path d=\"M{:.1} {:.1}h16v12h-16z\" fill=\"{}\"/>",
                x - 4.0,
                y - 6.0,
                self.colour()
            );
        }
        let mut key = String::new();
        if !self.series.as_points {
            key += &format!("<path d=\"M{:.1} {y:.1}h24\" {}/>", x - 12.0, self.stroke());
        }
        if self.has_markers() {
            key += &format!("<path {}/>", self.marker([x, y]));
        }
        key
    }
}

fn path_through(canvas: &Canvas, values: impl Iterator<Item = [f64; 2]>) -> String {
    let corners = values.map(|[x, y]| format!("{:.1} {:.1}", canvas.x(x), canvas.y(y)));
    format!("M{}", corners.collect::<Vec<_>>().join("L"))
}

fn draw_whisker(canvas: &mut Canvas, x: f64, point: &Point, ink: &str) {
    let Some([low, high]) = point.band.map(|band| band.map(|end| canvas.y(end))) else {
        return;
    };
    let outline = format!("M{:.1} {low:.1}h6m-3 0V{high:.1}m-3 0h6", x - 3.0);
    canvas.add(&format!(
        "<path d=\"{outline}\" stroke=\"{ink}\" fill=\"none\"/>"
    ));
}
