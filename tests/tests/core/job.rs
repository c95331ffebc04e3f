//! A random negotiation about a mission, and how it must end by the definitions.

use crate::bridge::*;
use crate::random::{rng, sparse_world};
use crate::veiled_plans::{Case, OUTCOMES, any_worlds, cases, improvable_cases};
use nashveil_core::mediator::{Choose, Config};
use nashveil_core::{Atlas, Mediator, Model, Node, State, Way};
use nashveil_tests::game::{Product, World};
use nashveil_tests::order::Order;
use proptest::collection::vec;
use proptest::prelude::*;
use rand::Rng;

#[derive(Clone, Debug)]
pub struct Job {
    pub case: Case,
    pub closed: Vec<usize>,
    pub named: Vec<usize>,
    /// Whose vehicle the mediator is on.
    pub host: usize,
    /// The seed of the moves' lengths.
    pub lengths: u64,
}

/// Worlds in which most places look alike, so that a punisher must often drive on to find a worse one.
fn deep_worlds() -> impl Strategy<Value = World> {
    (8..20usize, any::<u64>()).prop_map(|(states, seed)| {
        let rng = &mut rng(seed);
        let mut world = sparse_world(rng, states, OUTCOMES);
        for state in 1..states {
            if world.owners[state] != world.owners[0] && rng.random_bool(0.7) {
                world.letters[state] = 0;
            }
        }
        world
    })
}

/// Half of them close states, and a third name outcomes. Two in three veiled vehicles answer only offers.
pub fn jobs() -> impl Strategy<Value = Job> {
    let case =
        prop_oneof![2 => cases(any_worlds()), 3 => cases(deep_worlds()), 1 => improvable_cases()];
    let closed = prop_oneof![Just(vec![]), vec(1..12usize, 1..3)];
    let named = prop_oneof![2 => Just(vec![]), 1 => vec(0..OUTCOMES, 1..5)];
    (case, closed, named, [0..3, 0..3], 0..2usize, any::<u64>()).prop_map(
        |(mut case, closed, named, offers, host, lengths)| {
            for (settings, offers) in case.settings.iter_mut().zip(offers) {
                settings.only_offers = settings.veiled && offers != 0;
            }
            Job {
                case,
                closed,
                named,
                host,
                lengths,
            }
        },
    )
}

impl Job {
    pub fn game(&self) -> Product {
        let whole = self.case.world.product();
        whole.mission(whole.start, &self.closed)
    }

    pub fn counts(&self, outcome: usize) -> bool {
        self.named.is_empty() || self.named.contains(&outcome)
    }

    /// The true rankings for this job.
    pub fn orders(&self) -> [Order; 2] {
        let counting = Vec::from_iter((0..OUTCOMES).filter(|&it| self.counts(it)));
        self.case.orders.each_ref().map(|it| it.naming(&counting))
    }

    /// The outcomes for which `player` would leave a plan that ends in `outcome`.
    pub fn good(&self, player: usize, concedes: bool, outcome: usize) -> Vec<bool> {
        let good = &self.case.goods([concedes; 2])[player][outcome];
        (0..OUTCOMES)
            .map(|it| good[it] && self.counts(it))
            .collect()
    }

    /// The length of a move between two nodes.
    pub fn length(&self, game: &Product, from: usize, to: usize) -> u32 {
        self.length_between(game.keys[from].0, game.keys[to].0)
    }

    fn length_between(&self, from: usize, to: usize) -> u32 {
        rng(self.lengths ^ (from * 64 + to) as u64).random_range(1..20)
    }

    /// The length of the shortest path to `outcome` that has a plan, if these players concede.
    pub fn shortest(&self, conceded: [bool; 2], outcome: usize) -> Option<u32> {
        let game = self.game();
        let losing = [0, 1].map(|it| game.losing(it, &self.good(it, conceded[it], outcome)));
        let is_allowed = |node: usize| losing[0][node] && losing[1][node];
        game.shortest(outcome, is_allowed, |from, to| self.length(&game, from, to))
    }

    /// Who must concede, and the outcomes that then have a plan, in the order of the agenda.
    pub fn expected(&self) -> Option<([bool; 2], Vec<usize>)> {
        let passes = [[false, false], [true, false], [false, true], [true, true]].into_iter();
        let allowed =
            passes.filter(|pass| (0..2).all(|it| !pass[it] || self.case.settings[it].concedes));
        let left = |conceded| {
            let agenda = self.case.agenda.iter().map(|it| it.index());
            agenda
                .filter(|&it| self.counts(it) && self.shortest(conceded, it).is_some())
                .collect()
        };
        allowed
            .map(|pass| (pass, left(pass)))
            .find(|(_, left): &(_, Vec<_>)| !left.is_empty())
    }

    /// The same job between vehicles that answer questions.
    pub fn by_questions(&self) -> Job {
        let mut job = self.clone();
        job.case
            .settings
            .iter_mut()
            .for_each(|it| it.only_offers = false);
        job
    }

    pub fn vehicles(&self) -> [Vehicle; 2] {
        [0, 1].map(|player| self.case.settings[player].with(&self.case.orders[player]))
    }

    /// Gives `action` the whole model and the mission.
    pub fn on_mission<T>(&self, action: impl FnOnce(&Model, &Model) -> T) -> T {
        let bytes = model_bytes(&self.case.world);
        let model = open(&bytes);
        let closed = Vec::from_iter(self.closed.iter().map(|&it| State(it as u32)));
        let named = Vec::from_iter(self.named.iter().copied().map(outcome));
        let mut memory = dirty(model.mission_words(closed.len()) + model.named_words());
        let start = Node(self.game().start as u32);
        action(
            &model,
            &model
                .mission_to(start, &closed, &named, &mut memory)
                .unwrap(),
        )
    }

    pub fn run(&self, choose: Choose) -> Talks {
        self.run_with(choose, false)
    }

    pub fn run_with(&self, choose: Choose, only_offers: bool) -> Talks {
        let mut ways = Vec::new();
        for (from, moves) in self.case.world.moves.iter().enumerate() {
            for &to in moves {
                let length = self.length_between(from, to);
                let [from, to] = [from, to].map(|it| State(it as u32));
                ways.push(Way {
                    from,
                    via: from,
                    to,
                    length,
                });
            }
        }
        ways.sort();
        ways.dedup();
        let mut config = Config::default();
        (config.order, config.choose) = (&self.case.agenda, choose);
        self.on_mission(|model, mission| {
            let mut memory = dirty(Mediator::memory_words(mission));
            let start = if only_offers {
                Mediator::by_offers
            } else {
                Mediator::new
            };
            let mut mediator = start(mission, &config, &mut memory).unwrap();
            mediator.measure_by(Atlas::new(&[], &ways)).unwrap();
            mediator.consult_first(player(self.host));
            mediate_with(mediator, model, &self.vehicles(), true)
        })
    }
}
