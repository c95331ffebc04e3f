//! Games, their products, and Büchi games by the fixed-point formula.

use std::collections::BTreeSet;

/// Everything reachable from `roots`, the roots included.
pub fn reachable<T: Ord + Copy>(
    roots: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Vec<T>,
) -> BTreeSet<T> {
    let mut todo: Vec<T> = roots.into_iter().collect();
    let mut seen = BTreeSet::new();
    while let Some(item) = todo.pop() {
        if seen.insert(item) {
            todo.extend(next(item));
        }
    }
    seen
}

/// A game together with a semi-automaton that starts in state 0.
#[derive(Clone, Debug)]
pub struct World {
    pub start: usize,
    pub owners: Vec<usize>,
    pub letters: Vec<usize>,
    pub moves: Vec<Vec<usize>>,
    /// `next[automaton state][letter]`.
    pub next: Vec<Vec<usize>>,
    /// The outcome of each automaton state.
    pub outcomes: Vec<usize>,
    pub outcome_count: usize,
}

impl World {
    /// A world whose outcome is the letter of the last state.
    pub fn last_letter(
        owners: Vec<usize>,
        letters: Vec<usize>,
        moves: Vec<Vec<usize>>,
        outcome_count: usize,
    ) -> World {
        let all: Vec<usize> = (0..outcome_count).collect();
        World {
            start: 0,
            owners,
            letters,
            moves,
            next: vec![all.clone(); outcome_count],
            outcomes: all,
            outcome_count,
        }
    }

    /// The paper's grid: player 0 moves along rows and player 1 along columns, and either can hand over.
    /// State `2 * cell + holder` has the outcome `cell`.
    pub fn grid(rows: usize, columns: usize) -> World {
        let states = 0..2 * rows * columns;
        let place = |state: usize| (state / 2 / columns, state / 2 % columns);
        let is_move = |from: usize, to: usize| {
            let (down, across) = (
                place(from).0.abs_diff(place(to).0),
                place(from).1.abs_diff(place(to).1),
            );
            matches!(
                (from % 2, to % 2, down, across),
                (0, 0, 0, 1) | (1, 1, 1, 0) | (0, 1, 0, 0) | (1, 0, 0, 0)
            )
        };
        let moves = states
            .clone()
            .map(|from| states.clone().filter(|&to| is_move(from, to)).collect())
            .collect();
        World::last_letter(
            states.clone().map(|state| state % 2).collect(),
            states.map(|state| state / 2).collect(),
            moves,
            rows * columns,
        )
    }

    pub fn product(&self) -> Product {
        let enter = |from: usize, state: usize| (state, self.next[from][self.letters[state]]);
        let successors = |(state, from): (usize, usize)| {
            self.moves[state]
                .iter()
                .map(|&to| enter(from, to))
                .collect::<Vec<_>>()
        };
        let keys: Vec<(usize, usize)> = reachable([enter(0, self.start)], successors)
            .into_iter()
            .collect();
        let index = |key: (usize, usize)| keys.binary_search(&key).expect("the key is reachable");
        Product {
            start: index(enter(0, self.start)),
            owners: keys.iter().map(|key| self.owners[key.0]).collect(),
            outcomes: keys.iter().map(|key| self.outcomes[key.1]).collect(),
            moves: keys
                .iter()
                .map(|&key| successors(key).into_iter().map(index).collect())
                .collect(),
            keys,
        }
    }
}

/// The reachable product, with nodes in the order of their keys.
#[derive(Clone, Debug)]
pub struct Product {
    /// The state and the automaton state of each node.
    pub keys: Vec<(usize, usize)>,
    pub start: usize,
    pub owners: Vec<usize>,
    pub outcomes: Vec<usize>,
    pub moves: Vec<Vec<usize>>,
}

impl Product {
    /// The game from another start, without the moves into `closed` states.
    pub fn mission(&self, start: usize, closed: &[usize]) -> Product {
        let mut game = Product {
            start,
            ..self.clone()
        };
        for moves in &mut game.moves {
            moves.retain(|&to| !closed.contains(&self.keys[to].0));
        }
        game
    }

    /// The length of the shortest path from the start to `outcome` through `allowed` nodes, if there is one.
    pub fn shortest(
        &self,
        outcome: usize,
        allowed: impl Fn(usize) -> bool,
        length: impl Fn(usize, usize) -> u32,
    ) -> Option<u32> {
        let nodes = 0..self.keys.len();
        let mut distance = vec![None; nodes.len()];
        distance[self.start] = allowed(self.start).then_some(0);
        for from in nodes.clone().cycle().take(nodes.len().pow(2)) {
            for &to in self.moves[from].iter().filter(|&&to| allowed(to)) {
                let through = distance[from].map(|so_far| so_far + length(from, to));
                distance[to] = distance[to].into_iter().chain(through).min();
            }
        }
        let ends = nodes.filter(|&node| self.outcomes[node] == outcome);
        ends.filter_map(|node| distance[node]).min()
    }

    /// For each node, whether `player` loses the paper's Büchi game there. Node `v` has the absorbing
    /// twin `n + v`, for the game that ended in it.
    pub fn losing(&self, player: usize, good: &[bool]) -> Vec<bool> {
        let n = self.keys.len();
        let moves = |v: usize| {
            if v < n {
                [self.moves[v].clone(), vec![n + v]].concat()
            } else {
                vec![v]
            }
        };
        let game = Buchi {
            seekers: (0..2 * n).map(|v| self.owners[v % n] == player).collect(),
            accepting: (0..2 * n).map(|v| good[self.outcomes[v % n]]).collect(),
            moves: (0..2 * n).map(moves).collect(),
        };
        game.winners()[..n].iter().map(|wins| !wins).collect()
    }
}

/// A Büchi game. Whoever cannot move loses.
#[derive(Clone, Debug)]
pub struct Buchi {
    pub seekers: Vec<bool>,
    pub accepting: Vec<bool>,
    pub moves: Vec<Vec<usize>>,
}

impl Buchi {
    /// νZ. μY. (accepting ∧ force(Z)) ∨ force(Y)
    pub fn winners(&self) -> Vec<bool> {
        let force = |v: usize, set: &[bool]| {
            let mut inside = self.moves[v].iter().map(|&next| set[next]);
            if self.seekers[v] {
                inside.any(|is| is)
            } else {
                inside.all(|is| is)
            }
        };
        let size = self.moves.len();
        fixed_point(vec![true; size], |z| {
            fixed_point(vec![false; size], |y| {
                (0..size)
                    .map(|v| (self.accepting[v] && force(v, z)) || force(v, y))
                    .collect()
            })
        })
    }
}

fn fixed_point(mut set: Vec<bool>, step: impl Fn(&[bool]) -> Vec<bool>) -> Vec<bool> {
    loop {
        let next = step(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}
