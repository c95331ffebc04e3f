//! The world file: everything that both vehicles and the mediator know.

use std::path::Path;

use indexmap::IndexSet;
use nashveil_core::preference::Relation;

use super::Context;
use super::automaton;
use super::delivery::{self, Delivery};
use super::game;
use super::goals;
use super::outcomes::Outcomes;
use super::statement::{self, Vocabulary, spell};
use super::steady;
use crate::document::{Document, Value, entries, items, keys};
use crate::game::{Alphabet, Automaton, Game};
use crate::text::comma_list::{first_item, split};
use crate::text::{Failure, Limits, Names, Origin, Result, Source, composed};

keys! {
    struct Keys { players, order, choose, game, delivery, automaton, goals, known }
}

#[derive(Clone, Debug)]
pub struct World {
    pub players: [String; 2],
    pub game: Game,
    pub alphabet: Alphabet,
    pub automaton: Automaton,
    pub outcomes: Vec<String>,
    /// Every outcome once: those that `order` lists, then the rest as declared.
    pub order: Vec<u16>,
    /// `None` leaves it to the vehicles' policies.
    pub choose: Option<Choose>,
    /// What everyone knows of each player's preference.
    pub known: [Vec<Known>; 2],
    /// What is allowed, but probably not meant.
    pub warnings: Vec<String>,
    pub arena: Arena,
    pub(super) naming: Outcomes,
    /// For each letter, whether a play may begin with it.
    first_letters: Vec<bool>,
}

/// Which equilibrium the mediator settles on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Choose {
    /// The first outcome in the order that has an equilibrium
    First,
    /// Then improve on it for both
    Best,
}

/// What the game's states stand for.
#[derive(Clone, Debug)]
pub enum Arena {
    /// `[game]`, with the names of its states.
    Game(Names),
    Delivery(Box<Delivery>),
}

impl Arena {
    fn delivery(&self) -> Option<&Delivery> {
        match self {
            Self::Delivery(delivery) => Some(delivery),
            Self::Game(_) => None,
        }
    }

    /// The delivery, if it has zones.
    pub(super) fn zoned(&self) -> Option<&Delivery> {
        self.delivery().filter(|it| it.zones().is_some())
    }

    /// The states of the keys `start` and `starts`.
    pub(super) fn written_starts(&self, game: &Game) -> impl Iterator<Item = u32> {
        let listed = self.delivery().map(Delivery::listed_starts);
        [game.start].into_iter().chain(listed.into_iter().flatten())
    }
}

/// `better > worse` if `strict`, and otherwise `better !> worse`.
#[derive(Clone, Debug)]
pub struct Known {
    pub better: u16,
    pub worse: u16,
    pub strict: bool,
    /// This one comparison, spelt out.
    pub text: String,
    pub origin: Origin,
}

impl World {
    pub fn load(path: &Path, limits: &Limits) -> Result<Self> {
        Self::read(Source::load(path, limits)?, limits, None)
    }

    /// The world as if its file gave this start. It has another model, so this is only for following plays.
    pub fn load_starting_at(path: &Path, limits: &Limits, start: u32) -> Result<Self> {
        Self::read(Source::load(path, limits)?, limits, Some(start))
    }

    /// Reads `bytes` as if they were the file at `path`, which is where its maps are looked for.
    pub fn from_bytes(path: &Path, bytes: &[u8], limits: &Limits) -> Result<Self> {
        let source = Source::from_bytes(path, bytes.to_vec(), limits)?;
        Self::read(source, limits, None)
    }

    fn read(source: Source, limits: &Limits, start: Option<u32>) -> Result<Self> {
        let document = Document::parse(source, limits)?;
        let root = document.root();
        let is_player = |entry: Value| entry.key() == "player" && entry.is_string();
        if root.entries()?.any(is_player) {
            let error = root.error("this is a player file, but a world file is expected here");
            return Err(error.with_hint("the world file comes first, then the player files"));
        }
        let keys = Keys::read(root)?;
        let mut players = Names::default();
        let list = root.require("players", keys.players)?;
        for player in list.pair("the names of two players")? {
            player.at(players.declare("player", player.name()?))?;
        }
        let mut context = Context {
            limits,
            players: &players,
            warnings: Vec::new(),
        };

        let (mut game, alphabet, arena) = match (keys.game, keys.delivery) {
            (Some(section), None) => game::read(section, &mut context)?,
            (None, Some(section)) => delivery::read(section, &mut context)?,
            (Some(_), Some(second)) => {
                return Err(second.error("a world has one arena: [game] or [delivery], not both"));
            }
            (None, None) => return Err(root.error("the world needs [game] or [delivery]")),
        };
        if let Some(start) = start.filter(|&it| (it as usize) < game.state_count()) {
            // The file may name outcomes that only plays from its own start end in.
            game.starts.push(std::mem::replace(&mut game.start, start));
        }
        let (automaton, naming) = match (keys.automaton, keys.goals, &arena) {
            (Some(_), Some(second), _) => {
                return Err(second.error("outcomes come from [automaton] or [goals], not both"));
            }
            (Some(section), None, _) => {
                let (automaton, naming) = automaton::read(section, &alphabet, limits)?;
                if arena.zoned().is_some() {
                    section.at(steady::check_automaton(&automaton, &alphabet))?;
                }
                (automaton, naming)
            }
            (None, Some(section), _) => {
                goals::read(section, &game, &alphabet, &arena, &mut context)?
            }
            (None, None, Arena::Delivery(delivery)) => {
                automaton::built_in(delivery, &alphabet, limits)?
            }
            (None, None, Arena::Game(_)) => {
                return Err(root.error("[game] needs [automaton] or [goals] to name its outcomes"));
            }
        };

        let mut first_letters = vec![naming.goals.is_none(); alphabet.letters.len()];
        for root in game.roots() {
            first_letters[game.letters[root as usize] as usize] = true;
        }
        let choose = keys.choose.map(|it| it.variant("choice"));
        Ok(Self {
            players: [0, 1].map(|player| players[player].to_owned()),
            game,
            alphabet,
            automaton,
            outcomes: naming.names.iter().map(str::to_owned).collect(),
            order: read_order(keys.order, &naming)?,
            choose: choose.transpose()?,
            known: read_known(keys.known, &players, &naming)?,
            warnings: context.warnings,
            arena,
            naming,
            first_letters,
        })
    }

    pub fn delivery(&self) -> Option<&Delivery> {
        self.arena.delivery()
    }

    pub fn find_player(&self, name: &str) -> Result<usize> {
        Ok(Names::from_iter(&self.players).find("player", name)? as usize)
    }

    pub fn find_outcome(&self, name: &str) -> Result<u16> {
        self.naming.find(name)
    }

    /// The outcomes of a list `O,O,..`, whose names may hold commas themselves.
    pub fn split_outcomes(&self, list: &str) -> Result<Vec<u16>> {
        let outcomes = split(list, |name| self.naming.number(name), |_, _| true);
        let outcomes = outcomes.map_err(|rest| self.naming.unknown(first_item(rest)))?;
        Ok(outcomes.into_iter().map(|outcome| outcome as u16).collect())
    }

    /// The complete order that `--order O,O,..` stands for.
    pub fn resolve_order(&self, list: &str) -> Result<Vec<u16>> {
        let mut order = IndexSet::new();
        for outcome in self.split_outcomes(list)? {
            add_to_order(&mut order, outcome, &self.naming)?;
        }
        Ok(completed(order, &self.naming))
    }

    pub fn state_name(&self, state: u32) -> String {
        match &self.arena {
            Arena::Game(names) => names[state].to_owned(),
            Arena::Delivery(delivery) => {
                let holder = &self.players[usize::from(self.game.owners[state as usize])];
                format!("{}@{holder}", delivery.site_name(state))
            }
        }
    }

    pub fn find_state(&self, name: &str) -> Result<u32> {
        match &self.arena {
            Arena::Game(names) => names.find("state", name),
            Arena::Delivery(delivery) => {
                let name = composed(name.trim());
                let state = delivery.state_named(&name, &self.players);
                state.ok_or_else(|| delivery.unknown_state(&name, &self.players))
            }
        }
    }

    /// Whether the automaton is known to be right about the first step of a play from `state`. That of
    /// goals is built only as far as the plays from the game's starts take it.
    pub fn reads_start(&self, state: u32) -> bool {
        self.first_letters[self.game.letters[state as usize] as usize]
    }
}

fn read_order(list: Option<Value>, outcomes: &Outcomes) -> Result<Vec<u16>> {
    let mut order = IndexSet::new();
    for item in items(list)? {
        let outcome = item.at(outcomes.find(item.name()?))?;
        item.at(add_to_order(&mut order, outcome, outcomes))?;
    }
    Ok(completed(order, outcomes))
}

fn add_to_order(order: &mut IndexSet<u16>, outcome: u16, outcomes: &Outcomes) -> Result<()> {
    if !order.insert(outcome) {
        let name = &outcomes.names[outcome.into()];
        return Err(Failure::input(format!("the order lists `{name}` twice")));
    }
    Ok(())
}

fn completed(mut order: IndexSet<u16>, outcomes: &Outcomes) -> Vec<u16> {
    order.extend(0..outcomes.names.len() as u16);
    order.into_iter().collect()
}

fn read_known(
    section: Option<Value>,
    players: &Names,
    outcomes: &Outcomes,
) -> Result<[Vec<Known>; 2]> {
    let mut known = [Vec::new(), Vec::new()];
    for list in entries(section)? {
        let player = list.at_key(players.find("player", list.key()))?;
        for value in list.list()? {
            let links =
                statement::read(value, &[Relation::BETTER, Relation::NOT_BETTER], outcomes)?;
            known[player as usize].extend(links.into_iter().map(|link| Known {
                better: link.left,
                worse: link.right,
                strict: link.relation == Relation::BETTER,
                text: spell(&outcomes.names, link.left, link.relation, link.right),
                origin: link.origin,
            }));
        }
    }
    Ok(known)
}
