//! Driving agreed plans, with and without a vehicle that cheats.

use crate::bridge::*;
use crate::random;
use nashveil_core::plan::{Action, MoveError};
use nashveil_core::{Executor, Node, Plan, Player, State};
use nashveil_tests::{equilibrium::Profile, game::World};
use rand::{Rng, seq::IndexedRandom};

#[test]
fn a_vehicle_that_leaves_the_plan_is_noticed_and_gains_nothing() {
    let mut rng = random::rng(7);
    let (mut deviations, mut punishing_moves) = (0, 0);
    for round in 0..3000 {
        let world = random::sparse_world(&mut rng, 12, 5);
        let orders = [(); 2].map(|()| random::tree(&mut rng, 5));
        let (game, bytes) = (world.product(), model_bytes(&world));
        let model = open(&bytes);
        let (End::Agreed(profile), _) =
            negotiate(&model, &in_the_open(&orders), &[], round % 2 == 0)
        else {
            continue;
        };
        let bytes = plan_bytes(&model, &profile).unwrap();
        for cheat in [None, Some(Player::First), Some(Player::Second)] {
            let mut executors = Player::BOTH
                .map(|player| Executor::new(Plan::open(&model, &bytes).unwrap(), player));
            let mut play = vec![game.start];
            loop {
                let node = play[play.len() - 1];
                let owner = game.owners[node];
                assert_eq!(executors[1 - owner].action(), Action::Wait);
                let mut action = executors[owner].action();
                if cheat == Some(player(owner)) && rng.random_bool(0.7) {
                    let to = game.moves[node]
                        .choose(&mut rng)
                        .filter(|_| rng.random_bool(0.85));
                    action = to.map_or(Action::End, |&to| {
                        Action::Move(model.state(Node(to as u32)))
                    });
                } else if executors[owner].deviator() == Some(player(1 - owner))
                    && action != Action::End
                {
                    punishing_moves += 1;
                }
                let Action::Move(state) = action else { break };
                executors
                    .iter_mut()
                    .for_each(|executor| executor.observe(state).unwrap());
                play.push(executors[0].node().index());
                assert!(game.keys[play[play.len() - 1]].0 == state.index() && play.len() < 1000);
            }
            let ended_in = game.outcomes[play[play.len() - 1]];
            for executor in &mut executors {
                executor.observe_end().unwrap();
                assert_eq!(executor.action(), Action::Finished(outcome(ended_in)));
                assert_eq!(executor.deviator(), cheat.filter(|_| play != profile.path));
            }
            match cheat {
                None => assert_eq!(play, profile.path),
                Some(cheat) => {
                    assert!(!orders[cheat.index()].better(ended_in, profile.outcome(&game)))
                }
            }
            deviations += usize::from(play != profile.path);
        }
    }
    assert!(
        deviations > 1000 && punishing_moves > 200,
        "{deviations} {punishing_moves}"
    );
}

#[test]
fn an_impossible_observation_changes_nothing() {
    let bytes = model_bytes(&World::grid(2, 2));
    let model = open(&bytes);
    let bytes = plan_bytes(
        &model,
        &Profile {
            path: vec![0, 2],
            punishments: Default::default(),
        },
    )
    .unwrap();
    let mut executor = Executor::new(Plan::open(&model, &bytes).unwrap(), Player::First);
    assert_eq!(executor.observe(State(7)), Err(MoveError::NoSuchMove));
    assert_eq!(
        (executor.action(), executor.deviator()),
        (Action::Move(State(2)), None)
    );
    executor.observe_end().unwrap();
    assert_eq!(executor.deviator(), Some(Player::First));
    assert_eq!(
        [executor.observe(State(2)), executor.observe_end()],
        [Err(MoveError::Finished); 2]
    );
}
