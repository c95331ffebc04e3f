//! The outcomes that plays from the starts in the world file end in.

use rustc_hash::FxHashSet;

use super::world::Arena;
use crate::game::{Automaton, Game};
use crate::text::{Limit, Limits};

/// Those of `outcomes` in which no play from `start` or `starts` ends. The search gives up and returns
/// none past the limit on nodes, since no model is built then.
pub(super) fn never_met(
    mut outcomes: FxHashSet<u16>,
    game: &Game,
    automaton: &Automaton,
    arena: &Arena,
    limits: &Limits,
) -> FxHashSet<u16> {
    const UNSEEN: u32 = u32::MAX;

    let roots: Vec<u32> = arena.written_starts(game).collect();
    // Most states are met with one memory only, which needs no hashing.
    let (mut first, mut others) = (vec![UNSEEN; game.state_count()], FxHashSet::default());
    let (mut pending, mut from, mut targets) = (Vec::new(), automaton.start, &roots[..]);
    while !outcomes.is_empty() && others.len() <= limits.get(Limit::Nodes) {
        for &state in targets {
            let memory = automaton.step(from, game.letters[state as usize]);
            let first = &mut first[state as usize];
            let is_new = match *first {
                UNSEEN => std::mem::replace(first, memory) == UNSEEN,
                known => known != memory && others.insert((state, memory)),
            };
            if is_new {
                outcomes.remove(&automaton.outcomes[memory as usize]);
                pending.push((state, memory));
            }
        }
        let Some((state, memory)) = pending.pop() else {
            return outcomes;
        };
        (from, targets) = (memory, game.moves_from(state));
    }
    FxHashSet::default()
}
