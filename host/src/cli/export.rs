//! `nashveil export`: the Büchi game behind a query, as a parity game.

use std::io::{self, Write};
use std::path::PathBuf;

use nashveil_core::solver::buchi::Game;
use nashveil_core::{Node, Outcome};
use serde_json::json;

use super::Context;
use super::terms::MissionFlags;
use crate::console::printable;
use crate::failure::{Failure, Result, Status};
use crate::mission::{Mission, OwnedOutcomes, better_behind, zeroed};

const EXAMPLES: &str = "\
Example:
  nashveil export world.toml drone.toml --outcome d --format pgsolver > query.pg

The game shows which outcomes the player prefers to that one, so it is private. For a veiled player
they are those that may be better, as in its answers.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// The file of the player who is asked; it becomes player 0
    a: PathBuf,
    /// The outcome that the query is about
    #[arg(long, value_name = "O", allow_hyphen_values = true)]
    outcome: String,
    /// The format to print
    #[arg(long, value_enum, default_value = "pgsolver")]
    format: Format,
    #[command(flatten)]
    terms: MissionFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A max-parity game, as PGSolver and Oink read it
    Pgsolver,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profile = context.load_player(&args.a, &world)?;
    let outcome = world.find_outcome(&args.outcome);
    let outcome = Outcome(outcome.map_err(|error| error.in_file("--outcome"))?);
    let (mut buffer, mut copy) = (Vec::new(), Vec::new());
    let mission = context.build_mission(&world, &mut buffer)?;
    let mission = args.terms.apply(&mission, &mut copy)?;

    let good: OwnedOutcomes = match profile.veil(&mission, &mut Vec::new())? {
        Some(veil) => better_behind(veil, outcome, false)?.into(),
        None => profile.better_than(outcome)?,
    };
    if !mission.model.counts(outcome) {
        let cause = format!("`{}` is not among the outcomes of --only", args.outcome);
        return Err(Failure::input(cause).in_file("--outcome"));
    }
    let mut memory = zeroed(Game::query_words(&mission.model))?;
    let game = Game::for_query(&mission.model, profile.player(), good.view(), &mut memory)
        .map_err(Failure::internal)?;
    let Format::Pgsolver = args.format;
    if context.json {
        let mut text = Vec::new();
        write_pgsolver(&mission, &game, &mut text).map_err(Failure::internal)?;
        let (start, game) = (mission.model.start().0, String::from_utf8_lossy(&text));
        (context.console).json(&json!({ "format": "pgsolver", "start": start, "game": game }));
    } else {
        (context.console).stream(|out| write_pgsolver(&mission, &game, out));
    }
    Ok(Status::Done)
}

/// The header gives the highest vertex. Accepting vertices have priority 2 and the rest 1, so player
/// 0 wins just when it sees accepting ones for ever. The optional `start` line is left out, as not
/// every reader knows it.
fn write_pgsolver(mission: &Mission, game: &Game, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "parity {};", game.vertex_count() - 1)?;
    for vertex in 0..game.vertex_count() {
        let accepting = game.is_accepting(vertex);
        let priority = 1 + u8::from(accepting);
        let owner = u8::from(!game.is_seekers(vertex));
        write!(out, "{vertex} {priority} {owner}")?;
        for (index, successor) in game.successors(vertex).iter().enumerate() {
            write!(out, "{}{successor}", if index == 0 { ' ' } else { ',' })?;
        }
        let label = match (vertex < mission.model.node_count(), accepting) {
            (true, _) => mission.node_name(Node(vertex as u32)).join("|"),
            (false, true) => "ended:better".to_owned(),
            (false, false) => "ended:not-better".to_owned(),
        };
        // The format has no escapes, and some readers split at each semicolon.
        let label = printable(&label).replace(['"', ';'], "_");
        writeln!(out, " \"{label}\";")?;
    }
    Ok(())
}
