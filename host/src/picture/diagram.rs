//! Boxes with text, and arrows between them.

use super::svg::{FONT, INK, Point, Svg, Taken, along, short, widest, width_of};

const LINE: f64 = FONT + 4.0;
const ARROW: &str = "#6b7480";

pub struct Cell {
    pub centre: Point,
    pub size: Point,
    lines: Vec<String>,
    fill: &'static str,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: String,
    /// How far its middle lies to the right of the straight line.
    pub bend: f64,
}

impl Cell {
    /// A box around `lines`, at the origin.
    pub fn new<'a>(lines: impl IntoIterator<Item = &'a str>, fill: &'static str) -> Self {
        let lines: Vec<String> = lines.into_iter().map(short).collect();
        Self {
            centre: [0.0; 2],
            size: [widest(&lines) + 16.0, LINE * lines.len() as f64 + 8.0],
            lines,
            fill,
        }
    }

    /// Where the way to `target` leaves the box.
    fn edge(&self, target: Point) -> Point {
        let share = |at: usize| {
            (self.size[at] / 2.0 + 2.0) / (target[at] - self.centre[at]).abs().max(1e-9)
        };
        along(self.centre, target, share(0).min(share(1)).min(1.0), 0.0)
    }
}

/// A whole figure, just large enough for the cells.
pub fn draw(cells: &[Cell], arrows: &[Arrow], title: &str) -> String {
    let (mut svg, mut labels) = (Svg::default(), Svg::default());
    let mut taken = Taken(cells.iter().map(|it| (it.centre, it.size)).collect());
    for arrow in arrows {
        let (from, to) = (&cells[arrow.from], &cells[arrow.to]);
        let pull = along(from.centre, to.centre, 0.5, 2.0 * arrow.bend);
        let (start, end) = (from.edge(pull), to.edge(pull));
        let at = |share: f64| {
            let between = |from, to| along(from, to, share, 0.0);
            between(between(start, pull), between(pull, end))
        };
        let curve: Vec<Point> = (0..=12).map(|step| at(f64::from(step) / 12.0)).collect();
        svg.line(&curve, ARROW, 1.2);
        svg.arrowhead(pull, end, ARROW, 10.0);
        let label = short(&arrow.label);
        let spots = [0.5, 0.6, 0.4, 0.7, 0.3, 0.8, 0.2].map(at).into_iter();
        if !label.is_empty()
            && let Some(spot) = taken.claim(spots, [width_of(&label), LINE])
        {
            labels.text(spot, "middle", "#5b3a94", &label);
        }
    }
    for cell in cells {
        let ([x, y], [width, height]) = (cell.centre, cell.size);
        let corner = [x - width / 2.0, y - height / 2.0];
        svg.rectangle(corner, cell.size, cell.fill, INK);
        for (index, line) in cell.lines.iter().enumerate() {
            let down = (index as f64 + 0.5) * LINE + 4.0 - height / 2.0;
            labels.text([x, y + down], "middle", INK, line);
        }
    }
    let extreme = |sign: f64, at: usize| {
        let reach = |(centre, size): &(Point, Point)| sign * centre[at] + size[at] / 2.0 + 16.0;
        taken.0.iter().map(reach).fold(f64::MIN, f64::max)
    };
    let [before, after] = [-1.0, 1.0].map(|sign| [extreme(sign, 0), extreme(sign, 1)]);
    let mut figure = Svg::default();
    figure.place(&svg, before);
    figure.place(&labels, before);
    figure.finish([0, 1].map(|at| before[at] + after[at]), title)
}
