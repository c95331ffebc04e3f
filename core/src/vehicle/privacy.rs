//! How a vehicle keeps its secrets: behind a veil, or with a ledger.

use super::duty::Error;
use super::layout::{Layout, Memory};
use crate::envelope::as_words_mut;
use crate::memory::{Cells, copy};
use crate::responder::{self, Answers};
use crate::store::{Forgetful, Load, LoadError, Store};
use crate::{Model, Player, Responder, Stance, Veil};
use core::fmt;
use zeroize::Zeroize;

pub(super) type Random<'a> = Option<&'a dyn Fn() -> u32>;

/// Which player a vehicle is, and how it keeps its secrets.
#[derive(Clone, Copy)]
pub struct Privacy<'a>(Secrets<'a>);

#[derive(Clone, Copy)]
enum Secrets<'a> {
    Veil(Veiled<'a>),
    Ledger(Ledger<'a>),
}

#[derive(Clone, Copy)]
struct Veiled<'a> {
    player: Player,
    veil: Veil<'a>,
    concedes: bool,
    answers: Answers,
}

/// Only [`Privacy::ledger`] names these functions, so that other firmware links none of them.
#[derive(Clone, Copy)]
struct Ledger<'a> {
    config: responder::Config<'a>,
    random: Random<'a>,
    open: Open,
    layout: fn(Layout, &Model<'_>, &responder::Config<'_>) -> Layout,
}

type Open = for<'m> fn(
    &Ledger<'m>,
    &'m Model<'m>,
    &mut Memory<'m>,
    Option<&mut dyn Load>,
    Option<&mut Guard<'m>>,
) -> Result<(), Error>;

impl<'a> Privacy<'a> {
    /// Behind a veil, which the vehicle copies. It answers questions and offers. `concedes` is as for
    /// [`Responder::veiled`].
    pub const fn veil(player: Player, veil: Veil<'a>, concedes: bool) -> Self {
        Privacy(Secrets::Veil(Veiled {
            player,
            veil,
            concedes,
            answers: Answers::QUESTIONS,
        }))
    }

    /// As [`veil`](Self::veil), but it answers only offers, and so shows far less of the rest of its ranking.
    pub const fn offers(player: Player, veil: Veil<'a>, concedes: bool) -> Self {
        Privacy(Secrets::Veil(Veiled {
            player,
            veil,
            concedes,
            answers: Answers::OFFERS,
        }))
    }

    /// With a ledger, in a store of its own. One that guards no secret needs no store.
    /// [Cover stops](responder::Config::cover) need `random`, which gives fresh, uniform and secret numbers.
    pub const fn ledger(config: responder::Config<'a>, random: Random<'a>) -> Self {
        Privacy(Secrets::Ledger(Ledger {
            config,
            random,
            open: open_ledger,
            layout: Layout::with_ledger,
        }))
    }

    /// The player that the vehicle is.
    pub const fn player(&self) -> Player {
        match &self.0 {
            Secrets::Veil(veiled) => veiled.player,
            Secrets::Ledger(ledger) => ledger.config.player,
        }
    }

    pub(super) fn extend(&self, layout: Layout, model: &Model<'_>) -> Layout {
        match &self.0 {
            Secrets::Veil(veiled) => layout.with_veil(model, veiled.answers),
            Secrets::Ledger(ledger) => (ledger.layout)(layout, model, &ledger.config),
        }
    }

    /// Makes the `guard`. Without one it provisions the ledger: only then is a blank `store` no error.
    pub(super) fn open(
        &self,
        model: &'a Model<'a>,
        memory: &mut Memory<'a>,
        store: Option<&mut dyn Load>,
        guard: Option<&mut Guard<'a>>,
    ) -> Result<(), Error> {
        match (&self.0, guard) {
            (Secrets::Ledger(ledger), guard) => (ledger.open)(ledger, model, memory, store, guard),
            (Secrets::Veil(veiled), Some(guard)) => {
                let (answers, concedes) = (veiled.answers, veiled.concedes);
                *guard = Guard::Veil { answers, concedes };
                let room = memory.layout.carve(memory.rest).veil;
                guard.wear(model, veiled.veil.words(), concedes, room)
            }
            (Secrets::Veil(_), None) => Ok(()),
        }
    }
}

/// Shows nothing private.
impl fmt::Debug for Privacy<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Privacy").field("player", &self.player())).finish_non_exhaustive()
    }
}

fn open_ledger<'m>(
    ledger: &Ledger<'m>,
    model: &'m Model<'m>,
    memory: &mut Memory<'m>,
    store: Option<&mut dyn Load>,
    guard: Option<&mut Guard<'m>>,
) -> Result<(), Error> {
    let config = &ledger.config;
    // Answers that guard nothing need not be remembered. What the store holds stays as it is.
    let is_kept = !config.secrets.is_empty();
    let mut store = store.filter(|_| is_kept);
    if is_kept && store.is_none() || config.cover != 0 && ledger.random.is_none() {
        return Err(Error::Config);
    }
    // The stored ledger passes through the parts after the record, which are wiped afterwards.
    let buffer = memory.rest.part_mut(memory.layout.record..);
    let room = as_words_mut(buffer).as_flattened_mut();
    let bytes = room.part_mut(..Responder::ledger_bytes(model, config));
    let loaded = (store.as_mut()).map_or(Err(LoadError::Blank), |store| store.load(bytes));
    let own = core::mem::take(&mut memory.responder);
    let responder = match loaded.map(|len| bytes.part(..len)) {
        Ok(stored) => Responder::restore(model, config, stored, own).map_err(Error::Responder),
        Err(LoadError::Blank) if guard.is_none() || !is_kept => {
            Responder::new(model, config, own).map_err(Error::Responder)
        }
        Err(error) => Err(Error::Load(error)),
    };
    buffer.iter_mut().for_each(Zeroize::zeroize);
    let mut responder = responder?;
    let Some(guard) = guard else {
        let blank = store.filter(|_| loaded.is_err());
        let saved = blank.map_or(Ok(()), |store| responder.save(store));
        responder.wipe();
        return saved.map_err(Error::Store);
    };
    *guard = Guard::Ledger {
        responder,
        random: ledger.random,
        is_kept,
    };
    Ok(())
}

/// Where the veil in use is from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Config,
    /// The firmware has set it, so it is stored with the job in hand.
    Set,
    /// The veil that the firmware had set for this job found no room in the store. The config's veil must
    /// not stand in for it.
    Lost,
}

/// What answers for a vehicle.
pub(super) enum Guard<'a> {
    /// Until the boot, since a ledger's responder is made in place from what is stored.
    None,
    /// The veil is in the buffer, and its responder is made for each use.
    Veil { answers: Answers, concedes: bool },
    Ledger {
        responder: Responder<'a>,
        random: Random<'a>,
        is_kept: bool,
    },
}

/// What is done with a responder, a random number and the ledger's store. Only that store can make it fail.
pub(super) type Consult<'c> =
    &'c mut dyn FnMut(&mut Responder<'_>, u32, &mut dyn Store) -> Result<(), Error>;

impl Guard<'_> {
    pub fn stance(&self) -> Stance {
        match self {
            Guard::None => Stance::default(),
            Guard::Veil { answers, concedes } => answers.stance(*concedes),
            Guard::Ledger { responder, .. } => responder.stance(),
        }
    }

    /// Checks a veil's words, and copies them to `room`. `allows` says whether its owner lets it concede.
    pub fn wear(
        &mut self,
        model: &Model<'_>,
        words: &[u32],
        allows: bool,
        room: &mut [u32],
    ) -> Result<(), Error> {
        let Guard::Veil { concedes, .. } = self else {
            return Err(Error::Config);
        };
        Veil::open(model, words).map_err(Error::Responder)?;
        copy(room, words);
        *concedes = allows;
        Ok(())
    }

    /// Lends its responder. `veil` and `veiled` are those parts of the buffer.
    pub fn lend(
        &mut self,
        (model, player): (&Model<'_>, Player),
        (veil, veiled): (&[u32], &mut [u32]),
        ledger: &mut dyn Store,
        consult: Consult<'_>,
    ) -> Result<(), Error> {
        match self {
            Guard::None => Err(Error::Config),
            Guard::Veil { answers, concedes } => {
                let veil = Veil::checked_before(veil);
                let responder =
                    &mut Responder::behind(model, player, veil, *concedes, *answers, veiled);
                consult(responder, 0, ledger)
            }
            Guard::Ledger {
                responder,
                random,
                is_kept,
            } => {
                let store = if *is_kept { ledger } else { &mut Forgetful };
                consult(responder, random.map_or(0, |it| it()), store)
            }
        }
    }
}
