//! A vehicle's settings, and the sizes that follow from them.

use super::layout::Layout;
use super::mediation::{self, Mediation};
use super::privacy::Privacy;
use crate::link::{Retries, Seal};
use crate::responder::{self, Answers};
use crate::{Atlas, Model};
use core::fmt;

/// What a vehicle is. All vehicles that work together need the same model, atlas and seal.
#[derive(Clone, Copy)]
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
    /// How this vehicle mediates, if it can. One of the two in a job must.
    pub mediation: Option<Mediation<'a>>,
    /// Room for so many closed landmarks, up to [`MAX_CLOSED`](super::MAX_CLOSED). With 0 there is no copy
    /// of the model in memory, and a blocked landmark fails the job.
    pub closed: usize,
    /// Whether there is room for a mission to name its outcomes. That takes two bits for each outcome.
    pub named: bool,
    /// Room for the plan; 0 is always enough.
    pub plan_bytes: usize,
    /// The least time to wait for an answer, and how often to try before the partner counts as out of touch.
    pub retries: Retries,
    /// Whether the other owner has several robots. A mission then goes to the one that it names, or to any
    /// that is free. A vehicle in a fleet does not work with released ones.
    pub fleet: bool,
    /// Gives fresh and uniform numbers. Provisioning draws on it, so that the same identity after a wipe
    /// repeats no nonce.
    pub random: Option<&'a dyn Fn() -> u32>,
}

impl<'a> Config<'a> {
    /// A vehicle with one partner and no atlas, which cannot mediate. It has room for four closed landmarks
    /// and for named outcomes.
    pub fn new(model: &'a Model<'a>, privacy: Privacy<'a>, seal: Seal<'a>) -> Self {
        let Sizes { closed, named, .. } = Sizes::default();
        Config {
            model,
            privacy,
            seal,
            atlas: Atlas::default(),
            mediation: None,
            closed,
            named,
            plan_bytes: 0,
            retries: Retries::default(),
            fleet: false,
            random: None,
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
        let (model, mediator) = (self.model, self.mediation.as_ref().map(Mediation::words));
        let layout = Layout::new(model, self.closed, self.named, self.plan_bytes, mediator);
        self.privacy.extend(layout, model)
    }
}

impl fmt::Debug for Config<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Config")
            .field("privacy", &self.privacy)
            .field("seal", &self.seal)
            .field("mediation", &self.mediation)
            .field("closed", &self.closed)
            .field("retries", &self.retries)
            .field("fleet", &self.fleet)
            .finish_non_exhaustive()
    }
}

/// What a vehicle's memory depends on, for tools that size it ahead. The sizes are the same on every
/// target. Start from `Sizes::default()`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sizes<'c> {
    /// As [`Config::closed`].
    pub closed: usize,
    /// As [`Config::named`].
    pub named: bool,
    /// As [`Config::plan_bytes`].
    pub plan_bytes: usize,
    /// Whether it has a [`Mediation`].
    pub mediates: bool,
    /// The settings of its ledger; none under a veil.
    pub ledger: Option<&'c responder::Config<'c>>,
    /// Under a veil, whether it answers [only offers](Privacy::offers).
    pub only_offers: bool,
}

impl Default for Sizes<'_> {
    fn default() -> Self {
        Sizes {
            closed: 4,
            named: true,
            plan_bytes: 0,
            mediates: false,
            ledger: None,
            only_offers: false,
        }
    }
}

impl Sizes<'_> {
    /// As [`Config::memory_words`].
    pub fn memory_words(&self, model: &Model<'_>) -> usize {
        self.layout(model).words()
    }

    /// As [`Config::progress_bytes`].
    pub fn progress_bytes(&self, model: &Model<'_>) -> usize {
        self.layout(model).record.saturating_mul(4)
    }

    fn layout(&self, model: &Model<'_>) -> Layout {
        let mediator = self.mediates.then_some(mediation::words as _);
        let layout = Layout::new(model, self.closed, self.named, self.plan_bytes, mediator);
        match self.ledger {
            Some(config) => layout.with_ledger(model, config),
            None if self.only_offers => layout.with_veil(model, Answers::OFFERS),
            None => layout.with_veil(model, Answers::QUESTIONS),
        }
    }
}
