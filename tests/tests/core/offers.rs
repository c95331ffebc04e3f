//! Negotiations by offers, the least concession and changes to a veil, against their definitions.

use crate::bridge::{Vehicle, *};
use crate::job::{Job, jobs};
use crate::missions::{doors, nodes_past_all_doors};
use crate::veiled_plans::{OUTCOMES, check_in};
use nashveil_core::mediator::{Choose, Config, Purpose, ReplyError, SetupError, Step};
use nashveil_core::plan::PlanError;
use nashveil_core::responder::{self, AskError, Policy};
use nashveil_core::store::Forgetful;
use nashveil_core::veil::Rank;
use nashveil_core::*;
use nashveil_tests::{game::World, order::Order};
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;

fn jobs_with_offers() -> impl Strategy<Value = Job> {
    jobs().prop_filter("nobody answers offers", |job| {
        job.case.settings.iter().any(|it| it.only_offers)
    })
}

/// The reply that the definition gives: the first own node that is not losing, if there is one.
fn check_replies(job: &Job, talks: &Talks) {
    let game = job.game();
    let mut objections = BTreeSet::new();
    for Offered {
        player,
        path,
        concedes,
        said,
        ..
    } in &talks.offers
    {
        let outcome = game.outcomes[*path.last().unwrap()];
        let losing = game.losing(*player, &job.good(*player, *concedes, outcome));
        match path
            .iter()
            .find(|&&node| game.owners[node] == *player && !losing[node])
        {
            None => assert!(matches!(said, Said::Accepted(_))),
            Some(&node) => {
                assert_eq!(said, &Said::Objected(node));
                // Only on a further round, for a concession, can the same objection come again.
                let is_new = objections.insert((node, outcome));
                assert!(is_new || job.case.settings.iter().any(|it| it.concedes));
            }
        }
    }
}

#[test]
fn offers_end_in_the_first_outcome_that_has_a_plan_by_its_shortest_route() {
    let wanted = [
        "moves",
        "moves with closed states",
        "moves beside questions",
        "conceded",
        "withheld",
        "stopped",
    ];
    check_in(3000, jobs_with_offers(), &wanted, |job| {
        let (talks, game, case) = (job.run(Choose::Auto), job.game(), &job.case);
        check_replies(job, &talks);
        assert!(
            talks
                .exchanges
                .iter()
                .all(|it| !case.settings[it.0.index()].only_offers)
        );
        let (profile, (conceded, left)) = match (&talks.end, job.expected()) {
            (End::Stopped(player), _) if case.keeps_a_ledger(player.index()) => return "stopped",
            (End::Withheld, None) => return "withheld",
            (End::NoEquilibrium, None) if !job.named.is_empty() => return "",
            (End::Agreed(profile), Some(expected)) => (profile, expected),
            (end, expected) => {
                panic!("it ended in {end:?}, where the definition gives {expected:?}")
            }
        };
        let outcome = profile.outcome(&game);
        assert_eq!((talks.conceded, outcome), (conceded, left[0]));
        assert!(profile.is_legal(&game));
        assert!((0..2).all(|it| profile.holds_for(
            &game,
            it,
            &job.good(it, conceded[it], outcome)
        )));
        // No ledger is spent for the sake of a shorter route.
        if !(0..2).any(|player| case.keeps_a_ledger(player)) {
            let length = profile
                .path
                .windows(2)
                .map(|step| job.length(&game, step[0], step[1]));
            assert_eq!(Some(length.sum()), job.shortest(conceded, outcome));
        }
        if conceded.contains(&true) {
            return "conceded";
        }
        assert!(profile.is_equilibrium(&game, &job.orders()));
        match (0..2)
            .any(|it| case.settings[it].only_offers && !profile.punishments[1 - it].is_empty())
        {
            false => "",
            true if !talks.exchanges.is_empty() => "moves beside questions",
            true if job.closed.is_empty() => "moves",
            true => "moves with closed states",
        }
    });
}

#[test]
fn offers_and_questions_end_alike() {
    check_in(1000, jobs_with_offers(), &["agreed", "withheld"], |job| {
        let [offers, questions] = [job, &job.by_questions()].map(|it| it.run(Choose::First));
        if job.case.settings.iter().all(|it| it.veiled) {
            let mut both = job.clone();
            both.case
                .settings
                .iter_mut()
                .for_each(|it| it.only_offers = true);
            assert_eq!(job.run_with(Choose::First, true), both.run(Choose::First));
        }
        match (&offers.end, &questions.end) {
            (End::Stopped(_), _) | (_, End::Stopped(_)) => "",
            (End::Agreed(one), End::Agreed(other)) => {
                assert_eq!(one.outcome(&job.game()), other.outcome(&job.game()));
                assert_eq!(offers.conceded, questions.conceded);
                "agreed"
            }
            (one, other) => {
                assert_eq!(one, other);
                "withheld"
            }
        }
    });
}

#[test]
fn the_partner_hears_only_what_the_mediators_own_vehicle_accepts_and_moves_only_of_the_plan() {
    check_in(1000, jobs_with_offers(), &["spared", "moves"], |job| {
        let (talks, game, mut met) = (job.run(Choose::First), job.game(), "");
        let concedes = job.case.settings[job.host].concedes;
        for offer in &talks.offers {
            let outcome = game.outcomes[*offer.path.last().unwrap()];
            let losing = game.losing(job.host, &job.good(job.host, concedes, outcome));
            assert!(offer.player == job.host || offer.path.iter().all(|&node| losing[node]));
            match (&offer.said, &talks.end) {
                (Said::Objected(_), _) if offer.player == job.host => met = "spared",
                (Said::Accepted(moves), end) if !moves.is_empty() => {
                    let End::Agreed(profile) = end else {
                        panic!("moves were named for no plan")
                    };
                    let planned = profile.punishments[1 - offer.player].iter();
                    assert!(
                        planned
                            .flat_map(|(&at, &to)| [at as u32, to as u32])
                            .eq(moves.iter().copied())
                    );
                    met = "moves";
                }
                _ => {}
            }
        }
        met
    });
}

#[test]
fn the_least_concession_has_the_fewest_outcomes_that_may_be_better() {
    let conceding = jobs().prop_map(|job| {
        let mut job = job.by_questions();
        job.case
            .settings
            .iter_mut()
            .for_each(|it| it.concedes = it.veiled);
        job
    });
    check_in(4000, conceding, &["the first", "a later one"], |job| {
        let Some((conceded, left)) = job.expected().filter(|it| it.0.contains(&true)) else {
            return "";
        };
        let talks = job.run(Choose::Best);
        if talks.exchanges.iter().any(|it| it.3 == Said::Stop) {
            return "";
        }
        let above = |outcome: &&usize| {
            let goods = (0..2)
                .filter(|&it| conceded[it])
                .flat_map(|it| job.good(it, false, **outcome));
            goods.filter(|&is_good| is_good).count()
        };
        let End::Agreed(profile) = &talks.end else {
            panic!("{:?}", talks.end)
        };
        let least = *left.iter().min_by_key(above).unwrap();
        assert_eq!(
            (talks.conceded, profile.outcome(&job.game())),
            (conceded, least)
        );
        if least == left[0] {
            "the first"
        } else {
            "a later one"
        }
    });
}

/// It ranks a > b > c > d, hides `a > d`, and can reach all four alone.
#[test]
fn a_drone_that_must_concede_gets_its_second_choice_and_not_its_last() {
    let [a, b, c, d] = [3, 2, 1, 0];
    let moves = (0..4).map(|from| vec![(from + 1) % 4]).collect();
    let bytes = model_bytes(&World::last_letter(vec![0; 4], vec![0, 1, 2, 3], moves, 4));
    let drone = Settings {
        veiled: true,
        concedes: true,
        ..Settings::hiding(Policy::Region, a, d)
    };
    let truck = Settings {
        player: 1,
        ..Settings::default()
    };
    let order = Order::closure_of(4, &[(a, b), (b, c), (c, d)]);
    let vehicles = [drone.with(&order), truck.with(&Order::closure_of(4, &[]))];
    let ends = [Choose::First, Choose::Auto].map(|choose| {
        let mut config = Config::default();
        config.choose = choose;
        let talks = mediate(&open(&bytes), &vehicles, &config, true);
        Plan::open(&open(&bytes), &talks.plan)
            .unwrap()
            .outcome()
            .index()
    });
    assert_eq!(ends, [d, b]);
}

pub fn changes() -> impl Strategy<Value = Vec<(usize, Rank)>> {
    vec(
        (
            0..OUTCOMES,
            prop_oneof![Just(Rank::First), Just(Rank::Last)],
        ),
        0..4,
    )
}

/// Two outcomes of one group stay "may be better" than each other, unless either was moved.
#[test]
fn a_changed_veil_is_what_the_changed_twins_have_in_common() {
    check_in(
        1000,
        (jobs(), changes()),
        &["in a group", "outside"],
        |(job, changes)| {
            let (case, bytes) = (&job.case, model_bytes(&job.case.world));
            if !case.settings[0].veiled || changes.is_empty() {
                return "";
            }
            let (model, settings) = (
                open(&bytes),
                Settings {
                    changes: changes.clone(),
                    ..case.settings[0].clone()
                },
            );
            let words = settings.with(&case.orders[0]).veil(&model).unwrap();
            let veil = Veil::open(&model, &words).unwrap();
            let change = |twin| {
                (changes.iter()).fold(twin, |it: Order, &(moved, to)| {
                    it.moving(moved, to == Rank::First)
                })
            };
            let twins = Vec::from_iter(case.twins(0).into_iter().map(change));
            let groups = nashveil_tests::veil::groups(OUTCOMES, &settings.secrets);
            let is_moved = |it: usize| changes.iter().any(|change| change.0 == it);
            for (x, q) in (0..OUTCOMES).flat_map(|x| (0..OUTCOMES).map(move |q| (x, q))) {
                let gainers = twins.iter().filter(|twin| twin.better(x, q)).count();
                let are_peers = x != q && groups[q].contains(&x) && !is_moved(x) && !is_moved(q);
                let found = [
                    veil.may_be_better(outcome(q)),
                    veil.surely_better(outcome(q)),
                ];
                assert_eq!(
                    found.map(|it| it.unwrap().contains(outcome(x))),
                    [gainers > 0 || are_peers, gainers == twins.len()]
                );
            }
            for twin in case.twins(0) {
                assert_eq!(settings.with(&twin).veil(&model).unwrap(), words);
            }
            if groups[changes[0].0].len() > 1 {
                "in a group"
            } else {
                "outside"
            }
        },
    );
}

#[test]
fn a_change_that_fails_leaves_the_veil_as_it_was() {
    let bytes = model_bytes(&line());
    let model = open(&bytes);
    let mut words = pair(true)[0].veil(&model).unwrap();
    let before = words.clone();
    let error = Veil::put(&model, &mut words, Outcome(3), Rank::First).err();
    assert_eq!(
        (error, &words),
        (Some(responder::SetupError::NoSuchOutcome), &before)
    );
    // Sealing the words anew must not make damage pass for a veil.
    words[9] ^= 1;
    let error = Veil::put(&model, &mut words, Outcome(0), Rank::Last).err();
    words[9] ^= 1;
    assert_eq!(
        (error, words),
        (
            Some(responder::SetupError::Veil(FormatError::Checksum)),
            before
        )
    );
}

/// The first player starts at outcome 0, and may hand over at outcome 1. The second can go on to outcome 2.
fn line() -> World {
    World::last_letter(
        vec![0, 1, 1],
        vec![0, 1, 2],
        vec![vec![1], vec![2], vec![]],
        3,
    )
}

/// The first likes outcome 1 best and 2 least, and the second the other way round.
fn pair(only_offers: bool) -> [Vehicle; 2] {
    [(0, [(1, 0), (0, 2)]), (1, [(2, 0), (0, 1)])].map(|(player, pairs)| {
        let settings = Settings {
            player,
            veiled: only_offers,
            only_offers,
            ..Settings::default()
        };
        settings.with(&Order::closure_of(3, &pairs))
    })
}

#[test]
fn the_moves_are_named_once_both_have_accepted() {
    let talks = mediate(
        &open(&model_bytes(&line())),
        &pair(true),
        &Config::default(),
        true,
    );
    let heard = Vec::from_iter(
        talks
            .offers
            .into_iter()
            .map(|it| (it.player, it.purpose, it.said)),
    );
    let accepted = |moves: &[u32]| Said::Accepted(moves.to_vec());
    assert_eq!(
        heard,
        [
            (0, Purpose::Seek, accepted(&[])),
            (1, Purpose::Seek, accepted(&[])),
            (0, Purpose::Hold, accepted(&[1, 2]))
        ]
    );
}

#[test]
fn a_vehicle_refuses_what_it_does_not_answer() {
    let bytes = model_bytes(&line());
    let (model, mut scratch) = (open(&bytes), dirty(9));
    let offer = Offer::new(&model, &[0], true, true).unwrap();
    let other = model_bytes(&World::grid(1, 3));
    let refuses_questions = |responder: &mut Responder| {
        for query in [
            Query::region,
            Query::punishment,
            Query::sure,
            Query::concede,
        ] {
            assert_eq!(
                responder.ask(query(Outcome(0)), 0, &mut Forgetful),
                Err(AskError::OnlyOffers)
            );
        }
        assert!(matches!(
            responder.judge(&offer, &mut scratch[..8]),
            Err(AskError::Scratch(_))
        ));
        let other = open(&other);
        let foreign = Offer::new(&other, &[0], false, false).unwrap();
        assert_eq!(
            responder.judge(&foreign, &mut dirty(64)),
            Err(AskError::OtherModel)
        );
    };
    pair(true)[0].run(&model, None, refuses_questions).unwrap();
    let refuses_offers = |responder: &mut Responder| {
        assert_eq!(
            responder.judge(&offer, &mut scratch),
            Err(AskError::OnlyQuestions)
        );
        let mut query = Query::region(Outcome(0));
        query.ask = Ask::Offer;
        assert_eq!(
            responder.ask(query, 0, &mut Forgetful),
            Err(AskError::NotAQuestion)
        );
    };
    pair(false)[0].run(&model, None, refuses_offers).unwrap();
    for (path, index) in [(&[][..], 0), (&[1], 0), (&[0, 2], 1), (&[0, 1, 99], 2)] {
        assert_eq!(
            Offer::new(&model, path, false, false).err(),
            Some(PlanError::Path(index))
        );
    }
}

/// Else a mediator could read "surely better" out of a vehicle whose owner allows no concession.
#[test]
fn only_a_vehicle_that_may_concede_heeds_a_request_to() {
    let bytes = model_bytes(&line());
    let model = open(&bytes);
    let offer = Offer::new(&model, &[0, 1], true, false).unwrap();
    let replies = [false, true].map(|concedes| {
        let hiding = Settings::hiding(Policy::Region, 2, 1);
        let settings = Settings {
            player: 1,
            veiled: true,
            only_offers: true,
            concedes,
            ..hiding
        };
        let judge = |it: &mut Responder| Said::from(it.judge(&offer, &mut dirty(9)).unwrap());
        settings
            .with(&Order::closure_of(3, &[(2, 1)]))
            .run(&model, None, judge)
            .unwrap()
    });
    assert_eq!(replies, [Said::Objected(1), Said::Accepted(vec![])]);
}

#[test]
fn a_verdict_that_does_not_fit_the_offer_is_not_taken() {
    use Player::{First, Second};
    use ReplyError::{Impossible, Malformed, NotAsked};
    let bytes = model_bytes(&line());
    let (model, order, mut config) = (open(&bytes), [Outcome(1)], Config::default());
    config.order = &order;
    let mut memory = dirty(Mediator::memory_words(&model));
    let mut mediator = Mediator::by_offers(&model, &config, &mut memory).unwrap();
    let accepted = |moves| Reply::Accepted(Moves::from_words(moves));
    for (player, reply, result) in [
        (Second, accepted(&[]), Err(NotAsked(Second))),
        (First, Reply::Objected(Node(1)), Err(Impossible(First))),
        (First, Reply::Objected(Node(99)), Err(Impossible(First))),
        (
            First,
            Reply::Veiled(Region::from_words(&[7])),
            Err(Malformed(First)),
        ),
        (First, accepted(&[1, 2]), Err(Malformed(First))),
        (First, accepted(&[]), Ok(())),
        (Second, Reply::Objected(Node(2)), Err(Impossible(Second))),
        (Second, accepted(&[0]), Err(Malformed(Second))),
        (Second, accepted(&[0, 2]), Err(Impossible(Second))),
        (Second, accepted(&[0, 1, 0, 1]), Err(Impossible(Second))),
        (Second, accepted(&[99, 1]), Err(Impossible(Second))),
        (Second, accepted(&[0, 1]), Ok(())),
        (First, accepted(&[0, 1]), Err(Impossible(First))),
        (First, accepted(&[1, 2]), Err(Impossible(First))),
        (First, accepted(&[]), Ok(())),
    ] {
        assert_eq!(mediator.receive(player, reply), result, "{reply:?}");
    }
    let Step::Propose(plan) = mediator.step() else {
        panic!("{:?}", mediator.step())
    };
    assert!(plan.punishment(First).eq([(Node(0), Node(1))]) && plan.punishment(Second).len() == 0);
}

#[test]
fn best_and_plain_do_not_suit_offers() {
    let bytes = model_bytes(&line());
    let model = open(&bytes);
    let mut memory = dirty(Mediator::memory_words(&model));
    for (choose, plain, suits) in [
        (Choose::Auto, false, true),
        (Choose::Best, false, false),
        (Choose::First, true, false),
    ] {
        let mut config = Config::default();
        (config.choose, config.plain) = (choose, plain);
        let mediator = Mediator::new(&model, &config, &mut memory).unwrap();
        assert_eq!(
            [Stance::Veiled, Stance::Offers].map(|it| mediator.suits(it)),
            [true, suits]
        );
        let error = Mediator::by_offers(&model, &config, &mut memory).err();
        assert_eq!(error, (!suits).then_some(SetupError::NeedsQuestions));
    }
}

#[test]
fn an_offered_path_is_cut_short_just_where_a_planned_one_is() {
    for second_likes_doors in [false, true] {
        let (world, ways, orders) = doors(second_likes_doors);
        let vehicles = [0, 1].map(|player| {
            Settings {
                player,
                veiled: true,
                ..Settings::default()
            }
            .with(&orders[player])
        });
        let bytes = model_bytes(&world);
        let model = open(&bytes);
        let mut memory = dirty(Mediator::memory_words(&model));
        let mut mediator = Mediator::by_offers(&model, &Config::default(), &mut memory).unwrap();
        mediator.measure_by(Atlas::new(&[], &ways)).unwrap();
        let End::Agreed(profile) = mediate_with(mediator, &model, &vehicles, true).end else {
            panic!("no plan")
        };
        assert!(profile.is_equilibrium(&world.product(), &orders));
        assert_eq!(profile.path.len(), nodes_past_all_doors(second_likes_doors));
    }
}
