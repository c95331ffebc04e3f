//! Positions for a graph that has none, so that distances on the page follow those in the graph.

use std::collections::VecDeque;

use super::svg::{Point, distance};

/// Each node keeps its distance to its neighbours and to this many others.
const MOST_PIVOTS: usize = 100;
const ROUNDS: usize = 200;

/// Positions at which an edge is about 1 long. The same graph always gets the same ones.
pub fn spread(count: usize, edges: &[(usize, usize)]) -> Vec<Point> {
    let mut neighbours = vec![Vec::new(); count];
    for &(from, to) in edges.iter().filter(|(from, to)| from != to) {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    let pivots = pivots(&neighbours);
    // The first pivots are far apart, so they make a fair first frame. The rest breaks ties.
    let axis = |node: usize, pivot: usize| {
        let hops = |index: usize| pivots.get(index).map_or(0.0, |(_, hops)| hops[node]);
        (hops(pivot) - hops(pivot + 1)) / 2.0 + 0.2 * libm::sin(2.4 * node as f64 + pivot as f64)
    };
    let mut points: Vec<Point> = (0..count).map(|it| [axis(it, 0), axis(it, 2)]).collect();
    // Stress majorisation: move each node to where the others, by their weight, would have it.
    for node in (0..ROUNDS).flat_map(|_| 0..count) {
        let far = pivots.iter().map(|(pivot, hops)| (*pivot, hops[node]));
        let far = far.filter(|&(_, hops)| hops > 1.0);
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for (other, wanted) in neighbours[node].iter().map(|&it| (it, 1.0)).chain(far) {
            let (here, there) = (points[node], points[other]);
            let weight = 1.0 / (wanted * wanted);
            let stretch = wanted / distance(here, there).max(1e-6);
            for at in 0..2 {
                sum[at] += weight * (there[at] + (here[at] - there[at]) * stretch);
            }
            weights += weight;
        }
        if weights > 0.0 {
            points[node] = sum.map(|it| it / weights);
        }
    }
    straighten(&mut points, edges);
    points
}

/// Nodes that are far from each other, each with its hops to every node.
fn pivots(neighbours: &[Vec<usize>]) -> Vec<(usize, Vec<f64>)> {
    let mut nearest = vec![f64::INFINITY; neighbours.len()];
    let mut pivots = Vec::new();
    for _ in 0..neighbours.len().min(MOST_PIVOTS) {
        let farther = |&a: &usize, &b: &usize| nearest[a].total_cmp(&nearest[b]);
        let pivot = (0..nearest.len()).rev().max_by(farther).unwrap_or(0);
        let mut hops = vec![None; neighbours.len()];
        let (mut queue, mut most) = (VecDeque::from([(pivot, 0.0)]), 0.0);
        while let Some((node, steps)) = queue.pop_front() {
            if hops[node].is_none() {
                (hops[node], most) = (Some(steps), steps);
                queue.extend(neighbours[node].iter().map(|&next| (next, steps + 1.0)));
            }
        }
        // What cannot be reached goes a little beyond what can.
        let hops: Vec<f64> = hops.iter().map(|it| it.unwrap_or(most + 2.0)).collect();
        for (least, &hops) in nearest.iter_mut().zip(&hops) {
            *least = least.min(hops);
        }
        pivots.push((pivot, hops));
    }
    pivots
}

/// Turns the edges towards the axes, the long side across, and the first node to the top left.
fn straighten(points: &mut [Point], edges: &[(usize, usize)]) {
    let (mut sines, mut cosines) = (0.0, 0.0);
    for &(from, to) in edges {
        let [across, down] = [0, 1].map(|at| points[to][at] - points[from][at]);
        let angle = 4.0 * libm::atan2(down, across);
        sines += libm::sin(angle);
        cosines += libm::cos(angle);
    }
    let (sin, cos) = libm::sincos(libm::atan2(sines, cosines) / 4.0);
    for [x, y] in points.iter_mut() {
        (*x, *y) = (*x * cos + *y * sin, *y * cos - *x * sin);
    }

    let (low, size) = bounds(points);
    let is_square = (size[0] - size[1]).abs() < 0.05 * size[0];
    let swaps = match &points[..] {
        [first, second, ..] if is_square => {
            (first[1] - second[1]).abs() > (first[0] - second[0]).abs()
        }
        _ => size[1] > size[0],
    };
    let first = points.first().copied().unwrap_or_default();
    let signs = [0, 1].map(|at| (low[at] + size[at] / 2.0 - first[at]).signum());
    for point in points {
        *point = [0, 1].map(|at| point[at] * signs[at]);
        if swaps {
            point.reverse();
        }
    }
}

/// The least corner and the size of the box around `points`.
pub fn bounds(points: &[Point]) -> (Point, Point) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|at| points.iter().map(|it| it[at]).reduce(pick).unwrap_or(0.0))
    };
    let (low, high) = (extreme(f64::min), extreme(f64::max));
    (low, [high[0] - low[0], high[1] - low[1]])
}
