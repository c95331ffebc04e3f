//! Privacy by its definition, for every preference and every behaviour of the mediator.
//!
//! An observer's knowledge is the set of preferences that give what it has seen. Starting from all of
//! them, this puts every query on every map to all, splits the set by their replies and by their verdicts
//! on made-up plans, and goes on until no ledger changes. That covers sequences of any length, with
//! repeats. Each responder is restored from its stored ledger for each query, so it covers restarts too.
//! Every set must have a preference on each side of each secret.

use crate::bridge::*;
use crate::random;
use nashveil_core::responder::{Policy, StopReason};
use nashveil_core::store::Forgetful;
use nashveil_core::{Model, Outcome, Plan, Query, Responder};
use nashveil_tests::{game::World, order::Order};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The preferences still possible, each with the ledger that it has by now.
type Suspects = Vec<(usize, Vec<u8>)>;

/// What happened in all runs, to show that a test met the cases it is for.
#[derive(Debug, Default)]
struct Coverage {
    sets: usize,
    most_answers: usize,
    answers_after_running_out: usize,
    stops: Vec<StopReason>,
    verdict_patterns: BTreeSet<Vec<bool>>,
}

struct Observer<'a> {
    settings: &'a Settings,
    orders: Vec<Order>,
    vehicles: Vec<Vehicle>,
    maps: Vec<(&'a Model<'a>, Vec<Plan<'a>>)>,
    coverage: Coverage,
}

impl Observer<'_> {
    fn check(&self, suspects: &Suspects, history: &[(usize, Query, Said)]) {
        for secret in &self.settings.secrets {
            let holds = suspects
                .iter()
                .filter(|(index, _)| self.orders[*index].satisfies(secret))
                .count();
            assert!(
                0 < holds && holds < suspects.len(),
                "{secret:?} is given away by {history:?}"
            );
        }
    }

    fn split_by_verdicts(&mut self, suspects: Suspects) -> Vec<Suspects> {
        let mut classes: BTreeMap<Vec<bool>, Suspects> = BTreeMap::new();
        let mut scratch = dirty(256);
        for (index, ledger) in suspects {
            let mut verdicts = Vec::new();
            for (model, plans) in &self.maps {
                let judge = |responder: &mut Responder| {
                    verdicts.extend(plans.iter().map(|plan| {
                        responder
                            .accepts(plan, &mut scratch, &mut Forgetful)
                            .unwrap()
                    }))
                };
                self.vehicles[index]
                    .run(model, Some(&ledger), judge)
                    .unwrap();
            }
            classes.entry(verdicts).or_default().push((index, ledger));
        }
        self.coverage
            .verdict_patterns
            .extend(classes.keys().cloned());
        classes.into_values().collect()
    }

    fn split_by_reply(
        &mut self,
        suspects: &Suspects,
        map: usize,
        query: Query,
        random: u32,
    ) -> BTreeMap<Said, Suspects> {
        let mut classes: BTreeMap<Said, Suspects> = BTreeMap::new();
        for (index, ledger) in suspects {
            let (mut kept, coverage) = (Kept(ledger.clone()), &mut self.coverage);
            let put = |responder: &mut Responder| {
                let said = Said::from(responder.ask(query, random, &mut kept).unwrap());
                coverage.most_answers = coverage.most_answers.max(responder.answered());
                coverage.answers_after_running_out +=
                    usize::from(said != Said::Stop && responder.effort().out_of_budget);
                coverage.stops.extend(
                    responder
                        .stop_reason()
                        .filter(|reason| !coverage.stops.contains(reason)),
                );
                said
            };
            let said = self.vehicles[*index]
                .run(self.maps[map].0, Some(ledger), put)
                .unwrap();
            classes.entry(said).or_default().push((*index, kept.0));
        }
        classes
    }

    fn explore(
        &mut self,
        suspects: Suspects,
        history: &mut Vec<(usize, Query, Said)>,
        seen: &mut HashSet<u64>,
    ) {
        let identity = suspects.iter().fold(0, |seed, (_, ledger)| {
            xxhash_rust::xxh64::xxh64(ledger, seed)
        });
        if !seen.insert(identity) {
            return;
        }
        let outcomes = (0..self.orders[0].size() as u16).map(Outcome);
        let queries: Vec<Query> = outcomes
            .flat_map(|outcome| [Query::region(outcome), Query::punishment(outcome)])
            .collect();
        // The observer is even told how the coin for a cover stop fell.
        let coins: &[u32] = if self.settings.cover == 0 {
            &[0]
        } else {
            &[0, u32::MAX]
        };
        for class in self.split_by_verdicts(suspects) {
            self.coverage.sets += 1;
            self.check(&class, history);
            for (map, &query) in
                (0..self.maps.len()).flat_map(|map| queries.iter().map(move |query| (map, query)))
            {
                for &coin in coins {
                    for (said, subclass) in self.split_by_reply(&class, map, query, coin) {
                        history.push((map, query, said));
                        self.explore(subclass, history, seen);
                        history.pop();
                    }
                }
            }
        }
    }
}

fn observe(settings: &Settings, worlds: &[World]) -> Coverage {
    let bytes: Vec<_> = worlds.iter().map(model_bytes).collect();
    let models: Vec<_> = bytes.iter().map(|bytes| open(bytes)).collect();
    let plans: Vec<_> = worlds
        .iter()
        .zip(&models)
        .map(|(world, model)| made_up_plans(world, model, settings.player))
        .collect();
    let maps = models
        .iter()
        .zip(&plans)
        .map(|(model, plans)| {
            (
                model,
                plans
                    .iter()
                    .map(|bytes| Plan::open(model, bytes).unwrap())
                    .collect(),
            )
        })
        .collect();
    let orders: Vec<Order> = Order::all(worlds[0].outcome_count)
        .into_iter()
        .filter(|order| settings.allows(order))
        .collect();
    let vehicles: Vec<Vehicle> = orders.iter().map(|order| settings.with(order)).collect();
    let suspects = vehicles
        .iter()
        .map(|vehicle| vehicle.run(&models[0], None, ledger_of).unwrap())
        .enumerate()
        .collect();
    let mut observer = Observer {
        settings,
        orders,
        vehicles,
        maps,
        coverage: Coverage::default(),
    };
    observer.explore(suspects, &mut Vec::new(), &mut HashSet::new());
    let coverage = observer.coverage;
    assert!(
        coverage.most_answers >= 2
            && coverage.stops.contains(&StopReason::Dummy)
            && coverage.verdict_patterns.len() > 1,
        "{coverage:?}"
    );
    println!(
        "{} sets of preferences; up to {} answers",
        coverage.sets, coverage.most_answers
    );
    coverage
}

/// One proper plan for each outcome and set of outcomes that the player can deviate to. A verdict that
/// used the true preference would tell, for each, whether one of that set is better.
fn made_up_plans(world: &World, model: &Model, player: usize) -> Vec<Vec<u8>> {
    let (game, mut rng) = (world.product(), random::rng(8));
    let mut plans = BTreeMap::new();
    for profile in (0..2000).map(|_| random::profile(&mut rng, &game)) {
        if profile.holds_for(&game, player, &vec![false; world.outcome_count]) {
            let mut reached = nashveil_tests::equilibrium::deviations(
                &game,
                &profile.path,
                player,
                &profile.punishments[1 - player],
            )
            .outcomes;
            reached.remove(&profile.outcome(&game));
            plans.insert((profile.outcome(&game), reached), profile);
        }
    }
    plans
        .values()
        .map(|profile| plan_bytes(model, profile).unwrap())
        .collect()
}

/// A game whose regions leave choices open on both sides: which outcome is good, and which is not.
fn tangle(outcomes: usize) -> World {
    let owners = vec![1, 0, 0, 1, 1, 0, 1, 0, 0];
    let letters = vec![3, 0, 2, 1, 2, 3, 0, 1, outcomes - 1];
    let moves = vec![
        vec![1, 5, 7],
        vec![2],
        vec![1, 3],
        vec![4],
        vec![3],
        vec![6],
        vec![5, 0],
        vec![8],
        vec![7],
    ];
    World::last_letter(owners, letters, moves, outcomes)
}

const POLICIES: [Policy; 3] = [Policy::Closure, Policy::Region, Policy::RegionScan];

fn one_secret(policy: Policy) -> Settings {
    Settings {
        scan_limit: 6,
        ..Settings::hiding(policy, 0, 1)
    }
}

fn for_each_policy(adjust: impl Fn(&mut Settings), worlds: &[World]) -> [Coverage; 3] {
    POLICIES.map(|policy| {
        let mut settings = one_secret(policy);
        adjust(&mut settings);
        observe(&settings, worlds)
    })
}

#[test]
fn one_secret_on_the_grid() {
    for coverage in for_each_policy(|_| {}, &[World::grid(2, 2)]) {
        assert!(coverage.most_answers >= 3);
    }
}

#[test]
fn one_secret_on_a_tangled_game() {
    for_each_policy(|_| {}, &[tangle(4)]);
}

#[test]
fn several_secrets_one_a_conjunction() {
    for_each_policy(
        |settings| settings.secrets = vec![vec![(0, 1), (2, 3)], vec![(2, 1)]],
        &[tangle(4)],
    );
}

#[test]
fn known_statements_and_the_second_player() {
    for_each_policy(
        |settings| (settings.player, settings.known) = (1, vec![(0, 3, true), (2, 0, false)]),
        &[tangle(4)],
    );
}

#[test]
fn a_change_of_map_at_any_time() {
    for_each_policy(|_| {}, &[World::grid(2, 2), tangle(4)]);
}

#[test]
fn a_tiny_budget() {
    for budget in [1, 90] {
        let [_, region, scan] = for_each_policy(|settings| settings.budget = budget, &[tangle(4)]);
        assert!(region.answers_after_running_out > 0 && scan.stops.contains(&StopReason::Budget));
    }
}

#[test]
fn a_full_ledger_and_cover_stops() {
    for coverage in for_each_policy(
        |settings| (settings.capacity, settings.cover) = (2, 1 << 31),
        &[tangle(4)],
    ) {
        assert!(
            coverage.most_answers == 2
                && coverage.stops.contains(&StopReason::Full)
                && coverage.stops.contains(&StopReason::Cover)
        );
    }
}

#[test]
#[should_panic(expected = "is given away")]
fn with_privacy_off_the_observer_finds_the_secret() {
    observe(&Settings::hiding(Policy::Off, 0, 1), &[World::grid(2, 2)]);
}

#[test]
#[ignore = "slow: run by `make test-slow`"]
fn five_outcomes_under_closure() {
    observe(&one_secret(Policy::Closure), &[tangle(5)]);
}

#[test]
#[ignore = "slow: run by `make test-slow`"]
fn five_outcomes_under_region() {
    observe(&one_secret(Policy::Region), &[tangle(5)]);
}

#[test]
#[ignore = "slow: run by `make test-slow`"]
fn five_outcomes_under_region_scan() {
    observe(&one_secret(Policy::RegionScan), &[tangle(5)]);
}
