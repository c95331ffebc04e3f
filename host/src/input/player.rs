//! The player file: one vehicle's preference and secrets.

use std::path::Path;

use super::lifted::Lifted;
use super::secret::{self, Secret};
use super::settings::{Policy, Settings};
use super::stated::{self, comparisons};
use super::world::World;
use crate::document::Document;
use crate::preorder::Preference;
use crate::text::{Limits, Result, Source};
use crate::twins;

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
        Self::read(
            Source::from_bytes(path, bytes.to_vec(), limits)?,
            world,
            limits,
        )
    }

    fn read(source: Source, world: &World, limits: &Limits) -> Result<Self> {
        let document = Document::parse(source, limits)?;
        let root = document.root();
        if root
            .entries()?
            .any(|entry| entry.key() == "players" && entry.is_list())
        {
            let error = root.error("this is a world file, but a player file is expected here");
            return Err(error.with_hint("the world file comes first, then the player files"));
        }
        let [
            player,
            prefers,
            prefers_goals,
            lift,
            secrets,
            secrets_goals,
            settings @ ..,
        ] = root.fields([
            "player",
            "prefers",
            "prefers_goals",
            "lift",
            "secrets",
            "secrets_goals",
            "privacy",
            "answers",
            "concede",
            "cover",
            "budget",
            "scan_limit",
            "ledger_capacity",
        ])?;
        let players = world.players.iter().map(String::as_str).collect();
        let player = root.require("player", player)?.one_of("player", &players)? as usize;
        let lifted = match (prefers, prefers_goals, lift.or(secrets_goals)) {
            (Some(_), Some(second), _) => {
                return Err(second.error("a player has `prefers` or `prefers_goals`, not both"));
            }
            (None, Some(goals), _) => {
                Some(Lifted::read(goals, lift, secrets_goals, world, limits)?)
            }
            (_, None, Some(stray)) => {
                return Err(stray.error(format!("`{}` needs `prefers_goals`", stray.key())));
            }
            (_, None, None) => None,
        };
        let mut file = Self {
            player,
            preference: match &lifted {
                Some(lifted) => lifted.preference(),
                None => {
                    stated::preference(&world.naming.names, &comparisons(prefers, &world.naming)?)?
                }
            },
            secrets: secret::read(secrets, &world.naming, "an outcome")?,
            lifted,
            settings: Settings::read(settings)?,
            warnings: Vec::new(),
        };
        file.set_policy(file.settings.privacy)?;
        file.warnings
            .extend(secret::idle(&file.secrets, world, limits));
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
            let cause = format!(
                "only the veil hides a secret on goals, and privacy is `{}`",
                policy.name()
            );
            return Err(lifted.secrets[0]
                .origin
                .error(cause)
                .with_hint("use privacy = \"veil\""));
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
        let lists = [(&self.secrets, &self.preference)]
            .into_iter()
            .chain(on_goals);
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
        let mut twins = groups
            .twins(&lifted.ranking)
            .filter_map(|it| self.with_ranking(it));
        twins.find(|twin| {
            twin.all_secrets()
                .nth(secret)
                .is_some_and(|it| it.1 == value)
        })
    }
}
