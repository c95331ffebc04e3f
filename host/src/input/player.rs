//! The player file: one vehicle's preference and secrets.

use std::path::Path;

use toml_writer::ToTomlValue;

use super::lifted;
use super::stated::{self, comparisons};
use super::statement::{self, spell};
use super::world::World;
use crate::document::{Document, Value, items};
use crate::preorder::{Preference, Relation};
use crate::text::{Limits, Origin, Result, Source};

/// How a vehicle decides whether it can answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Policy {
    #[default]
    Region,
    Closure,
    RegionScan,
    Off,
}

impl Policy {
    pub const ALL: [Self; 4] = [Self::Region, Self::Closure, Self::RegionScan, Self::Off];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Region => "region",
            Self::Closure => "closure",
            Self::RegionScan => "region-scan",
            Self::Off => "off",
        }
    }
}

/// The keys that tune the responder. `None` leaves the choice to the core.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    pub privacy: Policy,
    /// The probability of a cover stop at each new query, from 0 to 1.
    pub cover: f64,
    /// The steps that one search for witnesses may take.
    pub budget: Option<u32>,
    /// The limit *l* of `region-scan`.
    pub scan_limit: Option<u32>,
    pub ledger_capacity: Option<u32>,
}

/// A conjunction of strict preferences whose truth is to stay hidden.
#[derive(Clone, Debug)]
pub struct Secret {
    /// Each `(better, worse)`, distinct.
    pub pairs: Vec<(u16, u16)>,
    /// The secret as the file has it.
    pub text: String,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct PlayerFile {
    /// 0 or 1.
    pub player: usize,
    /// The preference over the world's outcomes.
    pub preference: Preference,
    pub secrets: Vec<Secret>,
    pub settings: Settings,
}

impl PlayerFile {
    /// Whether it ever stops.
    pub fn is_guarded(&self) -> bool {
        !self.secrets.is_empty() && self.settings.privacy != Policy::Off
    }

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
            privacy,
            cover,
            budget,
            scan_limit,
            ledger_capacity,
        ] = root.fields([
            "player",
            "prefers",
            "prefers_goals",
            "lift",
            "secrets",
            "privacy",
            "cover",
            "budget",
            "scan_limit",
            "ledger_capacity",
        ])?;
        let players = world.players.iter().map(String::as_str).collect();
        let policies = Policy::ALL.map(|policy| (policy.name(), policy));
        let privacy = privacy.map(|value| value.choice("privacy policy", &policies));
        Ok(Self {
            player: root.require("player", player)?.one_of("player", &players)? as usize,
            preference: match (prefers, prefers_goals, lift) {
                (Some(_), Some(second), _) => {
                    return Err(second.error("a player has `prefers` or `prefers_goals`, not both"));
                }
                (None, Some(goals), _) => lifted::read(goals, lift, world, limits)?,
                (_, None, Some(lift)) => return Err(lift.error("`lift` needs `prefers_goals`")),
                (_, None, None) => {
                    stated::preference(&world.naming.names, &comparisons(prefers, &world.naming)?)?
                }
            },
            secrets: items(secrets)?
                .map(|value| secret(value, world))
                .collect::<Result<_>>()?,
            settings: Settings {
                privacy: privacy.transpose()?.unwrap_or_default(),
                cover: cover.map_or(Ok(0.0), probability)?,
                budget: budget.map(Value::count).transpose()?,
                scan_limit: scan_limit.map(Value::count).transpose()?,
                ledger_capacity: ledger_capacity.map(Value::count).transpose()?,
            },
        })
    }
}

fn secret(value: Value, world: &World) -> Result<Secret> {
    let mut pairs = indexmap::IndexSet::new();
    for comparison in statement::read(value, &[Relation::Better], &world.naming)? {
        if comparison.left == comparison.right {
            let cause = "the secret compares an outcome with itself, so it is false for everyone";
            return Err(comparison.origin.error(cause));
        }
        pairs.insert((comparison.left, comparison.right));
    }
    Ok(Secret {
        pairs: pairs.into_iter().collect(),
        text: value.string()?.trim().to_owned(),
        origin: value.origin(0),
    })
}

fn probability(value: Value) -> Result<f64> {
    let number = value.number()?;
    if !(0.0..=1.0).contains(&number) {
        return Err(value.error(format!("`{}` is a probability, from 0 to 1", value.key())));
    }
    Ok(number)
}

/// The text of a player file that reads back to exactly this preference, secrets and settings.
pub fn player_file_text(
    world: &World,
    player: usize,
    preference: &Preference,
    secrets: &[Vec<(u16, u16)>],
    settings: &Settings,
) -> String {
    let prefers = statements_of(world, preference).into_iter();
    let secrets = secrets.iter().map(|pairs| {
        let conjuncts = pairs
            .iter()
            .map(|&(better, worse)| compare(world, better, Relation::Better, worse));
        conjuncts.collect::<Vec<_>>().join(" & ")
    });

    let mut lines = vec![
        format!("player = {}", world.players[player].to_toml_value()),
        format!("prefers = {}", list(prefers)),
        format!("secrets = {}", list(secrets)),
        format!("privacy = {}", settings.privacy.name().to_toml_value()),
    ];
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

/// The fewest statements that give this preference.
pub fn statements_of(world: &World, preference: &Preference) -> Vec<String> {
    let generators = preference.generators().into_iter();
    generators
        .map(|(left, relation, right)| compare(world, left, relation, right))
        .collect()
}

fn compare(world: &World, left: u16, relation: Relation, right: u16) -> String {
    let name = |outcome: u16| spell(&world.outcomes[usize::from(outcome)]);
    format!("{} {} {}", name(left), relation.symbol(), name(right))
}

fn list(statements: impl Iterator<Item = String>) -> String {
    let lines: Vec<String> = statements.map(|text| text.to_toml_value()).collect();
    match lines.len() {
        0 | 1 => format!("[{}]", lines.concat()),
        _ => format!("[\n  {},\n]", lines.join(",\n  ")),
    }
}
