//! Preorders as tables of Booleans.

/// `at_least[a][b]` says that `a` is at least as good as `b`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order {
    pub at_least: Vec<Vec<bool>>,
}

impl Order {
    pub fn from_fn(size: usize, at_least: impl Fn(usize, usize) -> bool) -> Order {
        Order {
            at_least: (0..size)
                .map(|a| (0..size).map(|b| at_least(a, b)).collect())
                .collect(),
        }
    }

    /// The smallest preorder with these pairs.
    pub fn closure_of(size: usize, pairs: &[(usize, usize)]) -> Order {
        let below = |top: usize| {
            crate::game::reachable([top], |a| {
                pairs
                    .iter()
                    .filter(|pair| pair.0 == a)
                    .map(|pair| pair.1)
                    .collect()
            })
        };
        let below: Vec<_> = (0..size).map(below).collect();
        Order::from_fn(size, |a, b| below[a].contains(&b))
    }

    /// Every preorder, by trying every reflexive relation.
    pub fn all(size: usize) -> Vec<Order> {
        let bit = |a: usize, b: usize| a * (size - 1) + b - usize::from(b > a);
        let holds = |code: u32, a: usize, b: usize| a == b || code >> bit(a, b) & 1 == 1;
        (0..1 << (size * (size - 1)))
            .filter(|&code| is_transitive(size, |a, b| holds(code, a, b)))
            .map(|code| Order::from_fn(size, |a, b| holds(code, a, b)))
            .collect()
    }

    /// The order of a job in which only the `named` outcomes count: the others are below them, all alike.
    pub fn naming(&self, named: &[usize]) -> Order {
        Order::from_fn(self.size(), |a, b| {
            !named.contains(&b) || (named.contains(&a) && self.at_least[a][b])
        })
    }

    /// The same order, but with `outcome` above all others, or else below them.
    pub fn moving(&self, outcome: usize, to_top: bool) -> Order {
        Order::from_fn(self.size(), |a, b| match (a == outcome, b == outcome) {
            (true, false) => to_top,
            (false, true) => !to_top,
            _ => self.at_least[a][b],
        })
    }

    pub fn size(&self) -> usize {
        self.at_least.len()
    }

    pub fn is_preorder(&self) -> bool {
        (0..self.size()).all(|a| self.at_least[a][a])
            && is_transitive(self.size(), |a, b| self.at_least[a][b])
    }

    pub fn better(&self, a: usize, b: usize) -> bool {
        self.at_least[a][b] && !self.at_least[b][a]
    }

    /// For each outcome, whether it is strictly preferred to `outcome`.
    pub fn good(&self, outcome: usize) -> Vec<bool> {
        (0..self.size())
            .map(|other| self.better(other, outcome))
            .collect()
    }

    /// Whether every pair of a conjunction is strict.
    pub fn satisfies(&self, secret: &[(usize, usize)]) -> bool {
        secret.iter().all(|&(a, b)| self.better(a, b))
    }
}

fn is_transitive(size: usize, holds: impl Fn(usize, usize) -> bool) -> bool {
    (0..size)
        .all(|a| (0..size).all(|b| !holds(a, b) || (0..size).all(|c| !holds(b, c) || holds(a, c))))
}
