//! The automaton that turns a play into an outcome: from `[automaton]`, or a delivery's own.

use super::delivery::Delivery;
use super::outcomes::Outcomes;
use crate::document::{Value, items};
use crate::game::{Alphabet, Automaton};
use crate::goals::{Dialect, Goal, Reader};
use crate::text::{Limit, Limits, Names, Result};

/// The outcome of a parcel that ends at no destination.
const ELSEWHERE: &str = "elsewhere";

/// The table of transitions may have this many entries for each state that the limit allows.
const ENTRIES_FOR_A_STATE: usize = 1024;

/// An automaton whose states are the outcomes.
fn of_outcomes(start: u32, next: Vec<u32>, names: Names) -> (Automaton, Outcomes) {
    let automaton = Automaton {
        start,
        letter_count: (next.len() / names.len()) as u32,
        next,
        outcomes: (0..names.len() as u16).collect(),
        states: names.clone(),
    };
    (automaton, Outcomes { names, goals: None })
}

fn check_size(outcomes: usize, alphabet: &Alphabet, limits: &Limits) -> Result<()> {
    limits.check(Limit::Outcomes, outcomes, "outcomes")?;
    limits.check(Limit::AutomatonStates, outcomes, "automaton states")?;
    let most = (limits.raised(Limit::AutomatonStates)).saturating_mul(ENTRIES_FOR_A_STATE);
    let letters = alphabet.letters.len();
    if outcomes.saturating_mul(letters) > most.min(u32::MAX as usize) {
        let finding =
            format!("the automaton has {outcomes} states for each of {letters} label sets");
        return Err(limits.exceeded(Limit::AutomatonStates, &finding));
    }
    Ok(())
}

struct Rule {
    /// `None` is any state.
    from: Option<u32>,
    when: Goal,
    to: u32,
}

/// Reads `[automaton]`.
pub(super) fn read(
    section: Value,
    alphabet: &Alphabet,
    limits: &Limits,
) -> Result<(Automaton, Outcomes)> {
    let [start, states, rules] = section.fields(["start", "states", "rules"])?;
    let list = section.require("states", states)?;
    list.at(check_size(list.list()?.count(), alphabet, limits))?;
    let mut states = Names::default();
    for state in list.list()? {
        if state.name()? == "*" {
            return Err(state.error("`*` stands for any state, so no state can have that name"));
        }
        state.at(states.declare("automaton state", state.name()?))?;
    }
    let state = |value: Value| value.one_of("automaton state", &states);
    let start = state(section.require("start", start)?)?;
    let labels = &alphabet.labels;
    let reader = Reader { labels, limits };
    let rules = items(rules)?.map(|rule| {
        let [from, when, to] = rule.fields(["from", "when", "to"])?;
        let from = rule.require("from", from)?;
        Ok(Rule {
            from: (from.name()? != "*").then(|| state(from)).transpose()?,
            when: reader.value(rule.require("when", when)?, Dialect::Boolean)?,
            to: state(rule.require("to", to)?)?,
        })
    });
    let rules = rules.collect::<Result<Vec<Rule>>>()?;
    let next = transitions(&rules, states.len(), alphabet);
    Ok(of_outcomes(start, next, states))
}

/// Tests each rule at most once for each letter, however many states it applies to.
fn transitions(rules: &[Rule], states: usize, alphabet: &Alphabet) -> Vec<u32> {
    let letters = alphabet.letters.len();
    let mut next = vec![0; states * letters];
    let mut targets = vec![None; states];
    for (letter, labels) in alphabet.letters.iter().enumerate() {
        let mut from_any = None;
        for rule in rules.iter().filter(|rule| rule.when.holds_on(labels)) {
            let Some(from) = rule.from else {
                from_any = Some(rule.to);
                break;
            };
            targets[from as usize].get_or_insert(rule.to);
        }
        for (state, target) in targets.iter_mut().enumerate() {
            next[state * letters + letter] = target.take().or(from_any).unwrap_or(state as u32);
        }
    }
    next
}

/// The automaton whose state is the destination where the parcel is, or `elsewhere`.
pub(super) fn built_in(
    delivery: &Delivery,
    alphabet: &Alphabet,
    limits: &Limits,
) -> Result<(Automaton, Outcomes)> {
    let origin = &delivery.origin;
    let elsewhere = delivery.destinations.len() as u32;
    if elsewhere == 0 {
        return Err(origin.error("[delivery] needs `destinations`, or else [goals] or [automaton]"));
    }
    let mut row = Vec::new();
    for labels in &alphabet.letters {
        // Destinations have the lowest labels, and a letter's labels ascend.
        row.push(match labels[..] {
            [first, second, ..] if second < elsewhere => {
                let (first, places) = &delivery.destinations[first as usize];
                let (second, _) = &delivery.destinations[second as usize];
                let place = delivery.layout.place_name(places[0]);
                let cause = format!(
                    "the destinations `{first}` and `{second}` are the same place, `{place}`"
                );
                return Err(origin.error(cause));
            }
            [first, ..] => first.min(elsewhere),
            [] => elsewhere,
        });
    }
    let mut states: Names = delivery.destinations.iter().map(|it| &it.0).collect();
    let start = if row.contains(&elsewhere) {
        let reserved = |_| {
            origin.error("`elsewhere` is the outcome of ending at no destination, so none can have that name")
        };
        states.declare("outcome", ELSEWHERE).map_err(reserved)?
    } else {
        0
    };
    check_size(states.len(), alphabet, limits).map_err(|error| origin.locate(error))?;
    Ok(of_outcomes(start, row.repeat(states.len()), states))
}
