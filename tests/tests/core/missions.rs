//! Further starts, closed states and shortest routes, against the reference.

use crate::bridge::*;
use crate::random::*;
use nashveil_core::mediator::{self, Step};
use nashveil_core::model::{Automaton, BuildError, Game, Input, MissionError, Product as Builder};
use nashveil_core::plan::PlanError;
use nashveil_core::store::Forgetful;
use nashveil_core::{
    Atlas, Mediator, Model, Node, Plan, Player, Responder, State, Veil, Way, responder,
};
use nashveil_tests::equilibrium::search;
use nashveil_tests::game::World;
use nashveil_tests::order::Order;
use proptest::collection::vec;
use proptest::prelude::*;
use rand::Rng;

/// The model of `world` in which missions may also begin at `starts`.
pub fn with_starts(world: &World, starts: &[State]) -> Result<Vec<u8>, BuildError> {
    let it = Arrays::of(world);
    let game = Game::new(
        State(it.start),
        &it.owners,
        &it.letters,
        &it.first_move,
        &it.moves,
    );
    let automaton = Automaton::new(
        0,
        world.next[0].len(),
        &it.next,
        &it.outcomes,
        world.outcome_count,
        7,
    );
    let (mut buffer, mut scratch) = (vec![0; 1 << 14], dirty(1 << 10));
    let product = Builder::build(
        &game.with_starts(starts),
        &automaton,
        &mut buffer,
        &mut scratch,
        None,
    )?;
    Ok(product.prepare(&mut scratch)?.bytes().to_vec())
}

/// The plan of two vehicles that hide nothing and answer on the whole `model`, if both accept it.
pub fn agree(model: &Model, mission: &Model, orders: &[Order; 2], atlas: Atlas) -> Option<Vec<u8>> {
    let prefers = orders.each_ref().map(statements);
    let configs = Player::BOTH.map(|it| responder::Config::new(it, &prefers[it.index()]));
    let [mut a, mut b] = configs.map(|config| dirty(Responder::memory_words(model, &config)));
    let mut vehicles = [(&configs[0], &mut a), (&configs[1], &mut b)]
        .map(|(config, memory)| Responder::new(model, config, memory).unwrap());
    let mut memory = dirty(Mediator::memory_words(mission));
    let mut mediator = Mediator::new(mission, &mediator::Config::default(), &mut memory).unwrap();
    mediator.measure_by(atlas).unwrap();
    vehicles
        .iter()
        .for_each(|it| mediator.meet(it.player(), it.stance()));
    while let Step::Ask(player, query) = mediator.step() {
        let reply = vehicles[player.index()]
            .ask(query, 0, &mut Forgetful)
            .unwrap();
        mediator.receive(player, reply).unwrap();
    }
    let Step::Propose(plan) = mediator.step() else {
        assert!(matches!(mediator.step(), Step::NoEquilibrium));
        return None;
    };
    let plan = Plan::open(mission, plan.bytes()).unwrap();
    for vehicle in &mut vehicles {
        let scratch = &mut dirty(Plan::check_words(model));
        assert_eq!(vehicle.accepts(&plan, scratch, &mut Forgetful), Ok(true));
    }
    Some(plan.bytes().to_vec())
}

fn states(most: usize) -> impl Strategy<Value = Vec<State>> {
    vec((0..5u32).prop_map(State), 0..=most)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_mission_ends_in_the_first_equilibrium_of_the_game_without_its_closed_states(
        world in worlds(5, 4), orders in order_pairs(4), start in 0..100usize, closed in states(2),
    ) {
        let whole = world.product();
        prop_assume!(whole.keys.len() <= 6);
        let game = whole.mission(start % whole.keys.len(), &Vec::from_iter(closed.iter().map(|it| it.index())));
        let bytes = model_bytes(&world);
        let model = open(&bytes);
        let mut memory = dirty(model.mission_words(closed.len()));
        let mission = model.mission(Node(game.start as u32), &closed, &mut memory).unwrap();
        let plan = agree(&model, &mission, &orders, Atlas::default());
        let profile = plan.map(|bytes| profile_of(&Plan::open(&mission, &bytes).unwrap()));
        prop_assert_eq!(profile.as_ref().map(|it| it.outcome(&game)), search(&game, &orders).first().copied());
        prop_assert!(profile.is_none_or(|it| it.is_equilibrium(&game, &orders)));
    }

    #[test]
    fn a_plan_opens_for_its_own_mission_alone(
        world in worlds(5, 3), starts in [0..2u32, 0..2u32], closed in [states(2), states(2)],
    ) {
        let bytes = model_bytes(&world);
        let model = open(&bytes);
        let [mut a, mut b] = [(); 2].map(|()| dirty(model.mission_words(2)));
        let start = |index: usize| Node(starts[index] % model.node_count() as u32);
        let own = model.mission(start(0), &closed[0], &mut a).unwrap();
        let other = model.mission(start(1), &closed[1], &mut b).unwrap();
        let mut buffer = vec![0; Plan::max_bytes(&own)];
        let plan = Plan::write(&own, &[own.start()], [&[], &[]], &mut buffer).unwrap();

        let reached = |closed: &[State]| -> Vec<State> {
            let is_reached = |state: &State| world.product().keys.iter().any(|key| key.0 == state.index());
            (0..5).map(State).filter(|state| closed.contains(state)).filter(is_reached).collect()
        };
        let (stored_start, stored_closed) = Plan::mission_of(plan.bytes()).unwrap();
        prop_assert_eq!((stored_start, stored_closed.collect()), (start(0), reached(&closed[0])));
        let expected = if reached(&closed[0]) != reached(&closed[1]) {
            Some(PlanError::Closed)
        } else {
            (start(0) != start(1)).then_some(PlanError::Path(0))
        };
        prop_assert_eq!(Plan::open(&other, plan.bytes()).err(), expected);
    }

    #[test]
    fn further_starts_add_just_their_own_plays(world in worlds(5, 3), starts in states(3)) {
        let starts: Vec<State> = starts.iter().map(|it| State(it.0 % world.owners.len() as u32)).collect();
        let bytes = with_starts(&world, &starts).unwrap();
        let model = open(&bytes);
        let mut keys = std::collections::BTreeSet::new();
        for start in starts.iter().map(|it| it.index()).chain([world.start]) {
            let game = World { start, ..world.clone() }.product();
            let node = |index: usize| model.find(State(game.keys[index].0 as u32), game.keys[index].1 as u32).unwrap();
            for (index, moves) in game.moves.iter().enumerate() {
                prop_assert!(model.successors(node(index)).eq(moves.iter().map(|&next| node(next))));
            }
            keys.extend(game.keys);
        }
        prop_assert_eq!(model.node_count(), keys.len());
        let adds_nothing = keys.len() == world.product().keys.len();
        prop_assert_eq!(bytes == with_starts(&world, &[]).unwrap(), adds_nothing);
        prop_assert_eq!(bytes[4], if adds_nothing { 1 } else { 2 });
    }

    #[test]
    fn the_route_is_the_shortest_of_those_that_are_equilibria(seed: u64, orders in order_pairs(4)) {
        let rng = &mut rng(seed);
        let world = sparse_world(rng, 14, 4);
        let game = world.product();
        let state = |node: usize| State(game.keys[node].0 as u32);
        let mut ways = Vec::new();
        for (from, moves) in game.moves.iter().enumerate() {
            for &to in moves.iter().filter(|_| rng.random_bool(0.8)).collect::<Vec<_>>() {
                ways.push(Way { from: state(from), via: state(from), to: state(to), length: rng.random_range(0..20) });
            }
        }
        ways.sort();
        ways.dedup_by_key(|way| (way.from, way.to));
        let length = |from: usize, to: usize| {
            let listed = ways.iter().find(|way| (way.from, way.to) == (state(from), state(to)));
            listed.map_or(u32::from(game.owners[from] == game.owners[to]), |way| way.length)
        };

        let bytes = model_bytes(&world);
        let model = open(&bytes);
        let Some(plan) = agree(&model, &model, &orders, Atlas::new(&[], &ways)) else { return Ok(()) };
        let profile = profile_of(&Plan::open(&model, &plan).unwrap());
        prop_assert!(profile.is_equilibrium(&game, &orders));
        let outcome = profile.outcome(&game);
        let losing = [0, 1].map(|player| game.losing(player, &orders[player].good(outcome)));
        let shortest = game.shortest(outcome, |node| losing[0][node] && losing[1][node], length);
        prop_assert_eq!(Some(profile.path.windows(2).map(|step| length(step[0], step[1])).sum()), shortest);
    }
}

/// A start and a goal, with two halls between them, and a door that touches the first hall only.
fn two_halls() -> World {
    let moves = vec![vec![1, 2], vec![0, 3, 4], vec![0, 3], vec![], vec![1]];
    World::last_letter(vec![0; 5], vec![0, 0, 0, 1, 0], moves, 2)
}

fn path_through_halls(ways: &[[u32; 4]]) -> Vec<usize> {
    let way = |&[from, via, to, length]: &[u32; 4]| Way {
        from: State(from),
        via: State(via),
        to: State(to),
        length,
    };
    let mut ways: Vec<Way> = ways.iter().map(way).collect();
    ways.sort();
    let bytes = model_bytes(&two_halls());
    let model = open(&bytes);
    let orders = [(); 2].map(|()| Order::closure_of(2, &[(1, 0)]));
    let plan = agree(&model, &model, &orders, Atlas::new(&[], &ways)).unwrap();
    profile_of(&Plan::open(&model, &plan).unwrap()).path
}

#[test]
fn a_way_through_a_zone_counts_at_its_own_length() {
    let to_the_middles = [[0, 0, 1, 10], [1, 1, 3, 10], [0, 0, 2, 50], [2, 2, 3, 50]];
    assert_eq!(path_through_halls(&to_the_middles), [0, 1, 3]);
    assert_eq!(
        path_through_halls(&[&to_the_middles[..], &[[0, 2, 3, 19]]].concat()),
        [0, 2, 3]
    );
    assert_eq!(
        path_through_halls(&[&to_the_middles[..], &[[0, 2, 3, 21]]].concat()),
        [0, 1, 3]
    );
}

#[test]
fn a_path_enters_a_zone_twice_if_that_is_shorter() {
    let by_the_door = [
        [0, 0, 1, 10],
        [0, 0, 2, 10],
        [4, 4, 1, 10],
        [0, 1, 3, 9],
        [0, 1, 4, 1],
        [4, 1, 3, 1],
    ];
    assert_eq!(path_through_halls(&by_the_door), [0, 1, 4, 1, 3]);
}

#[test]
fn wrong_starts_sizes_and_ways_are_refused() {
    let (input, index) = (Input::Starts, 1);
    assert_eq!(
        with_starts(&two_halls(), &[State(4), State(5)]),
        Err(BuildError::Entry { input, index })
    );
    let bytes = model_bytes(&two_halls());
    let model = open(&bytes);
    assert_eq!(
        model.mission(Node(5), &[], &mut []).err(),
        Some(MissionError::Start)
    );
    let mut short = dirty(model.mission_words(1) - 1);
    assert!(matches!(
        model.mission(Node(0), &[State(1)], &mut short),
        Err(MissionError::Memory(_))
    ));

    let ways = [1, 0].map(|from| Way {
        from: State(from),
        via: State(from),
        to: State(3),
        length: 1,
    });
    let mut memory = dirty(Mediator::memory_words(&model));
    let mut mediator = Mediator::new(&model, &mediator::Config::default(), &mut memory).unwrap();
    assert_eq!(
        mediator.measure_by(Atlas::new(&[], &ways)),
        Err(mediator::SetupError::Atlas)
    );
}

#[test]
fn closing_more_keeps_what_was_closed() {
    let bytes = model_bytes(&two_halls());
    let model = open(&bytes);
    let mut first = dirty(model.mission_words(1));
    let first = model.mission(Node(0), &[State(2)], &mut first).unwrap();
    let mut second = dirty(first.mission_words(1));
    let second = first.mission(Node(0), &[State(1)], &mut second).unwrap();
    assert!(second.closed().eq([State(1), State(2)]));
    assert_eq!(second.successors(Node(0)).len(), 0);
}

/// With closed states no reply shows who is veiled, so a mediator that was not told claims no proof.
#[test]
fn a_mediator_that_has_met_nobody_proves_nothing_about_closed_states() {
    let world = World::last_letter(
        vec![0, 1, 0],
        vec![0, 1, 0],
        vec![vec![1, 2], vec![0], vec![]],
        2,
    );
    let orders = [
        Order::closure_of(2, &[(1, 0)]),
        Order::closure_of(2, &[(0, 1)]),
    ];
    let bytes = model_bytes(&world);
    let model = open(&bytes);
    let mut memory = dirty(model.mission_words(1));
    let mission = model.mission(Node(0), &[State(2)], &mut memory).unwrap();
    assert_eq!(agree(&model, &mission, &orders, Atlas::default()), None);

    let mut memory = dirty(Mediator::memory_words(&mission));
    let mut mediator = Mediator::new(&mission, &mediator::Config::default(), &mut memory).unwrap();
    while let Step::Ask(player, query) = mediator.step() {
        let prefers = statements(&orders[player.index()]);
        let [mut words, mut scratch] = [dirty(Veil::memory_words(2)), dirty(32)];
        let veil = Veil::new(
            &model,
            &responder::Config::new(player, &prefers),
            &mut words,
            &mut scratch,
        )
        .unwrap();
        let mut vehicle = Responder::veiled(&model, player, veil, false, &mut scratch).unwrap();
        mediator
            .receive(player, vehicle.ask(query, 0, &mut Forgetful).unwrap())
            .unwrap();
    }
    assert!(matches!(mediator.step(), Step::Withheld));
}

#[test]
fn a_listed_way_is_not_undercut_by_its_two_moves() {
    assert_eq!(
        path_through_halls(&[[0, 1, 3, 50], [0, 2, 3, 40]]),
        [0, 2, 3]
    );
}

/// A world in which the shortest way through the first player's hall passes each of its 19 doors.
/// The second player starts, and may hand over at any door. Unless it stands at a place like them,
/// and so shows that it does not like the doors, each needs a punishment.
pub fn doors(second_likes_doors: bool) -> (World, Vec<Way>, [Order; 2]) {
    let (hall, doors, goal, start) = (0, 1..20, 19, 20);
    let mut moves = vec![vec![hall]; 21];
    (moves[hall], moves[start]) = (doors.clone().collect(), doors.clone().collect());
    let owners = (0..21).map(|state| usize::from(state == start)).collect();
    let letter = |state| {
        if state == goal {
            0
        } else if doors.contains(&state) || (state == start && !second_likes_doors) {
            1
        } else {
            2
        }
    };
    let world = World {
        start,
        ..World::last_letter(owners, (0..21).map(letter).collect(), moves, 3)
    };
    let mut ways = Vec::new();
    for (from, via) in doors
        .clone()
        .map(|door| (door, hall))
        .chain([(start, start)])
    {
        for to in doors.clone() {
            let length = if to == (from + 1) % start { 1 } else { 100 };
            let [from, via, to] = [from, via, to].map(|state| State(state as u32));
            ways.push(Way {
                from,
                via,
                to,
                length,
            });
        }
    }
    let second = if second_likes_doors { (1, 0) } else { (0, 1) };
    let orders = [
        Order::closure_of(3, &[(0, 1)]),
        Order::closure_of(3, &[second]),
    ];
    (world, ways, orders)
}

pub fn nodes_past_all_doors(second_likes_doors: bool) -> usize {
    let (world, ways, orders) = doors(second_likes_doors);
    let bytes = model_bytes(&world);
    let model = open(&bytes);
    let plan = agree(&model, &model, &orders, Atlas::new(&[], &ways)).unwrap();
    Plan::open(&model, &plan).unwrap().path().len()
}

#[test]
fn a_path_may_have_more_nodes_than_the_model_unless_the_plan_would_not_fit() {
    assert_eq!([false, true].map(nodes_past_all_doors), [38, 4]);
}
