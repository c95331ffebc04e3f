//! What can go wrong for a responder, and why it stops. All of this is for the vehicle's own user.

use crate::ShortMemory;
use crate::store::StoreError;

/// Why a responder gave no reply or verdict. Send nothing, and do not pass this off as a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AskError {
    /// The query's outcome is not one of the model's.
    #[error("the model has no such outcome")]
    NoSuchOutcome,
    /// The plan or the offer is for another model.
    #[error("the plan is for another model")]
    OtherModel,
    /// The scratch memory is too short.
    #[error(transparent)]
    Scratch(ShortMemory),
    /// The ledger could not be stored. The next call tries again before it says anything.
    #[error(transparent)]
    Store(StoreError),
    /// The vehicle was asked a question, and answers only offers.
    #[error("the vehicle answers only offers")]
    OnlyOffers,
    /// The vehicle was made an offer, and has no veil to judge it by.
    #[error("the vehicle has no veil, and answers only questions")]
    OnlyQuestions,
    /// The query is an [`Ask::Offer`](crate::Ask::Offer), which lacks the path.
    #[error("an offer cannot be asked as a question")]
    NotAQuestion,
}

/// Why a responder stopped. It is private: told to anyone else, it can give the secret away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The true preference is one of the newest dummies, which must stop to explain others' stops.
    Dummy,
    /// No fresh witness was found for one side of a secret.
    NoWitness {
        /// The secret's number.
        secret: usize,
        /// The value of the secret that the answer would have left without a witness.
        value: bool,
    },
    /// The budget or the scan's limit ran out before witnesses were found.
    Budget,
    /// A cover stop.
    Cover,
    /// The ledger is full.
    Full,
}

impl StopReason {
    /// The number that a ledger stores; 0 stands for no stop.
    pub(super) fn code(self) -> u32 {
        match self {
            Self::Dummy => 1,
            Self::Budget => 2,
            Self::Cover => 3,
            Self::Full => 4,
            Self::NoWitness { secret, value } => 256 + 2 * secret as u32 + u32::from(!value),
        }
    }

    pub(super) fn from_code(code: u32) -> Option<StopReason> {
        match code {
            1 => Some(Self::Dummy),
            2 => Some(Self::Budget),
            3 => Some(Self::Cover),
            4 => Some(Self::Full),
            256.. => Some(Self::NoWitness {
                secret: (code as usize - 256) / 2,
                value: code.is_multiple_of(2),
            }),
            _ => None,
        }
    }
}

/// What the last query cost. It depends on the preference, so it is private.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// The steps spent looking for witnesses.
    pub steps: u64,
    /// Whether a search or scan was cut short.
    pub out_of_budget: bool,
}
