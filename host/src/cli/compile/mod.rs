//! `nashveil compile`: a world, and one player's private part, in the form that firmware links.

mod map;
mod own;
mod private;
mod public;
mod sizes;
mod syntax;
mod table;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Context;
use crate::console::{counted, listed};
use crate::failure::{Result, Status};
use crate::files::{self, Access};
use crate::mission::Mission;
use private::Private;
use public::Public;
use syntax::Name;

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
    #[arg(long, value_parser = Name::parse)]
    name: Name,
    /// The folder to write to; it is created if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

type Content<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

struct Output<'a> {
    path: PathBuf,
    access: Access,
    content: Content<'a>,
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

    let outputs = outputs(&args.out, &public, private.as_ref());
    files::create_folder(&args.out)?;
    for output in &outputs {
        context.claim_output(&output.path)?;
    }
    for output in &outputs {
        files::replace(&output.path, output.access, &output.content)?;
    }

    let renamed: Vec<String> = public.renamed().collect();
    if !renamed.is_empty() {
        context.console.warn(format!(
            "some names are alike in C, and got a number: {}",
            listed(renamed, 8)
        ));
    }
    if context.json {
        context
            .console
            .json(&to_json(&public, private.as_ref(), &outputs));
    } else {
        describe(&mission, &outputs, context);
    }
    Ok(Status::Done)
}

fn outputs<'a>(folder: &Path, public: &'a Public, private: Option<&'a Private>) -> Vec<Output<'a>> {
    let mut outputs = Vec::new();
    let mut add = |access, stem: &str, extension: &str, content: Content<'a>| {
        let path = folder.join(format!("{stem}.{extension}"));
        outputs.push(Output {
            path,
            access,
            content,
        });
    };
    let (stem, bytes) = (public.name.as_str(), public.mission.model.bytes());
    let mut share = |extension, content: Content<'a>| add(Access::Public, stem, extension, content);
    share("bin", Box::new(|out| out.write_all(bytes)));
    share("h", Box::new(|out| public.write_header(out)));
    share("c", Box::new(|out| public.write_source(out)));
    if let Some(private) = private {
        let stem = private.stem();
        let mut keep = |stem: &str, extension, content: Content<'a>| {
            add(Access::Private, stem, extension, content)
        };
        keep(&stem, "h", Box::new(|out| private.write_header(out)));
        keep(&stem, "c", Box::new(|out| private.write_source(out)));
        let fixed_names: Content<'a> = Box::new(|out| own::write_header(out, public, private));
        keep(own::STEM, "h", fixed_names);
    }
    outputs
}

fn describe(mission: &Mission, outputs: &[Output], context: &mut Context) {
    let model = &mission.model;
    context.console.line(format!(
        "model {:016x}: {}, {}, {}",
        model.fingerprint(),
        counted(model.node_count(), "node"),
        counted(model.outcome_count(), "outcome"),
        counted(model.bytes().len(), "byte"),
    ));
    for output in outputs {
        let caution = match output.access {
            Access::Public => "",
            Access::Private => " (private: keep it to this vehicle)",
        };
        context
            .console
            .line(format!("wrote {}{caution}", output.path.display()));
    }
}

fn to_json(public: &Public, private: Option<&Private>, outputs: &[Output]) -> Value {
    let path = |output: &Output| output.path.display().to_string();
    // Released scripts take `private_files` for a header and a source, so the fixed names are listed apart.
    let (own, named): (Vec<_>, Vec<_>) =
        (outputs.iter()).partition(|output| output.path.file_stem() == Some(own::STEM.as_ref()));
    let paths = |access: Access| -> Vec<String> {
        let chosen = named.iter().filter(|output| output.access == access);
        chosen.copied().map(path).collect()
    };
    let model = &public.mission.model;
    json!({
        "name": public.name.as_str(),
        "fingerprint": format!("{:016x}", model.fingerprint()),
        "bytes": model.bytes().len(),
        "nodes": model.node_count(),
        "edges": model.edge_count(),
        "components": model.component_count(),
        "outcomes": model.outcome_count(),
        "files": paths(Access::Public),
        "player": private.map(Private::player_name),
        "private_files": paths(Access::Private),
        "own_header": own.first().copied().map(path),
    })
}
