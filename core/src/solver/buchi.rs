//! The textbook solver: iterated attractors, with strategies, in O(nodes × edges).
//!
//! It solves any Büchi game, and is the baseline that the one-pass solver is checked and timed against.

use super::reverse::Reverse;
use crate::memory::{self, Carver, Cells, NONE, Queue, ShortMemory, total};
use crate::set::{self, Set, SetMut};
use crate::watchdog::Watch;
use crate::{Model, Node, OutcomeSet, Player};

/// A game in which the *seeker* wants to visit accepting vertices infinitely often, and its opponent
/// wants to prevent that. Whoever cannot move loses.
#[derive(Clone, Copy, Debug)]
pub struct Game<'a> {
    seekers: Set<'a, usize>,
    accepting: Set<'a, usize>,
    first_edge: &'a [u32],
    edges: &'a [u32],
}

impl<'a> Game<'a> {
    /// Describes a game. `seekers` and `accepting` are bitsets, with vertex `v` at bit `v % 32` of
    /// word `v / 32`. The successors of `v` are `edges[first_edge[v]..first_edge[v + 1]]`.
    ///
    /// There is no game unless `first_edge` rises from 0 to the number of edges, every edge leads
    /// to a vertex, and both bitsets have a bit for each vertex.
    pub fn new(
        seekers: &'a [u32],
        accepting: &'a [u32],
        first_edge: &'a [u32],
        edges: &'a [u32],
    ) -> Option<Self> {
        let vertices = first_edge.len().checked_sub(1)?;
        let set =
            |words: &'a [u32]| Some(Set::view(words.get(..set::words_for(vertices))?, vertices));
        let game = Game {
            seekers: set(seekers)?,
            accepting: set(accepting)?,
            first_edge,
            edges,
        };
        let valid = first_edge.first() == Some(&0)
            && first_edge.last().map(|&end| end as usize) == Some(edges.len())
            && first_edge.is_sorted()
            && vertices < NONE as usize
            && edges.iter().all(|&target| (target as usize) < vertices);
        valid.then_some(game)
    }

    /// The words that [`for_query`](Self::for_query) needs.
    pub fn query_words(model: &Model<'_>) -> usize {
        let vertices = model.node_count() + 2;
        total(&[
            2 * set::words_for(vertices),
            2 * vertices + 1,
            model.edge_count(),
        ])
    }

    /// The game behind a query (Buchi(Fᵢ(q))), with `player` as the seeker.
    ///
    /// Vertex `v` is node `v`. Two more vertices follow, each with a loop, for a game that has ended in
    /// an outcome that is not good, and in one that is. Each node's last edge leads to one of them.
    pub fn for_query(
        model: &Model<'_>,
        player: Player,
        good: OutcomeSet<'_>,
        memory: &'a mut [u32],
    ) -> Result<Self, ShortMemory> {
        let mut memory = Carver::new(memory, Self::query_words(model))?;
        let good = good.for_lookup(model.outcome_count())?;
        let nodes = model.node_count();
        let [mut seekers, mut accepting] = [(); 2].map(|()| SetMut::carve(&mut memory, nodes + 2));
        let (first_edge, edges) = (memory.take(nodes + 3), memory.rest());
        seekers.clear();
        accepting.clear();
        let mut count = 0;
        for vertex in 0..nodes + 2 {
            model.watch.tick(vertex);
            let node = Node(vertex as u32);
            let is_good = if vertex < nodes {
                model.pays(model.outcome(node), good)
            } else {
                vertex > nodes
            };
            if is_good {
                accepting.insert(vertex);
            }
            first_edge.put(vertex, count as u32);
            if vertex < nodes {
                if model.owner(node) == player {
                    seekers.insert(vertex);
                }
                for target in model.successors(node) {
                    edges.put(count, target.0);
                    count += 1;
                }
            }
            edges.put(count, nodes as u32 + u32::from(is_good));
            count += 1;
        }
        first_edge.put(nodes + 2, count as u32);
        Ok(Game {
            seekers: seekers.into_set(),
            accepting: accepting.into_set(),
            first_edge,
            edges,
        })
    }

    /// How many vertices there are.
    pub fn vertex_count(&self) -> usize {
        self.first_edge.len().saturating_sub(1)
    }

    /// Whether the seeker moves at `vertex`.
    #[inline]
    pub fn is_seekers(&self, vertex: usize) -> bool {
        vertex < self.seekers.len() && self.seekers.contains(vertex)
    }

    /// Whether `vertex` is one that the seeker wants to see again and again.
    #[inline]
    pub fn is_accepting(&self, vertex: usize) -> bool {
        vertex < self.accepting.len() && self.accepting.contains(vertex)
    }

    /// Where the owner of `vertex` can move.
    #[inline]
    pub fn successors(&self, vertex: usize) -> &'a [u32] {
        memory::nth_list(self.edges, self.first_edge, vertex)
    }

    /// The words that [`solve`](Self::solve) needs.
    pub fn solve_words(&self) -> usize {
        let vertices = self.vertex_count();
        total(&[
            Reverse::words(vertices, self.edges.len()),
            vertices.saturating_mul(4),
            2 * set::words_for(vertices),
        ])
    }

    /// Finds who wins from each vertex, and how.
    pub fn solve<'m>(&self, memory: &'m mut [u32]) -> Result<Solution<'m>, ShortMemory> {
        let mut memory = Carver::new(memory, self.solve_words())?;
        let (vertices, edges) = (self.vertex_count(), self.edges.len());
        let successors = |vertex| self.successors(vertex).iter().map(|&it| it as usize);
        let reverse = Reverse::build(vertices, edges, successors, &mut memory, Watch::default());
        let [mut lost, reached] = [(); 2].map(|()| SetMut::carve(&mut memory, vertices));
        let [moves, open_edges, needs, queue] = [(); 4].map(|()| memory.take(vertices));
        lost.clear();
        moves.fill(NONE);
        for (vertex, open) in open_edges.iter_mut().enumerate() {
            *open = self.successors(vertex).len() as u32;
        }
        let mut rounds = Rounds {
            game: self,
            reverse,
            lost,
            reached,
            moves,
            open_edges,
            needs,
            queue,
        };
        rounds.attract_to_accepting();
        while rounds.give_up_the_rest() {
            rounds.attract_to_accepting();
        }
        Ok(Solution {
            lost: rounds.lost.into_set(),
            moves: rounds.moves,
        })
    }
}

/// The winners of a Büchi game, and a memoryless strategy for each.
#[derive(Clone, Copy, Debug)]
pub struct Solution<'m> {
    lost: Set<'m, usize>,
    moves: &'m [u32],
}

impl Solution<'_> {
    /// Whether the seeker wins from `vertex`.
    pub fn seeker_wins(&self, vertex: usize) -> bool {
        vertex < self.lost.len() && !self.lost.contains(vertex)
    }

    /// Where the owner of `vertex` moves, if it wins from there.
    pub fn winning_move(&self, vertex: usize) -> Option<usize> {
        let target = *self.moves.get(vertex)?;
        (target != NONE).then_some(target as usize)
    }
}

struct Rounds<'g, 'm> {
    game: &'g Game<'g>,
    reverse: Reverse<'m>,
    /// The vertices that the opponent is known to win.
    lost: SetMut<'m, usize>,
    reached: SetMut<'m, usize>,
    moves: &'m mut [u32],
    /// For each vertex, its edges to vertices that are not lost.
    open_edges: &'m mut [u32],
    needs: &'m mut [u32],
    queue: &'m mut [u32],
}

impl Rounds<'_, '_> {
    /// Marks the vertices from which the seeker can force one more visit, without entering `lost`.
    fn attract_to_accepting(&mut self) {
        let game = self.game;
        let mut queue = Queue::new(self.queue);
        self.reached.clear();
        memory::copy(self.needs, self.open_edges);
        for vertex in (0..game.vertex_count()).filter(|&vertex| !self.lost.contains(vertex)) {
            let stuck = self.open_edges.at(vertex) == 0;
            let is_target = if stuck {
                !game.is_seekers(vertex)
            } else {
                game.is_accepting(vertex)
            };
            if is_target {
                if game.is_seekers(vertex) {
                    let mut targets = game.successors(vertex).iter();
                    let onward = targets.find(|&&target| !self.lost.contains(target as usize));
                    self.moves.put(vertex, onward.copied().unwrap_or(NONE));
                }
                self.reached.insert(vertex);
                queue.push(vertex as u32);
            }
        }
        while let Some(target) = queue.pop() {
            for source in self.reverse.sources(target as usize) {
                if self.reached.contains(source) || self.lost.contains(source) {
                    continue;
                }
                self.needs.put(source, self.needs.at(source) - 1);
                if game.is_seekers(source) {
                    self.moves.put(source, target);
                } else if self.needs.at(source) > 0 {
                    continue;
                }
                self.reached.insert(source);
                queue.push(source as u32);
            }
        }
    }

    /// Adds the vertices not reached, and the opponent's attractor to them, to `lost`. Says whether
    /// there were any.
    fn give_up_the_rest(&mut self) -> bool {
        let game = self.game;
        let mut queue = Queue::new(self.queue);
        for vertex in 0..game.vertex_count() {
            if self.reached.contains(vertex) || self.lost.contains(vertex) {
                continue;
            }
            let away = game.successors(vertex).iter().find(|&&target| {
                !game.is_seekers(vertex) && !self.reached.contains(target as usize)
            });
            self.moves.put(vertex, away.copied().unwrap_or(NONE));
            self.lost.insert(vertex);
            queue.push(vertex as u32);
        }
        while let Some(target) = queue.pop() {
            for source in self.reverse.sources(target as usize) {
                self.open_edges.put(source, self.open_edges.at(source) - 1);
                let is_seekers = game.is_seekers(source);
                if !self.lost.contains(source) && (!is_seekers || self.open_edges.at(source) == 0) {
                    self.moves
                        .put(source, if is_seekers { NONE } else { target });
                    self.lost.insert(source);
                    queue.push(source as u32);
                }
            }
        }
        queue.served() > 0
    }
}
