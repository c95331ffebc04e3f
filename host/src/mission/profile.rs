//! A player file in the form that the core takes.

use nashveil_core::responder::{Config, Policy, SetupError};
use nashveil_core::veil::Standing;
use nashveil_core::{FormatError, Outcome, Player, Preorder, SecretTerm, Statement, Veil};

use super::{Mission, OwnedOutcomes, zeroed};
use crate::failure::{Failure, Result};
use crate::input::{self, Known, PlayerFile, World};

/// One vehicle's private settings, with what the world says is known of it.
pub struct Profile {
    pub file: PlayerFile,
    known: Vec<Known>,
    prefers: Vec<Statement>,
    secret_terms: Vec<SecretTerm>,
    known_statements: Vec<Statement>,
}

impl Profile {
    pub fn new(world: &World, file: PlayerFile) -> Self {
        let at_least = |(left, right)| Statement::at_least(Outcome(left), Outcome(right));
        let terms = (0..=u16::MAX).zip(&file.secrets).flat_map(|(secret, it)| {
            it.pairs.iter().map(move |&(better, worse)| SecretTerm {
                secret,
                better: Outcome(better),
                worse: Outcome(worse),
            })
        });
        let known = world.known[file.player].clone();
        let known_statements = known.iter().map(|it| match it.strict {
            true => Statement::better(Outcome(it.better), Outcome(it.worse)),
            false => Statement::not_better(Outcome(it.better), Outcome(it.worse)),
        });
        Self {
            prefers: file.preference.pairs().map(at_least).collect(),
            secret_terms: terms.collect(),
            known_statements: known_statements.collect(),
            known,
            file,
        }
    }

    /// A player that ranks nothing and hides nothing, whatever the world's `[known]` says of it.
    pub fn indifferent(world: &World, player: usize) -> Result<Self> {
        let mut file = PlayerFile::blank(world, player, None)?;
        file.settings.privacy = input::Policy::Off;
        Ok(Self {
            known: Vec::new(),
            known_statements: Vec::new(),
            ..Self::new(world, file)
        })
    }

    pub fn player(&self) -> Player {
        Player::BOTH[self.file.player]
    }

    pub fn is_veiled(&self) -> bool {
        self.file.settings.privacy == input::Policy::Veil
    }

    /// Whether it refuses every question.
    pub fn answers_offers(&self) -> bool {
        self.file.settings.answers == input::Answers::Offers
    }

    /// The veil, if that is the policy, in `memory`, whose content is replaced.
    pub fn veil<'m>(
        &self,
        mission: &Mission,
        memory: &'m mut Vec<u32>,
    ) -> Result<Option<Veil<'m>>> {
        if !self.is_veiled() {
            return Ok(None);
        }
        *memory = zeroed(Veil::memory_words(mission.model.outcome_count()))?;
        self.write_veil(mission, memory).map(Some)
    }

    pub(super) fn write_veil<'m>(
        &self,
        mission: &Mission,
        memory: &'m mut [u32],
    ) -> Result<Veil<'m>> {
        let (model, config) = (&mission.model, self.config());
        let mut scratch = zeroed(Veil::scratch_words(model.outcome_count()))?;
        let Some(lifted) = self.file.hidden_goals() else {
            return Veil::new(model, &config, memory, &mut scratch).map_err(|it| self.explain(it));
        };
        if let Some(index) = lifted.first_telling(&self.known) {
            return Err(self.explain(SetupError::KnownTellsTwins(index)));
        }
        let (twins, tally) = lifted.tally_twins();
        let standing = |x: Outcome, q: Outcome| match tally[x.index()][q.index()] {
            0 => Standing::Never,
            some if some < twins => Standing::Maybe,
            _ => Standing::Surely,
        };
        Veil::of_twins(model, &config, &standing, memory, &mut scratch)
            .map_err(|it| self.explain(it))
    }

    /// The core's configuration. It holds the true preference, also under the veil.
    pub fn config(&self) -> Config<'_> {
        let settings = &self.file.settings;
        let mut config = Config::new(self.player(), &self.prefers);
        config.secrets = &self.secret_terms;
        config.known = &self.known_statements;
        config.policy = match settings.privacy {
            input::Policy::Region | input::Policy::Veil => Policy::Region,
            input::Policy::Closure => Policy::Closure,
            input::Policy::RegionScan => Policy::RegionScan,
            input::Policy::Off => Policy::Off,
        };
        // Rounding up never gives less cover than was asked for. The cast takes 1 to `u32::MAX`.
        config.cover = (settings.cover * (1_u64 << 32) as f64).ceil() as u32;
        config.budget = settings.budget.unwrap_or(0);
        config.scan_limit = settings.scan_limit.unwrap_or(0);
        config.capacity = settings.ledger_capacity.unwrap_or(0);
        config
    }

    /// The true preference, in `memory`, whose content is replaced.
    pub fn preorder<'m>(&self, memory: &'m mut Vec<u32>) -> Result<Preorder<'m>> {
        let outcomes = self.file.preference.size();
        *memory = vec![0; Preorder::memory_words(outcomes)];
        Preorder::new(outcomes, &self.prefers, memory).map_err(Failure::internal)
    }

    /// The outcomes that the player truly prefers to `outcome`.
    pub fn better_than(&self, outcome: Outcome) -> Result<OwnedOutcomes> {
        let mut set = vec![0; self.file.preference.size().div_ceil(32)];
        let better = (self.preorder(&mut Vec::new())?).better_than(outcome, &mut set);
        Ok(better.map_err(Failure::internal)?.into())
    }

    /// Why a responder with this [`config`](Self::config) could not start, at the line that is at
    /// fault. For a fault of the ledger, the caller adds its file.
    pub fn explain(&self, error: SetupError) -> Failure {
        const START_ANEW: &str = "or name a new ledger file. The guarantee then starts anew: \
            the new ledger knows nothing of the answers given so far";

        let (error, hint) = match error {
            SetupError::ContradictsKnown(index) => {
                let Known { text, origin, .. } = &self.known[index];
                let cause = format!("the player's preference contradicts `{text}` in [known]");
                let hint = "[known] may list only what is true: change it, or the player file";
                (origin.error(cause), hint.to_owned())
            }
            SetupError::KnownTellsTwins(index) => {
                let Known { text, origin, .. } = &self.known[index];
                let cause = format!(
                    "`{text}` in [known] can give a veiled secret away: it is not known to hold \
                    when what the secrets compare changes places"
                );
                let hint = "remove it, or say the same of everything that the secret compares";
                (origin.error(cause), hint.to_owned())
            }
            SetupError::SettledSecret { secret, value } => {
                let input::Secret { text, origin, .. } = &self.file.secrets[secret];
                let (reason, hint) = match self.known.is_empty() {
                    true => ("in every preference", "remove the secret"),
                    false => (
                        "in every preference that fits [known], which already settles it",
                        "remove the secret, or what the world's [known] says about it",
                    ),
                };
                let cause = format!("the secret `{text}` cannot be hidden: it is {value} {reason}");
                (origin.error(cause), hint.to_owned())
            }
            SetupError::Ledger(FormatError::Version { .. }) => (
                Failure::input(error.to_string()),
                "use the release of nashveil that wrote it".to_owned(),
            ),
            SetupError::Ledger(fault) => (
                Failure::input(format!("the ledger is damaged, or is no ledger: {fault}")),
                format!(
                    "it is left as it is. Put back an intact copy of its last version, {START_ANEW}"
                ),
            ),
            SetupError::LedgerOutcomes => (
                Failure::input("the ledger is for a world with other outcomes"),
                format!("go back to the same outcomes in the same order, {START_ANEW}"),
            ),
            SetupError::LedgerSettings => (
                Failure::input(
                    "the ledger is for another player, preference or privacy policy, \
                    or for other secrets or [known] statements",
                ),
                format!("go back to the settings that it was started with, {START_ANEW}"),
            ),
            SetupError::LedgerCapacity => (
                Failure::input("the ledger holds more answers than `ledger_capacity` allows"),
                "raise `ledger_capacity` in the player file, or remove it".to_owned(),
            ),
            _ => return Failure::internal(error),
        };
        Failure::with_hint(error, hint)
    }
}
