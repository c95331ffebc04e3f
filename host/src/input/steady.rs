//! Zones need outcomes that do not depend on how many steps a holder takes among the same labels.

use super::Automaton;
use crate::game::Alphabet;
use crate::goals::Unsteady;
use crate::text::{InputError, Result};

/// An error spells out at most this many of the steps that lead up to the difference.
const MOST_BEFORE: usize = 6;

pub(super) fn check_automaton(automaton: &Automaton, alphabet: &Alphabet) -> Result<()> {
    let step = |state, letter| automaton.step(state, letter);
    let Some(found) = Unsteady::find(automaton.start, alphabet.letters.len(), step) else {
        return Ok(());
    };
    let from = found.before.iter().copied().fold(automaton.start, step);
    let once = step(from, found.letter);
    let [from, once, twice] =
        [from, once, step(once, found.letter)].map(|it| &automaton.states[it]);
    let cause = format!(
        "the automaton is not steady, as `zones` needs: from `{from}`, one step {} leads to `{once}`, \
         but two lead to `{twice}`",
        place(found.letter, alphabet)
    );
    Err(InputError::new(cause)
        .with_hint("a leg has no fixed number of steps: change the rules, or leave `zones` off"))
}

pub(super) fn refuse_goal(name: &str, found: &Unsteady, alphabet: &Alphabet) -> InputError {
    let told = found.before.iter().take(MOST_BEFORE);
    let before: Vec<String> = told.map(|&letter| place(letter, alphabet)).collect();
    let when = match found.before.len() {
        0 => "at the start".to_owned(),
        1 => format!("after a step {}", before[0]),
        2..=MOST_BEFORE => format!("after steps {}", before.join(", then ")),
        steps => format!("after some {steps} steps"),
    };
    let cause = format!(
        "the goal `{name}` is not steady, as `zones` needs: {when}, it matters whether the play has one \
         step {} or two",
        place(found.letter, alphabet)
    );
    InputError::new(cause).with_hint(
        "a leg has no fixed number of steps: say it without `X`, `WX` and `last`, or leave `zones` off",
    )
}

fn place(letter: u32, alphabet: &Alphabet) -> String {
    let labels = alphabet.letters[letter as usize].iter();
    let labels: Vec<String> = labels
        .map(|&it| format!("`{}`", &alphabet.labels[it]))
        .collect();
    match labels.is_empty() {
        true => "with no label".to_owned(),
        false => format!("on {}", labels.join(" and ")),
    }
}
