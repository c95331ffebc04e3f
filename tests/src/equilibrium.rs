//! Nash equilibria by their definition: no winning regions, only plays.

use crate::game::{Product, reachable};
use crate::order::Order;
use std::collections::{BTreeMap, BTreeSet};

/// A punisher's move at each listed node. At its other nodes it ends the game.
pub type Punishment = BTreeMap<usize, usize>;

/// A path that both follow, and how each player plays once the other has left it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    pub path: Vec<usize>,
    pub punishments: [Punishment; 2],
}

/// What `deviator` can bring about against `punishment`, by leaving `path`.
pub struct Deviations {
    pub outcomes: BTreeSet<usize>,
    /// Whether every endless play leaves the punisher's nodes for good.
    pub is_proper: bool,
}

pub fn deviations(
    game: &Product,
    path: &[usize],
    deviator: usize,
    punishment: &Punishment,
) -> Deviations {
    let next = |node: usize| {
        if game.owners[node] == deviator {
            game.moves[node].clone()
        } else {
            punishment.get(&node).into_iter().copied().collect()
        }
    };
    let (mut first_steps, mut outcomes) = (Vec::new(), BTreeSet::new());
    for (index, &node) in path
        .iter()
        .enumerate()
        .filter(|&(_, &node)| game.owners[node] == deviator)
    {
        first_steps.extend(
            game.moves[node]
                .iter()
                .filter(|&to| Some(to) != path.get(index + 1)),
        );
        outcomes.insert(game.outcomes[node]);
    }
    let after = reachable(first_steps, next);
    let endings = after
        .iter()
        .filter(|&&node| game.owners[node] == deviator || !punishment.contains_key(&node));
    outcomes.extend(endings.map(|&node| game.outcomes[node]));
    let is_proper = after
        .iter()
        .all(|&node| game.owners[node] == deviator || !reachable(next(node), next).contains(&node));
    Deviations {
        outcomes,
        is_proper,
    }
}

impl Profile {
    pub fn outcome(&self, game: &Product) -> usize {
        game.outcomes[self.path[self.path.len() - 1]]
    }

    pub fn is_legal(&self, game: &Product) -> bool {
        let is_move = |from: usize, to: &usize| game.moves[from].contains(to);
        self.path.first() == Some(&game.start)
            && self.path.windows(2).all(|step| is_move(step[0], &step[1]))
            && (0..2).all(|player| {
                self.punishments[player]
                    .iter()
                    .all(|(&at, to)| game.owners[at] == player && is_move(at, to))
            })
    }

    /// Whether both strategies are proper, and `player` cannot reach a good outcome alone.
    pub fn holds_for(&self, game: &Product, player: usize, good: &[bool]) -> bool {
        let of = |deviator: usize| {
            deviations(game, &self.path, deviator, &self.punishments[1 - deviator])
        };
        of(0).is_proper
            && of(1).is_proper
            && of(player).outcomes.iter().all(|&outcome| !good[outcome])
    }

    pub fn is_equilibrium(&self, game: &Product, orders: &[Order; 2]) -> bool {
        self.is_legal(game)
            && (0..2).all(|player| {
                self.holds_for(game, player, &orders[player].good(self.outcome(game)))
            })
    }
}

/// Every path from the start with at most `length` nodes, repeats included.
pub fn all_paths(game: &Product, length: usize) -> Vec<Vec<usize>> {
    let mut paths = vec![vec![game.start]];
    let mut done = 0;
    while let Some(path) = paths.get(done).cloned() {
        if path.len() < length {
            paths.extend(
                game.moves[path[path.len() - 1]]
                    .iter()
                    .map(|&next| [path.as_slice(), &[next]].concat()),
            );
        }
        done += 1;
    }
    paths
}

/// Every memoryless way for `punisher` to play, proper or not.
pub fn all_punishments(game: &Product, punisher: usize) -> Vec<Punishment> {
    let mut all = vec![Punishment::new()];
    for node in (0..game.keys.len()).filter(|&node| game.owners[node] == punisher) {
        for without in all.clone() {
            all.extend(
                game.moves[node]
                    .iter()
                    .map(|&to| without.clone().into_iter().chain([(node, to)]).collect()),
            );
        }
    }
    all
}

/// The outcomes of all equilibria, by a search over paths and punishments.
pub fn search(game: &Product, orders: &[Order; 2]) -> BTreeSet<usize> {
    search_by(game, |player, other, outcome| {
        orders[player].better(other, outcome)
    })
}

/// The same, where `gains(player, x, q)` says whether the player would leave `q` for `x`.
pub fn search_by(game: &Product, gains: impl Fn(usize, usize, usize) -> bool) -> BTreeSet<usize> {
    let punishments = [all_punishments(game, 0), all_punishments(game, 1)];
    let mut found = BTreeSet::new();
    for path in all_paths(game, game.keys.len()) {
        let outcome = game.outcomes[path[path.len() - 1]];
        let is_deterred = |deviator: usize| {
            punishments[1 - deviator].iter().any(|punishment| {
                let Deviations {
                    outcomes,
                    is_proper,
                } = deviations(game, &path, deviator, punishment);
                is_proper
                    && outcomes
                        .iter()
                        .all(|&other| !gains(deviator, other, outcome))
            })
        };
        if !found.contains(&outcome) && is_deterred(0) && is_deterred(1) {
            found.insert(outcome);
        }
    }
    found
}
