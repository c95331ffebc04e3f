//! Three whole vehicles. The input is a sequence of calls, reboots and changes to frames; or stored progress.

use std::cell::RefCell;

use nashveil_core::link::Seal;
use nashveil_core::store::{Load, LoadError, Store, StoreError};
use nashveil_core::vehicle::{Config, Error, Mediation, Poll, Privacy, Proposal, Report};
use nashveil_core::{Model, Node, Outcome, Player, Vehicle, Veil};

use crate::Target;
use crate::frames::tamper;
use crate::stored::{config, either, grid};

pub const TARGETS: [Target; 2] = [
    Target {
        name: "vehicles",
        run: |script| calls(script, None).is_some(),
        seeds: || {
            let flags = [0, 1, 2, 0x30, 0xc0];
            [flags.map(job), flags.map(troubled_job)].concat()
        },
    },
    Target {
        name: "progress",
        run: |bytes| either(bytes, |bytes| calls(&job(0), Some(bytes)).is_some()),
        seeds: || {
            [5, 9, 12, 15, 30]
                .map(|len| calls(&job(0)[..len], None).unwrap())
                .to_vec()
        },
    },
];

const WORDS: usize = 1200;
const MOST_BOOTS: usize = 12;

/// A whole job: a proposal, and then talk and work by turns.
fn job(flags: u8) -> Vec<u8> {
    [vec![flags, 6, 0, 1, 7], [0, 2, 3].repeat(16)].concat()
}

/// A job is abandoned and resumed with the third robot, which then forges a status.
fn troubled_job(flags: u8) -> Vec<u8> {
    let (abandon, resume, forged) = ([24, 2, 30], [26, 0, 1, 3, 0, 3], [29, 3, 8, 4, 1]);
    let work = [0, 2, 3].repeat(4);
    [
        &job(flags)[..14],
        &abandon,
        &resume,
        &work,
        &forged,
        &work,
        &[22, 9],
    ]
    .concat()
}

struct Memory<'m>(&'m RefCell<Vec<u8>>);

impl Store for Memory<'_> {
    fn save(&mut self, bytes: &[u8]) -> Result<(), StoreError> {
        self.0.replace(bytes.to_vec());
        Ok(())
    }
}

impl Load for Memory<'_> {
    fn load(&mut self, buffer: &mut [u8]) -> Result<usize, LoadError> {
        let stored = self.0.borrow();
        let front = buffer.get_mut(..stored.len()).ok_or(StoreError)?;
        front.copy_from_slice(&stored);
        Some(stored.len())
            .filter(|&len| len > 0)
            .ok_or(LoadError::Blank)
    }
}

pub fn veil<'m>(model: &Model, player: Player, memory: &'m mut [u32]) -> Veil<'m> {
    Veil::new(model, &config(model, player), memory, &mut [7; 256]).unwrap()
}

/// The third robot is on the second one's side, and is silent until the script brings it in.
const ROBOTS: [(Player, u32); 3] = [(Player::First, 1), (Player::Second, 1), (Player::Second, 2)];

type Robots<'a> = [Vehicle<'a, Memory<'a>>; 3];

fn broadcast(vehicles: &mut Robots<'_>, from: usize, frame: &[u8]) -> Result<(), Error> {
    (0..ROBOTS.len())
        .filter(|&to| to != from)
        .try_for_each(|to| vehicles[to].receive(frame))
}

/// A true frame with `tail` over its end, so that it is fresh and of the right map. It is in the released
/// form if the true one only asked for the present one.
fn forge(frame: &[u8], tail: &[u8]) -> Vec<u8> {
    const MESSAGE: usize = 31;
    const RELEASED_STATUS: u8 = 9;
    let mut frame = frame[..frame.len() - 8].to_vec();
    if frame[MESSAGE] == RELEASED_STATUS {
        frame[MESSAGE + 3] = 2;
    }
    let (from, tail) = tail.split_first().unwrap_or((&0, &[]));
    let from = (MESSAGE + 11 + usize::from(from % 40)).min(frame.len());
    frame.resize(frame.len().max(from + tail.len()), 0);
    frame[from..from + tail.len()].copy_from_slice(tail);
    frame.extend(xxhash_rust::xxh64::xxh64(&frame, 0).to_le_bytes());
    frame
}

/// Runs `script`, with the first vehicle booted from `stored` if that is given. Gives its progress at the
/// end, unless it does not boot.
fn calls(mut script: &[u8], stored: Option<&[u8]>) -> Option<Vec<u8>> {
    let (model, flags) = (grid(), script.split_off_first().copied().unwrap_or(0));
    let [mut a, mut b] = [[7; 64]; 2];
    let configs = [(Player::First, &mut a), (Player::Second, &mut b)].map(|(player, memory)| {
        let has_flag = |first: usize| flags >> first >> player.index() & 1 != 0;
        let privacy = match (has_flag(0), has_flag(4)) {
            (true, _) => Privacy::ledger(config(&model, player), None),
            (false, true) => Privacy::offers(player, veil(&model, player, memory), true),
            (false, false) => Privacy::veil(player, veil(&model, player, memory), true),
        };
        let mut config = Config::new(&model, privacy, Seal::unsealed());
        config.mediation = (!has_flag(2)).then(|| Mediation::new(Default::default()));
        (config.closed, config.retries.tries, config.fleet) = (2, 4, has_flag(6));
        config
    });
    let stores: [[RefCell<Vec<u8>>; 2]; 3] = Default::default();
    for ((player, address), [progress, ledger]) in ROBOTS.into_iter().zip(&stores) {
        let (progress, ledger) = (&mut Memory(progress), &mut Memory(ledger));
        let config = &configs[player.index()];
        Vehicle::provision(config, address, progress, Some(ledger), &mut [7; 2 * WORDS]).unwrap();
    }
    stored.map(|bytes| stores[0][0].replace(bytes.to_vec()));
    let mut pool = vec![7; 2 * WORDS * MOST_BOOTS];
    let mut memories = pool.chunks_mut(2 * WORDS);
    let mut boot = |own: usize| {
        let [progress, ledger] = stores[own].each_ref().map(Memory);
        let config = &configs[ROBOTS[own].0.index()];
        Some(Vehicle::boot(
            config,
            progress,
            Some(ledger),
            memories.next()?,
        ))
    };
    let mut vehicles = [boot(0)?.ok()?, boot(1)?.unwrap(), boot(2)?.unwrap()];

    let (mut now, mut is_honest, mut second) = (0_u32, stored.is_none(), 1);
    while let Some(&call) = script.split_off_first() {
        let [own, other] = if call & 1 == 0 {
            [0, second]
        } else {
            [second, 0]
        };
        let mut next = || u32::from(script.split_off_first().copied().unwrap_or(0));
        let mut answer = |report: fn(u32) -> Report| {
            let poll = vehicles[own].poll(now)?;
            broadcast(
                &mut vehicles,
                own,
                poll.frame.as_deref().unwrap_or_default(),
            )?;
            vehicles[own].report(report(poll.ticket))
        };
        let result = match call / 2 % 16 {
            0 => {
                for own in [own, other].repeat(6) {
                    if let Some(frame) = vehicles[own].poll(now).unwrap().frame {
                        broadcast(&mut vehicles, own, &frame).unwrap();
                    }
                }
                Ok(())
            }
            1 => answer(Report::Done),
            2 => {
                is_honest = false;
                let frame = vehicles[own].poll(now).unwrap().frame;
                frame.map_or(Ok(()), |it| {
                    broadcast(&mut vehicles, own, &tamper(&it, &mut script, false))
                })
            }
            3 => {
                let (start, closed) = (Node(next() % 20), next() % 4);
                vehicles[own].propose(start, &(0..closed).map(|_| next() % 20).collect::<Vec<_>>())
            }
            4 => answer(Report::Declined),
            5 => vehicles[own].report(Report::Blocked(next() % 20)),
            6 => vehicles[own].report(Report::Reached(next() % 20)),
            7 => vehicles[own].report(Report::HandsOverAt(next() % 20)),
            8 => vehicles[own].report(Report::Ended),
            9 => vehicles[own].set_veil(veil(&model, Player::First, &mut [7; 64]), next() % 2 == 0),
            10 => {
                if let Some(booted) = boot(own).filter(|it| it.is_ok() || is_honest) {
                    vehicles[own] = booted.unwrap();
                }
                Ok(())
            }
            11 => {
                now = now.wrapping_add(next().pow(4));
                let polls = vehicles.each_mut().map(|it| it.poll(now).unwrap());
                assert!(!is_honest || !has_two_holders(&polls), "{polls:?}");
                Ok(())
            }
            12 => answer(Report::Abandon),
            13 => {
                let resumed = vehicles[own].resume_at(Player::BOTH[next() as usize % 2]);
                let only: Vec<_> = (0..next() % 10)
                    .map(|_| Outcome(next() as u16 % 12))
                    .collect();
                let mut proposal = Proposal::new(resumed.unwrap_or(Node(next() % 20)));
                (proposal.only, proposal.partner) = (&only, (next() % 4).checked_sub(1));
                vehicles[own].propose_mission(&proposal)
            }
            14 => {
                is_honest = false;
                let tail: Vec<u8> = (0..next() % 32).map(|_| next() as u8).collect();
                let frame = vehicles[own].poll(now).unwrap().frame;
                frame.map_or(Ok(()), |it| {
                    broadcast(&mut vehicles, own, &forge(&it, &tail))
                })
            }
            _ => {
                second = 3 - second;
                Ok(())
            }
        };
        assert!(matches!(
            result,
            Ok(()) | Err(Error::Busy | Error::Mission | Error::Report | Error::Config)
        ));
    }
    Some(stores[0][0].take())
}

/// Whether two robots that share a job both name themselves.
fn has_two_holders([first, others @ ..]: &[Poll; 3]) -> bool {
    others
        .iter()
        .zip(&ROBOTS[1..])
        .any(|(other, &(_, address))| {
            let is_shared = first.job == other.job && first.partner == Some(address);
            is_shared && (first.holder, other.holder) == (Player::First, Player::Second)
        })
}
