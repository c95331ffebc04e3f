//! How often whole vehicles erase. `--nocapture` shows the figures.

use crate::chip::{BUFFER, Board, Chip, Stored};
use crate::versions;
use nashveil_core::link::Seal;
use nashveil_core::model::{Automaton, Game, Product};
use nashveil_core::store::{Load, Store};
use nashveil_core::vehicle::{Config, Mediation, Privacy, Report, Task};
use nashveil_core::{
    Atlas, Model, Outcome, Player, Site, State, Statement, Vehicle, Veil, responder,
};

const GOAL: Outcome = Outcome(1);

/// A row of zones, by turns one vehicle's and the other's, with the goal at the far end. A zone's states
/// are its entrance, its inside and its exit, which is the same landmark as the next one's entrance.
fn relay(zones: u32) -> (Model<'static>, Atlas<'static>) {
    let states = 0..3 * zones;
    let owners: Vec<u8> = states.clone().map(|it| (it / 3 % 2) as u8).collect();
    let letters: Vec<u32> = states
        .clone()
        .map(|it| u32::from(it + 1 == 3 * zones))
        .collect();
    let (mut first_move, mut moves) = (vec![0], Vec::new());
    for state in states.clone() {
        moves.extend(states.clone().filter(|it| it.abs_diff(state) == 1));
        first_move.push(moves.len() as u32);
    }
    let game = Game::new(State(0), &owners, &letters, &first_move, &moves);
    let automaton = Automaton::new(0, 2, &[0, 1, 1, 1], &[0, 1], 2, 0);
    let (buffer, scratch) = (vec![0; 1 << 12].leak(), &mut [0; 1 << 10]);
    let product = Product::build(&game, &automaton, buffer, scratch, None).unwrap();
    let model = product.prepare(scratch).unwrap();
    let site = |state: u32| Site {
        landmark: [state / 3, zones + 1 + state / 3, state / 3 + 1][state as usize % 3],
        start: model.find(State(state), letters[state as usize]).unwrap().0,
        inside: (state % 3 == 1).into(),
    };
    let sites: Vec<Site> = states.map(site).collect();
    (model, Atlas::new(sites.leak(), &[]))
}

struct Pair {
    configs: [Config<'static>; 2],
    boards: [Board; 2],
    vehicles: Vec<Vehicle<'static, Stored>>,
    now: u32,
    /// The erases from a proposal until the first vehicle has the result.
    erases_under_way: usize,
}

impl Pair {
    fn new(zones: u32, slot_bytes: usize) -> Pair {
        let (model, atlas) = relay(zones);
        let model = &*Box::leak(Box::new(model));
        let prefers = [Statement::better(GOAL, Outcome(0))];
        let configs = Player::BOTH.map(|player| {
            let ranking = responder::Config::new(player, &prefers);
            let veil = Veil::new(model, &ranking, vec![0; 64].leak(), &mut [0; 64]).unwrap();
            let privacy = Privacy::veil(player, veil, false);
            let mut config = Config::new(model, privacy, Seal::keyed(b"a key for a pair"));
            config.atlas = atlas;
            config.mediation = Some(Mediation::new(Default::default()));
            config
        });
        let boards = [0, 1].map(|own| {
            let board = Board::new(&Chip::new(slot_bytes, 0xff));
            let (config, identity) = (&configs[own], 0x5eed_1d00 + own as u32);
            let memory = &mut vec![0; config.memory_words()];
            Vehicle::provision(config, identity, &mut board.store(), None, memory).unwrap();
            board.0.borrow_mut().erases = 0;
            board
        });
        let mut pair = Pair {
            configs,
            boards,
            vehicles: Vec::new(),
            now: 0,
            erases_under_way: 0,
        };
        pair.boot();
        pair
    }

    fn boot(&mut self) {
        let boot = |(config, board): (&Config<'static>, &Board)| {
            let memory = vec![0; config.memory_words()].leak();
            Vehicle::boot(config, board.store(), None, memory).unwrap()
        };
        self.vehicles = self.configs.iter().zip(&self.boards).map(boot).collect();
    }

    fn erases(&self) -> usize {
        self.boards.iter().map(Board::erases).sum()
    }

    /// Does one job on a link that loses nothing, and lets the vehicles idle after it.
    fn work(&mut self, proposer: usize) {
        let start = self.vehicles[proposer].start_at(0, Player::First).unwrap();
        self.vehicles[proposer].propose(start, &[]).unwrap();
        let (mut finished, mut idle_polls) = (0, 0);
        for own in [0, 1].repeat(2000) {
            let erases = self.erases();
            self.now += 50;
            let poll = self.vehicles[own].poll(self.now).unwrap();
            if let Some(frame) = poll.frame {
                self.vehicles[1 - own].receive(&frame).unwrap();
            }
            match poll.task {
                Task::Idle | Task::Wait => {}
                Task::Failed(why) => panic!("{why}"),
                _ => self.vehicles[own]
                    .report(Report::Done(poll.ticket))
                    .unwrap(),
            }
            finished += usize::from(poll.task == Task::Finished(GOAL));
            match finished {
                0 => self.erases_under_way += self.erases() - erases,
                _ => idle_polls += 1,
            }
            if finished == 2 && idle_polls > 10 {
                return;
            }
        }
        panic!("the job does not end");
    }
}

/// The erases of each vehicle's two slots together, for a job. No job may have to wait for one.
fn erases_per_job(zones: u32, slot_bytes: usize, jobs: usize) -> f64 {
    let mut pair = Pair::new(zones, slot_bytes);
    (0..jobs).for_each(|job| pair.work(job % 2));
    let most = pair.boards.iter().map(Board::erases).max().unwrap() as f64 / jobs as f64;
    assert_eq!(pair.erases_under_way, 0);
    let (handovers, units) = (zones - 1, pair.boards[0].0.borrow().writes / (2 * jobs));
    println!(
        "{handovers} handovers, slots of {slot_bytes}: {most:.3} erases a job, {units} units in each slot"
    );
    most
}

#[test]
fn a_job_takes_at_most_four_tenths_of_an_erase() {
    let small = erases_per_job(2, 4 << 10, 100);
    assert!(small > 0.0 && small <= 0.4);
    assert!(erases_per_job(2, 16 << 10, 100) < small / 3.0);
    assert!(erases_per_job(4, 4 << 10, 100) <= 0.4);
}

#[test]
fn an_ordinary_boot_erases_nothing() {
    let mut pair = Pair::new(2, 4 << 10);
    pair.work(0);
    (0..20).for_each(|_| pair.boot());
    pair.work(1);
    assert_eq!(pair.erases(), 0);
}

#[test]
fn after_tidying_a_boot_and_a_job_need_no_erase() {
    let (versions, board) = (versions(400), Board::new(&Chip::new(4 << 10, 0xff)));
    board.store().save(&versions[0]).unwrap();
    for job in versions[1..].chunks(10) {
        let (mut store, erases) = (board.store(), board.erases());
        store.load(&mut [0; BUFFER]).unwrap();
        job.iter().for_each(|it| store.save(it).unwrap());
        assert_eq!(board.erases(), erases);

        let saved = &mut job.last().unwrap().clone();
        store.tidy(saved).unwrap();
        let work = || {
            let it = board.0.borrow();
            [it.erases, it.writes, it.reads]
        };
        let [erases, writes, reads] = work();
        store.tidy(saved).unwrap();
        assert_eq!(work(), [erases, writes, reads + 2]);
    }
    assert!(board.erases() > 8);
}

#[test]
fn tidying_stores_nothing_but_an_intact_record() {
    let versions = versions(6);
    let board = Board::new(&Chip::new(480, 0xff).after(&versions));
    let (mut store, mut buffer) = (board.store(), [0; BUFFER]);
    store.load(&mut buffer).unwrap();
    buffer[21] ^= 1;
    assert!(store.tidy(&mut buffer).is_err());
    assert_eq!(board.erases(), 0);
}
