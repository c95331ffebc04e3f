//! Vehicles that follow a zoned plan on the whole map, knowing only what `compile` gives them.

use std::cell::Cell;
use std::collections::BTreeSet;

use nashveil::mission::{Gazetteer, Mission};
use nashveil::zones::Kind;
use nashveil_core::plan::{Action, Leg, LegExecutor, Progress, Then};
use nashveil_core::{Atlas, Plan, Player, State};
use nashveil_tests::game::reachable;
use proptest::prelude::*;
use proptest::test_runner::TestCaseError;

use crate::maps::for_all;
use crate::trial::Trial;

/// Runs `check` on the zoned plan of each equilibrium of random missions.
fn for_all_plans(cases: u32, check: impl Fn(&Ground, &Plan, usize) -> Result<(), TestCaseError>) {
    for_all(cases, |rng| {
        let trial = Trial::random(rng);
        trial.in_world(&trial.zoned, |mission| {
            let gazetteer = Gazetteer::of(mission).unwrap();
            let ground = Ground {
                trial: &trial,
                mission,
                gazetteer,
            };
            for outcome in 0..trial.plain.outcomes.len() {
                if trial.shortest(outcome, &trial.regions(outcome)).is_some() {
                    let negotiation = trial.negotiate(mission, outcome);
                    check(
                        &ground,
                        &negotiation.plan(&mission.model).unwrap().unwrap(),
                        outcome,
                    )?;
                }
            }
            Ok(())
        })
    });
}

struct Ground<'a> {
    trial: &'a Trial,
    mission: &'a Mission<'a>,
    gazetteer: Gazetteer,
}

impl Ground<'_> {
    fn is_inside(&self, state: State) -> bool {
        self.gazetteer.sites[state.index()].inside == 1
    }

    /// The tool's number for a place of the map.
    fn number(&self, place: usize) -> u32 {
        let layout = &self.mission.world.delivery().unwrap().layout;
        layout.find_place(&self.trial.map.names[place]).unwrap()
    }

    fn is_at(&self, node: usize, state: State) -> bool {
        let landmark = self.gazetteer.sites[state.index()].landmark;
        let place = self.gazetteer.landmarks[landmark as usize].place;
        place == Some(self.number(self.trial.held(node).0))
    }

    fn is_kept_out(&self, node: usize, zone: State) -> bool {
        let (place, width) = (
            self.number(self.trial.held(node).0),
            self.trial.map.width.max(1) as u32,
        );
        let fences = self.gazetteer.keep_out.iter().filter(|it| it.zone == zone);
        fences.map(|it| it.corners).any(|[first, last]| {
            (first..=last).contains(&place)
                && (first % width..=last % width).contains(&(place % width))
        })
    }

    fn steps(&self, node: usize) -> impl Iterator<Item = usize> {
        let game = &self.trial.reference;
        let moves = game.moves[node].iter().copied();
        moves.filter(move |&next| game.owners[next] == game.owners[node])
    }

    /// Wherever a holder can get from `node` on a leg through `zone`, short of the leg's end.
    fn roam(&self, node: usize, zone: State) -> BTreeSet<usize> {
        let allowed = |node: usize| {
            self.steps(node)
                .filter(|&it| !self.is_kept_out(it, zone))
                .collect()
        };
        let mut roamed = reachable([node], allowed);
        roamed.retain(|&it| !self.is_kept_out(it, zone));
        roamed
    }

    /// Every node at which a holder that sets out from `node` can finish `leg`.
    fn drive(&self, node: usize, leg: &Leg) -> Vec<usize> {
        let ends = [leg.from, leg.to]
            .into_iter()
            .find(|&it| self.is_inside(it));
        let Some(zone) = leg.via.or(ends) else {
            let arrived = self.steps(node).filter(|&it| self.is_at(it, leg.to));
            return if leg.from == leg.to {
                vec![node]
            } else {
                arrived.collect()
            };
        };
        let roamed = self.roam(node, zone);
        let onward = roamed.iter().flat_map(|&it| self.steps(it).chain([it]));
        match self.is_inside(leg.to) {
            true => roamed.iter().copied().collect(),
            false => onward.filter(|&it| self.is_at(it, leg.to)).collect(),
        }
    }

    /// The node after a handover to the state `taker`. A border may be crossed away from its crossing.
    fn hand_over(&self, node: usize, taker: State) -> Option<usize> {
        let (game, (place, holder)) = (&self.trial.reference, self.trial.held(node));
        let mut moves = game.moves[node].iter().copied();
        (moves.find(|&next| game.owners[next] != holder && self.is_at(next, taker)))
            .or_else(|| self.trial.follow(node, (place, 1 - holder)))
    }

    fn zone_of(&self, node: usize) -> State {
        let zones = self.mission.world.delivery().unwrap().zones().unwrap();
        let (place, holder) = self.trial.held(node);
        State(zones.zone_at(self.number(place), holder).unwrap())
    }

    /// The states to report for a move on the map. Crossing a border anywhere counts as its crossing.
    fn reports(&self, from: State, next: usize) -> Vec<State> {
        let world = self.mission.world;
        let (zones, to) = (
            world.delivery().unwrap().zones().unwrap(),
            self.zone_of(next),
        );
        let zone = |state: u32| {
            zones.zone_at(
                zones.place_of(state),
                world.game.owners[state as usize].into(),
            )
        };
        let mut ways = vec![vec![from.0]];
        for index in 0.. {
            // Sealed pockets are one state, without moves.
            let Some(way) = ways.get(index).cloned() else {
                break;
            };
            let last = way[way.len() - 1];
            if last == to.0 {
                return way[1..].iter().copied().map(State).collect();
            }
            for &state in world
                .game
                .moves_from(last)
                .iter()
                .filter(|it| !way.contains(it))
            {
                let is_between = zones.kind(state) != Kind::Landmark
                    && [zone(from.0), Some(to.0)].contains(&zone(state));
                if is_between || state == to.0 {
                    ways.push([&way[..], &[state]].concat());
                }
            }
        }
        assert!(world.game.moves_from(from.0).is_empty());
        Vec::new()
    }
}

#[test]
fn every_way_of_driving_the_legs_ends_in_the_agreed_outcome() {
    let long_plans = Cell::new(0);
    for_all_plans(400, |ground, plan, outcome| {
        let trial = ground.trial;
        let legs: Vec<Leg> = plan.legs(ground.gazetteer.atlas()).collect();
        let mut nodes = BTreeSet::from([trial.reference.start]);
        for (index, leg) in legs.iter().enumerate() {
            let mut arrived = BTreeSet::new();
            for &node in &nodes {
                let ends = ground.drive(node, leg);
                prop_assert!(
                    !ends.is_empty(),
                    "{leg:?} cannot be driven: {:?}",
                    trial.map
                );
                arrived.extend(ends);
            }
            let hand_over = |node: usize| {
                (ground.hand_over(node, legs[index + 1].from)).expect("a handover is allowed there")
            };
            nodes = match leg.then {
                Then::HandOver => arrived.into_iter().map(hand_over).collect(),
                _ => arrived,
            };
        }
        for node in nodes {
            prop_assert_eq!(
                trial.reference.outcomes[node],
                outcome,
                "{:?} {:?}",
                legs,
                trial.map
            );
        }
        long_plans.update(|it| it + usize::from(legs.len() > 1));
        Ok(())
    });
    assert!(long_plans.get() > 150);
}

/// One vehicle moves as it likes on the whole map, and the other as its executor says.
#[test]
fn no_deviation_on_the_whole_map_pays() {
    let punished = Cell::new(0);
    for_all_plans(200, |ground, plan, outcome| {
        let (trial, model) = (ground.trial, &ground.mission.model);
        // Without an atlas the executor names each zone on the way too.
        let atlas = Atlas::default();
        for deviator in Player::BOTH {
            let resume = |progress| {
                LegExecutor::resume(*plan, deviator.other(), atlas, Progress(progress)).unwrap()
            };
            let after = |progress, reports: &[State]| {
                let (mut executor, mut scratch) =
                    (resume(progress), vec![0; Plan::check_words(model)]);
                (reports.iter()).for_each(|&state| executor.observe(state, &mut scratch).unwrap());
                executor.progress().0
            };
            let moves = |(node, progress): (usize, [u32; 4])| -> Vec<_> {
                let (executor, (_, holder)) = (resume(progress), trial.held(node));
                let from = model.state(executor.node());
                let stop = match executor.action() {
                    _ if holder == deviator.index() => {
                        let moves = trial.reference.moves[node].iter();
                        return moves
                            .map(|&next| (next, after(progress, &ground.reports(from, next))))
                            .collect();
                    }
                    Action::Move(stop) => stop,
                    _ => return Vec::new(),
                };
                let ends: Vec<usize> =
                    if ground.mission.world.game.owners[stop.index()] != holder as u8 {
                        Vec::from_iter(ground.hand_over(node, stop))
                    } else if ground.is_inside(stop) {
                        ground
                            .roam(node, stop)
                            .into_iter()
                            .filter(|&it| ground.zone_of(it) == stop)
                            .collect()
                    } else {
                        let near = if ground.is_inside(from) {
                            ground.roam(node, from)
                        } else {
                            BTreeSet::from([node])
                        };
                        let onward = near.iter().flat_map(|&it| ground.steps(it).chain([it]));
                        onward.filter(|&it| ground.is_at(it, stop)).collect()
                    };
                assert!(
                    !ends.is_empty(),
                    "the move to {stop:?} cannot be driven: {:?}",
                    trial.map
                );
                ends.into_iter()
                    .map(|it| (it, after(progress, &[stop])))
                    .collect()
            };
            let start = LegExecutor::new(*plan, deviator.other(), atlas)
                .progress()
                .0;
            let good = trial.orders[deviator.index()].good(outcome);
            let mut is_punished = false;
            for (node, progress) in reachable([(trial.reference.start, start)], moves) {
                let executor = resume(progress);
                let is_moving = trial.held(node).1 != deviator.index()
                    && matches!(executor.action(), Action::Move(_));
                prop_assert!(
                    is_moving || !good[trial.reference.outcomes[node]],
                    "{:?}",
                    trial.map
                );
                prop_assert_ne!(executor.deviator(), Some(deviator.other()));
                is_punished |= is_moving && executor.deviator().is_some();
            }
            punished.update(|it| it + usize::from(is_punished));
        }
        Ok(())
    });
    assert!(punished.get() > 3, "{}", punished.get());
}
