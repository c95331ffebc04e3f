//! A header that gives one vehicle's tables and sizes fixed names, so that one source file serves any
//! world and either player.

use std::io::{self, Write};

use super::private::Private;

/// No `--name` may start with `nashveil`, so no other output has this name or these macros.
pub const STEM: &str = "nashveil_own";

pub fn write_header(out: &mut dyn Write, private: &Private) -> io::Result<()> {
    let (public, stem) = (private.public, private.stem());
    let ((name, upper, word), check) = (private.names(), public.fingerprint_check());
    let ledger_bytes = match private.has_ledger() {
        true => format!("{upper}_LEDGER_BYTES_{word}"),
        false => "0".to_owned(),
    };
    writeln!(
        out,
        "\
/*
 * Written by `nashveil compile`; do not edit.
 * Fixed names for one vehicle. Compiling another player into this folder replaces the file.
 */

#ifndef NASHVEIL_OWN_H
#define NASHVEIL_OWN_H

#include \"{stem}.h\"

{check}

#define NASHVEIL_OWN_PLAYER {upper}_PLAYER_{word}
#define NASHVEIL_OWN_VEHICLE_INIT {upper}_VEHICLE_INIT_{word}
#define NASHVEIL_OWN_VEHICLE_WORDS {upper}_VEHICLE_WORDS_{word}
#define NASHVEIL_OWN_LEDGER_BYTES {ledger_bytes}
#define NASHVEIL_OWN_PROGRESS_BYTES {upper}_PROGRESS_BYTES"
    )?;
    let mut tables = vec!["player_names", "outcome_names"];
    let game = &public.mission.world.game;
    if let Some(site) = public.gazetteer.sites.get(game.start as usize) {
        let holder = game.owners[game.start as usize];
        writeln!(out, "#define NASHVEIL_OWN_START_LANDMARK {}", site.landmark)?;
        writeln!(out, "#define NASHVEIL_OWN_START_HOLDER {holder}")?;
        tables.extend(["landmarks", "keep_out"]);
    }
    for table in tables {
        writeln!(out, "#define {STEM}_{table} {name}_{table}")?;
    }
    writeln!(out, "\n#endif")
}
