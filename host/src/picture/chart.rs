//! Shares as groups of bars.

use super::svg::{FAINT, INK, Mark, Svg};

/// One bar in each group.
pub struct Series {
    pub name: String,
    pub colour: &'static str,
    /// From 0 to 1.
    pub shares: Vec<f64>,
}

pub fn bars(title: &str, groups: &[&str], series: &[Series]) -> String {
    const WIDTH: f64 = 900.0;
    const LEFT: f64 = 52.0;
    const BASE: f64 = 370.0;
    let height_of = |share: f64| 310.0 * share;
    let mut svg = Svg::default();
    svg.text([LEFT, 20.0], "start", INK, title);
    for percent in [0, 25, 50, 75, 100] {
        let y = BASE - height_of(f64::from(percent) / 100.0);
        svg.line(&[[LEFT, y], [WIDTH - 10.0, y]], FAINT, 0.6);
        svg.text([LEFT - 6.0, y], "end", INK, &format!("{percent}%"));
    }
    let pitch = (WIDTH - 10.0 - LEFT) / groups.len() as f64;
    let bar = pitch / (series.len() + 1) as f64;
    for (group, name) in groups.iter().enumerate() {
        let left = LEFT + pitch * group as f64;
        svg.text([left + pitch / 2.0, BASE + 16.0], "middle", INK, name);
        for (index, series) in series.iter().enumerate() {
            let x = left + bar * (index as f64 + 0.5);
            let size = [bar - 2.0, height_of(series.shares[group])];
            svg.rectangle([x, BASE - size[1]], size, series.colour, "none");
        }
    }
    for series in series {
        svg.explain(Mark::Swatch(series.colour), &series.name);
    }
    let height = svg.legend(BASE + 32.0, WIDTH);
    svg.finish([WIDTH, height], title)
}
