//! Strongly connected sets, by Kosaraju's two walks.

/// Numbers the sets from 0, and gives each of `count` vertices the number of its own.
pub(super) fn strongly(count: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Vec<u32> {
    let forward = Adjacency::of(count, edges.clone());
    let (mut finished, mut is_seen) = (Vec::with_capacity(count), vec![false; count]);
    let mut stack = Vec::new();
    for root in 0..count as u32 {
        if !std::mem::replace(&mut is_seen[root as usize], true) {
            stack.push((root, forward.from(root)));
        }
        while let Some((vertex, rest)) = stack.last_mut() {
            if let Some(&next) = rest.find(|&&next| !is_seen[next as usize]) {
                is_seen[next as usize] = true;
                stack.push((next, forward.from(next)));
            } else {
                finished.push(*vertex);
                stack.pop();
            }
        }
    }

    let backward = Adjacency::of(count, edges.map(|(from, to)| (to, from)));
    let (mut set_of, mut sets, mut pending) = (vec![u32::MAX; count], 0, Vec::new());
    for &root in finished.iter().rev() {
        if set_of[root as usize] != u32::MAX {
            continue;
        }
        pending.push(root);
        while let Some(vertex) = pending.pop() {
            if set_of[vertex as usize] == u32::MAX {
                set_of[vertex as usize] = sets;
                pending.extend(backward.from(vertex));
            }
        }
        sets += 1;
    }
    set_of
}

/// Each vertex's successors, last edge first.
#[derive(Clone, Debug)]
pub(super) struct Adjacency {
    first: Vec<u32>,
    targets: Vec<u32>,
}

impl Adjacency {
    pub fn of(count: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut first = vec![0; count + 1];
        edges.clone().for_each(|it| first[it.0 as usize] += 1);
        for vertex in 0..count {
            first[vertex + 1] += first[vertex];
        }
        let mut targets = vec![0; first[count] as usize];
        for (from, to) in edges {
            first[from as usize] -= 1;
            targets[first[from as usize] as usize] = to;
        }
        Self { first, targets }
    }

    pub fn from(&self, vertex: u32) -> std::slice::Iter<'_, u32> {
        let [first, end] = [vertex, vertex + 1].map(|it| self.first[it as usize] as usize);
        self.targets[first..end].iter()
    }
}
