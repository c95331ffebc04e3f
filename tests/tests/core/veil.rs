//! What a veil hides and what it says, against the twins that the reference lists one by one.

use crate::boundaries::wide_worlds;
use crate::bridge::*;
use crate::random::{self, orders, seeded, worlds};
use nashveil_core::responder::SetupError;
use nashveil_core::veil::Standing;
use nashveil_core::{Model, Outcome, Plan, Query, Responder, Veil};
use nashveil_tests::veil::{Relations, groups, swaps, twins};
use nashveil_tests::{game::World, order::Order};
use proptest::prelude::*;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;
use std::collections::BTreeMap;

type Secrets = Vec<Vec<(usize, usize)>>;

/// One pair, two pairs, two secrets that overlap in a triple, and two conjunctions, on four outcomes.
pub fn shapes([a, b, c, d]: [usize; 4]) -> [Secrets; 5] {
    [
        vec![vec![(a, b)]],
        vec![vec![(a, b)], vec![(c, d)]],
        vec![vec![(a, b)], vec![(c, b)]],
        vec![vec![(a, b), (b, c)]],
        vec![vec![(a, b), (c, d)]],
    ]
}

/// One of the [`shapes`], on any of so many outcomes. The last outcome is among them in half the cases.
fn secrets(rng: &mut Pcg64, outcomes: usize) -> Secrets {
    let mut named: Vec<usize> = (0..outcomes).collect();
    let fixed = rng.random_range(0..2);
    named[..outcomes - fixed].shuffle(rng);
    named.reverse();
    shapes(named[..4].try_into().unwrap())
        .choose(rng)
        .unwrap()
        .clone()
}

fn veiled(secrets: &Secrets) -> Settings {
    Settings {
        secrets: secrets.clone(),
        veiled: true,
        concedes: true,
        ..Settings::default()
    }
}

fn all_queries(outcomes: usize) -> Vec<Query> {
    let asks = [
        Query::region,
        Query::punishment,
        Query::sure,
        Query::concede,
    ];
    (0..outcomes)
        .flat_map(|index| asks.map(|ask| ask(outcome(index))))
        .collect()
}

/// Sorts every preorder by all that can be seen of a vehicle that has it, its firmware included. Each
/// class must hold all twins of its members, and a witness for each order of each group.
fn every_preorder_is_hidden(size: usize) {
    let (all, mut rng) = (Order::all(size), random::rng(20));
    let world = random::world_of_components(&mut rng, 12, size);
    let (game, bytes, queries) = (world.product(), model_bytes(&world), all_queries(size));
    let model = open(&bytes);
    let plans: Vec<Vec<u8>> = (0..16)
        .map(|index| {
            conceded_plan_bytes(
                &model,
                &random::profile(&mut rng, &game),
                &[player(0)][..index % 2],
            )
            .unwrap()
        })
        .collect();
    let plans: Vec<Plan> = plans
        .iter()
        .map(|plan| Plan::open(&model, plan).unwrap())
        .collect();

    for secrets in shapes([size - 1, 1, 0, 2]) {
        let groups = groups(size, &secrets);
        let mut classes: BTreeMap<_, Vec<&Order>> = BTreeMap::new();
        for order in &all {
            let vehicle = veiled(&secrets).with(order);
            let observe = |responder: &mut Responder| {
                let replies: Vec<Said> =
                    queries.iter().map(|&query| ask(responder, query)).collect();
                let verdicts: Vec<bool> =
                    plans.iter().map(|plan| accepts(responder, plan)).collect();
                (vehicle.veil(&model).unwrap(), replies, verdicts)
            };
            let seen = vehicle.run(&model, None, observe).unwrap();
            classes.entry(seen).or_default().push(order);
        }
        for ((words, replies, _), class) in &mut classes {
            assert!(!replies.contains(&Said::Stop));
            class.sort();
            for order in &*class {
                for twin in twins(order, &groups) {
                    assert!(
                        class.binary_search(&&twin).is_ok(),
                        "{secrets:?}: {order:?} is told from {twin:?}"
                    );
                }
            }
            for place in swaps(&groups) {
                let is_witness = |order: &&Order| {
                    (0..size).all(|a| {
                        groups[a]
                            .iter()
                            .all(|&b| order.better(a, b) == (place[a] < place[b]))
                    })
                };
                assert!(
                    class.iter().any(is_witness),
                    "{secrets:?}: no witness for {place:?} beside {:?}",
                    class[0]
                );
            }
            assert_eq!(
                relations_in(&model, words),
                Relations::of(class[0], &groups)
            );
        }
        // Or hiding everything would pass, and so would plans that everyone refuses.
        let mut relations: Vec<Relations> = all
            .iter()
            .map(|order| Relations::of(order, &groups))
            .collect();
        relations.sort();
        relations.dedup();
        assert_eq!(classes.len(), relations.len());
        let mut verdicts = classes.keys().flat_map(|(_, _, verdicts)| verdicts);
        assert!(verdicts.clone().any(|&verdict| verdict) && verdicts.any(|&verdict| !verdict));
    }
}

fn relations_in(model: &Model, words: &[u32]) -> Relations {
    let (veil, size) = (Veil::open(model, words).unwrap(), model.outcome_count());
    let [may, surely] = [Veil::may_be_better, Veil::surely_better].map(|better| {
        let row = |q: usize| {
            (0..size)
                .map(|x| better(&veil, outcome(q)).unwrap().contains(outcome(x)))
                .collect()
        };
        (0..size).map(row).collect()
    });
    Relations { may, surely }
}

#[test]
fn every_preorder_on_four_outcomes_is_hidden() {
    every_preorder_is_hidden(4);
}

#[test]
fn every_preorder_on_five_outcomes_is_hidden() {
    every_preorder_is_hidden(5);
}

/// Compares the replies about some outcomes, and the verdicts on some plans, with the definition.
fn goes_by_its_relations(world: &World, order: &Order, rng: &mut Pcg64) {
    let (game, bytes, size) = (world.product(), model_bytes(world), world.outcome_count);
    let (model, secrets) = (open(&bytes), secrets(rng, size));
    let (own, concedes) = (rng.random_range(0..2), rng.random());
    let relations = Relations::of(order, &groups(size, &secrets));
    let vehicle = Settings {
        player: own,
        concedes,
        ..veiled(&secrets)
    }
    .with(order);
    assert_eq!(
        relations_in(&model, &vehicle.veil(&model).unwrap()),
        relations
    );
    let put = |responder: &mut Responder| {
        for q in [secrets[0][0].0, rng.random_range(0..size)] {
            let (may, surely) = (&relations.may[q], &relations.surely[q]);
            for (query, expected) in [
                (
                    Query::region(outcome(q)),
                    Said::Veiled(losing_words(world, &model, own, may)),
                ),
                (
                    Query::concede(outcome(q)),
                    Said::Losing(losing_words(world, &model, own, surely)),
                ),
                (Query::punishment(outcome(q)), Said::Better(words_of(may))),
                (Query::sure(outcome(q)), Said::Better(words_of(surely))),
            ] {
                assert_eq!(ask(responder, query), expected, "{query:?}");
            }
        }
        for profile in (0..8).map(|_| random::profile(rng, &game)) {
            let q = profile.outcome(&game);
            let [firm, yielding] = [&relations.may, &relations.surely]
                .map(|good| profile.holds_for(&game, own, &good[q]));
            for (conceded, expected) in [
                (&[][..], firm),
                (&[player(1 - own)], firm),
                (&[player(own)], concedes && yielding),
            ] {
                let plan = conceded_plan_bytes(&model, &profile, conceded).unwrap();
                assert_eq!(
                    accepts(responder, &Plan::open(&model, &plan).unwrap()),
                    expected,
                    "{profile:?} {conceded:?}"
                );
            }
        }
    };
    vehicle.run(&model, None, put).unwrap();
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn replies_and_verdicts_go_by_the_two_relations(world in worlds(10, 6), order in orders(6), seed in any::<u64>()) {
        goes_by_its_relations(&world, &order, &mut random::rng(seed));
    }

    /// Twins of the caller's own making are any rankings at all, and the secrets then blur them further.
    #[test]
    fn a_veil_of_given_twins_has_what_holds_for_some_and_for_all(given in proptest::collection::vec(orders(5), 1..4), seed in any::<u64>()) {
        let bytes = model_bytes(&World::grid(1, 5));
        let model = open(&bytes);
        let standing = |x: Outcome, q: Outcome| match given.iter().filter(|order| order.better(x.index(), q.index())).count() {
            0 => Standing::Never,
            count if count == given.len() => Standing::Surely,
            _ => Standing::Maybe,
        };
        for secrets in [vec![], secrets(&mut random::rng(seed), 5)] {
            let (vehicle, mut memory) = (veiled(&secrets).with(&given[0]), dirty(Veil::memory_words(5)));
            let veil = Veil::of_twins(&model, &vehicle.config(), &standing, &mut memory, &mut dirty(Veil::scratch_words(5))).unwrap();
            let found = relations_in(&model, veil.words());
            let each: Vec<Relations> = given.iter().map(|order| Relations::of(order, &groups(5, &secrets))).collect();
            for (q, x) in (0..25).map(|pair| (pair / 5, pair % 5)) {
                prop_assert_eq!(found.may[q][x], each.iter().any(|it| it.may[q][x]));
                prop_assert_eq!(found.surely[q][x], each.iter().all(|it| it.surely[q][x]));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn they_do_so_across_the_ends_of_words((world, mut rng) in wide_worlds()) {
        let order = random::tree(&mut rng, world.outcome_count);
        goes_by_its_relations(&world, &order, &mut rng);
    }
}

/// Known statements tell twins apart if they allow some preorder and rule out one of its twins.
#[test]
fn known_statements_are_refused_just_when_they_give_a_secret_away() {
    let (all, mut rng, bytes) = (
        Order::all(4),
        random::rng(21),
        model_bytes(&World::grid(1, 4)),
    );
    let model = open(&bytes);
    let (mut telling, mut settling, mut harmless) = (0, 0, 0);
    for secrets in shapes([3, 1, 0, 2]) {
        let groups = groups(4, &secrets);
        let all_twins: Vec<Vec<Order>> = all.iter().map(|order| twins(order, &groups)).collect();
        let veils: Vec<Vec<u32>> = all
            .iter()
            .map(|order| veiled(&secrets).with(order).veil(&model).unwrap())
            .collect();
        for _ in 0..400 {
            // True statements, many of them with their twins, or else hardly any would be harmless.
            let (truth, mut known) = (all.choose(&mut rng).unwrap(), Vec::new());
            for _ in 0..rng.random_range(1..=3) {
                let (a, b, share) = (
                    rng.random_range(0..4),
                    rng.random_range(0..4),
                    *[0.5, 1.0].choose(&mut rng).unwrap(),
                );
                let twins = swaps(&groups)
                    .into_iter()
                    .filter(|_| rng.random_bool(share));
                known.extend(twins.map(|to| (to[a], to[b], truth.better(to[a], to[b]))));
            }
            let settings = Settings {
                known,
                ..veiled(&secrets)
            };
            let allowed: Vec<usize> = (0..all.len())
                .filter(|&index| settings.allows(&all[index]))
                .collect();
            let tells = allowed
                .iter()
                .any(|&index| !all_twins[index].iter().all(|twin| settings.allows(twin)));
            let can_hold =
                |secret: &Vec<_>| allowed.iter().any(|&index| all[index].satisfies(secret));
            let settled = secrets.iter().position(|secret| !can_hold(secret));

            // The ranking, even one that breaks the statements, has no say in these errors.
            let tried = [
                *allowed.choose(&mut rng).unwrap(),
                rng.random_range(0..all.len()),
            ];
            let results = tried.map(|index| settings.with(&all[index]).veil(&model));
            if tells {
                telling += 1;
                assert!(
                    matches!(results[0], Err(SetupError::KnownTellsTwins(_))),
                    "{settings:?}"
                );
                assert_eq!(results[0], results[1]);
            } else if let Some(secret) = settled {
                settling += 1;
                assert!(
                    results.iter().all(|it| *it
                        == Err(SetupError::SettledSecret {
                            secret,
                            value: false
                        })),
                    "{settings:?}"
                );
            } else {
                harmless += 1;
                for (index, result) in tried.into_iter().zip(results) {
                    match settings.allows(&all[index]) {
                        true => assert_eq!(result.as_ref(), Ok(&veils[index]), "{settings:?}"),
                        false => assert!(
                            matches!(result, Err(SetupError::ContradictsKnown(_))),
                            "{settings:?}"
                        ),
                    }
                }
                // An observer who knows the statements still finds each secret open.
                let alike = || {
                    allowed
                        .iter()
                        .filter(|&&index| veils[index] == veils[tried[0]])
                };
                for secret in &secrets {
                    let holding = alike()
                        .filter(|&&index| all[index].satisfies(secret))
                        .count();
                    assert!(0 < holding && holding < alike().count(), "{settings:?}");
                }
            }
        }
    }
    assert!(
        telling.min(settling).min(harmless) >= 100,
        "{telling} {settling} {harmless}"
    );
}

#[test]
fn making_a_veil_leaves_no_ranking_in_the_scratch() {
    let bytes = model_bytes(&World::grid(1, 5));
    let (model, secrets) = (open(&bytes), vec![vec![(0, 1)]]);
    let order = Order::from_fn(5, |a, b| a <= b);
    let left: Vec<Vec<u32>> = (twins(&order, &groups(5, &secrets)).iter())
        .map(|twin| {
            let (mut memory, mut scratch) =
                (dirty(Veil::memory_words(5)), dirty(Veil::scratch_words(5)));
            Veil::new(
                &model,
                &veiled(&secrets).with(twin).config(),
                &mut memory,
                &mut scratch,
            )
            .unwrap();
            scratch
        })
        .collect();
    assert_eq!(left[0], left[1]);
}

#[test]
fn secrets_may_exclude_each_other_but_the_terms_of_one_may_not() {
    let bytes = model_bytes(&World::grid(1, 4));
    let (model, order) = (open(&bytes), Order::from_fn(4, |a, b| a <= b));
    let error = |secrets: Secrets| veiled(&secrets).with(&order).veil(&model).err();
    assert_eq!(error(vec![vec![(0, 1)], vec![(1, 0)]]), None);
    assert_eq!(
        error(vec![vec![(2, 3)], vec![(0, 1), (1, 0)]]),
        Some(SetupError::SettledSecret {
            secret: 1,
            value: false
        })
    );
}
