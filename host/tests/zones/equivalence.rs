//! Zones change no region and no equilibrium, and the route is the shortest.

use std::cell::Cell;
use std::collections::BTreeSet;

use nashveil::mission::{Course, Mission, OwnedRegion};
use nashveil::zones::Kind;
use nashveil_core::{Node, Outcome, Player, State, solver};
use nashveil_tests::game::reachable;
use proptest::prelude::*;

use crate::maps::for_all;
use crate::trial::Trial;

/// The pairs of a node of the reference and one of the model that the same play leads to.
fn twins(trial: &Trial, mission: &Mission) -> BTreeSet<(usize, Node)> {
    let (world, model) = (mission.world, &mission.model);
    reachable([(trial.reference.start, model.start())], |(node, twin)| {
        let follow = |&next: &usize| {
            let state = world
                .find_state(&trial.map.state_name(trial.held(next)))
                .unwrap();
            let memory = (world.automaton).step(
                model.automaton_state(twin),
                world.game.letters[state as usize],
            );
            (
                next,
                model
                    .find(State(state), memory)
                    .expect("each play has a node"),
            )
        };
        trial.reference.moves[node].iter().map(follow).collect()
    })
}

#[test]
fn regions_and_equilibria_are_those_of_the_whole_map() {
    let (mixed_regions, ruled_out) = (Cell::new(0), Cell::new(0));
    for_all(250, |rng| {
        let trial = Trial::random(rng);
        let names = &trial.plain.outcomes;
        let regions: Vec<_> = (0..names.len()).map(|it| trial.regions(it)).collect();
        let expected = (0..names.len()).filter(|&it| trial.shortest(it, &regions[it]).is_some());
        let expected: Vec<&str> = expected.map(|it| names[it].as_str()).collect();
        ruled_out.update(|it| it + usize::from(expected.len() < names.len()));
        let is_mixed = |region: &Vec<bool>| region.contains(&true) && region.contains(&false);
        mixed_regions.update(|it| it + usize::from(regions.iter().flatten().any(is_mixed)));

        for world in [&trial.zoned, &trial.plain] {
            trial.in_world(world, |mission| {
                let (model, profiles, twins) = (
                    &mission.model,
                    trial.profiles(world),
                    twins(&trial, mission),
                );
                for &(node, twin) in &twins {
                    let outcome = &names[trial.reference.outcomes[node]];
                    prop_assert_eq!(mission.outcome_name(model.outcome(twin)), outcome);
                }
                for (name, regions) in names.iter().zip(&regions) {
                    let outcome = Outcome(world.find_outcome(name).unwrap());
                    for player in Player::BOTH {
                        let good = profiles[player.index()].better_than(outcome).unwrap();
                        let region = OwnedRegion::solve(model, player, good.view()).unwrap();
                        for &(node, twin) in &twins {
                            let loses = region.view().contains(model.component(twin));
                            prop_assert_eq!(
                                loses,
                                regions[player.index()][node],
                                "{:?}",
                                trial.map
                            );
                        }
                    }
                }
                let [mut first, mut second] = [Vec::new(), Vec::new()];
                let preferences = [
                    &profiles[0].preorder(&mut first).unwrap(),
                    &profiles[1].preorder(&mut second).unwrap(),
                ];
                let mut memory = vec![0; solver::equilibria_words(model)];
                let found = solver::equilibria(model, preferences, &mut memory).unwrap();
                let found: Vec<&str> = found.iter().map(|it| mission.outcome_name(it)).collect();
                prop_assert_eq!(&found, &expected, "{:?}", trial.map);
                Ok(())
            })?;
        }
        Ok(())
    });
    assert!(mixed_regions.get() > 80 && ruled_out.get() > 150);
}

#[test]
fn the_route_is_a_play_on_the_whole_map_and_without_crossings_the_shortest() {
    let (compared, across_borders) = (Cell::new(0), Cell::new(0));
    for_all(400, |rng| {
        let trial = Trial::random(rng);
        let zones = trial.zoned.delivery().unwrap().zones().unwrap();
        let has_crossings =
            (0..trial.zoned.game.state_count() as u32).any(|it| zones.kind(it) == Kind::Crossing);
        for (outcome, name) in trial.plain.outcomes.iter().enumerate() {
            let regions = trial.regions(outcome);
            let Some(shortest) = trial.shortest(outcome, &regions) else {
                continue;
            };
            for (world, is_exact) in [(&trial.zoned, !has_crossings), (&trial.plain, true)] {
                let route: Vec<String> = trial.in_world(world, |mission| {
                    let negotiation = trial.negotiate(mission, outcome);
                    let path: Vec<Node> = negotiation
                        .plan(&mission.model)
                        .unwrap()
                        .unwrap()
                        .path()
                        .collect();
                    let json =
                        serde_json::to_value(Course::of(mission, &path).unwrap().to_json(mission));
                    serde_json::from_value(json.unwrap()["route"].take()).unwrap()
                });
                prop_assert_eq!(trial.plain.trace_list(&route.join(",")), Ok(outcome as u16));
                if trial.start == trial.map.start {
                    let traced = trial.zoned.trace_list(&route.join(","));
                    prop_assert_eq!(traced, trial.zoned.find_outcome(name));
                }

                let (mut node, mut length) = (trial.reference.start, 0);
                for step in &route[1..] {
                    let mut moves = trial.reference.moves[node].iter().copied();
                    let next = moves.find(|&next| trial.map.state_name(trial.held(next)) == *step);
                    let next =
                        next.expect("the map has each step, and none is into a closed place");
                    prop_assert!(regions[0][next] && regions[1][next]);
                    (node, length) = (next, length + trial.length(node, next));
                }
                prop_assert!(
                    !is_exact || length == shortest,
                    "{route:?} is {length}, not {shortest}: {:?}",
                    trial.map
                );
            }
            compared.update(|it| it + usize::from(!has_crossings && shortest > 2));
            across_borders.update(|it| it + usize::from(has_crossings && shortest > 2));
        }
        Ok(())
    });
    assert!(compared.get() > 100 && across_borders.get() > 50);
}
