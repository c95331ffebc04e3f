//! A negotiation over a radio that loses, repeats, reorders and damages frames, while its ends restart.

use std::collections::{BTreeMap, HashSet};

use nashveil_core::link::*;
use nashveil_core::store::{Store, StoreError};
use nashveil_core::{Mediator, Model, Plan, Player, Responder, Stance, mediator};
use rand::Rng;
use rand_pcg::Pcg64;

use super::KEYS;
use crate::bridge::{Vehicle, dirty};

/// The chance of each mishap, for each frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weather {
    pub loss: f64,
    pub repeats: f64,
    /// A delay of up to several timeouts, which reorders frames.
    pub delays: f64,
    pub damage: f64,
    pub restarts: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Setup {
    pub weather: Weather,
    pub unsealed: bool,
    pub plain: bool,
    /// The player on the mediator's own device.
    pub local: Option<usize>,
    /// Whether the mediator is told that player's stance beforehand.
    pub meets_local: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum End {
    Agreed(Vec<u8>),
    NoEquilibrium,
    Withheld,
    Stopped(Player),
}

pub struct Report {
    pub end: Result<End, LinkError>,
    /// Every ledger that each vehicle stored.
    pub ledgers: [Vec<Vec<u8>>; 2],
    /// Every frame sent, with the player at its far end, and whether that player sent it.
    pub frames: Vec<(usize, bool, Vec<u8>)>,
    /// The plan that each vehicle was told is agreed.
    pub told: [Option<Vec<u8>>; 2],
    pub confirmed: [bool; 2],
    pub restarts: u32,
}

#[derive(Default)]
struct Flash(Vec<Vec<u8>>);

impl Store for Flash {
    fn save(&mut self, ledger: &[u8]) -> Result<(), StoreError> {
        self.0.push(ledger.to_vec());
        Ok(())
    }
}

const MOST_RESTARTS: u32 = 6;

/// Gives each life of an end new memory and a new run.
struct Factory<'a> {
    model: &'a Model<'a>,
    mission: &'a Model<'a>,
    vehicles: &'a [Vehicle; 2],
    setup: Setup,
    pool: &'a mut [u32],
    boots: u32,
}

impl<'a> Factory<'a> {
    fn memory(&mut self, words: usize) -> &'a mut [u32] {
        self.pool.split_off_mut(..words).unwrap()
    }

    fn run(&mut self) -> RunId {
        self.boots += 1;
        RunId::counted(0, self.boots, 0)
    }

    fn seal(&self, player: usize) -> Seal<'a> {
        match self.setup.unsealed {
            true => Seal::unsealed(),
            false => Seal::keyed(&KEYS[player]),
        }
    }

    fn vehicle(&mut self, player: usize, flash: &Flash) -> (Responder<'a>, VehicleEnd<'a>) {
        let (model, vehicle) = (self.model, &self.vehicles[player]);
        let (ledger, memory) = (
            flash.0.last().map(|it| &it[..]),
            self.memory(vehicle.memory_words(model)),
        );
        let responder = vehicle.start(model, ledger, memory).unwrap();
        let (seal, run, most) = (self.seal(player), self.run(), Plan::max_bytes(model));
        let end = if self.mission.is_default_mission() {
            VehicleEnd::new(
                &responder,
                seal,
                run,
                self.memory(VehicleEnd::memory_words(model, most)),
            )
        } else {
            let closed = self.mission.closed().len();
            let memory = self.memory(VehicleEnd::any_mission_words(model, most, closed));
            VehicleEnd::for_any_mission(&responder, seal, run, closed, memory)
        };
        (responder, end.unwrap())
    }

    fn mediator(&mut self, stances: [Stance; 2]) -> MediatorEnd<'a> {
        let mut config = mediator::Config::default();
        config.plain = self.setup.plain;
        let memory = self.memory(Mediator::memory_words(self.mission));
        let mut mediator = Mediator::new(self.mission, &config, memory).unwrap();
        if let Some(local) = self.setup.local.filter(|_| self.setup.meets_local) {
            mediator.meet(Player::BOTH[local], stances[local]);
        }
        let peers = [0, 1].map(|player| match self.setup.local == Some(player) {
            true => Peer::Local,
            false => Peer::Remote(self.seal(player)),
        });
        let memory = self.memory(MediatorEnd::memory_words(self.mission));
        MediatorEnd::new(mediator, peers, Retries::default(), self.run(), memory).unwrap()
    }
}

/// A player, whether it is the sender, and the frame.
type Flight = (usize, bool, Vec<u8>);

#[derive(Default)]
struct Air {
    /// By time of arrival, and then by the order of sending.
    flying: BTreeMap<(u64, usize, u8), Flight>,
    sent: Vec<Flight>,
    nonces: HashSet<Vec<u8>>,
}

impl Air {
    fn send(&mut self, now: u64, frame: (usize, bool, &[u8]), weather: Weather, rng: &mut Pcg64) {
        let (player, is_reply, bytes) = frame;
        assert!(bytes.len() <= 128);
        assert!(self.nonces.insert(bytes[..16].to_vec()), "a nonce repeats");
        self.sent.push((player, is_reply, bytes.to_vec()));
        for copy in 0..=u8::from(rng.random_bool(weather.repeats)) {
            let mut bytes = bytes.to_vec();
            if rng.random_bool(weather.damage) {
                let at = rng.random_range(0..bytes.len());
                match rng.random_bool(0.8) {
                    true => bytes[at] ^= 1 << rng.random_range(0..8),
                    false => bytes.truncate(at),
                }
            }
            let most = if rng.random_bool(weather.delays) {
                1500
            } else {
                20
            };
            if !rng.random_bool(weather.loss) {
                let key = (now + rng.random_range(1..most), self.sent.len(), copy);
                self.flying.insert(key, (player, is_reply, bytes));
            }
        }
    }
}

pub fn negotiate(model: &Model, vehicles: &[Vehicle; 2], setup: Setup, rng: &mut Pcg64) -> Report {
    negotiate_about(model, model, vehicles, setup, rng)
}

pub fn negotiate_about(
    model: &Model,
    mission: &Model,
    vehicles: &[Vehicle; 2],
    setup: Setup,
    rng: &mut Pcg64,
) -> Report {
    let life = vehicles
        .iter()
        .map(|it| it.memory_words(model))
        .max()
        .unwrap()
        + 2 * Mediator::memory_words(mission)
        + model.mission_words(mission.closed().len());
    let mut pool = dirty(life * (3 + MOST_RESTARTS as usize));
    let mut factory = Factory {
        model,
        mission,
        vehicles,
        setup,
        pool: &mut pool,
        boots: 0,
    };
    let mut flash = [Flash::default(), Flash::default()];
    let mut far = [0, 1].map(|player| factory.vehicle(player, &flash[player]));
    let stances = far.each_ref().map(|it| it.0.stance());
    let mut near = factory.mediator(stances);
    let (mut air, mut scratch) = (Air::default(), dirty(Plan::check_words(model)));
    let (mut accepted, mut told, mut restarts) = ([false; 2], [None, None], 0);
    // The mediator's clock wraps around during the run.
    let mut now = u64::from(u32::MAX - 300);
    loop {
        let deadline = match near.poll(now as u32) {
            Action::Send(player, frame) => {
                air.send(now, (player.index(), false, &frame), setup.weather, rng);
                continue;
            }
            Action::Local(player) => {
                let (responder, flash) = (&mut far[player.index()].0, &mut flash[player.index()]);
                accepted[player.index()] |=
                    matches!(near.mediator().step(), mediator::Step::Propose(_));
                near.consult(responder, 0, &mut scratch, flash).unwrap();
                continue;
            }
            Action::Wait(milliseconds) => now + u64::from(milliseconds),
            Action::Done => break,
        };
        let Some(next) = air.flying.first_entry().filter(|it| it.key().0 <= deadline) else {
            now = deadline;
            continue;
        };
        now = next.key().0;
        let (player, is_reply, bytes) = next.remove();
        if restarts < MOST_RESTARTS && rng.random_bool(setup.weather.restarts) {
            restarts += 1;
            match is_reply {
                true => near = factory.mediator(stances),
                false => far[player] = factory.vehicle(player, &flash[player]),
            }
        }
        if is_reply {
            near.receive(&bytes);
            continue;
        }
        let (responder, end) = &mut far[player];
        let served = end
            .receive(&bytes, responder, 0, &mut flash[player])
            .unwrap();
        accepted[player] |= matches!(served.event, Some(Event::Accepted | Event::Conceded));
        if served.event == Some(Event::Ended(Ending::Agreed)) {
            assert_eq!(accepted, [true; 2], "told of an agreement too early");
            told[player] = Some(end.agreed_bytes().unwrap().to_vec());
        }
        if let Some(reply) = served.reply {
            air.send(now, (player, true, &reply), setup.weather, rng);
        }
    }
    let end = near.result().unwrap().map(|conclusion| match conclusion {
        Conclusion::Agreed(plan) => {
            assert_eq!(accepted, [true; 2], "agreed too early");
            End::Agreed(plan.bytes().to_vec())
        }
        Conclusion::Stopped(player) => End::Stopped(player),
        Conclusion::Withheld => End::Withheld,
        _ => End::NoEquilibrium,
    });
    Report {
        end,
        ledgers: flash.map(|flash| flash.0),
        frames: air.sent,
        told,
        confirmed: Player::BOTH.map(|player| near.confirmed(player)),
        restarts,
    }
}
