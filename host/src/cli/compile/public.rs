//! The C files that every party gets. Nothing here can see a player file.

use std::io::{self, Write};

use nashveil_core::link::{MediatorEnd, VehicleEnd};
use nashveil_core::{Mediator, Model, Plan};

use super::syntax::{CLOSE_EXTERN_C, Constant, Name, OPEN_EXTERN_C, constants, literal};
use crate::failure::{Failure, Result};
use crate::input::{Grid, Layout, World};
use crate::mission::Mission;

/// Past this many states, only the start and the destinations get a macro.
const MOST_STATE_MACROS: usize = 4096;

const BANNER: &str =
    "/* Written by `nashveil compile`; do not edit. This file holds nothing private. */";

pub struct Public<'a> {
    pub name: &'a Name,
    pub mission: Mission<'a>,
    pub players: Vec<Constant>,
    pub outcomes: Vec<Constant>,
    states: Vec<Constant>,
    scratch_words: usize,
    /// Where each state is in metres, if the map says so for all.
    waypoints: Option<Vec<[f64; 2]>>,
}

impl<'a> Public<'a> {
    pub fn new(name: &'a Name, mission: Mission<'a>) -> Result<Self> {
        let world = mission.world;
        let named = |state: u32| (state as usize, world.state_name(state));
        let waypoints = world.delivery().and_then(|delivery| {
            let waypoint = |state: u32| delivery.layout.waypoint(delivery.place_of(state));
            all_states(world).map(waypoint).collect()
        });
        Ok(Self {
            name,
            mission,
            players: constants(world.players.iter().cloned().enumerate()),
            outcomes: constants(world.outcomes.iter().cloned().enumerate()),
            states: constants(states_with_macros(world).into_iter().map(named)),
            scratch_words: Model::scratch_words(mission.model.bytes())
                .map_err(Failure::internal)?,
            waypoints,
        })
    }

    fn groups(&self) -> [(&'static str, &[Constant]); 3] {
        [
            ("PLAYER", &self.players),
            ("OUTCOME", &self.outcomes),
            ("STATE", &self.states),
        ]
    }

    /// The names that needed a number, each with its macro.
    pub fn renamed(&self) -> impl Iterator<Item = String> {
        self.groups()
            .into_iter()
            .flat_map(move |(kind, constants)| {
                let renamed = constants.iter().filter(|it| it.is_renamed);
                renamed.map(move |it| {
                    format!("`{}` is {}_{kind}_{}", it.text, self.name.upper(), it.word)
                })
            })
    }

    fn grid(&self) -> Option<&'a Grid> {
        match &self.mission.world.delivery()?.layout {
            Layout::Grid(grid) => Some(grid),
            Layout::Graph(_) => None,
        }
    }

    fn is_large(&self) -> bool {
        self.mission.world.game.state_count() > MOST_STATE_MACROS
    }

    /// On a large grid the names would only repeat the table of cells, at several times its size.
    fn has_state_names(&self) -> bool {
        !self.is_large() || self.grid().is_none()
    }

    /// Stops a build that mixes this file with a header for another model.
    pub fn write_fingerprint_check(&self, out: &mut dyn Write) -> io::Result<()> {
        let (upper, fingerprint) = (self.name.upper(), self.mission.model.fingerprint());
        writeln!(
            out,
            "#if {upper}_FINGERPRINT != UINT64_C(0x{fingerprint:016x})"
        )?;
        writeln!(
            out,
            "#error \"this file is for another model than {}.h: run nashveil compile again\"",
            self.name.as_str()
        )?;
        writeln!(out, "#endif")
    }

    pub fn write_header(&self, out: &mut dyn Write) -> io::Result<()> {
        let upper = self.name.upper();
        writeln!(
            out,
            "{BANNER}\n\n#ifndef {upper}_NASHVEIL_H\n#define {upper}_NASHVEIL_H\n"
        )?;
        writeln!(out, "#include \"nashveil.h\"\n")?;
        self.write_sizes(out)?;
        for (kind, constants) in self.groups() {
            writeln!(out)?;
            if kind == "STATE" && self.is_large() {
                writeln!(
                    out,
                    "/* Of so many states, only the start and those at destinations have a macro. */"
                )?;
            }
            for Constant {
                number, text, word, ..
            } in constants
            {
                writeln!(
                    out,
                    "#define {upper}_{kind}_{word} {number} /* {} */",
                    literal(text)
                )?;
            }
        }
        writeln!(out, "\n{OPEN_EXTERN_C}\n")?;
        self.write_declarations(out)?;
        writeln!(out, "\n{CLOSE_EXTERN_C}\n\n#endif")
    }

    fn write_sizes(&self, out: &mut dyn Write) -> io::Result<()> {
        let (upper, Mission { world, model, .. }) = (self.name.upper(), &self.mission);
        let wide = |number: u64| format!("UINT64_C(0x{number:016x})");
        let reply_words = model
            .component_count()
            .max(model.outcome_count())
            .div_ceil(32);
        for (word, value, meaning) in [
            (
                "FINGERPRINT",
                wide(model.fingerprint()),
                "tells this model from others",
            ),
            (
                "OUTCOME_KEY",
                wide(model.outcome_key()),
                "stands for the outcomes' names",
            ),
            (
                "STATES",
                world.game.state_count().to_string(),
                "of the game",
            ),
            (
                "OUTCOMES",
                model.outcome_count().to_string(),
                "reachable or not",
            ),
            (
                "NODES",
                model.node_count().to_string(),
                "of the product with the automaton",
            ),
            ("EDGES", model.edge_count().to_string(), "between nodes"),
            (
                "COMPONENTS",
                model.component_count().to_string(),
                "and so bits in a region",
            ),
            (
                "START_STATE",
                world.game.start.to_string(),
                "where every play starts",
            ),
            (
                "MODEL_BYTES",
                model.bytes().len().to_string(),
                "of read-only memory",
            ),
            (
                "SCRATCH_WORDS",
                self.scratch_words.to_string(),
                "for nashveil_model_open and nashveil_responder_accepts",
            ),
            (
                "VERIFY_WORDS",
                format!("NASHVEIL_VERIFY_WORDS({upper}_NODES, {upper}_OUTCOMES)"),
                "for nashveil_plan_verify",
            ),
            (
                "MEDIATOR_WORDS",
                format!("(NASHVEIL_STAMP_WORDS + {})", Mediator::memory_words(model)),
                "for nashveil_mediator_new",
            ),
            (
                "VEHICLE_END_WORDS",
                format!(
                    "(NASHVEIL_STAMP_WORDS + {})",
                    VehicleEnd::memory_words(model, Plan::max_bytes(model))
                ),
                "for nashveil_vehicle_end_new",
            ),
            (
                "MEDIATOR_END_WORDS",
                format!(
                    "({upper}_MEDIATOR_WORDS + {})",
                    MediatorEnd::memory_words(model)
                ),
                "for nashveil_mediator_end_new",
            ),
            (
                "PLAN_BYTES",
                Plan::max_bytes(model).to_string(),
                "the longest plan",
            ),
            ("REPLY_WORDS", reply_words.to_string(), "the longest reply"),
        ] {
            writeln!(out, "#define {upper}_{word} {value} /* {meaning} */")?;
        }
        Ok(())
    }

    fn write_declarations(&self, out: &mut dyn Write) -> io::Result<()> {
        let (name, upper) = (self.name.as_str(), self.name.upper());
        writeln!(
            out,
            "/* For nashveil_model_open: the same bytes as {name}.bin. */"
        )?;
        writeln!(
            out,
            "extern const uint8_t {name}_model[{upper}_MODEL_BYTES];\n"
        )?;
        writeln!(
            out,
            "/* The outcomes in the order that the mediator tries them, and a configuration with it. */"
        )?;
        writeln!(out, "extern const uint16_t {name}_order[{upper}_OUTCOMES];")?;
        writeln!(
            out,
            "extern const nashveil_mediator_config {name}_mediator_config;\n"
        )?;
        writeln!(out, "/* Names, in UTF-8. */")?;
        writeln!(out, "extern const char *const {name}_player_names[2];")?;
        writeln!(
            out,
            "extern const char *const {name}_outcome_names[{upper}_OUTCOMES];"
        )?;
        if self.has_state_names() {
            writeln!(
                out,
                "extern const char *const {name}_state_names[{upper}_STATES];"
            )?;
        }
        if self.grid().is_some() {
            writeln!(
                out,
                "\n/* Each state's column and row, from 0 at the top left. Its holder is the node's owner. */"
            )?;
            writeln!(
                out,
                "extern const uint32_t {name}_state_cells[{upper}_STATES][2];"
            )?;
        }
        if self.waypoints.is_some() {
            writeln!(out, "\n/* Each state's x and y, in metres. */")?;
            writeln!(
                out,
                "extern const double {name}_state_waypoints[{upper}_STATES][2];"
            )?;
        }
        Ok(())
    }

    pub fn write_source(&self, out: &mut dyn Write) -> io::Result<()> {
        let (name, upper, world) = (self.name.as_str(), self.name.upper(), self.mission.world);
        writeln!(out, "{BANNER}\n\n#include \"{name}.h\"\n")?;
        self.write_fingerprint_check(out)?;

        let lines = self.mission.model.bytes().chunks(16).map(hexadecimal);
        write_array(
            out,
            &format!("const uint8_t {name}_model[{upper}_MODEL_BYTES]"),
            lines,
        )?;
        let order = world
            .order
            .iter()
            .map(|&outcome| self.outcome_macro(outcome.into()));
        write_array(
            out,
            &format!("const uint16_t {name}_order[{upper}_OUTCOMES]"),
            order,
        )?;
        let fields = [
            ".size = sizeof(nashveil_mediator_config)".to_owned(),
            format!(".order = {name}_order"),
            format!(".order_count = {upper}_OUTCOMES"),
        ];
        write_array(
            out,
            &format!("const nashveil_mediator_config {name}_mediator_config"),
            fields,
        )?;

        let players = world.players.iter().map(|text| literal(text));
        write_array(
            out,
            &format!("const char *const {name}_player_names[2]"),
            players,
        )?;
        let outcomes = world.outcomes.iter().map(|text| literal(text));
        write_array(
            out,
            &format!("const char *const {name}_outcome_names[{upper}_OUTCOMES]"),
            outcomes,
        )?;
        if self.has_state_names() {
            let states = all_states(world).map(|state| literal(&world.state_name(state)));
            write_array(
                out,
                &format!("const char *const {name}_state_names[{upper}_STATES]"),
                states,
            )?;
        }
        if let (Some(grid), Some(delivery)) = (self.grid(), world.delivery()) {
            let cells = all_states(world).map(|state| grid.cell(delivery.place_of(state)));
            let cells = cells.map(|(column, row)| format!("{{{column}, {row}}}"));
            write_array(
                out,
                &format!("const uint32_t {name}_state_cells[{upper}_STATES][2]"),
                cells,
            )?;
        }
        if let Some(waypoints) = &self.waypoints {
            let points = waypoints.iter().map(|[x, y]| format!("{{{x:?}, {y:?}}}"));
            write_array(
                out,
                &format!("const double {name}_state_waypoints[{upper}_STATES][2]"),
                points,
            )?;
        }
        Ok(())
    }

    pub fn outcome_macro(&self, outcome: usize) -> String {
        format!(
            "{}_OUTCOME_{}",
            self.name.upper(),
            self.outcomes[outcome].word
        )
    }
}

/// Writes a definition with one initialiser on each line.
pub fn write_array(
    out: &mut dyn Write,
    declaration: &str,
    lines: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    writeln!(out, "\n{declaration} = {{")?;
    for line in lines {
        writeln!(out, "    {line},")?;
    }
    writeln!(out, "}};")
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
    if world.game.state_count() <= MOST_STATE_MACROS {
        return all_states(world).collect();
    }
    let mut states = vec![world.game.start];
    if let Some(delivery) = world.delivery() {
        for &(_, place) in &delivery.destinations {
            states.extend((0..2).filter_map(|holder| delivery.state_at(place, holder)));
        }
    }
    states.sort_unstable();
    states.dedup();
    states
}
