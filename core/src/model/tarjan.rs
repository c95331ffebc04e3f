//! Strongly connected components: Tarjan's algorithm in Pearce's one-array form, with an explicit stack.

use super::layout::{FIRST_EDGE, FIRST_MEMBER, Graph, RECORD};
use super::tables::{Refused, Table};
use crate::memory::Cells;
use crate::watchdog::Watch;

/// A node's rank before its visit, for each owner. The second looks placed, so the first player's walk
/// passes over edges that change owner without ever reading an owner.
pub(super) const UNSEEN: [u32; 2] = [0, u32::MAX];
/// Then the rank is its visiting number, lowered to the least one that it is known to reach, and at last
/// this flag with its component.
pub(super) const PLACED: u32 = 1 << 31;
/// Beside an edge cursor: the node reaches an earlier one, so it is not the root of its component.
const LOWERED: u32 = 1 << 31;

/// The components found so far.
pub(super) struct Components<'f, 'w> {
    pub members: &'f mut Table<'w>,
    pub records: &'f mut Table<'w>,
    pub components: usize,
    pub placed: usize,
}

/// Splits the nodes whose rank is `unseen` into components, successors first.
///
/// The walk's path grows from the front of `stack`, with `cursors` beside it. Finished nodes that await
/// their root grow from the back.
#[inline(never)]
pub(super) fn split(
    graph: Graph<'_>,
    unseen: u32,
    (rank, stack, cursors): (&mut [u32], &mut [u32], &mut [u32]),
    found: &mut Components<'_, '_>,
    watch: Watch<'_>,
) -> Result<(), Refused> {
    let (mut visited, mut root) = (0, 0);
    let (mut node, mut depth, mut waiting) = (0, 0, stack.len());
    loop {
        if depth == 0 {
            while rank.get(root).is_some_and(|&rank| rank != unseen) {
                watch.tick(root);
                root += 1;
            }
            if root >= rank.len() {
                return Ok(());
            }
            node = root;
        }
        visited += 1;
        watch.tick(visited as usize);
        rank.put(node, visited);
        let (mut low, mut cursor, mut lowered) = (visited, graph.field(node, FIRST_EDGE), 0);
        node = 'node: loop {
            let (end, before) = (graph.field(node + 1, FIRST_EDGE), low);
            while cursor < end {
                watch.tick(cursor as usize);
                let target = u32::from_le_bytes(graph.edges.at(cursor as usize)) as usize;
                cursor += 1;
                let reached = rank.at(target);
                if reached == unseen {
                    rank.put(node, low);
                    stack.put(depth, node as u32);
                    let flag = lowered | if low < before { LOWERED } else { 0 };
                    cursors.put(depth, cursor | flag);
                    depth += 1;
                    break 'node target;
                }
                low = low.min(reached);
            }
            waiting -= 1;
            watch.tick(waiting);
            rank.put(node, low);
            stack.put(waiting, node as u32);
            if lowered == 0 && low == before {
                waiting += found.place(stack.part(waiting..), low, rank, watch)?;
                low = PLACED;
            }
            if depth == 0 {
                break node;
            }
            depth -= 1;
            (node, cursor) = (stack.at(depth) as usize, cursors.at(depth));
            let own = rank.at(node);
            lowered = if low < own { LOWERED } else { cursor & LOWERED };
            (low, cursor) = (low.min(own), cursor & !LOWERED);
        };
    }
}

impl Components<'_, '_> {
    /// Makes a component of the `waiting` nodes that reach nothing before their root, and counts them.
    #[inline(never)]
    fn place(
        &mut self,
        waiting: &[u32],
        root_rank: u32,
        rank: &mut [u32],
        watch: Watch<'_>,
    ) -> Result<usize, Refused> {
        let (first, mark) = (self.placed, PLACED | self.components as u32);
        self.records
            .emit(self.components * RECORD + FIRST_MEMBER, first as u32)?;
        // Nothing else feeds the watchdog while the walk returns through a long row of one-node components.
        watch.tick(self.components);
        let mut placed = first;
        for &member in waiting {
            match rank.get_mut(member as usize) {
                Some(rank) if *rank >= root_rank => *rank = mark,
                _ => break,
            }
            watch.tick(placed);
            self.members.emit(placed, member)?;
            placed += 1;
        }
        (self.components, self.placed) = (self.components + 1, placed);
        Ok(placed - first)
    }
}
