//! Preorders: the smallest one that holds some pairs, and the fewest comparisons that give one.

use nashveil_core::preference::Relation;

/// A preorder, as a closed bit matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preference {
    /// Row `a` has bit `b` when `a` is at least as good as `b`.
    rows: Vec<Vec<u64>>,
}

impl Preference {
    /// The smallest preorder on `size` elements in which each pair's first is at least as good.
    pub fn closure(size: usize, pairs: impl IntoIterator<Item = (u16, u16)>) -> Self {
        let mut rows = vec![vec![0_u64; size.div_ceil(64)]; size];
        let reflexive = (0..size as u16).map(|element| (element, element));
        for (better, worse) in reflexive.chain(pairs) {
            rows[usize::from(better)][usize::from(worse) / 64] |= 1 << (worse % 64);
        }
        for middle in 0..size {
            let below = rows[middle].clone();
            for row in rows.iter_mut().filter(|row| has(row, middle)) {
                unite(row, &below);
            }
        }
        Self { rows }
    }

    /// The smallest preorder that holds wherever `at_least` does.
    pub fn from_fn(size: usize, at_least: impl Fn(u16, u16) -> bool) -> Self {
        Self::closure(size, all_pairs(size).filter(|&(a, b)| at_least(a, b)))
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    pub fn at_least(&self, a: u16, b: u16) -> bool {
        has(&self.rows[usize::from(a)], b.into())
    }

    pub fn better(&self, a: u16, b: u16) -> bool {
        self.at_least(a, b) && !self.at_least(b, a)
    }

    /// Every `(a, b)` of distinct elements where `a` is at least as good as `b`.
    pub fn pairs(&self) -> impl Iterator<Item = (u16, u16)> {
        all_pairs(self.size()).filter(|&(a, b)| a != b && self.at_least(a, b))
    }

    /// The fewest comparisons whose closure is this preorder.
    pub(crate) fn generators(&self) -> Vec<(u16, Relation, u16)> {
        let mut generators = Vec::new();
        let mut leaders: Vec<u16> = Vec::new();
        for element in 0..self.size() as u16 {
            let same =
                |&&leader: &&u16| self.at_least(leader, element) && self.at_least(element, leader);
            match leaders.iter().find(same) {
                Some(&leader) => generators.push((leader, Relation::SAME, element)),
                None => leaders.push(element),
            }
        }
        // With the best first, whatever lies between two elements is met before the lower one.
        leaders.sort_by_cached_key(|&leader| {
            let row = &self.rows[usize::from(leader)];
            std::cmp::Reverse(row.iter().map(|word| word.count_ones()).sum::<u32>())
        });
        for &upper in &leaders {
            let mut implied = vec![0; self.size().div_ceil(64)];
            for &lower in &leaders {
                if self.better(upper, lower) && !has(&implied, lower.into()) {
                    generators.push((upper, Relation::BETTER, lower));
                    unite(&mut implied, &self.rows[usize::from(lower)]);
                }
            }
        }
        generators
    }
}

fn has(row: &[u64], element: usize) -> bool {
    row[element / 64] >> (element % 64) & 1 == 1
}

fn unite(row: &mut [u64], other: &[u64]) {
    std::iter::zip(row, other).for_each(|(word, other)| *word |= other);
}

fn all_pairs(size: usize) -> impl Iterator<Item = (u16, u16)> {
    (0..size as u16).flat_map(move |a| (0..size as u16).map(move |b| (a, b)))
}
