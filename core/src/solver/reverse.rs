//! The edges of a graph, turned round.

use crate::memory::{Carver, Cells, counts_to_starts, total};
use crate::watchdog::Watch;

pub(crate) struct Reverse<'m> {
    /// Where each node's list of sources ends.
    ends: &'m [u32],
    sources: &'m [u32],
}

impl<'m> Reverse<'m> {
    pub const fn words(nodes: usize, edges: usize) -> usize {
        total(&[nodes, edges])
    }

    pub fn build<I: Iterator<Item = usize>>(
        nodes: usize,
        edges: usize,
        successors: impl Fn(usize) -> I,
        memory: &mut Carver<'m>,
        watch: Watch<'_>,
    ) -> Self {
        let (ends, sources) = (memory.take(nodes), memory.take(edges));
        watch.fill(ends, 0);
        for node in 0..nodes {
            watch.tick(node);
            successors(node).for_each(|target| ends.put(target, ends.at(target) + 1));
        }
        counts_to_starts(ends, 0, watch);
        for node in 0..nodes {
            watch.tick(node);
            for target in successors(node) {
                let place = ends.at(target);
                sources.put(place as usize, node as u32);
                ends.put(target, place + 1);
            }
        }
        Reverse { ends, sources }
    }

    /// The nodes with an edge to `node`, once for each edge.
    #[inline]
    pub fn sources(&self, node: usize) -> impl Iterator<Item = usize> + use<'m> {
        let start = node.checked_sub(1).map_or(0, |before| self.ends.at(before));
        let sources = self
            .sources
            .part(start as usize..self.ends.at(node) as usize);
        sources.iter().map(|&source| source as usize)
    }
}
