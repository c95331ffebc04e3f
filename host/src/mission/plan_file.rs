//! A plan as JSON, with names for its nodes.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use nashveil_core::plan::PlanError;
use nashveil_core::{Node, Plan, Player};
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::{Mission, NodeName, Terms};
use crate::failure::{self, Failure};
use crate::files::{self, Access};
use crate::input::{Limits, Source, World};
use crate::text::listing;

/// A file of the right form. Whether it fits a world is for [`resolve`](Self::resolve) to say.
#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an object with `outcome`, `path` and `punishments`"
)]
pub struct PlanFile {
    /// The outcome that the file claims.
    pub outcome: String,
    /// The mission, if it is not the world's own.
    start: Option<String>,
    #[serde(default)]
    closed: Vec<String>,
    #[serde(default)]
    only: Vec<String>,
    /// The players who conceded. With any, the plan is not meant to be an equilibrium.
    #[serde(default)]
    conceded: Vec<String>,
    path: Vec<NodeName>,
    punishments: Punishments,
}

/// Each player's name with its moves. A map would silently keep only the last of two equal names.
struct Punishments(Vec<(String, Vec<Move>)>);

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an object with `at` and `move`")]
struct Move {
    at: NodeName,
    #[serde(rename = "move")]
    to: String,
}

/// Replaces the file at `path` with `plan`.
pub fn save(path: &Path, mission: &Mission, plan: &Plan) -> failure::Result<()> {
    files::replace(path, Access::Public, |out| write(mission, plan, out))
}

/// Writes `plan` with one node or move on each line.
fn write(mission: &Mission, plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    let quoted = serde_json::to_string::<str>;
    let outcome = quoted(mission.outcome_name(plan.outcome()))?;
    writeln!(out, "{{\n  \"outcome\": {outcome},")?;
    if mission.model.start() != mission.whole.start() {
        writeln!(out, "  \"start\": {},", quoted(&mission.start_name())?)?;
    }
    if mission.model.closed().len() > 0 {
        write!(out, "  \"closed\": ")?;
        write_list(out, "  ", mission.closed_names().into_iter())?;
        writeln!(out, ",")?;
    }
    for (key, names) in [
        ("only", mission.only_names()),
        ("conceded", mission.conceded_names(plan)),
    ] {
        if !names.is_empty() {
            writeln!(out, "  \"{key}\": {},", serde_json::to_string(&names)?)?;
        }
    }
    write!(out, "  \"path\": ")?;
    write_list(out, "  ", plan.path().map(|it| mission.node_name(it)))?;
    write!(out, ",\n  \"punishments\": {{")?;
    for (punisher, comma) in Player::BOTH.into_iter().zip([",", ""]) {
        write!(out, "\n    {}: ", quoted(mission.player_name(punisher))?)?;
        let moves = plan.punishment(punisher).map(|(at, to)| Move {
            at: mission.node_name(at),
            to: mission.world.state_name(mission.model.state(to).0),
        });
        write_list(out, "    ", moves)?;
        write!(out, "{comma}")?;
    }
    writeln!(out, "\n  }}\n}}")
}

fn write_list(
    out: &mut dyn Write,
    indent: &str,
    items: impl ExactSizeIterator<Item = impl Serialize>,
) -> io::Result<()> {
    if items.len() == 0 {
        return write!(out, "[]");
    }
    for (index, item) in items.enumerate() {
        write!(out, "{}\n{indent}  ", if index == 0 { '[' } else { ',' })?;
        serde_json::to_writer(&mut *out, &item)?;
    }
    write!(out, "\n{indent}]")
}

impl PlanFile {
    pub fn load(path: &Path, limits: &Limits) -> failure::Result<Self> {
        Self::read(&Source::load(path, limits)?)
    }

    pub fn read(source: &Source) -> failure::Result<Self> {
        let hint = "a plan is the JSON file that `negotiate --plan` writes";
        (source.json(source.text(), "a plan")).map_err(|error| error.with_hint(hint))
    }

    /// The mission that the file says it is for, or why this world has none such.
    pub fn terms(&self, world: &World) -> Result<Terms, String> {
        let terms = Terms::of_plan(world, self.start.as_deref(), &self.closed);
        let terms = terms.and_then(|terms| terms.naming(world, &self.only));
        terms.map_err(|error| format!("in its mission, {}", brief(error)))
    }

    fn check_mission(&self, mission: &Mission) -> Result<(), String> {
        let terms = self.terms(mission.world)?;
        let closed = |names: &[String]| match names {
            [] => "nothing".to_owned(),
            _ => listing(names.iter().map(String::as_str), 8),
        };
        let counted = |names: Vec<&str>| match names[..] {
            [] => "every outcome".to_owned(),
            _ => format!("only {}", listing(names.into_iter(), 8)),
        };
        let mismatch = if let Some(planned) = &self.start
            && terms.starts_apart_from(mission)
        {
            let told = mission.start_name();
            format!("from {planned}, but this one starts at {told}")
        } else if !terms.closes_as(mission) {
            let (planned, told) = (closed(&self.closed), closed(&mission.closed_names()));
            format!("with {planned} closed, but this one has {told} closed")
        } else if !terms.counts_as(mission) {
            let planned = counted(self.only.iter().map(String::as_str).collect());
            let told = counted(mission.only_names());
            format!("that counts {planned}, but this one counts {told}")
        } else {
            return Ok(());
        };
        Err(format!("it is for a mission {mismatch}"))
    }

    /// The plan in `bytes`, whose content is replaced, or why it is not legal in this mission.
    pub fn resolve<'a>(
        &self,
        mission: &'a Mission,
        bytes: &'a mut Vec<u8>,
    ) -> Result<Plan<'a>, String> {
        self.check_mission(mission)?;
        let path = self.path.iter().enumerate().map(|(index, name)| {
            let found = mission.find_node(name);
            found.map_err(|error| format!("at node {} of the path, {}", index + 1, brief(error)))
        });
        let path = path.collect::<Result<Vec<Node>, String>>()?;
        let mut moves = [Vec::new(), Vec::new()];
        for (name, listed) in &self.punishments.0 {
            let fault = |error| format!("in the punishment of `{name}`, {}", brief(error));
            let moves = &mut moves[mission.world.find_player(name).map_err(fault)?];
            for entry in listed {
                moves.push(entry.resolve(mission).map_err(fault)?);
            }
            moves.sort_unstable();
            moves.dedup();
        }

        let conceded = self.conceded.iter().map(|name| {
            let player = mission.world.find_player(name).map(|it| Player::BOTH[it]);
            player.map_err(|error| format!("among those who conceded, {}", brief(error)))
        });
        let conceded = conceded.collect::<Result<Vec<Player>, String>>()?;

        // A model's longest plan has room for the mission too.
        let needed = Plan::bytes_for(path.len(), moves[0].len() + moves[1].len());
        *bytes = vec![0; needed + Plan::max_bytes(&mission.model)];
        let node = |node: Node| mission.describe_node(node);
        let punishments = [&moves[0][..], &moves[1]];
        let plan = Plan::write_conceded(&mission.model, &path, punishments, &conceded, bytes);
        plan.map_err(|error| match error {
            PlanError::Path(0) => {
                format!("the path must begin at {}", node(mission.model.start()))
            }
            PlanError::Path(index) => {
                let (from, to) = (node(path[index - 1]), node(path[index]));
                format!("the path has a move from {from} to {to}, which the game does not have")
            }
            PlanError::Punishment { punisher, index } => {
                let name = mission.player_name(punisher);
                let (at, _) = moves[punisher.index()][index];
                let fault = match mission.model.owner(at) == punisher {
                    true => "has two moves",
                    false => "has a move out of turn",
                };
                format!("the punishment of `{name}` {fault} at {}", node(at))
            }
            _ => error.to_string(),
        })
    }
}

impl Move {
    fn resolve(&self, mission: &Mission) -> failure::Result<(Node, Node)> {
        let at = mission.find_node(&self.at)?;
        let state = nashveil_core::State(mission.world.find_state(&self.to)?);
        let to = mission.model.follow(at, state).ok_or_else(|| {
            let (from, to) = (&self.at[0], &self.to);
            Failure::input(format!("there is no move from `{from}` to `{to}`"))
        })?;
        Ok((at, to))
    }
}

/// An error about a name, on one line.
fn brief(error: Failure) -> String {
    match error.hint {
        Some(hint) => format!("{} ({hint})", error.cause),
        None => error.cause,
    }
}

impl<'de> Deserialize<'de> for Punishments {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Punishments {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object with a list of moves for each player")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(name) = map.next_key::<String>()? {
            if self.0.iter().any(|(listed, _)| *listed == name) {
                return Err(de::Error::custom(format!("`{name}` is listed twice")));
            }
            if self.0.len() == Player::BOTH.len() {
                return Err(de::Error::custom(format!("`{name}` is a third player")));
            }
            self.0.push((name, map.next_value()?));
        }
        Ok(self)
    }
}
