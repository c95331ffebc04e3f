//! A header that gives one vehicle's tables and sizes fixed names, so that one source file serves any
//! world and either player.

use std::io::{self, Write};

use super::private::Private;
use super::public::Public;

/// No `--name` may start with `nashveil`, so no other output has this name or these macros.
pub const STEM: &str = "nashveil_own";

const BANNER: &str = "\
/*
 * Written by `nashveil compile`; do not edit.
 * Fixed names for one vehicle. Compiling another player into this folder replaces the file.
 */";

pub fn write_header(out: &mut dyn Write, public: &Public, private: &Private) -> io::Result<()> {
    let (name, upper, word) = private.names();
    let mut macros = ["PLAYER", "VEHICLE_INIT", "VEHICLE_WORDS"]
        .map(|kind| (kind, format!("{upper}_{kind}_{word}")))
        .to_vec();
    let ledger_bytes = match private.has_ledger() {
        true => format!("{upper}_LEDGER_BYTES_{word}"),
        false => "0".to_owned(),
    };
    macros.push(("LEDGER_BYTES", ledger_bytes));
    macros.push(("PROGRESS_BYTES", format!("{upper}_PROGRESS_BYTES")));
    let mut tables = vec!["player_names", "outcome_names"];
    let game = &public.mission.world.game;
    if let Some(site) = public.gazetteer.sites.get(game.start as usize) {
        macros.push(("START_LANDMARK", site.landmark.to_string()));
        macros.push(("START_HOLDER", game.owners[game.start as usize].to_string()));
        tables.extend(["landmarks", "keep_out"]);
    }

    writeln!(
        out,
        "{BANNER}\n\n#ifndef NASHVEIL_OWN_H\n#define NASHVEIL_OWN_H\n\n#include \"{}.h\"\n",
        private.stem()
    )?;
    public.write_fingerprint_check(out)?;
    writeln!(out)?;
    for (kind, value) in macros {
        writeln!(out, "#define NASHVEIL_OWN_{kind} {value}")?;
    }
    for table in tables {
        writeln!(out, "#define {STEM}_{table} {name}_{table}")?;
    }
    writeln!(out, "\n#endif")
}
