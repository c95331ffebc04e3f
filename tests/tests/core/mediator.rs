//! Negotiations against the definition of an equilibrium.

use crate::bridge::*;
use crate::random::{self, order_pairs, seeded, worlds};
use nashveil_core::mediator::{Config, ReplyError, SetupError, Step};
use nashveil_core::{Ask, Mediator, Node, Outcome, OutcomeSet, Player, Query, Region, Reply};
use nashveil_tests::{equilibrium, game::World, order::Order};
use proptest::prelude::*;
use std::collections::BTreeSet;

fn shuffled_outcomes(size: u16) -> impl Strategy<Value = Vec<Outcome>> {
    Just((0..size).map(Outcome).collect::<Vec<_>>()).prop_shuffle()
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn every_plan_is_proper_and_no_deviation_pays(world in worlds(14, 5), orders in order_pairs(5), order in shuffled_outcomes(5)) {
        let (game, bytes) = (world.product(), model_bytes(&world));
        let model = open(&bytes);
        let possible = equilibria(&model, &orders);
        let first = order.iter().map(|outcome| outcome.index()).find(|outcome| possible.contains(outcome));
        let [sparing, plain] = [false, true].map(|plain| negotiate(&model, &in_the_open(&orders), &order, plain));
        for (end, _) in [&sparing, &plain] {
            match end {
                End::Agreed(profile) => {
                    prop_assert!(profile.is_equilibrium(&game, &orders));
                    prop_assert_eq!(Some(profile.outcome(&game)), first);
                }
                other => prop_assert_eq!((other, first), (&End::NoEquilibrium, None)),
            }
        }
        prop_assert!(sparing.1.iter().all(|asked| plain.1.contains(asked) && game.outcomes.contains(&asked.1.outcome.index())));
    }

    #[test]
    fn just_the_regions_that_some_preference_gives_are_taken(world in worlds(7, 4)) {
        let (game, bytes) = (world.product(), model_bytes(&world));
        let model = open(&bytes);
        prop_assume!(model.component_count() <= 8);
        let possible: BTreeSet<Vec<bool>> = (0..8).map(|set| game.losing(0, &[false, set & 1 != 0, set & 2 != 0, set & 4 != 0])).collect();
        let mut config = Config::default();
        config.plain = true;
        let mut memory = dirty(Mediator::memory_words(&model));
        for word in 0..1 << model.component_count() {
            let words = [word];
            let region = Region::from_words(&words);
            let taken = Mediator::new(&model, &config, &mut memory).unwrap().receive(Player::First, Reply::Losing(region));
            let expected = if possible.contains(&nodes_in(&model, region)) { Ok(()) } else { Err(ReplyError::Impossible(Player::First)) };
            prop_assert_eq!(taken, expected);
        }
    }
}

/// Opposed preferences on a few nodes, so that games without an equilibrium are common enough.
#[test]
fn on_tiny_games_none_agrees_with_a_search_over_strategies() {
    let (mut rng, all) = (random::rng(3), Order::all(3));
    let mut without = 0;
    for round in 0..4000 {
        let world = random::sparse_world(&mut rng, 2 + round % 4, 3);
        let first = all[round % all.len()].clone();
        let second = if round % 3 == 0 {
            all[round / 3 % all.len()].clone()
        } else {
            Order::from_fn(3, |a, b| first.at_least[b][a])
        };
        let (orders, bytes) = ([first, second], model_bytes(&world));
        let expected = equilibrium::search(&world.product(), &orders);
        assert_eq!(
            equilibria(&open(&bytes), &orders),
            Vec::from_iter(expected.iter().copied()),
            "{world:?} {orders:?}"
        );
        for plain in [false, true] {
            assert_eq!(
                negotiate(&open(&bytes), &in_the_open(&orders), &[], plain).0 == End::NoEquilibrium,
                expected.is_empty()
            );
        }
        without += usize::from(expected.is_empty());
    }
    assert!(without >= 50, "only {without} games had no equilibrium");
}

/// Works out from the regions alone who must be asked for a punishment, and compares.
#[test]
fn a_punishment_is_asked_for_only_where_the_regions_do_not_give_one() {
    let mut rng = random::rng(4);
    let mut seen = BTreeSet::new();
    for _ in 0..6000 {
        let world = random::sparse_world(&mut rng, 12, 6);
        let orders = [(); 2].map(|()| random::tree(&mut rng, 6));
        let (game, bytes) = (world.product(), model_bytes(&world));
        let (End::Agreed(profile), asked) =
            negotiate(&open(&bytes), &in_the_open(&orders), &[], false)
        else {
            continue;
        };
        assert!(profile.is_equilibrium(&game, &orders));
        let outcome = profile.outcome(&game);
        let region = |player: usize, is_asked: bool| {
            let real = game.losing(player, &orders[player].good(outcome));
            let shown_bad = |other: usize| {
                other == outcome
                    || (0..real.len()).any(|node| {
                        real[node] && game.owners[node] == player && game.outcomes[node] == other
                    })
            };
            if is_asked {
                real.clone()
            } else {
                game.losing(
                    player,
                    &(0..6).map(|other| !shown_bad(other)).collect::<Vec<_>>(),
                )
            }
        };
        let suffices = |asks: &[bool; 2]| {
            let regions = [region(0, asks[0]), region(1, asks[1])];
            let allowed = |node: &usize| regions[game.owners[*node]][*node];
            let reached =
                nashveil_tests::game::reachable([game.start].into_iter().filter(allowed), |node| {
                    game.moves[node].iter().copied().filter(allowed).collect()
                });
            reached.iter().any(|&node| game.outcomes[node] == outcome)
        };
        let fewest = [[false, false], [true, false], [false, true], [true, true]]
            .into_iter()
            .find(suffices)
            .unwrap();
        assert_eq!(
            Player::BOTH.map(|player| asked
                .iter()
                .any(|&(whom, query)| whom == player && query.ask == Ask::Punishment)),
            fewest
        );
        seen.insert(fewest);
    }
    assert_eq!(seen.len(), 4);
}

#[test]
fn the_second_player_is_spared_when_the_first_rules_an_outcome_out() {
    let bytes = model_bytes(&World::grid(2, 2));
    let orders = [Order::closure_of(4, &[(1, 0)]), Order::closure_of(4, &[])];
    let region = |player: Player, index: u16| (player, Query::region(Outcome(index)));
    let (_, asked) = negotiate(&open(&bytes), &in_the_open(&orders), &[], false);
    assert_eq!(
        asked,
        [
            region(Player::First, 0),
            region(Player::First, 1),
            region(Player::Second, 1)
        ]
    );

    let (_, asked) = negotiate(&open(&bytes), &in_the_open(&orders), &[], true);
    let regions = [0, 1]
        .into_iter()
        .flat_map(|index| Player::BOTH.map(|player| region(player, index)));
    assert_eq!(
        asked,
        regions
            .chain(Player::BOTH.map(|player| (player, Query::punishment(Outcome(1)))))
            .collect::<Vec<_>>()
    );
}

#[test]
fn a_bad_reply_names_its_sender_and_changes_nothing() {
    let bytes = model_bytes(&World::grid(2, 2));
    let model = open(&bytes);
    let mut memory = dirty(Mediator::memory_words(&model));
    let mut config = Config::default();
    config.order = &[Outcome(0), Outcome(4)];
    assert_eq!(
        Mediator::new(&model, &config, &mut memory).err(),
        Some(SetupError::Order(1))
    );
    (config.order, config.plain) = (&[], true);
    let mut mediator = Mediator::new(&model, &config, &mut memory).unwrap();
    let [first, second] = Player::BOTH;
    let (losing, better) = (
        |words| Reply::Losing(Region::from_words(words)),
        |words| Reply::Better(OutcomeSet::from_words(words)),
    );

    assert_eq!(
        mediator.receive(second, Reply::Stop),
        Err(ReplyError::NotAsked(second))
    );
    for reply in [
        losing(&[]),
        losing(&[0b1111, 0]),
        losing(&[0b1_1111]),
        better(&[0]),
    ] {
        assert_eq!(
            mediator.receive(first, reply),
            Err(ReplyError::Malformed(first))
        );
    }
    assert_eq!(
        mediator.receive(first, losing(&[0])),
        Err(ReplyError::Impossible(first))
    );
    for player in Player::BOTH {
        mediator.receive(player, losing(&[0b1111])).unwrap();
    }
    for closure in [&[0b0001], &[0b0010]] {
        assert_eq!(
            mediator.receive(first, better(closure)),
            Err(ReplyError::Impossible(first))
        );
    }
    for player in Player::BOTH {
        mediator.receive(player, better(&[0])).unwrap();
    }
    assert!(matches!(mediator.step(), Step::Propose(plan) if plan.path().eq([Node(0)])));
    assert_eq!(
        mediator.receive(first, Reply::Stop),
        Err(ReplyError::NotAsked(first))
    );
}

/// The first player says that it wins in each of its rooms, and loses at all the other's nodes. But one
/// room's only outcome is also at such a node. Each other room has two outcomes to choose from.
#[test]
fn an_impossible_region_is_found_out_behind_many_choices() {
    let states = 18;
    for odd_room in [1, 8] {
        let owners = (0..states).map(|state| usize::from(state < 2)).collect();
        let letters = (0..states)
            .map(|state| if state / 2 == odd_room { 1 } else { state })
            .collect();
        let mut moves: Vec<Vec<usize>> = (0..states).map(|state| vec![state ^ 1]).collect();
        (moves[0], moves[1]) = ((1..states).collect(), vec![]);
        let bytes = model_bytes(&World::last_letter(owners, letters, moves, states));
        let model = open(&bytes);
        let region = [0, 1]
            .map(|node| 1 << model.component(Node(node)).0)
            .iter()
            .sum();
        let mut memory = dirty(Mediator::memory_words(&model));
        let mut mediator = Mediator::new(&model, &Config::default(), &mut memory).unwrap();
        assert_eq!(
            mediator.receive(Player::First, Reply::Losing(Region::from_words(&[region]))),
            Err(ReplyError::Impossible(Player::First))
        );
    }
}
