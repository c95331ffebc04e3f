//! Negotiations between veils, ledgers and open vehicles, against the definition of an equilibrium.

use crate::bridge::*;
use crate::random::{self, order_pairs, seeded, worlds};
use crate::solvers::with_a_path;
use crate::veil::shapes;
use nashveil_core::mediator::{Choose, Config, Purpose};
use nashveil_core::responder::Policy;
use nashveil_core::{Ask, Outcome};
use nashveil_tests::equilibrium::{self, deviations};
use nashveil_tests::veil::{Goods, Relations, groups, twins};
use nashveil_tests::{game::World, order::Order};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use std::cell::RefCell;
use std::collections::BTreeMap;

pub const OUTCOMES: usize = 5;

#[derive(Clone, Debug)]
pub struct Case {
    pub world: World,
    pub orders: [Order; 2],
    pub settings: [Settings; 2],
    pub agenda: Vec<Outcome>,
    pub plain: bool,
}

impl Case {
    fn run(&self, choose: Choose) -> Talks {
        let vehicles = [0, 1].map(|player| self.settings[player].with(&self.orders[player]));
        let mut config = Config::default();
        (config.order, config.plain, config.choose) = (&self.agenda, self.plain, choose);
        mediate(&open(&model_bytes(&self.world)), &vehicles, &config, true)
    }

    /// The secrets that are behind a veil.
    fn veiled_secrets(&self, player: usize) -> &[Vec<(usize, usize)>] {
        let settings = &self.settings[player];
        if settings.veiled {
            &settings.secrets
        } else {
            &[]
        }
    }

    /// Without a veil, a ranking is its own only twin.
    pub fn twins(&self, player: usize) -> Vec<Order> {
        twins(
            &self.orders[player],
            &groups(OUTCOMES, self.veiled_secrets(player)),
        )
    }

    /// What would make each player leave a plan, if these players concede.
    pub fn goods(&self, conceded: [bool; 2]) -> [Goods; 2] {
        [0, 1].map(|player| {
            let relations = Relations::of(
                &self.orders[player],
                &groups(OUTCOMES, self.veiled_secrets(player)),
            );
            if conceded[player] {
                relations.surely
            } else {
                relations.may
            }
        })
    }

    /// The outcomes that have a plan, if these players concede.
    fn left(&self, conceded: [bool; 2]) -> Vec<usize> {
        let (game, goods) = (self.world.product(), self.goods(conceded));
        with_a_path(&self.world, |player, outcome| {
            game.losing(player, &goods[player][outcome])
        })
    }

    pub fn keeps_a_ledger(&self, player: usize) -> bool {
        let settings = &self.settings[player];
        !settings.veiled && settings.policy != Policy::Off
    }

    pub fn is_veiled(&self) -> bool {
        self.settings.iter().any(|settings| settings.veiled)
    }
}

/// A veil in two of three cases, and else a ledger under any policy, which may be a short one.
fn settings(player: usize) -> impl Strategy<Value = Settings> {
    let named = Just(Vec::from_iter(0..OUTCOMES)).prop_shuffle();
    let shape = prop_oneof![Just(0), 0..5usize];
    let policy = select(
        &[
            Policy::Region,
            Policy::Closure,
            Policy::RegionScan,
            Policy::Off,
        ][..],
    );
    (named, shape, 0..3, any::<bool>(), policy, 0..5u32).prop_map(
        move |(named, shape, kind, concedes, policy, capacity)| Settings {
            player,
            secrets: shapes(named[..4].try_into().unwrap())[shape].clone(),
            veiled: kind != 0,
            concedes: kind != 0 && concedes,
            policy,
            capacity,
            ..Settings::default()
        },
    )
}

/// Rankings that are unrelated, opposed or the same: for ordinary cases, for hard ones and for better plans.
pub fn cases(worlds: impl Strategy<Value = World>) -> impl Strategy<Value = Case> {
    let orders = (order_pairs(OUTCOMES), 0..3).prop_map(|([first, second], kind)| {
        let second = match kind {
            0 => second,
            1 => Order::from_fn(OUTCOMES, |a, b| first.at_least[b][a]),
            _ => first.clone(),
        };
        [first, second]
    });
    let agenda = Just(Vec::from_iter((0..OUTCOMES).map(outcome))).prop_shuffle();
    (
        worlds,
        orders,
        [settings(0), settings(1)],
        agenda,
        any::<bool>(),
    )
        .prop_map(|(world, orders, settings, agenda, plain)| Case {
            world,
            orders,
            settings,
            agenda,
            plain,
        })
}

/// Cases with room to improve: the vehicles mostly agree, every move is a handover, so that each can be
/// put off by the other, and the mediator tries the worst outcomes first.
pub fn improvable_cases() -> impl Strategy<Value = Case> {
    let ladder = (vec(0..OUTCOMES, 6..10), vec(0..10usize, 10)).prop_map(|(mut letters, back)| {
        let states = letters.len();
        letters[1] = letters[0].min(letters[1]);
        let moves = (0..states).map(|from| {
            [from + 1, back[from]]
                .into_iter()
                .filter(|&to| to < states && to <= from + 1 && to % 2 != from % 2)
                .collect()
        });
        World::last_letter(
            (0..states).map(|state| state % 2).collect(),
            letters,
            moves.collect(),
            OUTCOMES,
        )
    });
    (cases(ladder), 0..2 * OUTCOMES, any::<bool>()).prop_map(|(mut case, swapped, is_short)| {
        let rank = |outcome: usize| {
            if outcome / 2 == swapped / 2 {
                outcome ^ 1
            } else {
                outcome
            }
        };
        case.orders = [
            Order::from_fn(OUTCOMES, |a, b| a >= b),
            Order::from_fn(OUTCOMES, |a, b| rank(a) >= rank(b)),
        ];
        case.agenda.sort();
        for settings in &mut case.settings {
            settings.secrets = vec![vec![settings.secrets[0][0]]];
            settings.capacity *= u32::from(is_short);
        }
        case
    })
}

pub fn any_worlds() -> impl Strategy<Value = World> {
    let sparse = (4..16usize, any::<u64>())
        .prop_map(|(states, seed)| random::sparse_world(&mut random::rng(seed), states, OUTCOMES));
    prop_oneof![1 => worlds(12, OUTCOMES), 3 => sparse]
}

/// Runs `check` on random cases. It names what it met, and each of `wanted` must be met ten times.
pub fn check_in<C: std::fmt::Debug>(
    count: u32,
    cases: impl Strategy<Value = C>,
    wanted: &[&str],
    check: impl Fn(&C) -> &'static str,
) {
    let met = RefCell::new(BTreeMap::new());
    let run = TestRunner::new(seeded(count)).run(&cases, |case| {
        let name = check(&case);
        *met.borrow_mut().entry(name).or_insert(0) += 1;
        Ok(())
    });
    run.unwrap();
    let met = met.into_inner();
    assert!(
        wanted.iter().all(|name| met.get(name) >= Some(&10)),
        "{met:?}"
    );
}

fn check(wanted: &[&str], check: impl Fn(&Case) -> &'static str) {
    let cases = prop_oneof![2 => cases(any_worlds()), 1 => improvable_cases()];
    check_in(1500, cases, wanted, check);
}

#[test]
fn a_plan_without_a_concession_is_an_equilibrium_of_the_true_preferences() {
    check(&["two veils", "a veil and a ledger"], |case| {
        let mut met = "";
        for talks in [Choose::First, Choose::Best].map(|choose| case.run(choose)) {
            if let (End::Agreed(profile), [false, false]) = (talks.end, talks.conceded) {
                assert!(profile.is_equilibrium(&case.world.product(), &case.orders));
                met = match (
                    case.is_veiled(),
                    [0, 1].map(|player| case.keeps_a_ledger(player)),
                ) {
                    _ if case.settings.iter().all(|it| it.veiled) => "two veils",
                    (true, [true, _] | [_, true]) => "a veil and a ledger",
                    _ => "",
                };
            }
        }
        met
    });
}

/// The first set of concessions that the owners allow and that leaves a plan must be the one made.
fn ends_as_it_should(case: &Case, left: impl Fn([bool; 2]) -> Vec<usize>) -> &'static str {
    let talks = case.run(Choose::First);
    if let End::Stopped(player) = talks.end {
        assert!(case.keeps_a_ledger(player.index()));
        return "stopped";
    }
    let expected = [[false, false], [true, false], [false, true], [true, true]]
        .into_iter()
        .filter(|conceded| (0..2).all(|player| !conceded[player] || case.settings[player].concedes))
        .find_map(|conceded| {
            let left = left(conceded);
            let first = case
                .agenda
                .iter()
                .find(|outcome| left.contains(&outcome.index()));
            Some((conceded, first?.index()))
        });
    match (&talks.end, expected) {
        (End::Agreed(profile), Some(expected)) => {
            assert_eq!(
                (talks.conceded, profile.outcome(&case.world.product())),
                expected
            );
            ["equilibrium", "first", "second", "both"]
                [usize::from(talks.conceded[0]) + 2 * usize::from(talks.conceded[1])]
        }
        (End::Withheld, None) if case.is_veiled() => "withheld",
        (End::NoEquilibrium, None) if !case.is_veiled() => "none",
        (end, _) => panic!("it ended in {end:?}, where the definition gives {expected:?}"),
    }
}

#[test]
fn it_concedes_or_withholds_just_when_the_definition_leaves_nothing_else() {
    let wanted = ["equilibrium", "first", "second", "withheld", "stopped"];
    check(&wanted, |case| {
        ends_as_it_should(case, |conceded| case.left(conceded))
    });
}

/// Chance hardly ever brings this about. The first player chooses between two rooms and hides how it
/// ranks all four corners. The second hides how it ranks the two corners of each room.
#[test]
fn both_concede_where_neither_alone_is_enough() {
    let moves = vec![vec![1, 3], vec![2], vec![1], vec![4], vec![3]];
    let world = World::last_letter(vec![0, 1, 1, 1, 1], vec![4, 0, 1, 2, 3], moves, OUTCOMES);
    let [_, two_pairs, _, _, all_four] = shapes([0, 1, 2, 3]);
    for concedes in [[true, true], [true, false], [false, true]] {
        let case = Case {
            world: world.clone(),
            orders: [(); 2].map(|()| Order::from_fn(OUTCOMES, |a, b| a <= b)),
            settings: [0, 1].map(|player| Settings {
                player,
                secrets: [&all_four, &two_pairs][player].clone(),
                veiled: true,
                concedes: concedes[player],
                ..Settings::default()
            }),
            agenda: (0..OUTCOMES).map(outcome).collect(),
            plain: false,
        };
        let expected = if concedes == [true; 2] {
            "both"
        } else {
            "withheld"
        };
        assert_eq!(
            ends_as_it_should(&case, |conceded| case.left(conceded)),
            expected
        );
    }
}

#[test]
fn on_tiny_games_a_search_over_strategies_leaves_the_same() {
    let tiny = (2..5usize, any::<u64>())
        .prop_map(|(states, seed)| random::sparse_world(&mut random::rng(seed), states, OUTCOMES));
    check_in(
        1000,
        cases(tiny),
        &["equilibrium", "first", "second", "withheld"],
        |case| {
            ends_as_it_should(case, |conceded| {
                let goods = case.goods(conceded);
                Vec::from_iter(equilibrium::search_by(
                    &case.world.product(),
                    |player, x, q| goods[player][q][x],
                ))
            })
        },
    );
}

#[test]
fn a_deviation_from_a_conceded_plan_never_pays_for_all_twins() {
    check(&["pays for some twin"], |case| {
        let (talks, game, mut met) = (case.run(Choose::Best), case.world.product(), "");
        let End::Agreed(profile) = talks.end else {
            return met;
        };
        assert!(profile.is_legal(&game));
        for player in 0..2 {
            let plays = deviations(
                &game,
                &profile.path,
                player,
                &profile.punishments[1 - player],
            );
            assert!(plays.is_proper);
            let twins = case.twins(player);
            for other in plays.outcomes {
                let gainers = twins
                    .iter()
                    .filter(|twin| twin.better(other, profile.outcome(&game)))
                    .count();
                if gainers > 0 {
                    assert!(
                        talks.conceded[player]
                            && case.settings[player].concedes
                            && gainers < twins.len()
                    );
                    met = "pays for some twin";
                }
            }
        }
        met
    });
}

#[test]
fn the_best_plan_leaves_none_that_is_surely_better_for_both() {
    let wanted = [
        "veils",
        "region",
        "closure",
        "region-scan",
        "off",
        "stopped with a plan in hand",
    ];
    let cases = prop_oneof![1 => cases(any_worlds()), 3 => improvable_cases()];
    check_in(4000, cases, &wanted, |case| {
        let [first, best] = [Choose::First, Choose::Best].map(|choose| case.run(choose));
        let (End::Agreed(start), End::Agreed(end)) = (&first.end, &best.end) else {
            assert_eq!(first, best);
            return "";
        };
        assert!(best.exchanges.starts_with(&first.exchanges) && best.conceded == first.conceded);
        let further = &best.exchanges[first.exchanges.len()..];
        assert!(further.iter().all(|it| match first.conceded {
            [false, false] => matches!(it.1, Purpose::Compare | Purpose::Improve),
            _ => matches!(it.1, Purpose::Weigh | Purpose::Concede),
        }));

        let (game, surely) = (case.world.product(), case.goods([true; 2]));
        let beats = |x: usize, q: usize| surely.iter().all(|better| better[q][x]);
        let (start, end) = (start.outcome(&game), end.outcome(&game));
        assert!(start == end || beats(end, start) || first.conceded.contains(&true));
        if let Some((.., Said::Stop)) = further.last() {
            return "stopped with a plan in hand";
        }
        assert!(
            !case
                .left(best.conceded)
                .into_iter()
                .any(|rival| beats(rival, end))
        );
        match case
            .settings
            .iter()
            .find(|settings| !settings.veiled)
            .map(|settings| settings.policy)
        {
            _ if start == end => "",
            None => "veils",
            Some(Policy::Region) => "region",
            Some(Policy::Closure) => "closure",
            Some(Policy::RegionScan) => "region-scan",
            Some(_) => "off",
        }
    });
}

#[test]
fn by_default_it_improves_only_where_that_spends_no_ledger() {
    check(&["improves", "does not"], |case| {
        let improves = case.is_veiled() && !(0..2).any(|player| case.keeps_a_ledger(player));
        let [first, best, default] =
            [Choose::First, Choose::Best, Choose::default()].map(|choose| case.run(choose));
        assert_eq!(&default, if improves { &best } else { &first });
        match (first == best, improves) {
            (true, _) => "",
            (_, true) => "improves",
            (_, false) => "does not",
        }
    });
}

#[test]
fn twins_negotiate_alike_to_the_last_byte() {
    check(&["conceded", "beside a ledger"], |case| {
        let talks = case.run(Choose::Best);
        // A pair has one other twin, and of more it tries a few.
        for player in 0..2 {
            for twin in case.twins(player).into_iter().skip(1).step_by(3).take(3) {
                let mut other = case.clone();
                other.orders[player] = twin;
                assert_eq!(other.run(Choose::Best), talks);
            }
        }
        match (0..2).any(|player| case.keeps_a_ledger(player)) {
            true if case.is_veiled() => "beside a ledger",
            _ if talks.conceded.contains(&true) => "conceded",
            _ => "",
        }
    });
}

/// So a vehicle that knows only the paper's two questions can take part.
#[test]
fn beside_a_veil_the_other_vehicle_is_asked_the_papers_questions_and_tells_the_truth() {
    check_in(
        4000,
        cases(any_worlds()),
        &["while the veil concedes", "while improving"],
        |case| {
            let (bytes, mut met) = (model_bytes(&case.world), "");
            for (player, purpose, query, said) in case.run(Choose::Best).exchanges {
                let player = player.index();
                if case.is_veiled() && !case.settings[player].veiled && said != Said::Stop {
                    assert!(matches!(query.ask, Ask::Region | Ask::Punishment));
                    assert_eq!(
                        said,
                        truth(
                            &case.world,
                            &open(&bytes),
                            player,
                            &case.orders[player],
                            query
                        )
                    );
                    met = match purpose {
                        Purpose::Concede => "while the veil concedes",
                        Purpose::Compare => "while improving",
                        _ => met,
                    };
                }
            }
            met
        },
    );
}

#[test]
fn a_mediator_that_has_not_met_a_veil_neither_claims_a_proof_nor_asks_it_to_concede() {
    check(&["withheld"], |case| {
        let vehicles = [0, 1].map(|player| case.settings[player].with(&case.orders[player]));
        let bytes = model_bytes(&case.world);
        let (end, asked) = negotiate(&open(&bytes), &vehicles, &case.agenda, case.plain);
        assert!(asked.iter().all(|(_, query)| query.ask != Ask::Concede));
        if end == End::NoEquilibrium {
            assert_eq!(equilibria(&open(&bytes), &case.orders), []);
        }
        if end == End::Withheld { "withheld" } else { "" }
    });
}
