//! A vehicle's settings, and the sizes that follow from them.

use super::mediation::{self, Drive};
use super::{boot, record};
use crate::link::service::Service;
use crate::link::{Retries, Seal};
use crate::memory::{Carver, total};
use crate::responder;
use crate::{Atlas, Model, Outcome, Plan, Player, Responder, Veil, mediator};
use core::fmt;

/// The most landmarks that one mission can close.
pub const MAX_CLOSED: usize = 10;

/// The most states at one landmark.
pub(super) const HOLDERS: usize = Player::BOTH.len();

/// What a vehicle is. Both vehicles need the same model, atlas and seal.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Config<'a> {
    /// The whole model, for all missions.
    pub model: &'a Model<'a>,
    /// Which player this is, and how it keeps its secrets.
    pub privacy: Privacy<'a>,
    /// How frames are protected.
    pub seal: Seal<'a>,
    /// Which landmark each state is at. Without one, a state's number is its landmark.
    pub atlas: Atlas<'a>,
    /// How this vehicle mediates, if it can. One of the two must.
    pub mediation: Option<Mediation<'a>>,
    /// Room for so many closed landmarks, up to [`MAX_CLOSED`]. With 0 there is no copy of the model in
    /// memory, and a blocked landmark fails the job.
    pub closed: usize,
    /// Room for the plan; 0 is always enough.
    pub plan_bytes: usize,
    /// How long to keep trying.
    pub retries: Retries,
}

impl<'a> Config<'a> {
    /// A vehicle with no atlas that cannot mediate, and has room for four closed landmarks.
    pub fn new(model: &'a Model<'a>, privacy: Privacy<'a>, seal: Seal<'a>) -> Self {
        Config {
            model,
            privacy,
            seal,
            atlas: Atlas::default(),
            mediation: None,
            closed: Sizes::default().closed,
            plan_bytes: 0,
            retries: Retries::default(),
        }
    }

    /// The words of the vehicle's one buffer.
    pub fn memory_words(&self) -> usize {
        self.layout().words()
    }

    /// The most bytes that its progress takes in the store.
    pub fn progress_bytes(&self) -> usize {
        self.layout().record.saturating_mul(4)
    }

    pub(super) fn layout(&self) -> Layout {
        let mut layout = Layout::new(self.model, self.closed, self.plan_bytes);
        if let Some(mediation) = &self.mediation {
            layout.mediator = (mediation.words)(self.model, HOLDERS * self.closed);
        }
        match &self.privacy.0 {
            Kept::Veil { .. } => layout.with_veil(self.model),
            Kept::Ledger(ledger) => (ledger.layout)(layout, self.model, &ledger.config),
        }
    }
}

/// What a vehicle's memory depends on, for tools that size it ahead. The sizes are the same on every
/// target. Start from `Sizes::default()`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sizes<'c> {
    /// As [`Config::closed`].
    pub closed: usize,
    /// As [`Config::plan_bytes`].
    pub plan_bytes: usize,
    /// Whether it has a [`Mediation`].
    pub mediates: bool,
    /// The settings of its ledger; none under a veil.
    pub ledger: Option<&'c responder::Config<'c>>,
}

impl Default for Sizes<'_> {
    fn default() -> Self {
        Sizes {
            closed: 4,
            plan_bytes: 0,
            mediates: false,
            ledger: None,
        }
    }
}

impl Sizes<'_> {
    /// As [`Config::memory_words`].
    pub fn memory_words(&self, model: &Model<'_>) -> usize {
        let mut layout = Layout::new(model, self.closed, self.plan_bytes);
        if self.mediates {
            layout.mediator = mediation::words(model, HOLDERS * self.closed.min(MAX_CLOSED));
        }
        match self.ledger {
            Some(config) => layout.with_ledger(model, config).words(),
            None => layout.with_veil(model).words(),
        }
    }

    /// As [`Config::progress_bytes`].
    pub fn progress_bytes(&self, model: &Model<'_>) -> usize {
        let layout = Layout::new(model, self.closed, self.plan_bytes);
        layout.record.saturating_mul(4)
    }
}

/// Which player a vehicle is, and how it keeps its secrets.
#[derive(Clone, Copy)]
pub struct Privacy<'a>(pub(super) Kept<'a>);

#[derive(Clone, Copy)]
pub(super) enum Kept<'a> {
    Veil {
        player: Player,
        veil: Veil<'a>,
        concedes: bool,
    },
    Ledger(Ledger<'a>),
}

/// Only [`Privacy::ledger`] names these functions, so that other firmware links none of them.
#[derive(Clone, Copy)]
pub(super) struct Ledger<'a> {
    pub config: responder::Config<'a>,
    pub random: Option<&'a dyn Fn() -> u32>,
    pub open: boot::OpenLedger,
    layout: fn(Layout, &Model<'_>, &responder::Config<'_>) -> Layout,
}

impl<'a> Privacy<'a> {
    /// Behind a veil, which the vehicle copies. `concedes` is as for [`Responder::veiled`].
    pub const fn veil(player: Player, veil: Veil<'a>, concedes: bool) -> Self {
        Privacy(Kept::Veil {
            player,
            veil,
            concedes,
        })
    }

    /// With a ledger, in a store of its own. [Cover stops](responder::Config::cover) need `random`, which
    /// gives fresh, uniform and secret numbers.
    pub const fn ledger(
        config: responder::Config<'a>,
        random: Option<&'a dyn Fn() -> u32>,
    ) -> Self {
        Privacy(Kept::Ledger(Ledger {
            config,
            random,
            open: boot::open_ledger,
            layout: Layout::with_ledger,
        }))
    }

    /// The player that the vehicle is.
    pub const fn player(&self) -> Player {
        match &self.0 {
            Kept::Veil { player, .. } => *player,
            Kept::Ledger(ledger) => ledger.config.player,
        }
    }
}

/// Shows nothing private.
impl fmt::Debug for Privacy<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Privacy").field("player", &self.player())).finish_non_exhaustive()
    }
}

/// The ability to mediate. Firmware that never makes one links no mediator.
#[derive(Clone, Copy, Debug)]
pub struct Mediation<'a> {
    pub(super) config: mediator::Config<'a>,
    pub(super) drive: Drive,
    pub(super) fits: fn(&Config<'_>, &[Outcome]) -> bool,
    words: fn(&Model<'_>, usize) -> usize,
}

impl<'a> Mediation<'a> {
    /// Mediates with these settings, and measures routes by the vehicle's atlas.
    pub const fn new(config: mediator::Config<'a>) -> Self {
        Mediation {
            config,
            drive: mediation::drive,
            fits: mediation::fits,
            words: mediation::words,
        }
    }
}

/// The words of each part of the buffer, in their order.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// That of a responder with a ledger, which keeps it from the boot on.
    pub responder: usize,
    pub record: usize,
    mission: usize,
    work: usize,
    veil: usize,
    veiled: usize,
    mediator: usize,
    /// At boot, the stored ledger is read into the parts after the record.
    pub ledger: usize,
}

/// The parts of the buffer that are used from call to call.
pub(super) struct Parts<'m> {
    pub record: &'m mut [u32],
    pub mission: &'m mut [u32],
    pub work: &'m mut [u32],
    pub veil: &'m mut [u32],
    pub veiled: &'m mut [u32],
    pub mediator: &'m mut [u32],
}

impl Layout {
    fn new(model: &Model<'_>, closed: usize, plan_bytes: usize) -> Layout {
        let closed = HOLDERS * closed.min(MAX_CLOSED);
        let plan = match plan_bytes {
            0 => total(&[Plan::max_bytes(model) / 4, closed]),
            bytes => bytes.div_ceil(4),
        };
        Layout {
            record: total(&[record::HEADER, plan]),
            mission: model.mission_words(closed),
            work: Service::work_words(model),
            ..Layout::default()
        }
    }

    fn with_veil(self, model: &Model<'_>) -> Layout {
        Layout {
            veil: Veil::memory_words(model.outcome_count()),
            veiled: Responder::veiled_words(model),
            ..self
        }
    }

    fn with_ledger(self, model: &Model<'_>, config: &responder::Config<'_>) -> Layout {
        Layout {
            responder: Responder::memory_words(model, config),
            ledger: Responder::ledger_bytes(model, config) / 4,
            ..self
        }
    }

    pub fn words(&self) -> usize {
        let rest = total(&[
            self.mission,
            self.work,
            self.veil,
            self.veiled,
            self.mediator,
        ]);
        total(&[self.responder, self.record, rest.max(self.ledger)])
    }

    /// Divides what comes after the responder's part.
    pub fn carve<'m>(&self, memory: &'m mut [u32]) -> Parts<'m> {
        let mut memory = Carver::checked_before(memory);
        Parts {
            record: memory.take(self.record),
            mission: memory.take(self.mission),
            work: memory.take(self.work),
            veil: memory.take(self.veil),
            veiled: memory.take(self.veiled),
            mediator: memory.take(self.mediator),
        }
    }
}
