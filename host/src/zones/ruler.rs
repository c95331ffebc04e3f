//! The lengths of steps as whole numbers, which is how the core adds them.

use crate::maps::{Graph, Layout, Place};

/// What all roads together measure. A route may take each a few times before a sum of 32 bits is full.
const TOTAL: f64 = (1 << 30) as f64;

#[derive(Clone, Copy)]
pub struct Ruler<'a> {
    /// `None` if all steps are alike, and so have length 1.
    scale: Option<Scale<'a>>,
}

#[derive(Clone, Copy)]
struct Scale<'a> {
    graph: &'a Graph,
    longest: f64,
    /// The mean of the known lengths as a share of the longest, for a road that has none.
    mean: f64,
    /// What the longest road measures.
    units: f64,
}

impl<'a> Ruler<'a> {
    pub fn of(layout: &'a Layout) -> Self {
        let Layout::Graph(graph) = layout else {
            return Self { scale: None };
        };
        let places = 0..graph.places.len() as Place;
        let roads = places.flat_map(|from| (0..2).flat_map(move |it| graph.lengths(from, it)));
        let known: Vec<f64> = roads.filter_map(|(_, length)| length).collect();
        let longest = known.iter().copied().fold(0.0, f64::max);
        let mean = known.iter().map(|it| it / longest).sum::<f64>() / known.len() as f64;
        let roads = graph.roads.iter().map(Vec::len).sum::<usize>();
        let scale = Scale {
            graph,
            longest,
            mean,
            units: TOTAL / (mean * roads as f64),
        };
        Self {
            scale: known.iter().any(|&it| it != longest).then_some(scale),
        }
    }

    /// The length of a step that `holder` can take.
    pub fn length(&self, from: Place, to: Place, holder: usize) -> u32 {
        self.scale.map_or(1, |scale| {
            let length = scale.graph.length(from, to, holder);
            (length.map_or(scale.mean, |it| it / scale.longest) * scale.units).ceil() as u32
        })
    }

    pub fn is_uniform(&self) -> bool {
        self.scale.is_none()
    }
}
