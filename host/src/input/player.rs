//! The player file: one vehicle's preference and secrets.

use std::path::Path;

use super::lifted::Lifted;
use super::secret::{self, Secret};
use super::settings::{Policy, Settings};
use super::stated::{self, comparisons};
use super::world::World;
use crate::document::{Document, keys};
use crate::preorder::Preference;
use crate::text::{Limits, Result, Source, name_of};
use crate::twins;

keys! {
    struct Keys {
        player, prefers, prefers_goals, lift, secrets, secrets_goals, privacy, answers, concede,
        cover, budget, scan_limit, ledger_capacity
    }
}

#[derive(Clone, Debug)]
pub struct PlayerFile {
    /// 0 or 1.
    pub player: usize,
    /// The preference over the world's outcomes.
    pub preference: Preference,
    /// The secrets about outcomes.
    pub secrets: Vec<Secret>,
    /// The ranking of goals that the preference comes from, if it does.
    pub lifted: Option<Lifted>,
    pub settings: Settings,
    /// What is allowed, but probably not meant.
    pub warnings: Vec<String>,
}

impl PlayerFile {
    pub fn load(path: &Path, world: &World, limits: &Limits) -> Result<Self> {
        Self::read(Source::load(path, limits)?, world, limits)
    }

    /// Reads `bytes` as if they were the file at `path`.
    pub fn from_bytes(path: &Path, bytes: &[u8], world: &World, limits: &Limits) -> Result<Self> {
        let source = Source::from_bytes(path, bytes.to_vec(), limits)?;
        Self::read(source, world, limits)
    }

    fn read(source: Source, world: &World, limits: &Limits) -> Result<Self> {
        let document = Document::parse(source, limits)?;
        let root = document.root();
        if (root.entries()?).any(|it| it.key() == "players" && it.is_list()) {
            let error = root.error("this is a world file, but a player file is expected here");
            return Err(error.with_hint("the world file comes first, then the player files"));
        }
        let keys = Keys::read(root)?;
        let player = root.require("player", keys.player)?;
        let player = player.at(world.find_player(player.name()?))?;
        let lifted = Lifted::read(&keys, world, limits)?;
        let outcomes = &world.naming;
        let mut file = Self {
            player,
            preference: match &lifted {
                Some(lifted) => lifted.preference(),
                None => stated::preference(&outcomes.names, &comparisons(keys.prefers, outcomes)?)?,
            },
            secrets: secret::read(keys.secrets, outcomes, "an outcome")?,
            lifted,
            settings: Settings::read(&keys)?,
            warnings: Vec::new(),
        };
        file.set_policy(file.settings.privacy)?;
        file.warnings = secret::idle(&file.secrets, world, limits);
        if let (Some(secret), Some(_)) = (file.secrets.first(), &file.lifted) {
            let warning = secret.origin.error(
                "the secret compares outcomes, but the ranking is lifted from goals: whoever knows \
                that may rule out the rankings that hide it",
            );
            let hint = "compare goals in `secrets_goals`, with privacy = \"veil\"";
            file.warnings.push(warning.with_hint(hint).to_string());
        }
        Ok(file)
    }

    /// Puts another policy in place of the file's, unless that would quietly leave a secret unguarded.
    pub fn set_policy(&mut self, policy: Policy) -> Result<()> {
        if let Some(lifted) = self.hidden_goals().filter(|_| policy.may_stop()) {
            let name = name_of(&policy);
            let cause = format!("only the veil hides a secret on goals, and privacy is `{name}`");
            let error = lifted.secrets[0].origin.error(cause);
            return Err(error.with_hint("use privacy = \"veil\""));
        }
        self.settings = self.settings.under(policy);
        Ok(())
    }

    /// Whether it ever stops.
    pub fn may_stop(&self) -> bool {
        !self.secrets.is_empty() && self.settings.privacy.may_stop()
    }

    /// The ranking of goals, if there are secrets about it.
    pub fn hidden_goals(&self) -> Option<&Lifted> {
        self.lifted.as_ref().filter(|it| !it.secrets.is_empty())
    }

    /// Each secret with its value, as they are numbered: those on outcomes, then those on goals.
    pub fn all_secrets(&self) -> impl Iterator<Item = (&Secret, bool)> {
        let on_goals = self.lifted.iter().map(|it| (&it.secrets, &it.ranking));
        let lists = std::iter::once((&self.secrets, &self.preference)).chain(on_goals);
        lists.flat_map(|(list, ranking)| {
            list.iter().map(|it| (it, twins::holds(ranking, &it.pairs)))
        })
    }

    /// What an observer is in doubt about: the ranking of goals if there are secrets on goals, and
    /// else that of outcomes.
    pub fn ranking(&self) -> &Preference {
        self.hidden_goals()
            .map_or(&self.preference, |it| &it.ranking)
    }

    /// The file with another [`ranking`](Self::ranking), unless such a file would be refused.
    pub fn with_ranking(&self, ranking: Preference) -> Option<Self> {
        let mut file = self.clone();
        file.lifted.take_if(|it| it.secrets.is_empty());
        file.preference = match &mut file.lifted {
            None => ranking,
            Some(lifted) if lifted.groups().unordered(&ranking).is_some() => return None,
            Some(lifted) => {
                lifted.ranking = ranking;
                lifted.preference()
            }
        };
        Some(file)
    }

    /// A file with the same veil, in which the secret with this number has this value. Beside secrets
    /// on goals, one on outcomes may have none: a file can only state a ranking that the lift gives.
    pub fn veiled_witness(&self, secret: usize, value: bool) -> Option<Self> {
        let Some(lifted) = self.hidden_goals() else {
            let (groups, secret) = (secret::groups(&self.secrets), self.secrets.get(secret)?);
            return self.with_ranking(groups.witness(&self.preference, &secret.pairs, value)?);
        };
        let groups = lifted.groups();
        let has_value = |twin: &Self| twin.all_secrets().nth(secret).map(|it| it.1) == Some(value);
        let twins = groups.twins(&lifted.ranking);
        twins.filter_map(|it| self.with_ranking(it)).find(has_value)
    }
}
