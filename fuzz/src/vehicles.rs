//! Two whole vehicles. The input is a sequence of calls, reboots and changes to frames; or stored progress.

use std::cell::RefCell;

use nashveil_core::ledger::{Load, LoadError, Store, StoreError};
use nashveil_core::link::Seal;
use nashveil_core::vehicle::{Config, Error, Mediation, Poll, Privacy, Report};
use nashveil_core::{Model, Node, Player, Vehicle, Veil};

use crate::Target;
use crate::frames::tamper;
use crate::stored::{config, either, grid};

pub const TARGETS: [Target; 2] = [
    Target {
        name: "vehicles",
        run: |script| calls(script, None).is_some(),
        seeds: || [0, 1, 2].map(job).to_vec(),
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

/// Runs `script`, with the first vehicle booted from `stored` if that is given. Gives its progress at the
/// end, unless it does not boot.
fn calls(mut script: &[u8], stored: Option<&[u8]>) -> Option<Vec<u8>> {
    let (model, flags) = (grid(), script.split_off_first().copied().unwrap_or(0));
    let [mut a, mut b] = [[7; 64]; 2];
    let configs = [(Player::First, &mut a), (Player::Second, &mut b)].map(|(player, memory)| {
        let privacy = match flags >> player.index() & 1 {
            0 => Privacy::veil(player, veil(&model, player, memory), true),
            _ => Privacy::ledger(config(&model, player), None),
        };
        let mut config = Config::new(&model, privacy, Seal::unsealed());
        let mediates = flags >> 2 >> player.index() & 1 == 0;
        config.mediation = mediates.then(|| Mediation::new(Default::default()));
        (config.closed, config.retries.tries) = (2, 4);
        config
    });
    let stores: [[RefCell<Vec<u8>>; 2]; 2] = Default::default();
    for (config, [progress, ledger]) in configs.iter().zip(&stores) {
        let (progress, ledger) = (&mut Memory(progress), &mut Memory(ledger));
        Vehicle::provision(config, 1, progress, Some(ledger), &mut [7; 2 * WORDS]).unwrap();
    }
    stored.map(|bytes| stores[0][0].replace(bytes.to_vec()));
    let mut pool = vec![7; 2 * WORDS * MOST_BOOTS];
    let mut memories = pool.chunks_mut(2 * WORDS);
    let mut boot = |own: usize| {
        let [progress, ledger] = stores[own].each_ref().map(Memory);
        Some(Vehicle::boot(
            &configs[own],
            progress,
            Some(ledger),
            memories.next()?,
        ))
    };
    let mut vehicles = [boot(0)?.ok()?, boot(1)?.unwrap()];

    let (mut now, mut is_honest) = (0_u32, stored.is_none());
    while let Some(&call) = script.split_off_first() {
        let own = usize::from(call & 1);
        let mut next = || u32::from(script.split_off_first().copied().unwrap_or(0));
        let result = match call / 2 % 12 {
            0 => {
                for own in [own, 1 - own].repeat(6) {
                    if let Some(frame) = vehicles[own].poll(now).unwrap().frame {
                        vehicles[1 - own].receive(&frame).unwrap();
                    }
                }
                Ok(())
            }
            1 => vehicles[own].poll(now).and_then(|poll| {
                vehicles[1 - own].receive(poll.frame.as_deref().unwrap_or_default())?;
                vehicles[own].report(Report::Done(poll.ticket))
            }),
            2 => {
                is_honest = false;
                let frame = vehicles[own].poll(now).unwrap().frame;
                frame.map_or(Ok(()), |it| {
                    vehicles[1 - own].receive(&tamper(&it, &mut script, false))
                })
            }
            3 => {
                let (start, closed) = (Node(next() % 20), next() % 4);
                vehicles[own].propose(start, &(0..closed).map(|_| next() % 20).collect::<Vec<_>>())
            }
            4 => vehicles[own]
                .poll(now)
                .and_then(|it| vehicles[own].report(Report::Declined(it.ticket))),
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
            _ => {
                now = now.wrapping_add(next().pow(4));
                let polls = vehicles.each_mut().map(|it| it.poll(now).unwrap());
                assert!(!is_honest || has_one_holder(&polls), "{polls:?}");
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

fn has_one_holder([first, second]: &[Poll; 2]) -> bool {
    first.job != second.job
        || match (first.holder, second.holder) {
            (Player::First, Player::Second) => false,
            (Player::Second, Player::First) => first.taking_over || second.taking_over,
            _ => true,
        }
}
