//! Writing a player file, for witnesses and experiments.

use std::path::Path;

use toml_writer::ToTomlValue;

use super::player::PlayerFile;
use super::secret::Secret;
use super::settings::Answers;
use super::statement::spell;
use super::world::World;
use crate::preorder::Relation;
use crate::text::{Limits, Names, Result};
use crate::twins::Pair;

impl PlayerFile {
    /// A file with no ranking, and no secret but perhaps one about two outcomes.
    pub fn blank(world: &World, player: usize, secret: Option<Pair>) -> Result<Self> {
        let names = &world.naming.names;
        let secret = secret.map(|(better, worse)| compare(names, better, Relation::Better, worse));
        let player = world.players[player].to_toml_value();
        let text = format!(
            "player = {player}\nsecrets = {}",
            list(Vec::from_iter(secret))
        );
        Self::from_bytes(
            Path::new("player"),
            text.as_bytes(),
            world,
            &Limits::default(),
        )
    }

    /// A text that reads back to exactly this preference, secrets and settings.
    pub fn to_text(&self, world: &World) -> String {
        let (prefers, settings) = (list(self.statements(world)), &self.settings);
        let mut lines = vec![format!(
            "player = {}",
            world.players[self.player].to_toml_value()
        )];
        match self.hidden_goals() {
            Some(lifted) => lines.extend([
                format!("prefers_goals = {prefers}"),
                format!("lift = {}", lifted.lift.name().to_toml_value()),
                format!(
                    "secrets_goals = {}",
                    secrets(&lifted.secrets, self.ranked_names(world))
                ),
            ]),
            None => lines.push(format!("prefers = {prefers}")),
        }
        lines.push(format!(
            "secrets = {}",
            secrets(&self.secrets, &world.naming.names)
        ));
        lines.push(format!(
            "privacy = {}",
            settings.privacy.name().to_toml_value()
        ));
        if settings.answers != Answers::default() {
            lines.push(format!(
                "answers = {}",
                settings.answers.name().to_toml_value()
            ));
        }
        if settings.concede {
            lines.push("concede = true".to_owned());
        }
        if settings.cover > 0.0 {
            lines.push(format!("cover = {}", settings.cover.to_toml_value()));
        }
        let counts = [
            ("budget", settings.budget),
            ("scan_limit", settings.scan_limit),
            ("ledger_capacity", settings.ledger_capacity),
        ];
        lines.extend(
            counts
                .into_iter()
                .filter_map(|(key, count)| Some(format!("{key} = {}", count?))),
        );
        lines.join("\n") + "\n"
    }

    /// The fewest statements that give its [`ranking`](Self::ranking).
    pub fn statements(&self, world: &World) -> Vec<String> {
        let (generators, names) = (self.ranking().generators(), self.ranked_names(world));
        let statement = |(left, relation, right)| compare(names, left, relation, right);
        generators.into_iter().map(statement).collect()
    }

    fn ranked_names<'a>(&self, world: &'a World) -> &'a Names {
        let goals = self.hidden_goals().and(world.naming.goals.as_ref());
        goals.map_or(&world.naming.names, |goals| &goals.names)
    }
}

fn secrets(secrets: &[Secret], names: &Names) -> String {
    let conjunction = |secret: &Secret| {
        let term = |&(better, worse)| compare(names, better, Relation::Better, worse);
        secret
            .pairs
            .iter()
            .map(term)
            .collect::<Vec<_>>()
            .join(" & ")
    };
    list(secrets.iter().map(conjunction).collect())
}

fn compare(names: &Names, left: u16, relation: Relation, right: u16) -> String {
    let [left, right] = [left, right].map(|it| spell(&names[it.into()]));
    format!("{left} {} {right}", relation.symbol())
}

fn list(statements: Vec<String>) -> String {
    let lines: Vec<String> = statements.iter().map(|it| it.to_toml_value()).collect();
    match lines.len() {
        0 | 1 => format!("[{}]", lines.concat()),
        _ => format!("[\n  {},\n]", lines.join(",\n  ")),
    }
}
