//! One series as a line, markers, steps, an area or bars.

use super::canvas::{Canvas, INK};
use super::layout::Layout;
use super::options::PlotKind;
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

/// The lines that a point shows when the pointer is near, given its value.
pub type Tip<'a> = &'a dyn Fn(&Point, f64) -> Vec<String>;

/// A series, with the look that its place among the others gives it.
pub struct Marks<'a> {
    pub series: &'a Series,
    pub index: usize,
    /// How many series there are.
    pub count: usize,
    pub is_stacked: bool,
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
        match self.series.kind {
            PlotKind::Points => true,
            PlotKind::Line => self.series.points.len() <= MAX_MARKED,
            _ => false,
        }
    }

    fn is_filled(&self) -> bool {
        match self.series.kind {
            PlotKind::Area | PlotKind::Bars | PlotKind::Histogram => true,
            PlotKind::Steps => self.is_stacked,
            _ => false,
        }
    }

    /// Fills that overlap let each other show through.
    fn fill(&self) -> String {
        let overlaps = self.count > 1 && !self.is_stacked && self.series.kind != PlotKind::Bars;
        let opacity = if overlaps {
            " fill-opacity=\"0.55\""
        } else {
            ""
        };
        format!("fill=\"{}\"{opacity}", self.colour())
    }

    /// A point between two gaps would not show as part of a line.
    fn stands_alone(&self, place: usize) -> bool {
        let is_gap = |place: usize| {
            self.series
                .points
                .get(place)
                .is_none_or(|point| point.y.is_none())
        };
        let point = &self.series.points[place];
        is_gap(place.wrapping_sub(1)) && is_gap(place + 1) && point.until == point.x
    }

    /// What joins its points. This may run beyond the axes.
    pub fn draw_shapes(&self, canvas: &mut Canvas) {
        match self.series.kind {
            PlotKind::Points | PlotKind::Bars | PlotKind::Histogram => {}
            _ if self.is_filled() => {
                let area = self.outline(&canvas.layout, |point| Some([point.base, point.top()?]));
                canvas.add(&format!(
                    "<path class=\"area\" d=\"{area}\" {}/>",
                    self.fill()
                ));
            }
            _ => {
                self.draw_band(canvas);
                self.draw_line(canvas);
            }
        }
    }

    /// The marker or bar of each point that the axes hold.
    pub fn draw_marks(&self, canvas: &mut Canvas, tip: Tip) {
        for (place, point) in self.series.points.iter().enumerate() {
            let (Some(y), Some(top)) = (point.y, point.top()) else {
                continue;
            };
            if matches!(self.series.kind, PlotKind::Bars | PlotKind::Histogram) {
                self.draw_bar(canvas, point, top, &tip(point, y));
                continue;
            }
            let layout = &canvas.layout;
            let middle = point.x.midpoint(point.until);
            if !layout.across.holds(middle) || !layout.up.holds(top) {
                continue;
            }
            let at = [layout.x(middle), layout.y(top)];
            let mut marker = self.marker(at);
            if !self.has_markers() && !self.stands_alone(place) {
                marker += " opacity=\"0\"";
            }
            canvas.mark(&marker, &tip(point, y));
            if self.series.kind == PlotKind::Points {
                draw_whisker(canvas, at[0], point, self.colour());
            }
        }
    }

    /// The pixels at which a bar starts and ends.
    fn sides(&self, layout: &Layout, point: &Point) -> [f64; 2] {
        if self.series.kind == PlotKind::Histogram {
            let [from, to] =
                [point.x, point.until].map(|x| layout.x(x).clamp(layout.left, layout.right));
            return [from, to - ((to - from) / 10.0).min(1.0)];
        }
        let [place, count] = if self.is_stacked {
            [0, 1]
        } else {
            [self.index, self.count]
        }
        .map(|each| each as f64);
        let width = ((layout.x(0.5) - layout.x(-0.5)) * 0.8 / count).min(70.0);
        let middle = layout.x(point.x) + width * (place - (count - 1.0) / 2.0);
        [middle - 0.47 * width, middle + 0.47 * width]
    }

    fn draw_bar(&self, canvas: &mut Canvas, point: &Point, top: f64, tip: &[String]) {
        let [left, right] = self.sides(&canvas.layout, point);
        let [base, top] = [point.base, top].map(|y| canvas.layout.nearest(point.x, y)[1]);
        let outline = format!("M{left:.1} {base:.1}V{top:.1}H{right:.1}V{base:.1}z");
        canvas.mark(&format!("d=\"{outline}\" {}", self.fill()), tip);
        draw_whisker(canvas, left.midpoint(right), point, INK);
    }

    /// The shapes between the two heights that `span` gives each point, broken where it gives none.
    fn outline(&self, layout: &Layout, span: impl Fn(&Point) -> Option<[f64; 2]>) -> String {
        let shape = |run: &[Point]| {
            let edge = |end: usize| corners(run, |point| Some(span(point)?[end]));
            let upper = edge(1).into_iter().rev();
            path_through(layout, edge(0).into_iter().chain(upper)) + "z"
        };
        let runs = self.series.points.split(|point| span(point).is_none());
        runs.filter(|run| !run.is_empty()).map(shape).collect()
    }

    fn draw_band(&self, canvas: &mut Canvas) {
        let band = self.outline(&canvas.layout, |point| point.band);
        if !band.is_empty() {
            let colour = self.colour();
            canvas.add(&format!(
                "<path class=\"band\" d=\"{band}\" fill=\"{colour}\" fill-opacity=\"0.18\"/>"
            ));
        }
    }

    /// Broken at the gaps.
    fn draw_line(&self, canvas: &mut Canvas) {
        let trace = |run: &[Point]| path_through(&canvas.layout, corners(run, Point::top));
        let runs = self.series.points.split(|point| point.y.is_none());
        let line: String = runs.filter(|run| !run.is_empty()).map(trace).collect();
        canvas.add(&format!(
            "<path class=\"line\" d=\"{line}\" {}/>",
            self.stroke()
        ));
    }

    /// Its sample in the legend, centred there.
    pub fn key(&self, [x, y]: [f64; 2]) -> String {
        if self.is_filled() {
            return format!(
                "<path d=\"M{:.1} {:.1}h16v12h-16z\" {}/>",
                x - 4.0,
                y - 6.0,
                self.fill()
            );
        }
        let mut key = String::new();
        if self.series.kind != PlotKind::Points {
            key += &format!("<path d=\"M{:.1} {y:.1}h24\" {}/>", x - 12.0, self.stroke());
        }
        if self.has_markers() {
            key += &format!("<path {}/>", self.marker([x, y]));
        }
        key
    }
}

/// Each point at that height, and the end of its step if it has one.
fn corners(run: &[Point], height: impl Fn(&Point) -> Option<f64>) -> Vec<[f64; 2]> {
    let ends = |point: &Point| height(point).map(|y| [[point.x, y], [point.until, y]]);
    let mut corners: Vec<[f64; 2]> = run.iter().filter_map(ends).flatten().collect();
    corners.dedup();
    corners
}

fn path_through(layout: &Layout, values: impl IntoIterator<Item = [f64; 2]>) -> String {
    let corner = |[x, y]: [f64; 2]| format!("{:.1} {:.1}", layout.x(x), layout.y(y));
    format!(
        "M{}",
        values.into_iter().map(corner).collect::<Vec<_>>().join("L")
    )
}

fn draw_whisker(canvas: &mut Canvas, x: f64, point: &Point, ink: &str) {
    let Some(band) = point.band else { return };
    let [low, high] = band.map(|end| canvas.layout.nearest(point.x, end)[1]);
    let outline = format!("M{:.1} {low:.1}h6m-3 0V{high:.1}m-3 0h6", x - 3.0);
    canvas.add(&format!(
        "<path d=\"{outline}\" stroke=\"{ink}\" fill=\"none\"/>"
    ));
}
