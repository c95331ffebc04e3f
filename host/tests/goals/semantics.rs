use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;

use crate::reference::{Ltlf, formulas};
use crate::support::{load, runner};
use crate::worlds::{complete, game, satisfies};

fn section(goals: &[Ltlf]) -> String {
    let lines = goals
        .iter()
        .enumerate()
        .map(|(at, goal)| format!("g{at} = '{}'\n", goal.text()));
    format!("[goals]\n{}", lines.collect::<String>())
}

fn outcome_by_definition(goals: &[Ltlf], trace: &[usize]) -> String {
    let satisfied = (0..goals.len()).filter(|&at| goals[at].holds(trace));
    let name = satisfied
        .map(|at| format!("g{at}"))
        .collect::<Vec<_>>()
        .join("+");
    if name.is_empty() {
        "none".to_owned()
    } else {
        name
    }
}

#[test]
fn each_play_ends_in_the_goals_that_hold_on_its_trace() {
    let cases = (
        vec(formulas(), 1..4),
        0..8_usize,
        vec(vec(0..8_usize, 0..7), 40),
    );
    let check = |(goals, start, tails): (Vec<Ltlf>, usize, Vec<Vec<usize>>)| {
        let world = load(&(complete(start) + &section(&goals))).unwrap();
        for tail in tails {
            let trace = [vec![start], tail].concat();
            let play: Vec<u32> = trace.iter().map(|&state| state as u32).collect();
            let found = &world.outcomes[usize::from(world.trace(&play).unwrap())];
            prop_assert_eq!(
                found,
                &outcome_by_definition(&goals, &trace),
                "on {:?}",
                trace
            );
        }
        Ok(())
    };
    runner(600).run(&cases, check).unwrap();
}

#[test]
fn the_outcomes_are_just_those_that_some_play_ends_in() {
    // Moves lead to higher states only, so the plays can be listed.
    let check = |(goals, masks): (Vec<Ltlf>, Vec<u8>)| {
        let moves = |from: usize| {
            (from + 1..8)
                .filter(|to| masks[from] >> to & 1 == 1)
                .collect()
        };
        let world = load(&(game(0, moves) + &section(&goals))).unwrap();
        let (mut plays, mut expected) = (vec![vec![0]], BTreeSet::new());
        while let Some(play) = plays.pop() {
            expected.insert(outcome_by_definition(&goals, &play));
            let next: Vec<usize> = moves(play[play.len() - 1]);
            plays.extend(next.into_iter().map(|to| [play.clone(), vec![to]].concat()));
        }
        prop_assert_eq!(world.outcomes.len(), expected.len());
        prop_assert_eq!(BTreeSet::from_iter(world.outcomes), expected);
        Ok(())
    };
    runner(200)
        .run(&(vec(formulas(), 1..5), vec(any::<u8>(), 8)), check)
        .unwrap();
}

#[test]
fn no_two_states_of_the_automaton_mean_the_same() {
    let check = |(goals, start): (Vec<Ltlf>, usize)| {
        let automaton = load(&(complete(start) + &section(&goals)))
            .unwrap()
            .automaton;
        let states = automaton.outcomes.len() as u32;
        let mut class: Vec<usize> = automaton.outcomes.iter().map(|&it| it.into()).collect();
        for _ in 0..states.min(20) {
            let signature = |state: u32| -> Vec<usize> {
                let next = (0..8).map(|letter| automaton.step(state, letter));
                next.chain([state]).map(|it| class[it as usize]).collect()
            };
            let all: Vec<_> = (0..states).map(signature).collect();
            class = all
                .iter()
                .map(|own| all.iter().position(|it| it == own).unwrap())
                .collect();
        }
        // State 0 has read nothing, and no play rests in it unless it recurs.
        prop_assert_eq!(BTreeSet::from_iter(&class[1..]).len(), class.len() - 1);
        Ok(())
    };
    runner(150)
        .run(&(vec(formulas(), 1..3), 0..8_usize), check)
        .unwrap();
}

#[test]
fn formulas_that_other_tools_got_wrong() {
    type Trace = &'static [&'static [&'static str]];
    let table: [(&str, Trace, Trace); 5] = [
        ("!G(!r | F s)", &[&["r"]], &[&["r"], &["s"]]),
        ("WX a <-> b", &[&["b"]], &[&[]]),
        ("a R b", &[&["a", "b"], &[]], &[&["b"], &[]]),
        ("F(Dock)", &[&["Dock"]], &[&[]]),
        ("F(last_mile)", &[&[], &["last_mile"]], &[&[]]),
    ];
    let labels = ["a", "b", "r", "s", "Dock", "last_mile"];
    for (formula, holds, fails) in table {
        assert!(
            satisfies(&format!("'{formula}'"), &labels, holds),
            "{formula}"
        );
        assert!(
            !satisfies(&format!("'{formula}'"), &labels, fails),
            "{formula}"
        );
    }
    for start in 0..2 {
        let world = load(&(complete(start) + "[goals]\ng = 'G(F a & F !a)'")).unwrap();
        assert_eq!(world.outcomes, ["none"]);
    }
}

#[test]
fn ten_goals_over_fifty_labels_need_only_the_label_sets_that_occur() {
    let mut text = "[game]\nstart = 's0'\n[game.states]\n".to_owned();
    for state in 0..50 {
        let moves = [1, 7].map(|step| format!("s{}", (state + step) % 50));
        text += &format!(
            "s{state} = {{ owner = 'drone', labels = ['p{state}'], moves = {moves:?} }}\n"
        );
    }
    text += "[goals]\n";
    for goal in 0..10 {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|label| 5 * goal + label);
        text += &format!("g{goal} = '!p{a} U (p{b} | p{c} | p{d} | p{e})'\n");
    }
    let world = load(&text).unwrap();
    assert_eq!(world.automaton.letter_count, 50);
    assert!(world.outcomes.len() > 10);
}

#[test]
fn goals_that_tell_nothing_apart_get_a_warning() {
    let goals = "[goals]\nfine = 'F b'\nnever = 'b'\nalways = 'F a'\n";
    let world = load(&(complete(1) + goals)).unwrap();
    assert_eq!(world.outcomes, ["fine+always", "always"]);
    let [never, always] = &world.warnings[..] else {
        panic!("{:?}", world.warnings);
    };
    assert!(never.contains(":15:") && never.contains("no play satisfies the goal `never`"));
    assert!(always.contains("every play satisfies the goal `always`"));
}
