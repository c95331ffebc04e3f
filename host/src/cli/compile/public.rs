//! The C files that every party gets. Nothing here can see a player file.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::syntax::{Constant, constants, literal};
use super::table::{self, Struct, Table};
use super::{map, sizes};
use crate::failure::Result;
use crate::input::{Choose, Layout, World};
use crate::mission::{Gazetteer, Mission};

/// Past this many states, only the start and the destinations get a macro.
const MOST_STATE_MACROS: usize = 4096;

const BANNER: &str =
    "/* Written by `nashveil compile`; do not edit. This file holds nothing private. */";

/// Released programs count on this file for all the calls.
const INCLUDE: &str = "\
/* All of the library, unless the program has included just the part that it uses. */
#ifndef NASHVEIL_CONFIG_H
#include \"nashveil.h\"
#endif";

pub struct Public<'a> {
    /// What files and identifiers start with.
    pub name: &'a str,
    /// What macros start with.
    pub upper: String,
    pub mission: Mission<'a>,
    pub players: Vec<Constant>,
    outcomes: Vec<Constant>,
    states: Vec<Constant>,
    landmarks: Vec<Constant>,
    /// Empty for a large grid.
    pub gazetteer: Gazetteer,
}

impl<'a> Public<'a> {
    pub fn new(name: &'a str, mission: Mission<'a>) -> Result<Self> {
        let world = mission.world;
        let named = |state: u32| (state as usize, world.state_name(state));
        let gazetteer = match is_large_grid(world) {
            true => Gazetteer::default(),
            false => Gazetteer::of(&mission)?,
        };
        // A zone's inside has a macro as a state, and those of the two holders often share a name.
        let sites = (gazetteer.sites.iter()).filter(|site| site.inside == 0 && !is_large(world));
        let numbers: BTreeSet<usize> = sites.map(|site| site.landmark as usize).collect();
        let landmark = |number: usize| (number, map::distinct_name(world, &gazetteer, number));
        Ok(Self {
            name,
            upper: name.to_ascii_uppercase(),
            mission,
            players: constants(world.players.iter().cloned().enumerate()),
            outcomes: constants(world.outcomes.iter().cloned().enumerate()),
            states: constants(states_with_macros(world).into_iter().map(named)),
            landmarks: constants(numbers.into_iter().map(landmark)),
            gazetteer,
        })
    }

    fn groups(&self) -> [(&'static str, &[Constant]); 4] {
        [
            ("PLAYER", &self.players),
            ("OUTCOME", &self.outcomes),
            ("STATE", &self.states),
            ("LANDMARK", &self.landmarks),
        ]
    }

    /// The names that needed a number, each with its macro.
    pub fn renamed(&self) -> Vec<String> {
        let (upper, mut renamed) = (&self.upper, Vec::new());
        for (kind, constants) in self.groups() {
            for Constant { text, word, .. } in constants.iter().filter(|it| it.is_renamed) {
                renamed.push(format!("`{text}` is {upper}_{kind}_{word}"));
            }
        }
        renamed
    }

    /// Stops a build that mixes a file with a header for another model.
    pub fn fingerprint_check(&self) -> String {
        let Self { name, upper, .. } = self;
        let fingerprint = self.mission.model.fingerprint();
        format!(
            "#if {upper}_FINGERPRINT != UINT64_C(0x{fingerprint:016x})\n\
            #error \"this file is for another model than {name}.h: run nashveil compile again\"\n\
            #endif"
        )
    }

    pub fn write_header(&self, out: &mut dyn Write) -> io::Result<()> {
        let upper = &self.upper;
        writeln!(out, "{BANNER}\n\n#ifndef {upper}_NASHVEIL_H")?;
        writeln!(out, "#define {upper}_NASHVEIL_H\n\n{INCLUDE}\n")?;
        sizes::write(out, upper, &self.mission)?;
        if let count @ 1.. = self.gazetteer.landmarks.len() {
            let comment = "that missions and legs name";
            writeln!(out, "#define {upper}_LANDMARKS {count} /* {comment} */")?;
        }
        for (kind, constants) in self.groups() {
            writeln!(out)?;
            if kind == "STATE" && is_large(self.mission.world) {
                let few = "only the start and those at destinations";
                writeln!(out, "/* Of so many states, {few} have a macro. */")?;
            }
            for it in constants {
                let (word, number, text) = (&it.word, it.number, literal(&it.text));
                writeln!(out, "#define {upper}_{kind}_{word} {number} /* {text} */")?;
            }
        }
        table::declare(out, self.tables())?;
        writeln!(out, "\n#endif")
    }

    pub fn write_source(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{BANNER}\n\n#include \"{}.h\"\n", self.name)?;
        writeln!(out, "{}", self.fingerprint_check())?;
        table::define(out, self.tables())
    }

    fn tables(&self) -> Vec<Table<'_>> {
        let (name, upper, world) = (self.name, &self.upper, self.mission.world);
        let mut tables = vec![
            Table::new(
                format!("For nashveil_model_open: the same bytes as {name}.bin."),
                format!("uint8_t {name}_model[{upper}_MODEL_BYTES]"),
                self.mission.model.bytes().chunks(16).map(hexadecimal),
            ),
            Table::new(
                "The outcomes in the order that the mediator tries them.",
                format!("uint16_t {name}_order[{upper}_OUTCOMES]"),
                (world.order.iter()).map(|&outcome| self.outcome_macro(outcome.into())),
            ),
        ];
        tables.extend(map::atlas(name, &self.gazetteer));
        let choose = match world.choose {
            None => "AUTO",
            Some(Choose::First) => "FIRST",
            Some(Choose::Best) => "BEST",
        };
        // Without ways the sites tell a mediator nothing, and would only take its flash.
        let lengths = match self.gazetteer.ways.is_empty() {
            true => "&(const nashveil_atlas){NULL, 0, NULL, 0}".to_owned(),
            false => format!("&{name}_atlas"),
        };
        let symbol = format!("{name}_mediator_config");
        let config = Struct::sized("nashveil_mediator_config", &symbol)
            .field("order", format!("{name}_order"))
            .field("order_count", format!("{upper}_OUTCOMES"))
            .field("atlas", lengths)
            .field("choose", format!("NASHVEIL_CHOOSE_{choose}"))
            .tables("A mediator's configuration, with that order and those lengths.");
        tables.extend(config);

        tables.extend([
            Table::new(
                "The players' names. All names are in UTF-8.",
                format!("char *const {name}_player_names[2]"),
                world.players.iter().map(|text| literal(text)),
            ),
            Table::new(
                "The outcomes' names.",
                format!("char *const {name}_outcome_names[{upper}_OUTCOMES]"),
                world.outcomes.iter().map(|text| literal(text)),
            ),
        ]);
        tables.extend(map::states(name, upper, world));
        if !is_large_grid(world) {
            tables.push(Table::new(
                "The states' names.",
                format!("char *const {name}_state_names[{upper}_STATES]"),
                all_states(world).map(|state| literal(&world.state_name(state))),
            ));
            tables.extend(map::landmarks(self));
            tables.extend(map::sources(name, upper, world));
        }
        tables
    }

    pub fn outcome_macro(&self, outcome: usize) -> String {
        format!("{}_OUTCOME_{}", self.upper, self.outcomes[outcome].word)
    }
}

fn is_large(world: &World) -> bool {
    world.game.state_count() > MOST_STATE_MACROS
}

/// A large grid gets no tables of names or landmarks. They would repeat the table of cells at several
/// times its size, and no board could build such a model.
fn is_large_grid(world: &World) -> bool {
    is_large(world) && (world.delivery()).is_some_and(|it| matches!(it.layout, Layout::Grid(_)))
}

/// `format!` for each byte would take most of the command's time on a large map.
fn hexadecimal(bytes: &[u8]) -> String {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    let mut line = String::with_capacity(6 * bytes.len());
    for byte in bytes {
        line.push_str(if line.is_empty() { "0x" } else { ", 0x" });
        line.extend([digit(byte >> 4), digit(byte & 15)]);
    }
    line
}

fn all_states(world: &World) -> std::ops::Range<u32> {
    0..world.game.state_count() as u32
}

fn states_with_macros(world: &World) -> Vec<u32> {
    if !is_large(world) {
        return all_states(world).collect();
    }
    let mut states = vec![world.game.start];
    if let Some(delivery) = world.delivery() {
        for (_, places) in &delivery.destinations {
            states.extend((0..2).filter_map(|holder| delivery.state_at(places[0], holder)));
        }
    }
    states.sort_unstable();
    states.dedup();
    states
}
