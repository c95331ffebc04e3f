//! Zones need outcomes that do not depend on how many steps a holder takes among the same labels. So
//! the automaton must be *steady*: reading a letter twice leaves it where reading it once did.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::game::{Alphabet, Automaton};
use crate::goals::Goals;
use crate::text::{Failure, Limits, Result};

/// An error spells out at most this many of the steps that lead up to the difference.
const MOST_BEFORE: usize = 6;

/// The fewest letters after which an automaton tells one reading of a letter from two, and that letter.
fn unsteady(
    start: u32,
    alphabet: &Alphabet,
    step: impl Fn(u32, u32) -> u32,
) -> Option<(Vec<u32>, u32)> {
    // The states in the order in which they are met, each with the step that first led to it.
    let mut came_from = IndexMap::<_, _, FxBuildHasher>::from_iter([(start, None)]);
    let mut done = 0;
    while let Some((&state, _)) = came_from.get_index(done) {
        for letter in 0..alphabet.letters.len() as u32 {
            let once = step(state, letter);
            if step(once, letter) != once {
                let back = std::iter::successors(came_from[&state], |(it, _)| came_from[it]);
                let mut before: Vec<u32> = back.map(|(_, letter)| letter).collect();
                before.reverse();
                return Some((before, letter));
            }
            came_from.entry(once).or_insert(Some((state, letter)));
        }
        done += 1;
    }
    None
}

pub(super) fn check_automaton(automaton: &Automaton, alphabet: &Alphabet) -> Result<()> {
    let step = |state, letter| automaton.step(state, letter);
    let Some((before, letter)) = unsteady(automaton.start, alphabet, step) else {
        return Ok(());
    };
    let from = before.into_iter().fold(automaton.start, step);
    let once = step(from, letter);
    let [from, once, twice] = [from, once, step(once, letter)].map(|it| &automaton.states[it]);
    let cause = format!(
        "the automaton is not steady, as `zones` needs: from `{from}`, one step {} leads to `{once}`, \
         but two lead to `{twice}`",
        place(letter, alphabet)
    );
    Err(Failure::input(cause)
        .with_hint("a leg has no fixed number of steps: change the rules, or leave `zones` off"))
}

pub(super) fn check_goals(goals: &Goals, alphabet: &Alphabet, limits: &Limits) -> Result<()> {
    for (goal, dfa) in goals.automata(&alphabet.letters, limits).enumerate() {
        let dfa = dfa?;
        let Some((before, letter)) = unsteady(0, alphabet, |from, it| dfa.step(from, it)) else {
            continue;
        };
        let before: Vec<String> = before.iter().map(|&it| place(it, alphabet)).collect();
        let when = match before.len() {
            0 => "at the start".to_owned(),
            1 => format!("after a step {}", before[0]),
            2..=MOST_BEFORE => format!("after steps {}", before.join(", then ")),
            steps => format!("after some {steps} steps"),
        };
        let (name, place) = (&goals.names[goal as u32], place(letter, alphabet));
        let cause = format!(
            "the goal `{name}` is not steady, as `zones` needs: {when}, it matters whether the play has one \
             step {place} or two"
        );
        return Err(goals.origins[goal].error(cause).with_hint(
            "a leg has no fixed number of steps: say it without `X`, `WX` and `last`, or leave `zones` off",
        ));
    }
    Ok(())
}

fn place(letter: u32, alphabet: &Alphabet) -> String {
    match &alphabet.names(letter)[..] {
        [] => "with no label".to_owned(),
        labels => format!("on `{}`", labels.join("` and `")),
    }
}
