//! The lengths of steps as whole numbers, which is how the core adds them.

use crate::maps::{Layout, Place};

/// What all roads together measure. A route may take each a few times before a sum of 32 bits is full.
const TOTAL: f64 = (1 << 30) as f64;
/// A *barrier* is a road that is this many times the median, and longer than all shorter roads together.
/// On one scale with them, it would round them all to the same length.
const BARRIER_RATIO: f64 = 1e6;
/// What the other roads together measure if there are barriers, so that a route has room for several.
const TOTAL_BESIDE_BARRIERS: f64 = (1 << 26) as f64;
/// What the shortest barrier measures, and the most that any does. Between the two, barriers keep their ratio.
const BARRIER: [f64; 2] = [(1 << 27) as f64, (1 << 29) as f64];
const INFINITE: u32 = 1 << 30;

pub struct Ruler<'a> {
    layout: &'a Layout,
    /// Whether all steps are alike, and so measure 1.
    pub is_uniform: bool,
    /// Whether a tenth of the roads are too short to be told apart.
    pub is_coarse: bool,
    /// The length of the longest road that is no barrier, and what that measures.
    longest: f64,
    units: f64,
    /// The length of the shortest barrier.
    barrier: f64,
}

impl<'a> Ruler<'a> {
    pub fn of(layout: &'a Layout) -> Self {
        let mut lengths = Vec::new();
        if let Layout::Graph(graph) = layout {
            let roads = graph.roads.iter().flatten();
            lengths.extend(roads.map(|it| graph.length_of(it).unwrap_or(1.0)));
        }
        let is_uniform = lengths.iter().all(|&length| length == lengths[0]);
        if is_uniform {
            // Every step then measures 1, so there is nothing to sort or to round.
            lengths.clear();
        }
        lengths.retain(|&length| length > 0.0);
        lengths.sort_unstable_by(f64::total_cmp);
        let (ordinary, barriers) = lengths.split_at(first_barrier(&lengths));
        let longest = ordinary.last().copied().unwrap_or(1.0);
        let sum: f64 = ordinary.iter().map(|length| length / longest).sum();
        let units = match barriers {
            [] => TOTAL / sum.max(1.0),
            _ => TOTAL_BESIDE_BARRIERS / sum.max(1.0),
        };
        let short = ordinary.get(ordinary.len() / 10);
        Self {
            layout,
            is_uniform,
            is_coarse: short.is_some_and(|length| length / longest * units < 1.0),
            longest,
            units,
            barrier: barriers.first().copied().unwrap_or(f64::INFINITY),
        }
    }

    /// The length of a step that `holder` can take.
    pub fn length(&self, from: Place, to: Place, holder: usize) -> u32 {
        match self.layout {
            Layout::Graph(graph) if !self.is_uniform => {
                self.measure(graph.length(from, to, holder).unwrap_or(1.0))
            }
            _ => 1,
        }
    }

    /// The length of a handover between two places. If such a handover were free, the shortest route would
    /// hand over merely to skip the distance between them.
    pub fn across(&self, from: Place, to: Place) -> u32 {
        let graph = match self.layout {
            Layout::Graph(graph) => graph,
            Layout::Grid(grid) => {
                let [from, to] = [from, to].map(|place| grid.cell(place));
                return from.0.abs_diff(to.0) + from.1.abs_diff(to.1);
            }
        };
        let length = match graph.on_one_level(from, to) {
            true => graph.metres(from, to).unwrap_or(0.0),
            false => graph.lift_cost,
        };
        let step = || graph.length_of(graph.roads.iter().flatten().next()?);
        let measure = match self.is_uniform {
            true => (length / step().unwrap_or(1.0)).ceil() as u32,
            false => self.measure(length),
        };
        measure.min(BARRIER[1] as u32)
    }

    fn measure(&self, length: f64) -> u32 {
        match length {
            f64::INFINITY => INFINITE,
            _ if length >= self.barrier => {
                (length / self.barrier * BARRIER[0]).min(BARRIER[1]) as u32
            }
            _ => (length / self.longest * self.units).ceil() as u32,
        }
    }
}

/// How many of the ascending `lengths` are finite and below any barrier.
fn first_barrier(lengths: &[f64]) -> usize {
    let finite = &lengths[..lengths.partition_point(|it| it.is_finite())];
    let mut shorter = 0.0;
    let found = finite.iter().position(|&length| {
        let is_barrier =
            length > shorter && length >= BARRIER_RATIO * finite[(finite.len() - 1) / 2];
        shorter += length;
        is_barrier
    });
    found.unwrap_or(finite.len())
}
