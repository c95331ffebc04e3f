//! Models, ledgers and plans: as they come, and with their length and checksum put right.

use nashveil_core::mediator::Step;
use nashveil_core::model::{Automaton, Game, Product};
use nashveil_core::plan::Action;
use nashveil_core::responder::Config;
use nashveil_core::store::{Forgetful, Store, StoreError};
use nashveil_core::*;

use crate::Target;

const GRID: &[u8] = include_bytes!("../../tests/samples/grid.v1.model");

pub const TARGETS: [Target; 4] = [
    Target {
        name: "model",
        run: |bytes| either(bytes, model),
        seeds: || vec![GRID.to_vec()],
    },
    Target {
        name: "arrays",
        run: arrays,
        seeds: || vec![(0..40).map(|it| it * 5 % 13).collect()],
    },
    Target {
        name: "ledger",
        run: |bytes| either(bytes, ledger),
        seeds: ledgers,
    },
    Target {
        name: "plan",
        run: |bytes| either(bytes, plan),
        seeds: || vec![include_bytes!("../../tests/samples/grid.v1.plan").to_vec()],
    },
];

pub fn either(bytes: &[u8], read: fn(&[u8]) -> bool) -> bool {
    let mut sealed = bytes[..bytes.len() / 4 * 4].to_vec();
    if let Some((front, _)) = bytes.split_first_chunk::<8>().filter(|_| bytes.len() >= 20) {
        let words = sealed.len() as u32 / 4;
        sealed[16..20].copy_from_slice(&words.to_le_bytes());
        let fold = |seed: u64, block: &[u8]| xxhash_rust::xxh64::xxh64(block, seed);
        let checksum = sealed[16..]
            .chunks(4096)
            .fold(u64::from_le_bytes(*front), fold);
        sealed[8..16].copy_from_slice(&checksum.to_le_bytes());
    }
    (sealed != bytes && read(bytes)) | read(&sealed)
}

fn open(bytes: &[u8]) -> Option<Model<'_>> {
    Model::open(bytes, &mut vec![7; Model::scratch_words(bytes).ok()?], None).ok()
}

pub fn grid() -> Model<'static> {
    open(GRID).unwrap()
}

/// A vehicle that ranks the first four outcomes, and hides how it ranks the first two.
pub fn config(model: &Model, player: Player) -> Config<'static> {
    const fn chain([a, b, c, d]: [u16; 4]) -> [Statement; 3] {
        let [a, b, c, d] = [Outcome(a), Outcome(b), Outcome(c), Outcome(d)];
        [
            Statement::better(a, b),
            Statement::better(b, c),
            Statement::better(c, d),
        ]
    }
    static RANKINGS: [[Statement; 3]; 2] = [chain([3, 0, 2, 1]), chain([2, 1, 3, 0])];
    let mut config = Config::new(player, &[]);
    if model.outcome_count() >= 4 {
        config.prefers = &RANKINGS[player.index()];
        config.secrets = &[SecretTerm {
            secret: 0,
            better: Outcome(0),
            worse: Outcome(1),
        }];
    }
    config
}

fn model(bytes: &[u8]) -> bool {
    // A header can claim 4,096 outcomes, which is legal and only slow.
    open(bytes)
        .inspect(|it| {
            if it.outcome_count() <= 40 {
                negotiate(it);
            }
        })
        .is_some()
}

/// Damage seldom leaves a model that opens, so this builds one from the bytes.
fn arrays(bytes: &[u8]) -> bool {
    let Some((&[states, memories, start], rest)) = bytes.split_first_chunk() else {
        return false;
    };
    let (states, memories) = (u32::from(states % 24) + 1, u32::from(memories % 6) + 1);
    let mut numbers = rest
        .iter()
        .map(|&it| u32::from(it))
        .chain(std::iter::repeat(0));
    let mut take = |count: u32, bound: u32| -> Vec<u32> {
        numbers
            .by_ref()
            .take(count as usize)
            .map(|it| it % bound)
            .collect()
    };
    let owners: Vec<u8> = take(states, 2).into_iter().map(|it| it as u8).collect();
    let mut first_move = vec![0];
    take(states, 4)
        .iter()
        .for_each(|count| first_move.push(first_move[first_move.len() - 1] + count));
    let (moves, letters) = (take(first_move[states as usize], states), take(states, 6));
    let next = take(6 * memories, memories);
    let outcomes: Vec<u16> = (0..memories as u16).collect();
    let game = Game::new(
        State(u32::from(start) % states),
        &owners,
        &letters,
        &first_move,
        &moves,
    );
    let automaton = Automaton::new(0, 6, &next, &outcomes, outcomes.len(), 0);
    let (mut buffer, mut scratch) = (vec![7; Product::buffer_bytes(144, 432)], [7; 1024]);
    let product = Product::build(&game, &automaton, &mut buffer, &mut scratch, None).unwrap();
    negotiate(&open(product.prepare(&mut scratch).unwrap().bytes()).expect("a built model opens"));
    true
}

fn negotiate(model: &Model) {
    let [mut a, mut b] =
        Player::BOTH.map(|it| vec![7; Responder::memory_words(model, &config(model, it))]);
    let mut vehicles = [(Player::First, &mut a), (Player::Second, &mut b)]
        .map(|(player, memory)| Responder::new(model, &config(model, player), memory).unwrap());
    let order: Vec<Outcome> = (0..model.outcome_count() as u16)
        .rev()
        .map(Outcome)
        .collect();
    let (mut settings, mut memory) = (
        mediator::Config::default(),
        vec![7; Mediator::memory_words(model)],
    );
    settings.order = &order;
    let mut mediator = Mediator::new(model, &settings, &mut memory).unwrap();
    while let Step::Ask(player, query) = mediator.step() {
        let reply = vehicles[player.index()]
            .ask(query, 0, &mut Forgetful)
            .unwrap();
        mediator
            .receive(player, reply)
            .expect("a true reply is taken");
    }
    if let Step::Propose(plan) = mediator.step() {
        let mut scratch = vec![7; Plan::check_words(model)];
        for vehicle in &mut vehicles {
            assert_eq!(
                vehicle.accepts(&plan, &mut scratch, &mut Forgetful),
                Ok(true)
            );
        }
        drive(Plan::open(model, plan.bytes()).unwrap());
    }
}

/// Checks the plan, and plays it against a vehicle that always takes its last move.
fn drive(plan: Plan) {
    let model = plan.model();
    for player in Player::BOTH {
        let good = vec![0b1_0010_0100; model.outcome_count().div_ceil(32)];
        let good = OutcomeSet::from_words(&good);
        plan.flaw(player, good, &mut vec![7; Plan::check_words(model)])
            .unwrap();
        let mut executor = Executor::new(plan, player);
        for _ in 0..40 {
            match (executor.action(), model.successors(executor.node()).last()) {
                (Action::Move(state), _) => executor.observe(state).unwrap(),
                (Action::Wait, Some(next)) => executor.observe(model.state(next)).unwrap(),
                _ => break,
            }
        }
    }
}

fn plan(bytes: &[u8]) -> bool {
    Plan::open(&grid(), bytes).map(drive).is_ok()
}

#[derive(Default)]
struct History(Vec<Vec<u8>>);

impl Store for History {
    fn save(&mut self, ledger: &[u8]) -> Result<(), StoreError> {
        self.0.push(ledger.to_vec());
        Ok(())
    }
}

/// Asks about everything, and gives the ledgers stored on the way.
fn question(ledger: Option<&[u8]>) -> Option<Vec<Vec<u8>>> {
    let model = grid();
    let config = config(&model, Player::First);
    let mut memory = vec![7; Responder::memory_words(&model, &config)];
    let mut responder = match ledger {
        Some(ledger) => Responder::restore(&model, &config, ledger, &mut memory).ok()?,
        None => Responder::new(&model, &config, &mut memory).unwrap(),
    };
    let mut history = History::default();
    for query in [Query::region, Query::punishment]
        .into_iter()
        .flat_map(|ask| (0..9).rev().map(Outcome).map(ask))
    {
        responder.ask(query, 0, &mut history).unwrap();
    }
    responder
        .witness(0, true)
        .unwrap()
        .is_better(Outcome(0), Outcome(1));
    Some(history.0)
}

fn ledgers() -> Vec<Vec<u8>> {
    question(None).unwrap()
}

fn ledger(bytes: &[u8]) -> bool {
    let last = question(Some(bytes)).map(|mut history| history.pop());
    last.map(|last| last.map(|it| question(Some(&it)).expect("a stored ledger opens")))
        .is_some()
}
