//! The veil by its definition: list every twin, and see what they have in common.

use crate::game::reachable;
use crate::order::Order;
use std::collections::BTreeSet;

/// For each outcome `q`, and each outcome `x`, whether `x` counts as better than `q`.
pub type Goods = Vec<Vec<bool>>;

/// The outcomes that share a group with each outcome, itself included. Each secret is a conjunction.
pub fn groups(size: usize, secrets: &[Vec<(usize, usize)>]) -> Vec<BTreeSet<usize>> {
    let compared_with = |outcome: usize| {
        secrets
            .iter()
            .map(|terms| terms.iter().flat_map(|&(a, b)| [a, b]).collect::<Vec<_>>())
            .filter(|named| named.contains(&outcome))
            .flatten()
            .collect()
    };
    (0..size)
        .map(|outcome| reachable([outcome], compared_with))
        .collect()
}

/// Every way for the members of each group to change places: where each outcome goes.
pub fn swaps(groups: &[BTreeSet<usize>]) -> Vec<Vec<usize>> {
    groups.iter().fold(vec![vec![]], |starts, group| {
        let longer = |start: Vec<usize>| {
            let free = group.iter().filter(|to| !start.contains(to));
            free.map(|&to| [start.as_slice(), &[to]].concat())
                .collect::<Vec<_>>()
        };
        starts.into_iter().flat_map(longer).collect()
    })
}

/// What comes of `order` by each of the [`swaps`].
pub fn twins(order: &Order, groups: &[BTreeSet<usize>]) -> Vec<Order> {
    swaps(groups)
        .iter()
        .map(|to| Order::from_fn(order.size(), |a, b| order.at_least[to[a]][to[b]]))
        .collect()
}

/// All that a veiled vehicle goes by.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Relations {
    /// Better for some twin, or another member of the same group.
    pub may: Goods,
    /// Better for every twin.
    pub surely: Goods,
}

impl Relations {
    pub fn of(order: &Order, groups: &[BTreeSet<usize>]) -> Relations {
        let (twins, size) = (twins(order, groups), order.size());
        let table = |holds: &dyn Fn(usize, usize) -> bool| {
            (0..size)
                .map(|q| (0..size).map(|x| holds(x, q)).collect())
                .collect()
        };
        Relations {
            may: table(&|x, q| {
                (x != q && groups[q].contains(&x)) || twins.iter().any(|twin| twin.better(x, q))
            }),
            surely: table(&|x, q| twins.iter().all(|twin| twin.better(x, q))),
        }
    }
}
