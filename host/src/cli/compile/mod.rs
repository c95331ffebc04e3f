//! `nashveil compile`: a world, and one player's private part, in the form that firmware links.

mod map;
mod own;
mod private;
mod public;
mod sizes;
mod syntax;
mod table;

use std::path::PathBuf;

use serde_json::json;

use super::Context;
use crate::console::{counted, listed};
use crate::failure::{Result, Status};
use crate::files::{self, Access};
use private::Private;
use public::Public;

const EXAMPLES: &str = "\
Examples:
  nashveil compile world.toml --name delivery --out generated
      writes delivery.bin, delivery.h and delivery.c, which hold nothing private
  nashveil compile world.toml drone.toml --name delivery --out generated
      also writes delivery_drone_private.h and delivery_drone_private.c, for the drone alone,
      and nashveil_own.h, which gives what the drone needs names that are the same in every world";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// A player file; its private part goes in files of its own
    player: Option<PathBuf>,
    /// What the files and the C identifiers start with
    #[arg(long, value_parser = syntax::parse_name)]
    name: String,
    /// The folder to write to; it is created if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let load = |path| context.load_player(path, &world);
    let profile = args.player.as_deref().map(load).transpose()?;
    let mut buffer = Vec::new();
    let mission = context.build_mission(&world, &mut buffer)?;
    let public = Public::new(&args.name, mission)?;
    let private = profile.as_ref().map(|it| Private::new(&public, it));
    let private = private.transpose()?;

    let path = |stem: &str, extension: &str| args.out.join(format!("{stem}.{extension}"));
    let public_files = ["bin", "h", "c"].map(|extension| path(&args.name, extension));
    let private_files = private.as_ref().map_or(Vec::new(), |private| {
        let stem = private.stem();
        vec![path(&stem, "h"), path(&stem, "c"), path(own::STEM, "h")]
    });
    files::create_folder(&args.out)?;
    context.claim(public_files.iter().chain(&private_files))?;
    let (model, [binary, header, source]) = (&mission.model, &public_files);
    files::replace(binary, Access::Public, |out| out.write_all(model.bytes()))?;
    files::replace(header, Access::Public, |out| public.write_header(out))?;
    files::replace(source, Access::Public, |out| public.write_source(out))?;
    if let (Some(private), [header, source, own]) = (&private, &private_files[..]) {
        files::replace(header, Access::Private, |out| private.write_header(out))?;
        files::replace(source, Access::Private, |out| private.write_source(out))?;
        files::replace(own, Access::Private, |out| own::write_header(out, private))?;
    }

    if let renamed @ [_, ..] = &public.renamed()[..] {
        let warning = "some names are alike in C, and got a number";
        (context.console).warn(format!("{warning}: {}", listed(renamed, 8)));
    }
    let fingerprint = format!("{:016x}", model.fingerprint());
    let [public_files, private_files] = [&public_files[..], &private_files]
        .map(|paths| Vec::from_iter(paths.iter().map(|it| it.display().to_string())));
    let json = json!({
        "name": args.name,
        "fingerprint": fingerprint,
        "bytes": model.bytes().len(),
        "nodes": model.node_count(),
        "edges": model.edge_count(),
        "components": model.component_count(),
        "outcomes": model.outcome_count(),
        "files": public_files,
        "player": profile.as_ref().map(|it| mission.player_name(it.player())),
        // Released scripts take these for a header and a source, so the fixed names are listed apart.
        "private_files": private_files.get(..2).unwrap_or_default(),
        "own_header": private_files.get(2),
    });
    context.report(&json, |console| {
        let nodes = counted(model.node_count(), "node");
        let outcomes = counted(model.outcome_count(), "outcome");
        let bytes = counted(model.bytes().len(), "byte");
        console.line(format!("model {fingerprint}: {nodes}, {outcomes}, {bytes}"));
        console.lines(public_files.iter().map(|path| format!("wrote {path}")));
        for path in &private_files {
            console.line(format!("wrote {path} (private: keep it to this vehicle)"));
        }
    });
    Ok(Status::Done)
}
