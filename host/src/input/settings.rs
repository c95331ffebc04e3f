//! The player file's keys that say how its secrets are kept.

use serde::Serialize;

use super::player::Keys;
use crate::document::Value;
use crate::text::Result;

/// How a vehicle keeps its secrets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Policy {
    #[default]
    Region,
    Closure,
    RegionScan,
    Off,
    Veil,
}

impl Policy {
    /// Whether it guards secrets by keeping count of its answers, and stopping in time.
    pub fn may_stop(self) -> bool {
        !matches!(self, Self::Off | Self::Veil)
    }
}

/// What a veiled vehicle answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Answers {
    #[default]
    Questions,
    /// Nothing but offers.
    Offers,
}

/// `None` leaves the choice to the core.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    pub privacy: Policy,
    pub answers: Answers,
    /// Under the veil: whether it may concede when no equilibrium is left.
    pub concede: bool,
    /// The probability of a cover stop at each new query, from 0 to 1.
    pub cover: f64,
    /// The steps that one search for witnesses may take.
    pub budget: Option<u32>,
    /// The limit *l* of `region-scan`.
    pub scan_limit: Option<u32>,
    pub ledger_capacity: Option<u32>,
}

impl Settings {
    pub(super) fn read(keys: &Keys) -> Result<Self> {
        let privacy = keys.privacy.map(|it| it.variant("privacy policy"));
        let answers = keys.answers.map(|it| it.variant("thing to answer"));
        let settings = Self {
            privacy: privacy.transpose()?.unwrap_or_default(),
            answers: answers.transpose()?.unwrap_or_default(),
            concede: keys.concede.map_or(Ok(false), Value::boolean)?,
            cover: keys.cover.map_or(Ok(0.0), probability)?,
            budget: keys.budget.map(Value::count).transpose()?,
            scan_limit: keys.scan_limit.map(Value::count).transpose()?,
            ledger_capacity: keys.ledger_capacity.map(Value::count).transpose()?,
        };
        let is_veiled = settings.privacy == Policy::Veil;
        if let Some(value) = keys.concede.filter(|_| settings.concede && !is_veiled) {
            let error = value.error("only a veiled vehicle can concede");
            return Err(error.with_hint("set privacy = \"veil\", or remove `concede`"));
        }
        if let Some(value) = keys.answers
            && settings.answers == Answers::Offers
            && !is_veiled
        {
            let error = value.error("only a veiled vehicle can answer offers");
            return Err(error.with_hint("set privacy = \"veil\", or remove `answers`"));
        }
        let tuning = keys.cover.or(keys.budget).or(keys.scan_limit);
        if let Some(value) = tuning.or(keys.ledger_capacity).filter(|_| is_veiled) {
            let key = value.key();
            let cause = format!(
                "`{key}` has no effect under the veil, which has no ledger and never stops"
            );
            return Err(value.error(cause).with_hint(format!("remove `{key}`")));
        }
        Ok(settings)
    }

    /// These settings under another policy, without those that it has no use for.
    pub(super) fn under(self, privacy: Policy) -> Self {
        match privacy {
            Policy::Veil => Self {
                privacy,
                answers: self.answers,
                concede: self.concede,
                ..Self::default()
            },
            _ => Self {
                privacy,
                answers: Answers::Questions,
                concede: false,
                ..self
            },
        }
    }
}

fn probability(value: Value) -> Result<f64> {
    let number = value.number()?;
    if !(0.0..=1.0).contains(&number) {
        return Err(value.error(format!("`{}` is a probability, from 0 to 1", value.key())));
    }
    Ok(number)
}
