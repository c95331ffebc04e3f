//! What goes into a mediator, and what comes out.

use crate::{Offer, Outcome, Plan, Player, Query, ShortMemory, Stance};

/// How a mediator goes about its work. Start from `Config::default()`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Config<'c> {
    /// The outcomes to try first; the rest follow in rising order. The first that has an equilibrium
    /// is taken. Under a ledger, put the outcomes that secrets name last: asking about them is what ends a
    /// negotiation.
    pub order: &'c [Outcome],
    /// Runs the paper's Algorithm 1 as written: ask both players about every outcome, and both for a
    /// punishment. By default the mediator asks only what it needs.
    pub plain: bool,
    /// Whether to improve on the first equilibrium.
    pub choose: Choose,
}

impl Config<'_> {
    /// Whether it asks for something that offers cannot give.
    pub(crate) fn needs_questions(&self) -> bool {
        self.plain || self.choose == Choose::Best
    }
}

/// Which equilibrium the mediator proposes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Choose {
    /// That of the first outcome in the order that has one.
    First,
    /// It then goes on until no equilibrium is left that both find surely better. If a vehicle stops on
    /// the way, the plan in hand stands. The further queries spend a ledger.
    ///
    /// If it comes to a concession, it takes the outcome that has the fewest outcomes that may be better
    /// for whoever concedes.
    Best,
    /// `Best` if some vehicle is veiled, and none guards a secret with a ledger or answers only offers.
    /// Else `First`.
    #[default]
    Auto,
}

impl Choose {
    pub(super) fn improves(self, stances: [Stance; 2]) -> bool {
        match self {
            Choose::First => false,
            Choose::Best => true,
            Choose::Auto => {
                stances.iter().any(|it| it.is_veiled()) && !stances.contains(&Stance::Ledger)
            }
        }
    }
}

/// Why the mediator asks a query or makes an offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Purpose {
    /// To find an equilibrium.
    Seek,
    /// No equilibrium is left, and it looks for a plan with a concession.
    Concede,
    /// It has a plan, and asks what the player would surely rather have.
    Compare,
    /// It has a plan, and tries an outcome that both would surely rather have.
    Improve,
    /// It has a plan with a concession, and counts what may be better than an outcome, to find the least one.
    Weigh,
    /// The player has accepted this offer before. Now the other has too, and it is asked for the moves.
    Hold,
}

/// Where a negotiation stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step<'a> {
    /// Put this query to this player, and give its reply to [`Mediator::receive`](super::Mediator::receive).
    Ask(Player, Query),
    /// This plan is an equilibrium, unless a player [conceded](Plan::conceded). It is agreed once both vehicles accept it.
    Propose(Plan<'a>),
    /// The replies prove that the game has no equilibrium.
    NoEquilibrium,
    /// This player would not answer. That says nothing about whether an equilibrium exists.
    Stopped(Player),
    /// No equilibrium is left that keeps a veiled vehicle's secrets. That is no proof that none exists.
    Withheld,
    /// Have this player [judge](crate::Responder::judge) this offer, and give its reply to
    /// [`Mediator::receive`](super::Mediator::receive).
    Offer(Player, Offer<'a>),
}

/// Why a mediator could not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The memory is too short.
    #[error(transparent)]
    Memory(ShortMemory),
    /// The entry of the order with this index is not an outcome of the model.
    #[error("entry {0} of the order is not an outcome")]
    Order(usize),
    /// The atlas's ways are not sorted.
    #[error("the atlas's ways are not sorted")]
    Atlas,
    /// A mediator that makes only offers was to be [plain](Config::plain), or to choose the [best](Choose::Best).
    #[error("`plain` and `best` need questions, and this mediator makes only offers")]
    NeedsQuestions,
}

/// Why a reply from this player was not taken. The mediator still waits for the same reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplyError {
    /// The player was not asked.
    #[error("player {} replied without being asked", .0.index() + 1)]
    NotAsked(Player),
    /// The reply is of the wrong kind or size.
    #[error("player {} sent a reply of the wrong kind or size", .0.index() + 1)]
    Malformed(Player),
    /// No preference gives this reply, or it contradicts the player's region for the same outcome, or it
    /// names nodes or moves that do not fit the offer.
    #[error("player {} sent a reply that no preference could produce", .0.index() + 1)]
    Impossible(Player),
}

impl ReplyError {
    /// Who sent the reply.
    pub fn sender(self) -> Player {
        let (Self::NotAsked(player) | Self::Malformed(player) | Self::Impossible(player)) = self;
        player
    }
}
