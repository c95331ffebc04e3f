//! Boxes with text, and arrows between them.

use super::svg::{FONT, INK, Point, Svg, Taken, along, short, width_of};

const LINE: f64 = FONT + 4.0;
const ARROW: &str = "#6b7480";

pub struct Cell {
    pub centre: Point,
    pub lines: Vec<String>,
    pub fill: &'static str,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: String,
    /// How far its middle lies to the right of the straight line.
    pub bend: f64,
}

impl Cell {
    pub fn size(&self) -> Point {
        let widest = self
            .lines
            .iter()
            .map(|it| width_of(&short(it)))
            .fold(0.0, f64::max);
        [widest + 16.0, LINE * self.lines.len() as f64 + 8.0]
    }

    /// Where the way to `target` leaves the box.
    fn edge(&self, target: Point) -> Point {
        let share = |at: usize| {
            (self.size()[at] / 2.0 + 2.0) / (target[at] - self.centre[at]).abs().max(1e-9)
        };
        along(self.centre, target, share(0).min(share(1)).min(1.0), 0.0)
    }
}

/// A whole figure, just large enough for the cells.
pub fn draw(cells: &[Cell], arrows: &[Arrow], title: &str) -> String {
    let (mut svg, mut labels) = (Svg::default(), Svg::default());
    let mut taken = Taken(cells.iter().map(|it| (it.centre, it.size())).collect());
    for arrow in arrows {
        let (from, to) = (&cells[arrow.from], &cells[arrow.to]);
        let pull = along(from.centre, to.centre, 0.5, 2.0 * arrow.bend);
        let (start, end) = (from.edge(pull), to.edge(pull));
        let at = |share: f64| {
            along(
                along(start, pull, share, 0.0),
                along(pull, end, share, 0.0),
                share,
                0.0,
            )
        };
        let curve: Vec<Point> = (0..=12).map(|step| at(f64::from(step) / 12.0)).collect();
        svg.line(&curve, ARROW, 1.2);
        svg.arrowhead(pull, end, ARROW, 10.0);
        let label = short(&arrow.label);
        let spots = [0.5, 0.6, 0.4, 0.7, 0.3, 0.8, 0.2]
            .map(at)
            .into_iter()
            .filter(|_| !label.is_empty());
        if let Some(spot) = taken.claim(spots, [width_of(&label), LINE]) {
            labels.text(spot, "middle", "#5b3a94", &label);
        }
    }
    for cell in cells {
        let ([x, y], [width, height]) = (cell.centre, cell.size());
        svg.rectangle(
            [x - width / 2.0, y - height / 2.0],
            [width, height],
            cell.fill,
            INK,
        );
        for (index, line) in cell.lines.iter().enumerate() {
            let down = (index as f64 + 0.5) * LINE + 4.0 - height / 2.0;
            labels.text([x, y + down], "middle", INK, &short(line));
        }
    }
    let extreme = |sign: f64| {
        [0, 1].map(|at| {
            taken
                .0
                .iter()
                .map(|(centre, size)| sign * centre[at] + size[at] / 2.0 + 16.0)
                .fold(f64::MIN, f64::max)
        })
    };
    let (before, after) = (extreme(-1.0), extreme(1.0));
    let mut figure = Svg::default();
    figure.place(&svg, before);
    figure.place(&labels, before);
    figure.finish([0, 1].map(|at| before[at] + after[at]), title)
}
