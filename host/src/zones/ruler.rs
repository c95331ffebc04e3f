//! The lengths of steps as whole numbers, which is how the core adds them.

use crate::maps::{Graph, Layout, Place};

/// What all roads together measure. A route may take each a few times before a sum of 32 bits is full.
const TOTAL: f64 = (1 << 30) as f64;

#[derive(Clone, Copy)]
pub struct Ruler<'a> {
    /// The graph, the length of its longest road, and what that measures. `None` if all steps are alike,
    /// and so measure 1.
    scale: Option<(&'a Graph, f64, f64)>,
}

impl<'a> Ruler<'a> {
    pub fn of(layout: &'a Layout) -> Self {
        let Layout::Graph(graph) = layout else {
            return Self { scale: None };
        };
        let places = 0..graph.places.len() as Place;
        let roads = places.flat_map(|from| (0..2).flat_map(move |it| graph.lengths(from, it)));
        let lengths: Vec<f64> = roads.map(|(_, length)| length.unwrap_or(1.0)).collect();
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let total: f64 = lengths.iter().map(|length| length / longest).sum();
        let differ = lengths.iter().any(|&length| length != longest);
        Self {
            scale: differ.then_some((graph, longest, TOTAL / total)),
        }
    }

    /// The length of a step that `holder` can take.
    pub fn length(&self, from: Place, to: Place, holder: usize) -> u32 {
        self.scale.map_or(1, |(graph, longest, units)| {
            let length = graph.length(from, to, holder).unwrap_or(1.0);
            (length / longest * units).ceil() as u32
        })
    }

    pub fn is_uniform(&self) -> bool {
        self.scale.is_none()
    }
}
