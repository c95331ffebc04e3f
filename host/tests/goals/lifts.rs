use nashveil::goals::Lift;
use nashveil::input::Preference;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{load, player, refused, runner};
use crate::worlds::complete;

const GOALS: usize = 4;

/// The rules as the manual words them.
fn by_definition(lift: &str, goals: &Preference, upper: u64, lower: u64) -> bool {
    let rule = lift.strip_prefix("mp-");
    let [upper, lower] = [upper, lower].map(|set| {
        let members: Vec<u16> = (0..GOALS as u16)
            .filter(|goal| set >> goal & 1 == 1)
            .collect();
        let counts =
            |&goal: &u16| rule.is_none() || !members.iter().any(|&it| goals.better(it, goal));
        members.iter().copied().filter(counts).collect::<Vec<_>>()
    });
    if upper.is_empty() || lower.is_empty() {
        return lower.is_empty();
    }
    match rule.unwrap_or(lift) {
        "exists-forall" => lower
            .iter()
            .all(|&s| upper.iter().any(|&t| goals.at_least(t, s))),
        "forall-exists" => upper
            .iter()
            .all(|&t| lower.iter().any(|&s| goals.at_least(t, s))),
        _ => {
            upper == lower
                || upper
                    .iter()
                    .all(|&t| lower.iter().all(|&s| goals.at_least(t, s)))
        }
    }
}

#[test]
fn each_lift_follows_its_rule_and_is_a_preorder() {
    let check = |pairs: Vec<(u16, u16)>| {
        let goals = Preference::closure(GOALS, pairs);
        let sets: Vec<u64> = (0..1 << GOALS).collect();
        for (name, lift) in Lift::NAMED {
            let at_least = lift.between(&sets, &goals);
            let at_least = |a: usize, b: usize| at_least(a as u16, b as u16);
            for (a, b) in (0..sets.len()).flat_map(|a| (0..sets.len()).map(move |b| (a, b))) {
                prop_assert_eq!(
                    at_least(a, b),
                    by_definition(name, &goals, sets[a], sets[b])
                );
                let is_transitive = |c| !at_least(a, b) || !at_least(b, c) || at_least(a, c);
                prop_assert!(
                    at_least(a, a) && (0..sets.len()).all(is_transitive),
                    "{}",
                    name
                );
            }
        }
        Ok(())
    };
    runner(100)
        .run(&vec((0..GOALS as u16, 0..GOALS as u16), 0..6), check)
        .unwrap();
}

const SECTION: &str = "[goals]\nhigh = 'F a'\nlow = 'F b'\nsure = 'F(a & b)'\n";

#[test]
fn the_player_file_chooses_the_lift() {
    let world = load(&(complete(0) + SECTION)).unwrap();
    let [both, high] = ["low + high", "high"].map(|name| world.find_outcome(name).unwrap());
    let ranks = |lift: &str| {
        let text = format!("player = 'drone'\nprefers_goals = ['high > low']\n{lift}");
        let preference = player(&world, &text).unwrap().preference;
        (
            preference.at_least(both, high),
            preference.at_least(high, both),
        )
    };
    assert_eq!(ranks(""), (true, true));
    assert_eq!(ranks("lift = 'forall-exists'"), (false, true));
    assert_eq!(ranks("lift = 'mp-forall-exists'"), (true, true));
}

#[test]
fn slips_in_the_player_file_are_named() {
    let world = load(&(complete(0) + SECTION)).unwrap();
    let read = |rest: &str| player(&world, &format!("player = 'drone'\n{rest}"));
    refused(
        read("prefers_goals = ['hihg > low']"),
        2,
        "did you mean `high`?",
    );
    refused(read("prefers_goals = ['high > low > high']"), 2, "cycle");
    refused(
        read("prefers_goals = []\nlift = 'forall-exist'"),
        3,
        "`forall-exists`",
    );
    refused(read("lift = 'forall-exists'"), 2, "needs `prefers_goals`");
    refused(read("prefers = []\nprefers_goals = []"), 3, "not both");
    let possible = "can occur are: `high+low+sure`, `high+low`, `high`, `low`, `none`";
    refused(read("secrets = ['sure > low']"), 2, possible);
}
