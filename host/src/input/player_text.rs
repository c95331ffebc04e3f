//! Writing a player file, for witnesses and experiments.

use std::path::Path;

use nashveil_core::preference::Relation;
use toml_writer::ToTomlValue;

use super::player::PlayerFile;
use super::secret::Secret;
use super::settings::Answers;
use super::statement::spell;
use super::world::World;
use crate::text::{Limits, Names, Result, name_of};
use crate::twins::Pair;

impl PlayerFile {
    /// A file with no ranking, and no secret but perhaps one about two outcomes.
    pub fn blank(world: &World, player: usize, secret: Option<Pair>) -> Result<Self> {
        let names = &world.naming.names;
        let secret = secret.map(|(better, worse)| spell(names, better, Relation::BETTER, worse));
        let (player, secrets) = (world.players[player].to_toml_value(), list(secret));
        let text = format!("player = {player}\nsecrets = {secrets}");
        let limits = Limits::default();
        Self::from_bytes(Path::new("player"), text.as_bytes(), world, &limits)
    }

    /// A text that reads back to exactly this preference, secrets and settings.
    pub fn to_text(&self, world: &World) -> String {
        let (prefers, settings) = (list(self.statements(world)), &self.settings);
        let mut text = String::new();
        let mut write = |key: &str, value: String| text += &format!("{key} = {value}\n");
        write("player", world.players[self.player].to_toml_value());
        if let Some(lifted) = self.hidden_goals() {
            let goals = self.ranked_names(world);
            write("prefers_goals", prefers);
            write("lift", lifted.lift.name().to_toml_value());
            write("secrets_goals", secrets(&lifted.secrets, goals));
        } else {
            write("prefers", prefers);
        }
        write("secrets", secrets(&self.secrets, &world.naming.names));
        write("privacy", name_of(&settings.privacy).to_toml_value());
        if settings.answers != Answers::default() {
            write("answers", name_of(&settings.answers).to_toml_value());
        }
        if settings.concede {
            write("concede", true.to_toml_value());
        }
        if settings.cover > 0.0 {
            write("cover", settings.cover.to_toml_value());
        }
        for (key, count) in [
            ("budget", settings.budget),
            ("scan_limit", settings.scan_limit),
            ("ledger_capacity", settings.ledger_capacity),
        ] {
            count.inspect(|count| write(key, count.to_string()));
        }
        text
    }

    /// The fewest statements that give its [`ranking`](Self::ranking).
    pub fn statements(&self, world: &World) -> Vec<String> {
        let (generators, names) = (self.ranking().generators(), self.ranked_names(world));
        let statement = |(left, relation, right)| spell(names, left, relation, right);
        generators.into_iter().map(statement).collect()
    }

    fn ranked_names<'a>(&self, world: &'a World) -> &'a Names {
        let goals = self.hidden_goals().and(world.naming.goals.as_ref());
        goals.map_or(&world.naming.names, |goals| &goals.names)
    }
}

fn secrets(secrets: &[Secret], names: &Names) -> String {
    let term = |&(better, worse): &Pair| spell(names, better, Relation::BETTER, worse);
    let conjunction = |it: &Secret| Vec::from_iter(it.pairs.iter().map(term)).join(" & ");
    list(secrets.iter().map(conjunction))
}

fn list(statements: impl IntoIterator<Item = String>) -> String {
    let lines = Vec::from_iter(statements.into_iter().map(|it| it.to_toml_value()));
    match lines.len() {
        0 | 1 => format!("[{}]", lines.concat()),
        _ => format!("[\n  {},\n]", lines.join(",\n  ")),
    }
}
