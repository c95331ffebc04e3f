//! Legs, and driving them with detours, gaps and cheats. The plays are followed in the reference's game.

use crate::bridge::*;
use crate::missions::agree;
use crate::random::*;
use nashveil_core::plan::{Action, LegExecutor, MoveError, Progress, Then};
use nashveil_core::{Atlas, Node, Plan, Player, Site, State};
use nashveil_tests::game::{Product, World, reachable};
use nashveil_tests::order::Order;
use proptest::prelude::*;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

fn sites(inside: impl IntoIterator<Item = bool>) -> Vec<Site> {
    let site = |(landmark, inside)| Site {
        landmark,
        start: u32::MAX,
        inside: u32::from(inside),
    };
    (0..).zip(inside).map(site).collect()
}

/// A world with large components, no move from a state to itself, and half the time a random automaton.
fn roomy_world(rng: &mut Pcg64) -> World {
    let mut world = sparse_world(rng, 10, 4);
    for from in 0..10 {
        world.moves[from].retain(|&to| to != from);
        for to in world.moves[from].clone() {
            if world.owners[from] == world.owners[to] && rng.random_bool(0.7) {
                world.moves[to].push(from);
            }
        }
    }
    if rng.random_bool(0.5) {
        world
            .next
            .iter_mut()
            .flatten()
            .for_each(|next| *next = rng.random_range(0..4));
    }
    world
}

/// Both vehicles' executors, which hear the same reports, and reboot after each.
struct Play<'a> {
    game: &'a Product,
    plan: Plan<'a>,
    atlas: Atlas<'a>,
    executors: [LegExecutor<'a>; 2],
}

impl Play<'_> {
    fn node(&self) -> usize {
        self.executors[0].node().index()
    }

    fn holder(&self) -> usize {
        self.game.owners[self.node()]
    }

    fn action(&self) -> Action {
        assert_eq!(self.executors[1 - self.holder()].action(), Action::Wait);
        self.executors[self.holder()].action()
    }

    fn state(&self, node: usize) -> State {
        State(self.game.keys[node].0 as u32)
    }

    /// The nodes that the holder can get to from `node`, up to a handover.
    fn range(&self, node: usize) -> std::collections::BTreeSet<usize> {
        let game = self.game;
        reachable([node], |it| {
            if game.owners[it] == game.owners[node] {
                game.moves[it].clone()
            } else {
                vec![]
            }
        })
    }

    fn report(&mut self, state: State) {
        for (index, executor) in self.executors.iter_mut().enumerate() {
            executor
                .observe(state, &mut dirty(Plan::check_words(self.plan.model())))
                .unwrap();
            *executor =
                LegExecutor::resume(self.plan, player(index), self.atlas, executor.progress())
                    .unwrap();
        }
        assert_eq!(self.executors[0].progress(), self.executors[1].progress());
        assert_eq!(self.state(self.node()), state);
    }

    /// Drives to the stop that is due, which the holder must be able to reach.
    fn obey(&mut self, stop: State) {
        let range = self.range(self.node());
        self.report(stop);
        assert!(range.contains(&self.node()));
    }

    /// Makes a random move for which `is_wanted` holds, unless it would pass for the stop that is due.
    fn stray(&mut self, rng: &mut Pcg64, is_wanted: impl Fn(&Self, usize) -> bool) {
        let next = self.game.moves[self.node()].choose(rng).copied();
        if let Some(next) =
            next.filter(|&it| is_wanted(self, it) && self.action() != Action::Move(self.state(it)))
        {
            self.report(self.state(next));
            assert_eq!(self.node(), next);
        }
    }

    fn wander(&mut self, rng: &mut Pcg64) {
        self.stray(rng, |play, next| {
            play.game.owners[next] == play.holder() && play.range(next).contains(&play.node())
        });
    }

    fn end(mut self) -> (usize, Option<Player>) {
        self.executors[0].observe_end();
        let outcome = self.game.outcomes[self.node()];
        assert_eq!(
            self.executors[0].action(),
            Action::Finished(crate::bridge::outcome(outcome))
        );
        (outcome, self.executors[0].deviator())
    }
}

/// Runs `drive` on the agreed plan of a random world, if it has one.
fn with_play(seed: u64, orders: &[Order; 2], drive: impl FnOnce(Play, usize, &mut Pcg64)) {
    let rng = &mut rng(seed);
    let world = roomy_world(rng);
    let sites = sites((0..10).map(|_| rng.random_bool(0.3)));
    let (bytes, game, atlas) = (
        model_bytes(&world),
        world.product(),
        Atlas::new(&sites, &[]),
    );
    let model = open(&bytes);
    if let Some(bytes) = agree(&model, &model, orders, atlas) {
        let plan = Plan::open(&model, &bytes).unwrap();
        let executors = Player::BOTH.map(|player| LegExecutor::new(plan, player, atlas));
        drive(
            Play {
                game: &game,
                plan,
                atlas,
                executors,
            },
            plan.outcome().index(),
            rng,
        );
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn detours_and_repeats_end_as_agreed(seed: u64, orders in order_pairs(4)) {
        with_play(seed, &orders, |mut play, agreed, rng| {
            for step in 0.. {
                assert!(step < 200, "the executor goes round in circles");
                if step < 20 && rng.random_bool(0.5) {
                    play.wander(rng);
                } else if let Action::Move(stop) = play.action() {
                    play.obey(stop);
                    if play.action() != Action::Move(stop) {
                        let progress = play.executors[0].progress();
                        play.report(stop);
                        assert_eq!(play.executors[0].progress(), progress);
                    }
                } else {
                    break;
                }
            }
            assert_eq!(play.end(), (agreed, None));
        });
    }

    #[test]
    fn no_cheat_pays_even_against_a_punisher_that_makes_detours(seed: u64, orders in order_pairs(4), cheat in 0..2usize) {
        with_play(seed, &orders, |mut play, agreed, rng| {
            for step in 0.. {
                assert!(step < 200, "the punishment goes round in circles");
                let is_free = step < 30 && rng.random_bool(0.6);
                match play.action() {
                    _ if play.holder() == cheat && rng.random_bool(0.1) => break,
                    _ if is_free && play.holder() == cheat => play.stray(rng, |_, _| true),
                    _ if is_free => play.wander(rng),
                    Action::Move(stop) => play.obey(stop),
                    _ if play.holder() == cheat && step < 30 => {}
                    _ => break,
                }
            }
            let (outcome, deviator) = play.end();
            assert!(!orders[cheat].better(outcome, agreed));
            assert!(deviator == Some(player(cheat)) || (deviator, outcome) == (None, agreed));
        });
    }

    #[test]
    fn the_executor_drives_just_the_legs(seed: u64, orders in order_pairs(4)) {
        with_play(seed, &orders, |mut play, _, _| {
            for leg in play.plan.legs(play.atlas).collect::<Vec<_>>() {
                assert_eq!((leg.holder, leg.from), (player(play.holder()), play.state(play.node())));
                if leg.via.is_some() || leg.from != leg.to {
                    assert_eq!(play.action(), Action::Move(leg.to));
                    play.obey(leg.to);
                }
                match (leg.then, play.action()) {
                    (Then::GoOn, Action::Move(_)) | (Then::End, Action::End) => {}
                    (Then::HandOver, Action::Move(state)) => {
                        play.obey(state);
                        assert_ne!(player(play.holder()), leg.holder);
                    }
                    other => panic!("{other:?}"),
                }
            }
            assert_eq!(play.action(), Action::End);
        });
    }
}

/// The first vehicle's hall (0) joins the dock (1), a scale (2) and a door (3). There the second takes
/// over (4), and its yard (5) joins the ward (6). The outcomes: weighed and at the ward, weighed, neither.
fn weigh_and_deliver() -> World {
    let moves = vec![
        vec![1, 2, 3],
        vec![0],
        vec![0],
        vec![0, 4],
        vec![5],
        vec![4, 6],
        vec![5],
    ];
    World {
        start: 1,
        outcomes: vec![2, 1, 0],
        next: vec![vec![0, 1, 0], vec![1, 1, 2], vec![2, 2, 2]],
        ..World::last_letter(
            vec![0, 0, 0, 0, 1, 1, 1],
            vec![0, 0, 1, 0, 0, 0, 2],
            moves,
            3,
        )
    }
}

fn with_delivery<T>(action: impl FnOnce(Plan, Atlas) -> T) -> T {
    let sites = sites((0..7).map(|state| state == 0 || state == 5));
    let (bytes, atlas) = (model_bytes(&weigh_and_deliver()), Atlas::new(&sites, &[]));
    let model = open(&bytes);
    let orders = [(); 2].map(|()| Order::closure_of(3, &[(0, 1), (1, 2)]));
    let plan = agree(&model, &model, &orders, atlas).unwrap();
    action(Plan::open(&model, &plan).unwrap(), atlas)
}

fn after_reports(states: &[u32]) -> (Action, Option<Player>) {
    with_delivery(|plan, atlas| {
        let mut executor = LegExecutor::new(plan, Player::Second, atlas);
        states
            .iter()
            .for_each(|&state| executor.observe(State(state), &mut dirty(64)).unwrap());
        executor.observe_end();
        (executor.action(), executor.deviator())
    })
}

#[test]
fn legs_run_from_landmark_to_landmark() {
    let legs: Vec<_> = with_delivery(|plan, atlas| {
        plan.legs(atlas)
            .map(|leg| (leg.holder.index(), leg.from.0, leg.via, leg.to.0, leg.then))
            .collect()
    });
    let [hall, yard] = [0, 5].map(|state| Some(State(state)));
    assert_eq!(
        legs,
        [
            (0, 1, hall, 2, Then::GoOn),
            (0, 2, hall, 3, Then::HandOver),
            (1, 4, yard, 6, Then::End)
        ]
    );
}

#[test]
fn any_reports_but_the_last_may_be_skipped() {
    for kept in 0..8 {
        let reports = [2, 3, 4]
            .into_iter()
            .enumerate()
            .filter(|(bit, _)| kept >> bit & 1 == 1);
        let reports: Vec<u32> = reports.map(|(_, state)| state).chain([6]).collect();
        assert_eq!(
            after_reports(&reports),
            (Action::Finished(outcome(0)), None),
            "{reports:?}"
        );
    }
}

#[test]
fn a_stop_that_is_shown_to_be_left_out_is_a_deviation() {
    assert_eq!(
        after_reports(&[0, 3, 4]),
        (Action::Finished(outcome(2)), Some(Player::First))
    );
    assert_eq!(
        after_reports(&[2, 3, 4]),
        (Action::Finished(outcome(1)), Some(Player::Second))
    );
}

#[test]
fn wrong_reports_scratch_and_progress_change_nothing() {
    with_delivery(|plan, atlas| {
        let mut executor = LegExecutor::new(plan, Player::First, atlas);
        let start = executor.progress();
        assert_eq!(
            executor.observe(State(7), &mut dirty(64)),
            Err(MoveError::NoSuchMove)
        );
        assert!(matches!(
            executor.observe(State(2), &mut []),
            Err(MoveError::Scratch)
        ));
        assert_eq!(executor.progress(), start);
        for word in 0..4 {
            let mut wrong = start.0;
            wrong[word] = 1000;
            assert!(LegExecutor::resume(plan, Player::First, atlas, Progress(wrong)).is_none());
        }
        executor.observe_end();
        assert_eq!(
            executor.observe(State(2), &mut dirty(64)),
            Err(MoveError::Finished)
        );
        assert_eq!(executor.node(), Node(start.0[0]));
    });
}

/// The plan hands over at 2, takes the parcel back at 4 and ends there. Both touch the first one's hall (0).
#[test]
fn a_detour_past_a_stop_of_the_next_turn_skips_no_handover() {
    let moves = vec![vec![1, 2, 4], vec![0], vec![0, 3], vec![4], vec![0]];
    let bytes = model_bytes(&World {
        start: 1,
        ..World::last_letter(vec![0, 0, 0, 1, 0], vec![0; 5], moves, 1)
    });
    let (model, sites, mut buffer) = (open(&bytes), sites((0..5).map(|state| state == 0)), [0; 64]);
    let plan = Plan::write(&model, &[1, 0, 2, 3, 4].map(Node), [&[], &[]], &mut buffer).unwrap();
    let mut executor = LegExecutor::new(plan, Player::First, Atlas::new(&sites, &[]));
    executor.observe(State(4), &mut dirty(64)).unwrap();
    assert_eq!(
        (executor.action(), executor.deviator()),
        (Action::Move(State(2)), None)
    );
}
