//! Small worlds to try goals on.

use nashveil::input::{Result, World};

use crate::support::load;

/// A game in which state `sN` has the labels `a`, `b` and `c` by the bits of N.
pub fn game(start: usize, moves: impl Fn(usize) -> Vec<usize>) -> String {
    let mut text = format!("[game]\nstart = 's{start}'\n[game.states]\n");
    for state in 0..8 {
        let labels = ["a", "b", "c"].into_iter().enumerate();
        let labels: Vec<_> = labels
            .filter(|it| state >> it.0 & 1 == 1)
            .map(|it| it.1)
            .collect();
        let moves: Vec<_> = moves(state).iter().map(|to| format!("s{to}")).collect();
        text +=
            &format!("s{state} = {{ owner = 'drone', labels = {labels:?}, moves = {moves:?} }}\n");
    }
    text
}

/// The game in which every trace from `start` on is a play. What follows it starts on line 13.
pub fn complete(start: usize) -> String {
    game(start, |_| (0..8).collect())
}

/// Whether the one play along `trace` satisfies the goal, which is given as a TOML value.
pub fn satisfies(goal: &str, labels: &[&str], trace: &[&[&str]]) -> bool {
    let world = line(goal, labels, trace).unwrap();
    let outcome = world.trace(&(0..trace.len() as u32).collect::<Vec<_>>());
    world.outcomes[usize::from(outcome.unwrap())] == "goal"
}

/// The goal is on line 3. A state that no play reaches has all the `labels`.
pub fn line(goal: &str, labels: &[&str], trace: &[&[&str]]) -> Result<World> {
    let mut text = format!("[goals]\ngoal = {goal}\n[game]\nstart = 's0'\n[game.states]\n");
    for (at, labels) in trace.iter().enumerate() {
        let next = (at + 1).min(trace.len() - 1);
        text +=
            &format!("s{at} = {{ owner = 'drone', labels = {labels:?}, moves = ['s{next}'] }}\n");
    }
    load(&format!(
        "{text}far = {{ owner = 'drone', labels = {labels:?} }}\n"
    ))
}
