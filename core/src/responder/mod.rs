//! The responder: it answers for one vehicle, and keeps that vehicle's secrets.
//!
//! It does so in one of two ways. Behind a [`Veil`], no answer depends on a secret, so it
//! can answer for ever. With a ledger, as in the paper, it answers truthfully and stops before a secret
//! would be out. `docs/privacy.md` says how to choose, and what neither covers.

mod errors;
mod facts;
mod ledger;
mod ledgered;
mod memory;
mod round;
mod scan;
mod search;
mod settings;
mod veiled;
mod witness;

pub use crate::config::{Config, Policy, SecretTerm, SetupError};
pub use errors::{AskError, Effort, StopReason};
pub(crate) use veiled::Answers;

use crate::memory::Carver;
use crate::store::{Store, StoreError};
use crate::{Ask, Model, Offer, Plan, Player, Preorder, Query, Reply, Stance, Veil};
use ledger::Ledger;
use ledgered::Ledgered;
use memory::Workspace;
use settings::Shape;
use veiled::Veiled;

/// One vehicle's side of the protocol.
///
/// Every call that lets something out takes a [`Store`], and lets nothing out until the ledger, if there
/// is one, is in it. The [crate's front page](crate) shows a whole negotiation.
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::store::Forgetful;
/// use nashveil_core::responder::Config;
/// use nashveil_core::{Player, Query, Reply, Responder, SecretTerm, Statement};
///
/// let prefers = [Statement::better(town, ridge), Statement::better(ridge, depot)];
/// let secrets = [SecretTerm { secret: 0, better: ridge, worse: depot }];
/// let mut config = Config::new(Player::Second, &prefers);
/// config.secrets = &secrets;
/// let mut memory = [0; 256];
/// let mut truck = Responder::new(&model, &config, &mut memory)?;
///
/// // With a ledger it answers truly, until an answer would give the secret away.
/// assert!(matches!(truck.ask(Query::region(town), 0, &mut Forgetful)?, Reply::Losing(_)));
/// assert_eq!(truck.ask(Query::punishment(depot), 0, &mut Forgetful)?, Reply::Stop);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Responder<'a> {
    model: &'a Model<'a>,
    player: Player,
    stance: Stance,
    shield: Shield<'a>,
}

enum Shield<'a> {
    Ledger(Ledgered<'a>, &'static LedgerCalls),
    Veil(Veiled<'a>),
}

/// Only the constructors that start a ledger name these, so that other firmware links none of them.
#[allow(clippy::type_complexity)]
struct LedgerCalls {
    ask:
        for<'r> fn(&'r mut Ledgered<'_>, Query, u32, &mut dyn Store) -> Result<Reply<'r>, AskError>,
    accepts: fn(&mut Ledgered<'_>, &Plan<'_>, &mut [u32], &mut dyn Store) -> Result<bool, AskError>,
    save: fn(&mut Ledgered<'_>, &mut dyn Store) -> Result<(), StoreError>,
}

const LEDGER_CALLS: LedgerCalls = LedgerCalls {
    ask: |ledgered, query, random, store| ledgered.ask(query, random, store),
    accepts: |ledgered, plan, scratch, store| ledgered.accepts(plan, scratch, store),
    save: |ledgered, store| ledgered.save(store),
};

impl<'a> Responder<'a> {
    /// The words that a veiled responder needs: a word and a bit for each component.
    pub fn veiled_words(model: &Model<'_>) -> usize {
        Answers::QUESTIONS.words(model)
    }

    /// Answers questions and offers from behind a veil. It needs no store and no randomness, never
    /// stops, and may be started anew at any time.
    ///
    /// If it `concedes`, it also accepts a plan that is [marked](Plan::conceded) as its concession, from
    /// which no deviation reaches anything surely better.
    pub fn veiled(
        model: &'a Model<'a>,
        player: Player,
        veil: Veil<'a>,
        concedes: bool,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        let memory = Carver::new(memory, Self::veiled_words(model))
            .map_err(SetupError::Memory)?
            .rest();
        let responder = Self::behind(model, player, veil, concedes, Answers::QUESTIONS, memory);
        (veil.is_for(model).then_some(responder)).ok_or(SetupError::VeilOutcomes)
    }

    /// As [`veiled`](Self::veiled), for a vehicle that refuses every question and only
    /// [judges offers](Self::judge). That shows far less of the rest of its ranking. It needs no memory.
    pub fn for_offers(
        model: &'a Model<'a>,
        player: Player,
        veil: Veil<'a>,
        concedes: bool,
    ) -> Result<Self, SetupError> {
        let responder = Self::behind(model, player, veil, concedes, Answers::OFFERS, &mut []);
        (veil.is_for(model).then_some(responder)).ok_or(SetupError::VeilOutcomes)
    }

    /// For a veil that is known to be for the model, and memory that has the words for these `answers`.
    pub(crate) fn behind(
        model: &'a Model<'a>,
        player: Player,
        veil: Veil<'a>,
        concedes: bool,
        answers: Answers,
        memory: &'a mut [u32],
    ) -> Self {
        Responder {
            model,
            player,
            stance: answers.stance(concedes),
            shield: Shield::Veil(Veiled {
                veil,
                answers,
                memory,
            }),
        }
    }

    /// The words that a responder with a ledger needs.
    pub fn memory_words(model: &Model<'_>, config: &Config<'_>) -> usize {
        Workspace::words(model, &Shape::of(model.outcome_count(), config))
    }

    /// The most bytes that its ledger takes.
    pub fn ledger_bytes(model: &Model<'_>, config: &Config<'_>) -> usize {
        Ledger::words(&Shape::of(model.outcome_count(), config)).saturating_mul(4)
    }

    /// Starts with an empty ledger (the paper's Algorithm 2). The guarantee starts anew, and knows nothing
    /// of answers given before: use this once for each preference, and [`restore`](Self::restore) from
    /// then on.
    pub fn new(
        model: &'a Model<'a>,
        config: &Config<'_>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        Self::with_ledger(model, config, None, memory)
    }

    /// Goes on from a stored ledger.
    ///
    /// The model may have changed, if its outcomes have not. Pins carry over as they are. Regions become
    /// pins at the next new query, which is answered only if there are witnesses for those pins too.
    pub fn restore(
        model: &'a Model<'a>,
        config: &Config<'_>,
        ledger: &[u8],
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        Self::with_ledger(model, config, Some(ledger), memory)
    }

    fn with_ledger(
        model: &'a Model<'a>,
        config: &Config<'_>,
        ledger: Option<&[u8]>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        if model.named().is_some() {
            return Err(SetupError::NamedOutcomes);
        }
        Ok(Responder {
            model,
            player: config.player,
            stance: if config.guarded().is_empty() {
                Stance::Open
            } else {
                Stance::Ledger
            },
            shield: Shield::Ledger(
                Ledgered::start(model, config, ledger, memory)?,
                &LEDGER_CALLS,
            ),
        })
    }

    /// The model that it answers about.
    pub fn model(&self) -> &'a Model<'a> {
        self.model
    }

    /// The player that it answers for.
    pub fn player(&self) -> Player {
        self.player
    }

    /// How it keeps its secrets, for [`Mediator::meet`](crate::Mediator::meet).
    pub fn stance(&self) -> Stance {
        self.stance
    }

    /// Answers a query. With a ledger it may stop instead.
    ///
    /// A query that the ledger already covers gets its answer for free, also after a stop. After a stop,
    /// every other query gets a stop. `random` must be fresh, uniform and secret for each call if
    /// [`Config::cover`] is set, and is ignored if not.
    pub fn ask(
        &mut self,
        query: Query,
        random: u32,
        store: &mut dyn Store,
    ) -> Result<Reply<'_>, AskError> {
        match &mut self.shield {
            _ if query.ask == Ask::Offer => Err(AskError::NotAQuestion),
            Shield::Ledger(ledgered, calls) => (calls.ask)(ledgered, query, random, store),
            Shield::Veil(veiled) => {
                let ask = veiled.answers.0.ask.ok_or(AskError::OnlyOffers)?;
                ask(veiled, self.model, self.player, query)
            }
        }
    }

    /// Accepts an offer or objects to it, by the veil alone, in the [mission](Model::mission) that the
    /// offer is for. A vehicle that does not concede takes no notice of being [asked to](Offer::concedes).
    ///
    /// `scratch` takes [`Plan::check_words`]. The cost is a pass over the edges for each move of the
    /// longest punishment.
    pub fn judge<'s>(
        &self,
        offer: &Offer<'_>,
        scratch: &'s mut [u32],
    ) -> Result<Reply<'s>, AskError> {
        if offer.model().fingerprint() != self.model.fingerprint() {
            return Err(AskError::OtherModel);
        }
        let Shield::Veil(Veiled { veil, .. }) = self.shield else {
            return Err(AskError::OnlyQuestions);
        };
        let concedes = offer.concedes() && self.stance.concedes();
        let good = (veil.better(offer.outcome(), concedes)).ok_or(AskError::OtherModel)?;
        (offer.judge(self.player, good, scratch)).map_err(AskError::Scratch)
    }

    /// Whether the veil alone, or the ledger's facts and the known statements alone, prove that the plan is
    /// proper and that this vehicle gains nothing by leaving it. Every twin or witness gives the same
    /// verdict, so it leaks nothing.
    ///
    /// The plan is judged in the [mission](Model::mission) that it was opened with. One that is marked as
    /// this vehicle's concession is refused, unless its owner allows that. `scratch` takes
    /// [`Plan::check_words`].
    pub fn accepts(
        &mut self,
        plan: &Plan<'_>,
        scratch: &mut [u32],
        store: &mut dyn Store,
    ) -> Result<bool, AskError> {
        if plan.model().fingerprint() != self.model.fingerprint() {
            return Err(AskError::OtherModel);
        }
        match &mut self.shield {
            _ if plan.conceded(self.player) && !self.stance.concedes() => Ok(false),
            Shield::Ledger(ledgered, calls) => (calls.accepts)(ledgered, plan, scratch, store),
            Shield::Veil(veiled) => {
                (veiled.answers.0.accepts)(veiled.veil, self.player, plan, scratch)
            }
        }
    }

    /// Stores the ledger now, if there is one. Use it once after [`new`](Self::new), so that from then on
    /// a missing ledger is known to be a fault.
    pub fn save(&mut self, store: &mut dyn Store) -> Result<(), StoreError> {
        match &mut self.shield {
            Shield::Ledger(ledgered, calls) => (calls.save)(ledgered, store),
            Shield::Veil(..) => Ok(()),
        }
    }

    /// Why it stopped, if it has. For the vehicle's own user only.
    pub fn stop_reason(&mut self) -> Option<StopReason> {
        self.ledger()?.stop_reason()
    }

    /// How many new queries it has answered since its ledger began.
    pub fn answered(&mut self) -> usize {
        self.ledger().map_or(0, |ledger| ledger.answered())
    }

    /// What the last query cost. For the vehicle's own user only.
    pub fn effort(&self) -> Effort {
        match &self.shield {
            Shield::Ledger(ledgered, _) => ledgered.effort,
            Shield::Veil(..) => Effort::default(),
        }
    }

    /// A preference in which this secret has this value, and which gives the very same replies, stops and
    /// verdicts without cover stops. There is none for a secret that no ledger guards.
    pub fn witness(&mut self, secret: usize, value: bool) -> Option<Preorder<'_>> {
        self.ledger()?.into_dummy(secret, value)
    }

    /// Overwrites its memory with zeros, in a way that the compiler keeps. A veil is the caller's to wipe.
    pub fn wipe(self) {
        self.model.watch.wipe(match self.shield {
            Shield::Ledger(ledgered, _) => ledgered.memory,
            Shield::Veil(veiled) => veiled.memory,
        });
    }

    fn ledger(&mut self) -> Option<Ledger<'_>> {
        match &mut self.shield {
            Shield::Ledger(ledgered, _) => Some(ledgered.ledger()),
            Shield::Veil(..) => None,
        }
    }
}
