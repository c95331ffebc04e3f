//! Secrets on goals. The twins here are made by renaming goals in the text of a player file.

use nashveil::goals::Lift;
use nashveil::input::{Limits, PlayerFile, World};
use nashveil::mission::{Mission, Profile};
use nashveil_core::Outcome;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{load, player, refused, runner};
use crate::worlds::complete;

const GOALS: [&str; 4] = ["p", "q", "r", "s"];

/// Nine of the sixteen sets of goals can occur, so a set's twin may be no outcome.
const UNEVEN: &str = "[goals]\np = 'F a'\nq = 'F b'\nr = 'F c'\ns = 'F(a & b & c)'\n";

/// Secrets, with every renaming of the goals that makes a twin.
const SECRETS: [(&str, &[&str]); 3] = [
    ("'q > s'", &["pqrs", "psrq"]),
    ("'p > q', 's > r'", &["pqrs", "qprs", "pqsr", "qpsr"]),
    (
        "'p > q & s > q'",
        &["pqrs", "psrq", "qprs", "qsrp", "sprq", "sqrp"],
    ),
];

fn world(known: &str) -> World {
    load(&format!(
        "{}{UNEVEN}[known]\ndrone = [{known}]",
        complete(0)
    ))
    .unwrap()
}

/// The twins' files, unless the ranking is refused.
fn twins(
    world: &World,
    ranking: &[(usize, usize)],
    secrets: usize,
    lift: &str,
) -> Option<Vec<PlayerFile>> {
    let (secrets, renamings) = SECRETS[secrets];
    let twin = |renaming: &&str| {
        let name = |goal: usize| &renaming[goal..=goal];
        let stated: Vec<String> = ranking
            .iter()
            .map(|&(a, b)| format!("{} >= {}", name(a), name(b)))
            .collect();
        let text = format!(
            "player = 'drone'\nprefers_goals = {stated:?}\nlift = '{lift}'\nsecrets_goals = [{secrets}]\nprivacy = 'veil'"
        );
        player(world, &text).ok()
    };
    let files: Vec<_> = renamings.iter().map(twin).collect();
    assert!(
        files.iter().all(|it| it.is_some() == files[0].is_some()),
        "a refusal tells twins apart"
    );
    files.into_iter().collect()
}

/// The veil's words, or the message with which it is refused.
fn veil(mission: &Mission, file: &PlayerFile) -> Result<Vec<u32>, String> {
    let mut words = Vec::new();
    let made = Profile::new(mission.world, file.clone())
        .veil(mission, &mut words)
        .map(|_| ());
    made.map(|()| words).map_err(|it| it.to_string())
}

/// Some links of a chain of the goals, and perhaps one more.
fn rankings() -> impl Strategy<Value = Vec<(usize, usize)>> {
    let links = (
        Just(vec![0, 1, 2, 3]).prop_shuffle(),
        vec(prop::bool::weighted(0.7), 6),
        vec((0..4_usize, 0..4_usize), 0..2),
    );
    links.prop_map(|(order, kept, more)| {
        let all = (0..4).flat_map(|a| (a + 1..4).map(move |b| (a, b)));
        let kept = all
            .zip(kept)
            .filter(|it| it.1)
            .map(|((a, b), _)| (order[a], order[b]));
        kept.chain(more).collect()
    })
}

#[test]
fn twins_share_one_veil_which_is_what_some_and_all_of_them_prefer() {
    let (world, mut buffer) = (world(""), Vec::new());
    let mission = Mission::build(&world, &Limits::default(), &mut buffer).unwrap();
    let (outcomes, blurred) = (world.outcomes.len() as u16, std::cell::Cell::new(0));
    let check = |(ranking, secrets, lift): (Vec<_>, usize, usize)| {
        let Some(twins) = twins(&world, &ranking, secrets, Lift::NAMED[lift].0) else {
            return Ok(());
        };
        let words = veil(&mission, &twins[0]).unwrap();
        for twin in &twins {
            prop_assert_eq!(&veil(&mission, twin).unwrap(), &words);
        }
        let opened = nashveil_core::Veil::open(&mission.model, &words).unwrap();
        for (x, q) in (0..outcomes).flat_map(|x| (0..outcomes).map(move |q| (x, q))) {
            let under = twins.iter().filter(|it| it.preference.better(x, q)).count();
            prop_assert_eq!(
                opened
                    .may_be_better(Outcome(q))
                    .unwrap()
                    .contains(Outcome(x)),
                under > 0
            );
            prop_assert_eq!(
                opened
                    .surely_better(Outcome(q))
                    .unwrap()
                    .contains(Outcome(x)),
                under == twins.len()
            );
            blurred.set(blurred.get() + usize::from(under % twins.len() > 0));
        }
        for secret in 0..twins[0].all_secrets().count() {
            for value in [true, false] {
                let text = twins[0]
                    .veiled_witness(secret, value)
                    .unwrap()
                    .to_text(&world);
                let witness = player(&world, &text).unwrap();
                prop_assert!(twins.iter().any(|it| it.ranking() == witness.ranking()));
                prop_assert_eq!(witness.all_secrets().nth(secret).unwrap().1, value);
                prop_assert_eq!(&veil(&mission, &witness).unwrap(), &words);
            }
        }
        Ok(())
    };
    runner(200)
        .run(&(rankings(), 0..3_usize, 0..6_usize), check)
        .unwrap();
    assert!(blurred.get() > 500);
}

#[test]
fn what_is_known_is_refused_for_all_rankings_or_tells_no_twins_apart() {
    let (mut world, mut buffer) = (world("'p > q'"), Vec::new());
    let (plain, template) = (world.clone(), world.known[0][0].clone());
    let model = Mission::build(&plain, &Limits::default(), &mut buffer).unwrap();
    let outcomes = world.outcomes.len() as u16;
    let orders = [
        [0, 1, 2, 3],
        [3, 2, 1, 0],
        [2, 0, 3, 1],
        [1, 3, 0, 2],
        [0, 3, 1, 2],
        [1, 0, 3, 2],
    ];
    let (mut allowed, mut refused) = (0, 0);
    for (lift, _) in Lift::NAMED {
        let chain = |order: [usize; 4]| {
            [
                (order[0], order[1]),
                (order[1], order[2]),
                (order[2], order[3]),
            ]
        };
        let families = orders.map(|order| twins(&plain, &chain(order), 0, lift).unwrap());
        for code in 0..2 * outcomes * outcomes {
            let (strict, better, worse) = (code % 2 == 0, code / 2 % outcomes, code / 2 / outcomes);
            world.known[0] = vec![nashveil::input::Known {
                better,
                worse,
                strict,
                ..template.clone()
            }];
            let mut mission = model;
            mission.world = &world;
            let tells = |file: &PlayerFile| {
                veil(&mission, file).is_err_and(|it| it.contains("give a veiled secret away"))
            };
            let is_refused = tells(&families[0][0]);
            assert_eq!(is_refused, tells(&families[2][1]));
            let holds = |file: &PlayerFile| file.preference.better(better, worse);
            let differs = families
                .iter()
                .any(|twins| holds(&twins[0]) != holds(&twins[1]));
            assert!(is_refused || !differs, "{lift}: {better} and {worse}");
            (allowed, refused) = (
                allowed + usize::from(!is_refused),
                refused + usize::from(is_refused),
            );
        }
    }
    assert!(allowed > 200 && refused > 200, "{allowed} and {refused}");
}

#[test]
fn what_is_known_of_both_goals_or_follows_from_the_lift_is_allowed() {
    for (known, is_allowed) in [
        ("'p > r'", false),
        ("'p > r', 'q > r'", true),
        ("'p > none', 'p !> p+r'", true),
        ("'p+q > p'", false),
    ] {
        let (world, mut buffer) = (world(known), Vec::new());
        let mission = Mission::build(&world, &Limits::default(), &mut buffer).unwrap();
        let text = "player = 'drone'\nprefers_goals = ['q > p > r']\nsecrets_goals = ['p > q']\nprivacy = 'veil'";
        assert_eq!(
            veil(&mission, &player(&world, text).unwrap()).is_ok(),
            is_allowed,
            "{known}"
        );
    }
}

#[test]
fn a_secret_on_goals_needs_the_veil_a_strict_order_and_few_twins() {
    let world = world("");
    let read = |ranking: &str, secrets: &str, privacy: &str| {
        player(
            &world,
            &format!(
                "player = 'drone'\n{ranking}\nsecrets_goals = [{secrets}]\nprivacy = '{privacy}'"
            ),
        )
    };
    let chain = format!("prefers_goals = ['{}']", GOALS.join(" > "));
    refused(read(&chain, "'p > q'", "region"), 3, "only the veil");
    refused(
        read("prefers = []", "'p > q'", "veil"),
        3,
        "needs `prefers_goals`",
    );
    refused(read(&chain, "'p > p'", "veil"), 3, "a goal with itself");
    refused(read(&chain, "'p > q & q > p'", "veil"), 3, "false in every");
    refused(read(&chain, "'p > p+q'", "veil"), 3, "unknown goal");
    for ranking in ["'p ~ q > r'", "'p > r', 'q > r'"] {
        let ranking = format!("prefers_goals = [{ranking}]");
        refused(
            read(&ranking, "'p > r', 'q > r'", "veil"),
            3,
            "neither of `p` and `q`",
        );
    }

    let goals: Vec<String> = (0..7).map(|it| format!("g{it}")).collect();
    let section: String = (goals.iter().zip(0..))
        .map(|(goal, it)| format!("{goal} = '{}a'\n", "X ".repeat(it + 1)))
        .collect();
    let world = load(&format!("{}[goals]\n{section}", complete(0))).unwrap();
    let read = |hidden: usize| {
        let [all, hidden] = [7, hidden].map(|count| goals[..count].join(" > "));
        player(
            &world,
            &format!(
                "player = 'drone'\nprefers_goals = ['{all}']\nsecrets_goals = ['{hidden}']\nprivacy = 'veil'"
            ),
        )
    };
    assert!(read(6).is_ok());
    refused(read(7), 3, "more than 720 ways");
}

#[test]
fn a_secret_on_outcomes_over_a_lift_is_warned_of_and_may_lack_a_witness() {
    let world = world("");
    let read = |more: &str| {
        player(
            &world,
            &format!("player = 'drone'\nprefers_goals = ['p > q']\nprivacy = 'veil'\n{more}"),
        )
        .unwrap()
    };
    assert!(read("secrets_goals = ['p > q']").warnings.is_empty());
    let file = read("secrets_goals = ['p > q']\nsecrets = ['r > none']");
    assert!(file.warnings[0].contains("secrets_goals"));
    assert!(file.veiled_witness(0, true).is_some() && file.veiled_witness(0, false).is_none());
}
